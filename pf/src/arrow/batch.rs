//! [`Batch`]: a record batch as a source.

use super::error::Error;
use super::export::record_batch;
use super::leaf::{Leaf, Loaded};
use super::record::{ArrowNode, ArrowRecord, HandlesOf, assemble, leaves_of};
use crate::combinators::view::View;
use crate::kernels::job::Dense;
use crate::kernels::rows::Rows;
use crate::table::Table;
use alloc::vec::Vec;
use arrow_array::{Array, RecordBatch, StructArray};
use core::{fmt, marker::PhantomData};

/// The columns of an Arrow record batch that the record `R` names. It has every combinator of
/// [`Query`](crate::Query). For single rows, take its [`view`](crate::Query::view).
///
/// Numbers, booleans, text, binary, lists of numbers and `Option`s of them are read where they lie.
/// A narrower number is widened when it is first read. Other types, whose layout differs in Rust,
/// are converted once by [`try_new`](Self::try_new).
pub struct Batch<R> {
    leaves: Vec<Loaded>,
    len: usize,
    record: PhantomData<fn() -> R>,
}

impl<R: ArrowRecord> Batch<R> {
    /// Binds the record's fields to columns by name, and checks their types and nulls.
    pub fn try_new(batch: RecordBatch) -> Result<Self, Error> {
        Self::of_struct(&batch.into())
    }

    pub(crate) fn of_struct(root: &StructArray) -> Result<Self, Error> {
        let load = |leaf: &Leaf| -> Result<Loaded, Error> { leaf.load(leaf.find(root)?) };
        Ok(Self::of_leaves(leaves_of::<R>().iter().map(load).collect::<Result<_, Error>>()?, root.len()))
    }

    pub(crate) fn of_leaves(leaves: Vec<Loaded>, len: usize) -> Self {
        Self { leaves, len, record: PhantomData }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Moves the rows into a table. A column of numbers moves with no copy if nothing else shares
    /// it and it came from a `Vec`.
    pub fn into_table(self) -> Table<R> {
        Table::from_parts(R::Tree::columns(&mut self.leaves.into_iter()), self.len)
    }

    /// The record's columns in the Arrow types that they came in. It copies nothing.
    pub fn into_record_batch(self) -> RecordBatch {
        record_batch(assemble::<R>(&mut self.leaves.into_iter().map(|leaf| leaf.array), self.len))
    }
}

crate::sources::dense_source!(
    ['b, R: ArrowRecord] &'b Batch<R>, R, HandlesOf<'b, R>,
    |batch| R::Tree::handles(&mut batch.leaves.iter().map(Some)), batch.len
);

impl<R: ArrowRecord> TryFrom<RecordBatch> for Batch<R> {
    type Error = Error;
    fn try_from(batch: RecordBatch) -> Result<Self, Error> {
        Self::try_new(batch)
    }
}

impl<R: ArrowRecord> TryFrom<RecordBatch> for Table<R> {
    type Error = Error;
    fn try_from(batch: RecordBatch) -> Result<Self, Error> {
        Batch::try_new(batch).map(Batch::into_table)
    }
}

impl<R: ArrowRecord> From<Batch<R>> for Table<R> {
    fn from(batch: Batch<R>) -> Self {
        batch.into_table()
    }
}

/// It shares the arrays. The types that `try_new` converts are converted again.
impl<R: ArrowRecord> Clone for Batch<R> {
    fn clone(&self) -> Self {
        let load = |(leaf, loaded): (&Leaf, &Loaded)| leaf.load(loaded.array.clone()).expect("it fitted before");
        Self::of_leaves(leaves_of::<R>().iter().zip(&self.leaves).map(load).collect(), self.len)
    }
}

impl<R> fmt::Debug for Batch<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").field("len", &self.len).finish_non_exhaustive()
    }
}

impl<R> fmt::Display for Batch<R>
where
    for<'b> View<&'b Self, Dense>: fmt::Display,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        View::<&Self, Dense>::new(self, Rows::First(self.len)).fmt(f)
    }
}
