//! A slice of records as a source. Each column is a field at a stride.

use crate::combinators::source::AsSource;
use crate::combinators::update::SourceMut;
use crate::kernels::place::Parts;
use crate::kernels::{gather, sort::Permutation};
use crate::record::layout::{Record, Struct};
use crate::record::structs::{StridedHandles, Strides, strided_handles};
use alloc::vec::Vec;

super::dense_source!(
    ['a, R: Struct<Tree: Strides<'a, R, false>>] &'a [R], R, StridedHandles<'a, R>,
    |rows| strided_handles(rows), rows.len()
);

impl<'a, R: Struct<Tree: Strides<'a, R, false>>> AsSource for &'a Vec<R> {
    type Source = &'a [R];
    fn source(self) -> &'a [R] {
        self
    }
}

impl<'a, R: Struct<Tree: Strides<'a, R, false>>, const N: usize> AsSource for &'a [R; N] {
    type Source = &'a [R];
    fn source(self) -> &'a [R] {
        self
    }
}

impl<'s, R: Record<Tree: Strides<'s, R, true>>> SourceMut<'s> for &'s mut [R] {
    type Row = R;
    type Places = <R::Tree as Strides<'s, R, true>>::Handles;
    #[inline]
    fn row_count(&self) -> usize {
        self.len()
    }
    #[inline]
    unsafe fn places(&mut self) -> Self::Places {
        let rows: *mut [R] = *self;
        // SAFETY: the rows are borrowed for `'s`, and the caller stops using the places before
        // `self` is used again. A record's `OFFSETS` come from `offset_of!`.
        unsafe { R::Tree::handles(Parts::of_mut(&mut *rows), R::OFFSETS) }
    }
    fn permute(self, order: &Permutation) {
        gather::permute(self, order);
    }
}
