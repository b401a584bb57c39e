//! One column of a source, with no copy.

use super::decorate::{Decorated, Wrapper};
use crate::kernels::job::{Chosen, Dense};
use crate::kernels::place::Place;
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::kernels::strided::{Strided, StridedMut};
use crate::lambda::bind::Planned;
use crate::lambda::selection::{PicksLeaf, Yield};
use crate::record::columns::Contiguous;
use crate::record::inspect::OpenView;
use crate::record::layout::Record;
use crate::table::Iter;
use alloc::vec::Vec;
use core::{fmt, ops::Index};

/// Values of type `T` with O(1) access by position: a slice, a `Vec`, a [`Strided`] or a [`Cells`].
///
/// ```
/// use pf::prelude::*;
///
/// fn range(values: impl Column<f64>) -> f64 {
///     values.at(values.len() - 1) - values.at(0)
/// }
///
/// let rows = vec![record! { t: 1.0 }, record! { t: 4.0 }];
/// let table: Table<_> = rows.iter().cloned().collect();
/// assert_eq!(range(rows.column(pf!($t))), 3.0);
/// assert_eq!(range(table.column(pf!($t))), 3.0);
/// ```
pub trait Column<T> {
    /// The number of values.
    fn len(&self) -> usize;

    /// The value at `index`. It panics out of bounds.
    fn at(&self, index: usize) -> &T;

    /// Whether there are no values.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

macro_rules! column {
    ($([$($generics:tt)*] $column:ty, |$this:ident| $len:expr;)*) => {$(
        impl<$($generics)*> Column<T> for $column {
            #[inline]
            fn len(&self) -> usize {
                let $this: &Self = self;
                $len
            }
            #[inline]
            fn at(&self, index: usize) -> &T {
                &self[index]
            }
        }
    )*};
}
column! {
    [T] &[T], |slice| <[T]>::len(slice);
    [T] &mut [T], |slice| <[T]>::len(slice);
    [T] Vec<T>, |values| Vec::len(values);
    [T, R] Strided<'_, T, R>, |view| Strided::len(view);
    [T, R] StridedMut<'_, T, R>, |view| StridedMut::len(view);
    [T, Rd: Reader + Refers<Value = T>] Cells<Rd>, |view| Cells::len(view);
}

impl<T, C: Column<T>> Column<T> for &C {
    #[inline]
    fn len(&self) -> usize {
        C::len(self)
    }
    #[inline]
    fn at(&self, index: usize) -> &T {
        C::at(self, index)
    }
}

/// One column of a sorted or filtered view, or of a source that has no slice to lend.
#[derive(Clone)]
pub struct Cells<Rd> {
    reader: Rd,
    rows: Rows,
}

impl<Rd: Reader> Cells<Rd> {
    pub(crate) fn new(reader: Rd, rows: &Rows) -> Self {
        Self { reader, rows: rows.indexed() }
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<Rd::Out> {
        (index < self.len()).then(|| self.reader.read(self.rows.at(index)))
    }

    /// Iterates over the values.
    pub fn iter(&self) -> Iter<Rd> {
        Iter::new(self.reader, &self.rows)
    }

    /// Copies the values out.
    pub fn to_vec<'a, T: Clone + 'a>(&self) -> Vec<T>
    where
        Rd: Reader<Out = &'a T>,
    {
        self.iter().cloned().collect()
    }
}

/// A reader of references.
pub trait Refers {
    type Value;
    fn refer(&self, row: usize) -> &Self::Value;
}

impl<T> Refers for &[T] {
    type Value = T;
    fn refer(&self, row: usize) -> &T {
        &self[row]
    }
}

impl<T, R> Refers for Strided<'_, T, R> {
    type Value = T;
    fn refer(&self, row: usize) -> &T {
        &self[row]
    }
}

impl<Rd: Refers> Index<usize> for Cells<Rd> {
    type Output = Rd::Value;
    fn index(&self, index: usize) -> &Rd::Value {
        self.reader.refer(self.rows.at(index))
    }
}

impl<Rd: Reader> IntoIterator for Cells<Rd> {
    type Item = Rd::Out;
    type IntoIter = Iter<Rd>;
    fn into_iter(self) -> Iter<Rd> {
        self.iter()
    }
}

impl<Rd: Reader> IntoIterator for &Cells<Rd> {
    type Item = Rd::Out;
    type IntoIter = Iter<Rd>;
    fn into_iter(self) -> Iter<Rd> {
        self.iter()
    }
}

impl<Rd: Reader<Out: fmt::Debug>> fmt::Debug for Cells<Rd> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

macro_rules! equals {
    ($([$($generics:tt)*] $other:ty),*) => {$(
        impl<Rd: Refers<Value: PartialEq<U>>, U, $($generics)*> PartialEq<$other> for Cells<Rd> {
            fn eq(&self, other: &$other) -> bool {
                (0..self.rows.len()).map(|index| &self[index]).eq(other.iter())
            }
        }
    )*};
}
equals!([const N: usize] [U; N], [] &[U], [] Vec<U>);

/// A handle that gives its first rows as a column.
pub trait Prefix {
    type Column;
    fn prefix(&self, len: usize) -> Self::Column;
}

impl<T> Prefix for &[T] {
    type Column = Self;
    #[inline]
    fn prefix(&self, len: usize) -> Self {
        &self[..len]
    }
}

impl<T, R> Prefix for Strided<'_, T, R> {
    type Column = Self;
    #[inline]
    fn prefix(&self, len: usize) -> Self {
        self.slice(..len)
    }
}

impl<H: OpenView, W: Wrapper> Prefix for Decorated<H, W> {
    type Column = Cells<<Self as OpenView>::Reader>;
    fn prefix(&self, len: usize) -> Self::Column {
        Cells::new(self.open_view(), &Rows::First(len))
    }
}

/// The column that a plan names, in a view of density `D`.
pub trait NamesColumn<R, H, D> {
    type Column;
    fn column(handles: H, rows: &Rows) -> Self::Column;
}

impl<R, H, Uses, Shape: PicksLeaf<R, H, Leaf: Prefix>, Vis> NamesColumn<R, H, Dense> for Planned<Uses, Shape, Vis> {
    type Column = <Shape::Leaf as Prefix>::Column;
    #[inline]
    fn column(handles: H, rows: &Rows) -> Self::Column {
        Shape::leaf(&handles).prefix(rows.len())
    }
}

impl<R, H, Uses, Shape: PicksLeaf<R, H, Leaf: OpenView>, Vis> NamesColumn<R, H, Chosen> for Planned<Uses, Shape, Vis> {
    type Column = Cells<<Shape::Leaf as OpenView>::Reader>;
    fn column(handles: H, rows: &Rows) -> Self::Column {
        Cells::new(Shape::leaf(&handles).open_view(), rows)
    }
}

impl<'a, T: 'a> Yield for Place<'a, T, Contiguous<T>> {
    type Column = &'a mut [T];
    #[inline]
    fn give(self) -> &'a mut [T] {
        self.into_slice()
    }
}

impl<'a, T: 'a, R: Record> Yield for Place<'a, T, R> {
    type Column = StridedMut<'a, T, R>;
    #[inline]
    fn give(self) -> Self::Column {
        self.into_strided()
    }
}
