//! Rows in and out of a table, one at a time.

use super::Table;
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::record::columns::{Columns, Drain};
use crate::record::handle::{Rebuild, RowReader};
use crate::record::layout::{Record, SlicesOf, StorageOf};
use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator, ops::Range};

/// Iterates over the rows of a table or view, or over the values of one of its columns.
#[derive(Clone)]
pub struct Iter<Rd> {
    reader: Rd,
    rows: Rows,
    positions: Range<usize>,
}

impl<Rd> Iter<Rd> {
    pub(crate) fn new(reader: Rd, rows: &Rows) -> Self {
        Self { reader, rows: rows.indexed(), positions: 0..rows.len() }
    }
}

impl<Rd: Reader> Iterator for Iter<Rd> {
    type Item = Rd::Out;
    #[inline]
    fn next(&mut self) -> Option<Rd::Out> {
        self.nth(0)
    }
    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Rd::Out> {
        Some(self.reader.read(self.rows.at(self.positions.nth(skipped)?)))
    }
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl<Rd: Reader> DoubleEndedIterator for Iter<Rd> {
    fn next_back(&mut self) -> Option<Rd::Out> {
        self.nth_back(0)
    }
    fn nth_back(&mut self, skipped: usize) -> Option<Rd::Out> {
        Some(self.reader.read(self.rows.at(self.positions.nth_back(skipped)?)))
    }
}

impl<Rd: Reader> ExactSizeIterator for Iter<Rd> {}
impl<Rd: Reader> FusedIterator for Iter<Rd> {}

impl<Rd> fmt::Debug for Iter<Rd> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("len", &self.positions.len()).finish_non_exhaustive()
    }
}

/// Moves the rows out of a table.
pub struct IntoIter<R: Record> {
    columns: <StorageOf<R> as Columns>::Drain,
    len: usize,
}

impl<R: Record> Iterator for IntoIter<R> {
    type Item = R;
    fn next(&mut self) -> Option<R> {
        self.len = self.len.checked_sub(1)?;
        self.columns.front().map(R::__join)
    }
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<R: Record> DoubleEndedIterator for IntoIter<R> {
    fn next_back(&mut self) -> Option<R> {
        self.len = self.len.checked_sub(1)?;
        self.columns.back().map(R::__join)
    }
}

impl<R: Record> ExactSizeIterator for IntoIter<R> {}
impl<R: Record> FusedIterator for IntoIter<R> {}

impl<R: Record> fmt::Debug for IntoIter<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IntoIter").field("len", &self.len).finish_non_exhaustive()
    }
}

impl<R: Record> IntoIterator for Table<R> {
    type Item = R;
    type IntoIter = IntoIter<R>;
    fn into_iter(self) -> IntoIter<R> {
        IntoIter { columns: self.columns.drain(), len: self.len }
    }
}

impl<'a, R: Record<Tree: Rebuild<SlicesOf<'a, R>>>> IntoIterator for &'a Table<R> {
    type Item = R;
    type IntoIter = Iter<RowReader<R, SlicesOf<'a, R>>>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<R: Record> Extend<R> for Table<R> {
    fn extend<I: IntoIterator<Item = R>>(&mut self, rows: I) {
        let rows: I::IntoIter = rows.into_iter();
        self.reserve(rows.size_hint().0);
        rows.for_each(|row| self.push(row));
    }
}

impl<R: Record> FromIterator<R> for Table<R> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut table = Self::new();
        table.extend(rows);
        table
    }
}

impl<R: Record> From<Vec<R>> for Table<R> {
    fn from(rows: Vec<R>) -> Self {
        rows.into_iter().collect()
    }
}

impl<R: Record + Clone> From<&[R]> for Table<R> {
    fn from(rows: &[R]) -> Self {
        rows.iter().cloned().collect()
    }
}

impl<R: Record, const N: usize> From<[R; N]> for Table<R> {
    fn from(rows: [R; N]) -> Self {
        rows.into_iter().collect()
    }
}

impl<R: Record> From<Table<R>> for Vec<R> {
    fn from(table: Table<R>) -> Self {
        table.into_iter().collect()
    }
}
