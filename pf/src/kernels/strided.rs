//! One field of every struct in a slice, seen as an array.

use super::reader::Reader;
use core::ops::{Bound, Index, IndexMut, Range, RangeBounds};
use core::{fmt, iter::FusedIterator, marker::PhantomData};

/// One field, of type `T`, of each `R` in a slice. It copies nothing.
///
/// [`column`](crate::Query::column) gives one for a slice of records.
pub struct Strided<'a, T, R> {
    /// Points at a `T` in each of `len` consecutive `R`s. This and the lifetime are the invariant.
    first: *const T,
    len: usize,
    borrow: PhantomData<(&'a T, fn() -> R)>,
}

/// As [`Strided`], but it writes through to the structs.
///
/// [`column_mut`](crate::QueryMut::column_mut) gives one for a slice of records.
pub struct StridedMut<'a, T, R> {
    shared: Strided<'a, T, R>,
    exclusive: PhantomData<&'a mut T>,
}

// SAFETY: it is a `&[T]` with gaps.
unsafe impl<T: Sync, R> Send for Strided<'_, T, R> {}
// SAFETY: as above.
unsafe impl<T: Sync, R> Sync for Strided<'_, T, R> {}
// SAFETY: it is a `&mut [T]` with gaps.
unsafe impl<T: Send, R> Send for StridedMut<'_, T, R> {}

fn resolve(range: impl RangeBounds<usize>, len: usize) -> Range<usize> {
    let start: usize = match range.start_bound() {
        Bound::Included(start) => *start,
        Bound::Excluded(before) => before.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end: usize = match range.end_bound() {
        Bound::Included(last) => last.saturating_add(1),
        Bound::Excluded(end) => *end,
        Bound::Unbounded => len,
    };
    assert!(start <= end && end <= len, "range {start}..{end} is out of bounds for a column of length {len}");
    start..end
}

#[cold]
#[track_caller]
fn out_of_bounds(len: usize, index: usize) -> ! {
    panic!("index out of bounds: the len is {len} but the index is {index}")
}

impl<'a, T, R> Strided<'a, T, R> {
    /// # Safety
    /// For `'a`, `first` must be readable as a `T` at each of `len` steps of `size_of::<R>()`.
    #[inline(always)]
    pub(crate) unsafe fn new(first: *const T, len: usize) -> Self {
        Self { first, len, borrow: PhantomData }
    }

    #[inline(always)]
    fn address(&self, index: usize) -> *const T {
        self.first.wrapping_byte_add(index * size_of::<R>())
    }

    /// The number of values.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value at `index`, if there is one.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&'a T> {
        // SAFETY: the index is below `len`, so the invariant covers it, and it is not null.
        (index < self.len).then(|| unsafe { self.address(index).as_ref().unwrap_unchecked() })
    }

    /// A range of the values. It panics where slicing would.
    #[inline(always)]
    pub fn slice(&self, range: impl RangeBounds<usize>) -> Self {
        let range = resolve(range, self.len);
        Self { first: self.address(range.start), len: range.len(), borrow: PhantomData }
    }

    /// Iterates over the values.
    pub fn iter(&self) -> StridedIter<Self> {
        StridedIter(*self)
    }

    /// Copies the values out.
    pub fn to_vec(&self) -> alloc::vec::Vec<T>
    where
        T: Clone,
    {
        self.iter().cloned().collect()
    }
}

impl<'a, T, R> StridedMut<'a, T, R> {
    /// # Safety
    /// As [`Strided::new`], and writable, with no other access to those values.
    #[inline(always)]
    pub(crate) unsafe fn new(first: *mut T, len: usize) -> Self {
        // SAFETY: the caller's promise includes that one.
        Self { shared: unsafe { Strided::new(first, len) }, exclusive: PhantomData }
    }

    /// The same values, read-only.
    #[inline]
    pub fn as_shared(&self) -> Strided<'_, T, R> {
        self.shared
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.shared.len
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.shared.is_empty()
    }

    /// The value at `index`, if there is one.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.as_shared().get(index)
    }

    /// The value at `index`, if there is one, to write to.
    #[inline]
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        // SAFETY: the index is below `len`, and the result borrows `self`.
        (index < self.len()).then(|| unsafe { &mut *self.shared.address(index).cast_mut() })
    }

    /// A range of the values, to write to. It panics where slicing would.
    pub fn slice_mut(&mut self, range: impl RangeBounds<usize>) -> StridedMut<'_, T, R> {
        StridedMut { shared: self.shared.slice(range), exclusive: PhantomData }
    }

    /// Iterates over the values.
    pub fn iter(&self) -> StridedIter<Strided<'_, T, R>> {
        self.as_shared().iter()
    }

    /// Iterates over the values, to write to them.
    pub fn iter_mut(&mut self) -> StridedIter<StridedMut<'_, T, R>> {
        StridedIter(self.slice_mut(..))
    }

    /// Sets every value.
    pub fn fill(&mut self, value: T)
    where
        T: Clone,
    {
        self.iter_mut().for_each(|slot| slot.clone_from(&value));
    }

    /// Copies the values out.
    pub fn to_vec(&self) -> alloc::vec::Vec<T>
    where
        T: Clone,
    {
        self.as_shared().to_vec()
    }
}

impl<T, R> Clone for Strided<'_, T, R> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T, R> Copy for Strided<'_, T, R> {}

impl<'a, T, R> Reader for Strided<'a, T, R> {
    type Out = &'a T;
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        Self { len, ..self.slice(start..).slice(..len) }
    }
    #[inline(always)]
    fn read(self, row: usize) -> &'a T {
        self.get(row).unwrap_or_else(|| out_of_bounds(self.len, row))
    }
}

impl<T, R> IndexMut<usize> for StridedMut<'_, T, R> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        let len = self.len();
        self.get_mut(index).unwrap_or_else(|| out_of_bounds(len, index))
    }
}

/// The iterator of a [`Strided`] or a [`StridedMut`].
#[derive(Clone, Debug)]
pub struct StridedIter<View>(View);

impl<'s, T, R> IntoIterator for &'s mut StridedMut<'_, T, R> {
    type Item = &'s mut T;
    type IntoIter = StridedIter<StridedMut<'s, T, R>>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

macro_rules! equals {
    ($view:ident: $([$($generics:tt)*] $other:ty),*) => {$(
        impl<T: PartialEq<U>, U, R, $($generics)*> PartialEq<$other> for $view<'_, T, R> {
            fn eq(&self, other: &$other) -> bool {
                self.iter().eq(other.iter())
            }
        }
    )*};
}

macro_rules! view_impls {
    ($view:ident, [$($shared:tt)*], $item:ty, |$address:ident| $lend:expr) => {
        impl<T, R> Index<usize> for $view<'_, T, R> {
            type Output = T;
            #[inline(always)]
            fn index(&self, index: usize) -> &T {
                self $($shared)*.read(index)
            }
        }

        impl<T: fmt::Debug, R> fmt::Debug for $view<'_, T, R> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.iter()).finish()
            }
        }

        equals!($view: [const N: usize] [U; N], [] &[U], [] alloc::vec::Vec<U>);

        impl<'a, T, R> IntoIterator for $view<'a, T, R> {
            type Item = $item;
            type IntoIter = StridedIter<Self>;
            fn into_iter(self) -> Self::IntoIter {
                StridedIter(self)
            }
        }

        impl<'s, T, R> IntoIterator for &'s $view<'_, T, R> {
            type Item = &'s T;
            type IntoIter = StridedIter<Strided<'s, T, R>>;
            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl<'a, T, R> Iterator for StridedIter<$view<'a, T, R>> {
            type Item = $item;
            #[inline]
            fn next(&mut self) -> Option<$item> {
                let rest: &mut Strided<'a, T, R> = &mut self.0 $($shared)*;
                rest.len = rest.len.checked_sub(1)?;
                let $address: *const T = rest.first;
                rest.first = rest.address(1);
                // SAFETY: the value was in the view, and has just left it, so it is lent once.
                Some(unsafe { $lend })
            }
            #[inline]
            fn nth(&mut self, skipped: usize) -> Option<$item> {
                let rest: &mut Strided<'a, T, R> = &mut self.0 $($shared)*;
                *rest = rest.slice(skipped.min(rest.len)..);
                self.next()
            }
            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.0.len(), Some(self.0.len()))
            }
        }

        impl<'a, T, R> DoubleEndedIterator for StridedIter<$view<'a, T, R>> {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                let rest: &mut Strided<'a, T, R> = &mut self.0 $($shared)*;
                rest.len = rest.len.checked_sub(1)?;
                let $address: *const T = rest.address(rest.len);
                // SAFETY: as in `next`.
                Some(unsafe { $lend })
            }
            #[inline]
            fn nth_back(&mut self, skipped: usize) -> Option<$item> {
                let rest: &mut Strided<'a, T, R> = &mut self.0 $($shared)*;
                rest.len = rest.len.saturating_sub(skipped);
                self.next_back()
            }
        }

        impl<T, R> ExactSizeIterator for StridedIter<$view<'_, T, R>> {}
        impl<T, R> FusedIterator for StridedIter<$view<'_, T, R>> {}
    };
}
view_impls!(Strided, [], &'a T, |address| &*address);
view_impls!(StridedMut, [.shared], &'a mut T, |address| &mut *address.cast_mut());
