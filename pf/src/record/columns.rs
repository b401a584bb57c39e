//! The columns of a record as a tree of `Vec`s, changed in step.

use super::tree::{One, Pair};
use crate::kernels::place::Place;
use alloc::vec::{self, Vec};

/// The step of a column with no gaps.
#[repr(transparent)]
pub struct Contiguous<T>(T);

/// Something done to each column alike.
pub trait ColumnAction {
    fn apply<T>(&mut self, column: &mut Vec<T>);
}

/// A tree of columns that all have one length.
pub trait Columns: Sized + for<'a> LendsSlices<'a> {
    type Values;
    type Drain: Drain<Values = Self::Values>;
    /// A tree of the `Vec`s, with a nested record's tree in its place.
    type Vecs;
    /// The same tree, to write to.
    type Places<'a>
    where
        Self: 'a;
    fn into_vecs(self) -> Self::Vecs;
    /// # Safety
    /// The places must be used as [`Place::new`] says.
    unsafe fn places(&mut self) -> Self::Places<'_>;
    fn empty() -> Self;
    fn push(&mut self, values: Self::Values);
    fn append(&mut self, other: &mut Self);
    fn swap_remove(&mut self, row: usize) -> Self::Values;
    fn truncate(&mut self, len: usize);
    fn each(&mut self, action: &mut impl ColumnAction);
    fn drain(self) -> Self::Drain;
}

/// Lends columns as a tree of handles. `Borrow` keeps `for<'a>` to the lifetimes that the columns outlive.
pub trait LendsSlices<'a, Borrow = &'a Self> {
    type Slices;
    fn slices(&'a self) -> Self::Slices;
}

impl LendsSlices<'_> for () {
    type Slices = ();
    fn slices(&self) {}
}

impl<'a, T> LendsSlices<'a> for Vec<T> {
    type Slices = One<&'a [T]>;
    #[inline]
    fn slices(&'a self) -> Self::Slices {
        One(self)
    }
}

impl<'a, L: LendsSlices<'a>, R: LendsSlices<'a>> LendsSlices<'a> for Pair<L, R> {
    type Slices = Pair<L::Slices, R::Slices>;
    #[inline]
    fn slices(&'a self) -> Self::Slices {
        Pair(self.0.slices(), self.1.slices())
    }
}

/// Moves rows out of columns. The caller counts them.
pub trait Drain {
    type Values;
    fn front(&mut self) -> Option<Self::Values>;
    fn back(&mut self) -> Option<Self::Values>;
}

impl Columns for () {
    type Values = ();
    type Drain = ();
    type Vecs = ();
    type Places<'a> = ();
    fn into_vecs(self) {}
    unsafe fn places(&mut self) {}
    fn empty() {}
    fn push(&mut self, (): ()) {}
    fn append(&mut self, (): &mut ()) {}
    fn swap_remove(&mut self, _: usize) {}
    fn truncate(&mut self, _: usize) {}
    fn each(&mut self, _: &mut impl ColumnAction) {}
    fn drain(self) {}
}

impl Drain for () {
    type Values = ();
    fn front(&mut self) -> Option<()> {
        Some(())
    }
    fn back(&mut self) -> Option<()> {
        Some(())
    }
}

impl<T> Columns for Vec<T> {
    type Values = One<T>;
    type Drain = vec::IntoIter<T>;
    type Vecs = One<Self>;
    type Places<'a>
        = One<Place<'a, T, Contiguous<T>>>
    where
        T: 'a;
    fn into_vecs(self) -> One<Self> {
        One(self)
    }
    #[inline]
    unsafe fn places(&mut self) -> Self::Places<'_> {
        // SAFETY: the column is borrowed exclusively, and the caller promises the rest.
        One(unsafe { Place::new(self.as_mut_ptr(), self.len()) })
    }
    fn empty() -> Self {
        Vec::new()
    }
    #[inline]
    fn push(&mut self, One(value): One<T>) {
        Vec::push(self, value);
    }
    fn append(&mut self, other: &mut Self) {
        Vec::append(self, other);
    }
    fn swap_remove(&mut self, row: usize) -> One<T> {
        One(Vec::swap_remove(self, row))
    }
    fn truncate(&mut self, len: usize) {
        Vec::truncate(self, len);
    }
    fn each(&mut self, action: &mut impl ColumnAction) {
        action.apply(self);
    }
    fn drain(self) -> Self::Drain {
        self.into_iter()
    }
}

impl<T> Drain for vec::IntoIter<T> {
    type Values = One<T>;
    fn front(&mut self) -> Option<One<T>> {
        self.next().map(One)
    }
    fn back(&mut self) -> Option<One<T>> {
        self.next_back().map(One)
    }
}

/// Truncates when dropped, so that a panicking destructor cannot leave columns of two lengths.
struct TruncateOnDrop<'a, C: Columns>(&'a mut C, usize);

impl<C: Columns> Drop for TruncateOnDrop<'_, C> {
    fn drop(&mut self) {
        self.0.truncate(self.1);
    }
}

impl<L: Columns, R: Columns> Columns for Pair<L, R> {
    type Values = Pair<L::Values, R::Values>;
    type Drain = Pair<L::Drain, R::Drain>;
    type Vecs = Pair<L::Vecs, R::Vecs>;
    type Places<'a>
        = Pair<L::Places<'a>, R::Places<'a>>
    where
        Self: 'a;
    fn into_vecs(self) -> Self::Vecs {
        Pair(self.0.into_vecs(), self.1.into_vecs())
    }
    #[inline]
    unsafe fn places(&mut self) -> Self::Places<'_> {
        // SAFETY: the caller's promise.
        unsafe { Pair(self.0.places(), self.1.places()) }
    }
    fn empty() -> Self {
        Pair(L::empty(), R::empty())
    }
    #[inline]
    fn push(&mut self, Pair(left, right): Self::Values) {
        self.0.push(left);
        self.1.push(right);
    }
    fn append(&mut self, other: &mut Self) {
        self.0.append(&mut other.0);
        self.1.append(&mut other.1);
    }
    fn swap_remove(&mut self, row: usize) -> Self::Values {
        Pair(self.0.swap_remove(row), self.1.swap_remove(row))
    }
    fn truncate(&mut self, len: usize) {
        let _right = TruncateOnDrop(&mut self.1, len);
        self.0.truncate(len);
    }
    fn each(&mut self, action: &mut impl ColumnAction) {
        self.0.each(action);
        self.1.each(action);
    }
    fn drain(self) -> Self::Drain {
        Pair(self.0.drain(), self.1.drain())
    }
}

impl<L: Drain, R: Drain> Drain for Pair<L, R> {
    type Values = Pair<L::Values, R::Values>;
    fn front(&mut self) -> Option<Self::Values> {
        Some(Pair(self.0.front()?, self.1.front()?))
    }
    fn back(&mut self) -> Option<Self::Values> {
        Some(Pair(self.0.back()?, self.1.back()?))
    }
}
