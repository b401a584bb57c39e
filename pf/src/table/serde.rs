//! A table serializes exactly as a `Vec` of its rows does. That form is kept for good.

use super::Table;
use crate::fields::bind::Rebuild;
use crate::fields::columns::SlicesOf;
use crate::fields::record::Record;
use alloc::vec::Vec;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

impl<R: Record + Serialize + 'static> Serialize for Table<R>
where
    R::Tree: for<'a> Rebuild<SlicesOf<'a, R>>,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de, R: Record + Deserialize<'de>> Deserialize<'de> for Table<R> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::from)
    }
}
