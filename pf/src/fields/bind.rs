//! Turns a source's column handles into a reader of one lambda's arguments.
//!
//! A source lends a tree of handles that mirrors its record's tree. Only the handles that a
//! lambda's routes lead to are opened.

use super::args::{Args, Call, Computed, Inside, Slot, Use, Views};
use super::kind::{Kind, Lend, Owned};
use super::lookup::Absent;
use super::record::{Field, Flat, Inline, Nested, Record, ValuesOf};
use super::resolve::{Compute, InputsOf, Resolve, ToColumn, ToInside, ToOwner, ToRecord};
use super::shape::Plain;
use super::tree::{One, Pair, Pick};
use crate::kernels::reader::Reader;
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
}

impl<L: Reader, R: Reader> Reader for Pair<L, R> {
    type Out = Pair<L::Out, R::Out>;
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
conversion!(Lending<'a, K>, ['a, 'c: 'a, T, K: Lend<'a, T>], &'c T => K::Out, K::lend);
conversion!(InSlot<T, How, K>, [T, How, K, V], V => Slot<T, How, K, V>, Slot::new);
conversion!(InArgs<Uses, Shape>, [Uses, Shape, V], V => Args<Uses, Shape, V>, Args::new);
conversion!(InOne<T>, [T], T => One<T>, One);
conversion!(Joining<R>, [R: Record], ValuesOf<R> => R, R::__join);

pub struct Computing<'a, Owner, Definition, T>(PhantomData<(&'a (), Owner, Definition, T)>);

impl<'a, Owner, D, T, V> Convert<V> for Computing<'a, Owner, D, T>
where
    D: Compute<'a, Owner, T>,
    InputsOf<D, Owner>: Views<'a, Out = V>,
{
    type Out = T;
    #[inline(always)]
    fn convert(values: V) -> T {
        D::compute(Args::new(values))
    }
}

/// Follows routes through the handles `H`, and gives a reader for `Uses`.
pub trait Bind<'a, H, Uses: Views<'a>> {
    type Reader: Reader<Out = Uses::Out>;
    fn bind(handles: &H) -> Self::Reader;
}

impl<H> Bind<'_, H, ()> for () {
    type Reader = ();
    fn bind(_: &H) {}
}

impl<'a, H, A, B, UA: Views<'a>, UB: Views<'a>> Bind<'a, H, Pair<UA, UB>> for Pair<A, B>
where
    A: Bind<'a, H, UA>,
    B: Bind<'a, H, UB>,
{
    type Reader = Pair<A::Reader, B::Reader>;
    #[inline(always)]
    fn bind(handles: &H) -> Self::Reader {
        Pair(A::bind(handles), B::bind(handles))
    }
}

impl<'a, H, Route, Leaf, N, A, T, How, K> Bind<'a, H, Use<N, A, T, How, K>> for ToColumn<Route>
where
    K: Kind<'a, T>,
    H: Pick<Route, Out = One<Leaf>>,
    Leaf: OpenAs<'a, T, K>,
{
    type Reader = Mapped<Leaf::Reader, InSlot<T, How, K>>;
    #[inline(always)]
    fn bind(handles: &H) -> Self::Reader {
        Mapped::new(handles.pick().0.open())
    }
}

impl<'a, H: Pick<Route>, Route, Routes, N, A, T, How, U: Views<'a>> Bind<'a, H, Use<N, A, T, How, Inside<U>>>
    for ToInside<Route, Routes>
where
    Routes: Bind<'a, H::Out, U>,
{
    type Reader = Mapped<Mapped<Routes::Reader, InArgs<U, Plain>>, InSlot<T, How, Inside<U>>>;
    #[inline(always)]
    fn bind(handles: &H) -> Self::Reader {
        Mapped::new(Mapped::new(Routes::bind(handles.pick())))
    }
}

impl<'a, H, Route, Routes: Bind<'a, H, U>, U: Views<'a>, Shape> Bind<'a, H, Call<U, Shape>>
    for ToInside<Route, Routes>
{
    type Reader = Mapped<Routes::Reader, InArgs<U, Shape>>;
    #[inline(always)]
    fn bind(handles: &H) -> Self::Reader {
        Mapped::new(Routes::bind(handles))
    }
}

impl<'a, H: Pick<Route>, Route, N, A, T: Record + Clone, How> Bind<'a, H, Use<N, A, T, How, Owned>> for ToRecord<Route>
where
    T::Tree: Rebuild<H::Out>,
{
    type Reader = Mapped<RowReader<T, H::Out>, InSlot<T, How, Owned>>;
    #[inline(always)]
    fn bind(handles: &H) -> Self::Reader {
        Mapped::new(row_reader::<T, H::Out>(handles.pick()))
    }
}

type InputRoutes<D, Owner> = <InputsOf<D, Owner> as Resolve<Owner, false>>::Routes;

impl<'a, H: Pick<Route>, Route, N, A, T: Clone, Owner, D: Compute<'a, Owner, T>>
    Bind<'a, H, Use<N, A, T, Computed<Owner, D>, Owned>> for ToOwner<Route>
where
    InputsOf<D, Owner>: Resolve<Owner, false>,
    InputRoutes<D, Owner>: Bind<'a, H::Out, InputsOf<D, Owner>>,
{
    type Reader = Mapped<
        Mapped<<InputRoutes<D, Owner> as Bind<'a, H::Out, InputsOf<D, Owner>>>::Reader, Computing<'a, Owner, D, T>>,
        InSlot<T, Computed<Owner, D>, Owned>,
    >;
    #[inline(always)]
    fn bind(handles: &H) -> Self::Reader {
        Mapped::new(Mapped::new(InputRoutes::<D, Owner>::bind(handles.pick())))
    }
}

/// Nothing implements this. A bound on it waits for ever on the open kind of a use that is already
/// an error, so that the combinator adds no second one.
pub trait Never<'a, T>: Kind<'a, T> {
    type Reader: Reader<Out = Self::Out>;
    fn reader() -> Self::Reader;
}

impl<'a, H, N, A, T, How, K: Never<'a, T>> Bind<'a, H, Use<N, A, T, How, K>> for Absent {
    type Reader = Mapped<K::Reader, InSlot<T, How, K>>;
    fn bind(_: &H) -> Self::Reader {
        Mapped::new(K::reader())
    }
}

/// Reads a clone of every field below a node.
pub trait Rebuild<H>: super::record::Node {
    type Reader: Reader<Out = Self::Values>;
    fn rebuild(handles: &H) -> Self::Reader;
}

/// A column whose values can be cloned out.
pub trait OpenOwned<T> {
    type Reader: Reader<Out = T>;
    fn open_owned(&self) -> Self::Reader;
    /// The values, if they lie side by side.
    fn contiguous(&self) -> Option<&[T]> {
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

pub type RowReader<R, H> = Mapped<<<R as super::record::Layout>::Tree as Rebuild<H>>::Reader, Joining<R>>;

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

/// Everything about one lambda on one record: its uses, the shape of its result and the
/// visibility of its fields.
pub struct Planned<Uses, Shape, Vis>(PhantomData<(Uses, Shape, Vis)>);

pub type ArgsReader<'a, R, H, Uses, Shape, const M: bool> =
    Mapped<<<Uses as Resolve<R, M>>::Routes as Bind<'a, H, Uses>>::Reader, InArgs<Uses, Shape>>;

/// Gives a reader of a lambda's arguments from the handles of the record `R`.
pub trait ReadArgs<'a, R, H, Shape, const M: bool>: Sized {
    type Values;
    type Reader: Reader<Out = Args<Self, Shape, Self::Values>>;
    fn reader(handles: &H) -> Self::Reader;
}

impl<'a, R, H, Shape, const M: bool, Uses> ReadArgs<'a, R, H, Shape, M> for Uses
where
    Uses: Views<'a> + Resolve<R, M, Routes: Bind<'a, H, Uses>>,
{
    type Values = Uses::Out;
    type Reader = ArgsReader<'a, R, H, Uses, Shape, M>;
    #[inline(always)]
    fn reader(handles: &H) -> Self::Reader {
        Mapped::new(Uses::Routes::bind(handles))
    }
}
