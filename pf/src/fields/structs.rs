//! The handles of a slice of structs: each field at its offset.

use super::args::Args;
use super::bind::ReadArgs;
use super::record::{Field, Flat, Inline, Nested, Node, Record, Storage};
use super::resolve::Resolve;
use super::tree::{One, Pair};
use crate::kernels::place::{Parts, Place};
use crate::kernels::reader::Reader;
use crate::kernels::strided::Strided;

/// Makes the handle of one leaf of type `T`.
pub trait Leaf<T> {
    type Handle;
    /// # Safety
    /// The parts must be aligned fields of type `T`. A place must be used as [`Place::new`] says.
    unsafe fn handle(self) -> Self::Handle;
}

impl<'a, T: 'a, R> Leaf<T> for Parts<'a, R, false> {
    type Handle = Strided<'a, T, R>;
    #[inline]
    unsafe fn handle(self) -> Self::Handle {
        // SAFETY: the caller's promise.
        unsafe { self.strided() }
    }
}

impl<'a, T: 'a, R> Leaf<T> for Parts<'a, R, true> {
    type Handle = Place<'a, T, R>;
    #[inline]
    unsafe fn handle(self) -> Self::Handle {
        // SAFETY: the caller's promise.
        unsafe { self.place() }
    }
}

/// Makes the handles of a node's fields, inside a slice of `R`.
pub trait Offsets<'a, R, const M: bool>: Node {
    type Handles;
    /// # Safety
    /// `offsets` must be those of the node's fields in the structs at `parts`. A place must be
    /// used as [`Place::new`] says.
    unsafe fn handles(parts: Parts<'a, R, M>, offsets: &[usize]) -> Self::Handles;
}

impl<'a, R, const M: bool> Offsets<'a, R, M> for () {
    type Handles = ();
    unsafe fn handles(_: Parts<'a, R, M>, _: &[usize]) {}
}

impl<'a, R, const M: bool, A: Offsets<'a, R, M>, B: Offsets<'a, R, M>> Offsets<'a, R, M> for Pair<A, B> {
    type Handles = Pair<A::Handles, B::Handles>;
    #[inline]
    unsafe fn handles(parts: Parts<'a, R, M>, offsets: &[usize]) -> Self::Handles {
        // SAFETY: the left node's fields come first.
        unsafe { Pair(A::handles(parts, offsets), B::handles(parts, &offsets[A::WIDTH..])) }
    }
}

impl<'a, R: 'a, const M: bool, N, T, S: Flat + Storage<T>, Vis> Offsets<'a, R, M> for Field<N, T, S, Vis>
where
    Parts<'a, R, M>: Leaf<T>,
{
    type Handles = One<<Parts<'a, R, M> as Leaf<T>>::Handle>;
    #[inline]
    unsafe fn handles(parts: Parts<'a, R, M>, offsets: &[usize]) -> Self::Handles {
        // SAFETY: the offset is this field's, and the derive has shown that it can be borrowed.
        One(unsafe { parts.at(offsets[0]).handle() })
    }
}

macro_rules! inner_record {
    ([$($generics:tt)*], $node:ty) => {
        impl<'a, R, const M: bool, $($generics)* T: Record<Tree: Offsets<'a, R, M>>> Offsets<'a, R, M> for $node {
            type Handles = <T::Tree as Offsets<'a, R, M>>::Handles;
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

pub type StridedHandles<'a, R> = <<R as super::record::Layout>::Tree as Offsets<'a, R, false>>::Handles;

#[inline]
pub fn strided_handles<'a, R: Record<Tree: Offsets<'a, R, false>>>(rows: &'a [R]) -> StridedHandles<'a, R> {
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

/// Makes the argument `A` of a property function from one row.
pub trait MakesArgs<'a, A, Vis, Borrow = &'a Self> {
    fn args(&'a self) -> A;
}

impl<'a, T: AsRow<Row = R>, R: Record<Tree: Offsets<'a, R, false>> + 'a, Uses, Shape, Vis, V>
    MakesArgs<'a, Args<Uses, Shape, V>, Vis> for T
where
    Uses: Resolve<R, false, Vis = Vis> + ReadArgs<'a, R, StridedHandles<'a, R>, Shape, false, Values = V>,
{
    #[inline(always)]
    fn args(&'a self) -> Args<Uses, Shape, V> {
        Uses::reader(&strided_handles(core::slice::from_ref(self.as_row()))).read(0)
    }
}
