//! The handles of a slice of structs: each field at its offset.

use super::layout::{Field, Flat, Inline, Nested, Node, Record};
use super::tree::{One, Pair};
use crate::kernels::place::{Parts, Place};
use crate::kernels::strided::Strided;

/// Makes the handles of a node's fields, inside a slice of `R`.
pub trait Strides<'a, R, const M: bool>: Node {
    type Handles;
    /// # Safety
    /// `offsets` must be those of the node's fields in the structs at `parts`. A place must be
    /// used as [`Place::new`] says.
    unsafe fn handles(parts: Parts<'a, R, M>, offsets: &[usize]) -> Self::Handles;
}

impl<'a, R, const M: bool> Strides<'a, R, M> for () {
    type Handles = ();
    unsafe fn handles(_: Parts<'a, R, M>, _: &[usize]) {}
}

impl<'a, R, const M: bool, A: Strides<'a, R, M>, B: Strides<'a, R, M>> Strides<'a, R, M> for Pair<A, B> {
    type Handles = Pair<A::Handles, B::Handles>;
    #[inline]
    unsafe fn handles(parts: Parts<'a, R, M>, offsets: &[usize]) -> Self::Handles {
        // SAFETY: the left node's fields come first.
        unsafe { Pair(A::handles(parts, offsets), B::handles(parts, &offsets[A::WIDTH..])) }
    }
}

macro_rules! leaf {
    ($mutable:literal, $handle:ident, $make:ident) => {
        impl<'a, R, N, T: 'a, S: Flat, Vis> Strides<'a, R, $mutable> for Field<N, T, S, Vis> {
            type Handles = One<$handle<'a, T, R>>;
            #[inline]
            unsafe fn handles(parts: Parts<'a, R, $mutable>, offsets: &[usize]) -> Self::Handles {
                // SAFETY: the offset is this field's, and the derive has shown that it can be borrowed.
                One(unsafe { parts.at(offsets[0]).$make() })
            }
        }
    };
}
leaf!(false, Strided, strided);
leaf!(true, Place, place);

macro_rules! inner_record {
    ([$($generics:tt)*], $node:ty) => {
        impl<'a, R, const M: bool, $($generics)* T: Record<Tree: Strides<'a, R, M>>> Strides<'a, R, M> for $node {
            type Handles = <T::Tree as Strides<'a, R, M>>::Handles;
            #[inline]
            unsafe fn handles(parts: Parts<'a, R, M>, offsets: &[usize]) -> Self::Handles {
                // SAFETY: the offset leads to a `T`, and the rest are its own.
                unsafe { T::Tree::handles(parts.at(offsets[0]), T::OFFSETS) }
            }
        }
    };
}
inner_record!([N, Vis,], Field<N, T, Nested, Vis>);
inner_record!([], Inline<T>);

pub type StridedHandles<'a, R> = <<R as super::layout::Layout>::Tree as Strides<'a, R, false>>::Handles;

#[inline]
pub fn strided_handles<'a, R: Record<Tree: Strides<'a, R, false>>>(rows: &'a [R]) -> StridedHandles<'a, R> {
    // SAFETY: a record's `OFFSETS` come from `offset_of!`, in the order of its tree.
    unsafe { R::Tree::handles(Parts::of(rows), R::OFFSETS) }
}

/// A record, or a reference to one.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a record", note = "add `#[derive(Record)]` to the struct")]
pub trait AsRow {
    type Row: Record;
    fn as_row(&self) -> &Self::Row;
}

macro_rules! row_behind {
    ($($pointer:ty),*) => {$(
        impl<T: AsRow> AsRow for $pointer {
            type Row = T::Row;
            #[inline(always)]
            fn as_row(&self) -> &T::Row {
                T::as_row(self)
            }
        }
    )*};
}
row_behind!(&T, &mut T);
