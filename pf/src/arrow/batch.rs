//! [`Batch`]: a record batch as a source.

use super::error::Error;
use super::export::{Export, record_batch};
use super::leaf::{Leaf, Loaded};
use super::record::{ArrowNode, ArrowRecord, HandlesOf, assemble, leaves_of};
use super::recycle::Recycled;
use super::value::Form;
use crate::combinators::source::Source;
use crate::combinators::view::View;
use crate::kernels::job::Dense;
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::record::handle::{Rebuild, RowReader, row_reader};
use crate::table::{Iter, Table};
use alloc::vec::Vec;
use arrow_array::{Array, RecordBatch, StructArray};
use core::{fmt, marker::PhantomData};

/// The columns of an Arrow record batch that the record `R` names. It has every combinator of
/// [`Query`](crate::Query). It is the compact table: text takes no allocation a value. It cannot be changed.
///
/// Numbers, booleans, text, binary, lists of numbers and `Option`s of them are read where they lie.
/// A narrower number is widened when it is first read. Other numbers, and types whose layout differs in Rust,
/// are converted once by [`try_new`](Self::try_new).
pub struct Batch<R> {
    leaves: Recycled,
    len: usize,
    record: PhantomData<fn() -> R>,
}

impl<R> Batch<R> {
    /// Binds the record's fields to columns by name, and checks their types and nulls.
    // With the bound here, the compiler's error names the field that has no Arrow type.
    pub fn try_new(batch: RecordBatch) -> Result<Self, Error>
    where
        R: ArrowRecord,
    {
        Self::of_struct(&batch.into())
    }
}

impl<R: ArrowRecord> Batch<R> {
    pub(crate) fn of_struct(root: &StructArray) -> Result<Self, Error> {
        let load = |leaf: &Leaf| -> Result<Loaded, Error> { leaf.load(leaf.find(root)?) };
        Ok(Self::of_leaves(leaves_of::<R>().iter().map(load).collect::<Result<_, Error>>()?, root.len()))
    }

    pub(crate) fn of_leaves(leaves: Vec<Loaded>, len: usize) -> Self {
        Self { leaves: Recycled(leaves), len, record: PhantomData }
    }

    pub(crate) fn of_export(export: Export) -> Result<Self, Error> {
        let leaves = export.leaves.iter().zip(export.arrays).map(|(leaf, array)| leaf.load(array));
        Ok(Self::of_leaves(leaves.collect::<Result<_, Error>>()?, export.len))
    }

    /// Each array has its leaf's own type, and its zone.
    #[cfg(feature = "scan")]
    pub(crate) fn into_export(self, form: Form) -> Result<Export, Error> {
        Export::of_arrays::<R>(self.leaves.take().map(|leaf| leaf.array), self.len, form)
    }

    /// A clone of the row at `index`, if there is one.
    pub fn get<'b>(&'b self, index: usize) -> Option<R>
    where
        R::Tree: Rebuild<HandlesOf<'b, R>>,
    {
        (index < self.len).then(|| row_reader::<R, _>(&self.__handles()).read(index))
    }

    /// A clone of the first row, if there is one.
    pub fn first<'b>(&'b self) -> Option<R>
    where
        R::Tree: Rebuild<HandlesOf<'b, R>>,
    {
        self.get(0)
    }

    /// A clone of the last row, if there is one.
    pub fn last<'b>(&'b self) -> Option<R>
    where
        R::Tree: Rebuild<HandlesOf<'b, R>>,
    {
        self.get(self.len.checked_sub(1)?)
    }

    /// Iterates over clones of the rows.
    pub fn iter<'b>(&'b self) -> Iter<RowReader<R, HandlesOf<'b, R>>>
    where
        R::Tree: Rebuild<HandlesOf<'b, R>>,
    {
        Iter::new(row_reader::<R, _>(&self.__handles()), &Rows::First(self.len))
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
        Table::from_parts(R::Tree::columns(&mut self.leaves.take()), self.len)
    }

    /// The record's columns in the Arrow types that they came in. It copies nothing.
    pub fn into_record_batch(self) -> RecordBatch {
        record_batch(assemble::<R>(&mut self.leaves.take().map(|leaf| leaf.array), self.len))
    }
}

crate::sources::dense_source!(
    ['b, R: ArrowRecord] &'b Batch<R>, R, HandlesOf<'b, R>,
    |batch| R::Tree::handles(&mut batch.leaves.0.iter().map(Some)), batch.len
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

impl<R: ArrowRecord> TryFrom<Table<R>> for Batch<R> {
    type Error = Error;
    fn try_from(table: Table<R>) -> Result<Self, Error> {
        Self::of_export(Export::of_table(table, Form::Compact)?)
    }
}

impl<'b, R: ArrowRecord> IntoIterator for &'b Batch<R>
where
    R::Tree: Rebuild<HandlesOf<'b, R>>,
{
    type Item = R;
    type IntoIter = Iter<RowReader<R, HandlesOf<'b, R>>>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<R: ArrowRecord> IntoIterator for Batch<R> {
    type Item = R;
    type IntoIter = crate::table::IntoIter<R>;
    fn into_iter(self) -> Self::IntoIter {
        self.into_table().into_iter()
    }
}

/// Batches are equal if their rows are, whatever the layout of their arrays.
impl<R: ArrowRecord + PartialEq> PartialEq for Batch<R>
where
    for<'b> &'b Self: IntoIterator<Item = R>,
{
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && self.into_iter().eq(other)
    }
}

impl<R: ArrowRecord> Default for Batch<R> {
    fn default() -> Self {
        Table::new().try_into().expect("no value is out of range")
    }
}

/// It shares the arrays. The types that `try_new` converts are converted again.
impl<R: ArrowRecord> Clone for Batch<R> {
    fn clone(&self) -> Self {
        let load = |(leaf, loaded): (&Leaf, &Loaded)| leaf.load(loaded.array.clone()).expect("it fitted before");
        Self::of_leaves(leaves_of::<R>().iter().zip(&self.leaves.0).map(load).collect(), self.len)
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
