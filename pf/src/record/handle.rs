//! Handles: a source's columns before they are opened. A source lends a tree of them that mirrors
//! its record's tree, and each opens into a reader.

use super::kind::{Kind, Lend, Owned};
use super::layout::{Field, Flat, Inline, Nested, Record, ValuesOf};
use super::tree::{One, Pair};
use crate::kernels::reader::{Exposed, Reader};
use crate::kernels::rows::{Ids, Rows};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// A column of `T` that can be read as the kind `K`.
pub trait OpenAs<'a, T, K: Kind<'a, T>> {
    type Reader: Reader<Out = K::Out>;
    fn open(&self) -> Self::Reader;
}

/// A handle that reads as references, which serves every kind.
pub trait Borrowed: Reader {
    type Value;
    fn as_slice(&self) -> Option<&[Self::Value]> {
        None
    }
}

impl<T> Borrowed for &[T] {
    type Value = T;
    fn as_slice(&self) -> Option<&[T]> {
        Some(self)
    }
}

impl<T, R> Borrowed for crate::kernels::strided::Strided<'_, T, R> {
    type Value = T;
}

impl<'a, 'column: 'a, T: 'column, K: Lend<'a, T>, H> OpenAs<'a, T, K> for H
where
    H: Borrowed<Out = &'column T>,
{
    type Reader = Mapped<H, Lending<'a, K>>;
    #[inline(always)]
    fn open(&self) -> Self::Reader {
        Mapped::new(*self)
    }
}

/// A function that is named by a type.
pub trait Convert<In> {
    type Out;
    /// False if it runs a user's code.
    const IS_OURS: bool = true;
    fn convert(input: In) -> Self::Out;
}

/// A reader with a conversion after it.
pub struct Mapped<Rd, F>(Rd, PhantomData<fn() -> F>);

impl<Rd, F> Mapped<Rd, F> {
    #[inline(always)]
    pub(crate) fn new(reader: Rd) -> Self {
        Self(reader, PhantomData)
    }
}

impl<Rd: Copy, F> Clone for Mapped<Rd, F> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<Rd: Copy, F> Copy for Mapped<Rd, F> {}

impl<Rd: Reader, F: Convert<Rd::Out>> Reader for Mapped<Rd, F> {
    type Out = F::Out;
    const IS_CHEAP: bool = Rd::IS_CHEAP && !core::mem::needs_drop::<F::Out>();
    const HAS_STRIPS: bool = Rd::HAS_STRIPS;
    #[inline(always)]
    fn strip(self, start: usize, len: usize) -> Self {
        Self::new(self.0.strip(start, len))
    }
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        Self::new(self.0.window(start, len))
    }
    #[inline(always)]
    fn read(self, row: usize) -> F::Out {
        F::convert(self.0.read(row))
    }
    #[inline(always)]
    fn prefetch(self, row: usize) {
        self.0.prefetch(row);
    }
    fn expose<'s>(&'s self, columns: &mut Vec<Exposed<'s>>) -> bool {
        F::IS_OURS && self.0.expose(columns)
    }
}

impl<L: Reader, R: Reader> Reader for Pair<L, R> {
    type Out = Pair<L::Out, R::Out>;
    const HAS_STRIPS: bool = L::HAS_STRIPS || R::HAS_STRIPS;
    #[inline(always)]
    fn strip(self, start: usize, len: usize) -> Self {
        Pair(self.0.strip(start, len), self.1.strip(start, len))
    }
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        Pair(self.0.window(start, len), self.1.window(start, len))
    }
    #[inline(always)]
    fn read(self, row: usize) -> Self::Out {
        Pair(self.0.read(row), self.1.read(row))
    }
    #[inline(always)]
    fn prefetch(self, row: usize) {
        self.0.prefetch(row);
        self.1.prefetch(row);
    }
    fn expose<'s>(&'s self, columns: &mut Vec<Exposed<'s>>) -> bool {
        self.0.expose(columns) && self.1.expose(columns)
    }
}

macro_rules! conversion {
    ($name:ident<$($life:lifetime,)? $($param:ident),*>, [$($generics:tt)*], $in:ty => $out:ty, $f:expr) => {
        pub struct $name<$($life,)? $($param),*>(PhantomData<($(&$life (),)? $($param,)*)>);
        impl<$($generics)*> Convert<$in> for $name<$($life,)? $($param),*> {
            type Out = $out;
            #[inline(always)]
            fn convert(input: $in) -> $out {
                $f(input)
            }
        }
    };
}
pub(crate) use conversion;

conversion!(Lending<'a, K>, ['a, 'c: 'a, T, K: Lend<'a, T>], &'c T => K::Out, K::lend);
conversion!(InOne<T>, [T], T => One<T>, One);
conversion!(Joining<R>, [R: Record], ValuesOf<R> => R, R::__join);

/// Reads a clone of every field below a node.
pub trait Rebuild<H>: super::layout::Node {
    type Reader: Reader<Out = Self::Values>;
    fn rebuild(handles: &H) -> Self::Reader;
}

/// An array, and the renumberings that lead to its rows, innermost first.
pub struct Origin<'h> {
    pub array: &'h dyn core::any::Any,
    pub through: Vec<Renumbering<'h>>,
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub enum Renumbering<'h> {
    Rows(&'h Rows),
    /// Rows that count from one, with a zero for each gap. Not all are gaps.
    Gaps(&'h Ids),
}

/// Two are equal if they are the same in memory.
impl PartialEq for Renumbering<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Rows(a), Self::Rows(b)) => core::ptr::eq(a, b),
            (Self::Gaps(a), Self::Gaps(b)) => core::ptr::eq(a, b),
            _ => false,
        }
    }
}

/// A column whose values can be cloned out.
pub trait OpenOwned<T> {
    type Reader: Reader<Out = T>;
    fn open_owned(&self) -> Self::Reader;
    /// The values, if they lie side by side.
    fn contiguous(&self) -> Option<&[T]> {
        None
    }
    /// The array that holds the values, if one does. It can be copied with no clone of them.
    fn origin(&self) -> Option<Origin<'_>> {
        None
    }
}

impl<'column, T: Clone + 'column, H: Borrowed<Value = T, Out = &'column T>> OpenOwned<T> for H {
    type Reader = Mapped<H, Lending<'column, Owned>>;
    #[inline(always)]
    fn open_owned(&self) -> Self::Reader {
        Mapped::new(*self)
    }
    fn contiguous(&self) -> Option<&[T]> {
        self.as_slice()
    }
}

pub type RowReader<R, H> = Mapped<<<R as super::layout::Layout>::Tree as Rebuild<H>>::Reader, Joining<R>>;

#[inline(always)]
pub fn row_reader<R: Record<Tree: Rebuild<H>>, H>(handles: &H) -> RowReader<R, H> {
    Mapped::new(R::Tree::rebuild(handles))
}

impl Rebuild<()> for () {
    type Reader = ();
    fn rebuild((): &()) {}
}

impl<A: Rebuild<HA>, B: Rebuild<HB>, HA, HB> Rebuild<Pair<HA, HB>> for Pair<A, B> {
    type Reader = Pair<A::Reader, B::Reader>;
    #[inline(always)]
    fn rebuild(handles: &Pair<HA, HB>) -> Self::Reader {
        Pair(A::rebuild(&handles.0), B::rebuild(&handles.1))
    }
}

impl<N, T, S: Flat, Vis, H: OpenOwned<T>> Rebuild<One<H>> for Field<N, T, S, Vis> {
    type Reader = Mapped<H::Reader, InOne<T>>;
    #[inline(always)]
    fn rebuild(handle: &One<H>) -> Self::Reader {
        Mapped::new(handle.0.open_owned())
    }
}

macro_rules! rebuild_record {
    ([$($generics:tt)*], $node:ty) => {
        impl<$($generics)* T: Record<Tree: Rebuild<H>>, H> Rebuild<H> for $node {
            type Reader = Mapped<RowReader<T, H>, InOne<T>>;
            #[inline(always)]
            fn rebuild(handles: &H) -> Self::Reader {
                Mapped::new(row_reader::<T, H>(handles))
            }
        }
    };
}
rebuild_record!([N, Vis,], Field<N, T, Nested, Vis>);
rebuild_record!([], Inline<T>);
