//! A column of a source that is borrowed mutably, as a pointer that several readers can share.

use super::reader::Reader;
use super::strided::{Strided, StridedMut};
use core::marker::PhantomData;

/// `len` values of type `T`, one in each `R`. For a contiguous column `R` is `T`.
///
/// Whoever makes one decides how it is used, and must keep the borrow rules: see [`Place::new`].
pub struct Place<'a, T, R> {
    first: *mut T,
    len: usize,
    borrow: PhantomData<(&'a mut T, fn() -> R)>,
}

impl<T, R> Clone for Place<'_, T, R> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T, R> Copy for Place<'_, T, R> {}

impl<'a, T, R> Place<'a, T, R> {
    /// # Safety
    /// The values must be borrowed exclusively for `'a`. No reference that the place lends may be
    /// in use while the same value is written or lent mutably. Rows must stay inside a
    /// [window](Reader::window), which is checked against `len`.
    #[inline(always)]
    pub(crate) unsafe fn new(first: *mut T, len: usize) -> Self {
        Self { first, len, borrow: PhantomData }
    }

    #[inline(always)]
    fn address(self, row: usize) -> *mut T {
        debug_assert!(row < self.len);
        // SAFETY: the contract of `new` keeps rows below `len`.
        unsafe { self.first.byte_add(row * size_of::<R>()) }
    }

    #[inline(always)]
    pub(crate) fn lease(self, row: usize) -> Lease<'a, T> {
        Lease(self.address(row), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn lend_mut(self, row: usize) -> &'a mut T {
        // SAFETY: the contract of `new`.
        unsafe { &mut *self.address(row) }
    }

    #[inline(always)]
    pub(crate) fn into_strided(self) -> StridedMut<'a, T, R> {
        // SAFETY: the contract of `new`.
        unsafe { StridedMut::new(self.first, self.len) }
    }

    /// Panics unless the values are contiguous.
    #[inline(always)]
    pub(crate) fn into_slice(self) -> &'a mut [T] {
        assert_eq!(size_of::<T>(), size_of::<R>());
        // SAFETY: the contract of `new`, and there are no gaps.
        unsafe { core::slice::from_raw_parts_mut(self.first, self.len) }
    }
}

impl<'a, T, R> Reader for Place<'a, T, R> {
    type Out = &'a T;
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        assert!(start <= self.len && len <= self.len - start, "the rows lie inside the column");
        Self { first: self.first.wrapping_byte_add(start * size_of::<R>()), len, borrow: PhantomData }
    }
    #[inline(always)]
    fn read(self, row: usize) -> &'a T {
        // SAFETY: the contract of `new`.
        unsafe { &*self.address(row) }
    }
}

/// A `&mut T` that is not made until it is used, so that other readers can go first.
pub struct Lease<'a, T>(*mut T, PhantomData<&'a mut T>);

impl<T> Lease<'_, T> {
    #[inline(always)]
    pub(crate) fn get(&mut self) -> &mut T {
        // SAFETY: it comes from `Place::lease`, under the contract of `Place::new`.
        unsafe { &mut *self.0 }
    }
}

/// The same part of every `R` in a slice, from which fields are reached by their offsets.
pub struct Parts<'a, R, const MUTABLE: bool> {
    first: *mut u8,
    len: usize,
    borrow: PhantomData<&'a [R]>,
}

impl<R, const M: bool> Clone for Parts<'_, R, M> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<R, const M: bool> Copy for Parts<'_, R, M> {}

impl<'a, R, const M: bool> Parts<'a, R, M> {
    #[inline(always)]
    pub(crate) fn at(self, offset: usize) -> Self {
        Self { first: self.first.wrapping_add(offset), ..self }
    }
}

impl<'a, R> Parts<'a, R, false> {
    #[inline(always)]
    pub(crate) fn of(rows: &'a [R]) -> Self {
        Self { first: rows.as_ptr().cast_mut().cast(), len: rows.len(), borrow: PhantomData }
    }

    /// # Safety
    /// The offsets so far must lead to an aligned field of type `T`.
    #[inline(always)]
    pub(crate) unsafe fn strided<T>(self) -> Strided<'a, T, R> {
        // SAFETY: the field is in each row of a slice that is borrowed for `'a`.
        unsafe { Strided::new(self.first.cast(), self.len) }
    }
}

impl<'a, R> Parts<'a, R, true> {
    #[inline(always)]
    pub(crate) fn of_mut(rows: &'a mut [R]) -> Self {
        Self { first: rows.as_mut_ptr().cast(), len: rows.len(), borrow: PhantomData }
    }

    /// # Safety
    /// As [`Parts::strided`] and [`Place::new`].
    #[inline(always)]
    pub(crate) unsafe fn place<T>(self) -> Place<'a, T, R> {
        // SAFETY: the field is in each row of a slice that is borrowed exclusively for `'a`.
        unsafe { Place::new(self.first.cast(), self.len) }
    }
}
