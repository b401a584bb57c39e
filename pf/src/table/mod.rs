//! [`Table`]: a `Vec` of records that is stored as one `Vec` a field.

mod cell;
mod display;
mod moves;
mod rows;
#[cfg(feature = "serde")]
mod serde;

use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::kernels::sort::Permutation;
use crate::kernels::{buffer, gather};
use crate::record::columns::{ColumnAction, Columns, LendsSlices};
use crate::record::handle::{Rebuild, RowReader, row_reader};
use crate::record::inspect::{Inspect, debug_row};
use crate::record::layout::{Leaves, Record, SlicesOf, StorageOf};
use alloc::vec::Vec;
use core::fmt;

pub use display::display;
#[cfg(feature = "expr")]
pub use display::display_columns;
pub use moves::table_from;
pub use rows::{IntoIter, Iter};

/// Records, stored with one contiguous column a field.
///
/// It behaves as a `Vec<R>` does, except that no `R` exists in it to borrow: [`get`](Self::get)
/// and [`iter`](Self::iter) rebuild rows from clones of their fields. For the same reason
/// `Clone`, `PartialEq` and `Debug` go field by field, and do not call the impls of `R`.
/// The combinators are in [`Query`](crate::Query) and [`QueryMut`](crate::QueryMut).
pub struct Table<R: Record> {
    /// Each has `len` values. Unsafe code relies on that.
    columns: StorageOf<R>,
    len: usize,
}

struct Reserve(usize);
impl ColumnAction for Reserve {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        if column.capacity() - column.len() < self.0 {
            column.reserve(self.0);
            buffer::advise(column);
        }
    }
}

struct Shrink;
impl ColumnAction for Shrink {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        column.shrink_to_fit();
    }
}

struct Flip;
impl ColumnAction for Flip {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        column.reverse();
    }
}

struct Swap(usize, usize);
impl ColumnAction for Swap {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        column.swap(self.0, self.1);
    }
}

/// Moves the last value to an index, or the value at an index to the end.
enum Rotate {
    LastTo(usize),
    ToLast(usize),
}
impl ColumnAction for Rotate {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        match *self {
            Self::LastTo(index) => column[index..].rotate_right(1),
            Self::ToLast(index) => column[index..].rotate_left(1),
        }
    }
}

impl ColumnAction for &Permutation {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        gather::permute(column, self);
    }
}

/// Moves the given rows to the front, in order.
struct KeepFirst<'a>(&'a [u64]);
impl ColumnAction for KeepFirst<'_> {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        for (to, from) in crate::kernels::bits::Ones::new(self.0, 0).enumerate() {
            column.swap(to, from);
        }
    }
}

struct AssertLength(usize);
impl ColumnAction for AssertLength {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        assert_eq!(column.len(), self.0, "the columns of a table have one length");
    }
}

impl<R: Record> Table<R> {
    /// An empty table. It allocates nothing.
    pub fn new() -> Self {
        Self { columns: Columns::empty(), len: 0 }
    }

    /// An empty table with room for `capacity` rows in each column.
    pub fn with_capacity(capacity: usize) -> Self {
        let mut table = Self::new();
        table.reserve(capacity);
        table
    }

    pub(crate) fn from_parts(mut columns: StorageOf<R>, len: usize) -> Self {
        columns.each(&mut AssertLength(len));
        Self { columns, len }
    }

    #[inline]
    pub(crate) fn slices(&self) -> SlicesOf<'_, R> {
        self.columns.slices()
    }

    /// The columns, whose lengths the caller must leave alone.
    #[inline]
    pub(crate) fn columns_mut(&mut self) -> &mut StorageOf<R> {
        &mut self.columns
    }

    #[cfg(feature = "arrow")]
    pub(crate) fn into_parts(self) -> StorageOf<R> {
        self.columns
    }

    pub(crate) fn into_vecs(self) -> <StorageOf<R> as Columns>::Vecs {
        self.columns.into_vecs()
    }

    pub(crate) fn permute(&mut self, mut order: &Permutation) {
        self.columns.each(&mut order);
    }

    /// Keeps the rows whose bit is set.
    pub(crate) fn keep(&mut self, kept: &[u64]) {
        self.columns.each(&mut KeepFirst(kept));
        self.truncate(crate::kernels::bits::count_ones(kept));
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Makes room for `additional` more rows.
    pub fn reserve(&mut self, additional: usize) {
        self.columns.each(&mut Reserve(additional));
    }

    /// Gives back the spare room of each column.
    pub fn shrink_to_fit(&mut self) {
        self.columns.each(&mut Shrink);
    }

    /// Adds a row at the end.
    #[inline]
    pub fn push(&mut self, row: R) {
        let len = self.len.checked_add(1).expect("capacity overflow");
        // Growing first means that no column can fail once another has its value.
        self.reserve(1);
        self.columns.push(row.__split());
        self.len = len;
    }

    /// Removes the last row.
    pub fn pop(&mut self) -> Option<R> {
        self.len.checked_sub(1).map(|last| self.swap_remove(last))
    }

    /// Removes a row in O(1), and puts the last one in its place. It panics out of bounds.
    #[track_caller]
    pub fn swap_remove(&mut self, index: usize) -> R {
        assert!(index < self.len, "swap_remove index (is {index}) should be < len (is {})", self.len);
        self.len -= 1;
        R::__join(self.columns.swap_remove(index))
    }

    /// Removes a row, and moves the later ones up. It panics out of bounds.
    #[track_caller]
    pub fn remove(&mut self, index: usize) -> R {
        assert!(index < self.len, "removal index (is {index}) should be < len (is {})", self.len);
        self.columns.each(&mut Rotate::ToLast(index));
        self.swap_remove(self.len - 1)
    }

    /// Adds a row before the one at `index`. It panics if `index > len`.
    #[track_caller]
    pub fn insert(&mut self, index: usize, row: R) {
        assert!(index <= self.len, "insertion index (is {index}) should be <= len (is {})", self.len);
        self.push(row);
        self.columns.each(&mut Rotate::LastTo(index));
    }

    /// Puts a row in the place of the one at `index`, and returns that. It panics out of bounds.
    #[track_caller]
    pub fn replace(&mut self, index: usize, row: R) -> R {
        assert!(index < self.len, "index out of bounds: the len is {} but the index is {index}", self.len);
        let old: R = self.swap_remove(index);
        self.push(row);
        self.swap(index, self.len - 1);
        old
    }

    /// Swaps two rows. It panics out of bounds.
    #[track_caller]
    pub fn swap(&mut self, a: usize, b: usize) {
        let (last, len) = (a.max(b), self.len);
        assert!(last < len, "index out of bounds: the len is {len} but the index is {last}");
        self.columns.each(&mut Swap(a, b));
    }

    /// Reverses the order of the rows.
    pub fn reverse(&mut self) {
        self.columns.each(&mut Flip);
    }

    /// Moves the rows from `at` on into a new table. It panics if `at > len`.
    #[track_caller]
    #[must_use = "use `truncate` to drop the rows"]
    pub fn split_off(&mut self, at: usize) -> Self {
        assert!(at <= self.len, "`at` split index (is {at}) should be <= len (is {})", self.len);
        let mut tail: Self = (at..self.len).rev().map(|last| self.swap_remove(last)).collect();
        tail.reverse();
        tail
    }

    /// Drops every row from `len` on.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        self.columns.truncate(len);
    }

    /// Drops every row.
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Moves all the rows of `other` to the end. Two `table!`s with the same fields fit together.
    pub fn append<Q: Record<Tree = R::Tree>>(&mut self, other: &mut Table<Q>) {
        let len = self.len.checked_add(other.len).expect("capacity overflow");
        self.reserve(other.len);
        self.columns.append(&mut other.columns);
        (self.len, other.len) = (len, 0);
    }

    /// Keeps the rows that `keep` accepts, as `Vec::retain` does. It moves every row out and back.
    /// [`retainby`](Self::retainby) reads only the columns that its lambda names.
    pub fn retain(&mut self, mut keep: impl FnMut(&R) -> bool) {
        /// Puts the undecided rows back if `keep` panics.
        struct Undecided<'a, R: Record> {
            table: &'a mut Table<R>,
            current: Option<R>,
            rest: IntoIter<R>,
        }
        impl<R: Record> Drop for Undecided<'_, R> {
            fn drop(&mut self) {
                self.table.extend(self.current.take().into_iter().chain(&mut self.rest));
            }
        }
        let rest = core::mem::take(self).into_iter();
        let mut rows = Undecided { table: self, current: None, rest };
        for row in &mut rows.rest {
            let is_kept = keep(rows.current.insert(row));
            rows.table.extend(rows.current.take().filter(|_| is_kept));
        }
    }

    /// A clone of the row at `index`, if there is one.
    pub fn get<'a>(&'a self, index: usize) -> Option<R>
    where
        R::Tree: Rebuild<SlicesOf<'a, R>>,
    {
        (index < self.len).then(|| row_reader::<R, SlicesOf<'a, R>>(&self.slices()).read(index))
    }

    /// A clone of the first row, if there is one.
    pub fn first<'a>(&'a self) -> Option<R>
    where
        R::Tree: Rebuild<SlicesOf<'a, R>>,
    {
        self.get(0)
    }

    /// A clone of the last row, if there is one.
    pub fn last<'a>(&'a self) -> Option<R>
    where
        R::Tree: Rebuild<SlicesOf<'a, R>>,
    {
        self.get(self.len.checked_sub(1)?)
    }

    /// Iterates over clones of the rows.
    pub fn iter<'a>(&'a self) -> Iter<RowReader<R, SlicesOf<'a, R>>>
    where
        R::Tree: Rebuild<SlicesOf<'a, R>>,
    {
        Iter::new(row_reader::<R, SlicesOf<'a, R>>(&self.slices()), &Rows::First(self.len))
    }
}

impl<R: Record> Default for Table<R> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R: Record> Clone for Table<R>
where
    StorageOf<R>: Clone,
{
    fn clone(&self) -> Self {
        Self { columns: self.columns.clone(), len: self.len }
    }
}

impl<R: Record + PartialEq<Q>, Q: Record> PartialEq<Table<Q>> for Table<R>
where
    StorageOf<R>: PartialEq<StorageOf<Q>>,
{
    fn eq(&self, other: &Table<Q>) -> bool {
        self.len == other.len && self.columns == other.columns
    }
}

impl<R: Record + Eq> Eq for Table<R> where StorageOf<R>: PartialEq {}

impl<R: Record<Tree: Inspect<StorageOf<R>>>> fmt::Debug for Table<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..self.len).map(|row| debug_row::<R, StorageOf<R>>(&self.columns, row))).finish()
    }
}

impl<R: Record<Tree: Inspect<StorageOf<R>> + Leaves<()>>> fmt::Display for Table<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display::<R, StorageOf<R>>(&self.columns, &Rows::First(self.len), f)
    }
}
