//! A view serializes exactly as a `Vec` of its rows does. That form is kept for good.

use super::copy::ReadsRows;
use super::source::{LendsHandles, SourceColumns};
use super::view::View;
use crate::kernels::job::Density;
use crate::kernels::reader::Reader;
use crate::kernels::threads::Threading;
use serde::{Serialize, Serializer};

impl<S, D: Density, X: Threading> Serialize for View<S, D, X>
where
    S: for<'s> LendsHandles<'s>,
    for<'s> SourceColumns<S::Schema, <S as LendsHandles<'s>>::Handles, X>: ReadsRows<Reader: Reader<Out: Serialize>>,
{
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.collect_seq(self.iter())
    }
}
