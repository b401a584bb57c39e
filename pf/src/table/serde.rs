//! A table serializes exactly as a `Vec` of its rows does. That form is kept for good.

use super::Table;
use crate::record::columns::Columns;
use crate::record::layout::{NestedColumns, Record, StorageOf};
use crate::record::tree::{One, Pair};
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Clones a row with no borrow in the bound, which would ask the record to be `'static`.
#[diagnostic::on_unimplemented(message = "this table cannot be serialized, because a field is not `Clone`")]
pub trait CloneRow: Columns {
    fn clone_row(&self, row: usize) -> Self::Values;
}

impl CloneRow for () {
    fn clone_row(&self, _: usize) {}
}

impl<T: Clone> CloneRow for Vec<T> {
    fn clone_row(&self, row: usize) -> One<T> {
        One(self[row].clone())
    }
}

impl<A: CloneRow, B: CloneRow> CloneRow for Pair<A, B> {
    fn clone_row(&self, row: usize) -> Self::Values {
        Pair(self.0.clone_row(row), self.1.clone_row(row))
    }
}

impl<R: Record> CloneRow for NestedColumns<R>
where
    StorageOf<R>: CloneRow,
{
    fn clone_row(&self, row: usize) -> One<R> {
        One(R::__join(self.0.clone_row(row)))
    }
}

impl<R: Record + Serialize> Serialize for Table<R>
where
    StorageOf<R>: CloneRow,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.len).map(|row| R::__join(self.columns.clone_row(row))))
    }
}

/// Pushes each row as it arrives, so the rows are never held twice.
struct Pushing<R>(PhantomData<R>);

impl<'de, R: Record + Deserialize<'de>> Visitor<'de> for Pushing<R> {
    type Value = Table<R>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<Table<R>, A::Error> {
        core::iter::from_fn(|| rows.next_element().transpose()).collect()
    }
}

impl<'de, R: Record + Deserialize<'de>> Deserialize<'de> for Table<R> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Pushing(PhantomData))
    }
}
