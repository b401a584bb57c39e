//! Turns a source's column handles into a reader of one lambda's arguments.
//!
//! A source lends a tree of handles that mirrors its record's tree. Only the handles that a
//! lambda's routes lead to are opened.

use super::args::{Args, Call, Computed, Inside, Slot, Use, Views};
use super::resolve::{Compute, InputsOf, Resolve, ToColumn, ToInside, ToOwner, ToRecord};
use crate::kernels::reader::Reader;
use crate::lambda::shape::Plain;
use crate::record::handle::{Convert, Mapped, OpenAs, Rebuild, RowReader, conversion, row_reader};
use crate::record::kind::{Kind, Lend, Owned};
use crate::record::layout::Record;
use crate::record::lookup::Absent;
use crate::record::structs::{AsRow, StridedHandles, Strides, strided_handles};
use crate::record::tree::{One, Pair, Pick};
use core::marker::PhantomData;

conversion!(InSlot<T, How, K>, [T, How, K, V], V => Slot<T, How, K, V>, Slot::new);
conversion!(InArgs<Uses, Shape>, [Uses, Shape, V], V => Args<Uses, Shape, V>, Args::new);

pub struct Computing<'a, Owner, Definition, T>(PhantomData<(&'a (), Owner, Definition, T)>);

impl<'a, Owner, D, T, V> Convert<V> for Computing<'a, Owner, D, T>
where
    D: Compute<'a, Owner, T>,
    InputsOf<D, Owner>: Views<'a, Out = V>,
{
    type Out = T;
    const IS_OURS: bool = false;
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

/// Makes the argument `A` of a property function from one row.
pub trait MakesArgs<'a, A, Vis, Borrow = &'a Self> {
    fn args(&'a self) -> A;
}

impl<'a, T: AsRow<Row = R>, R: Record<Tree: Strides<'a, R, false>> + 'a, Uses, Shape, Vis, V>
    MakesArgs<'a, Args<Uses, Shape, V>, Vis> for T
where
    Uses: Resolve<R, false, Vis = Vis> + ReadArgs<'a, R, StridedHandles<'a, R>, Shape, false, Values = V>,
{
    #[inline(always)]
    fn args(&'a self) -> Args<Uses, Shape, V> {
        Uses::reader(&strided_handles(core::slice::from_ref(self.as_row()))).read(0)
    }
}

/// The parts of an anonymous record that lies in one column.
impl<'a, T: Record<Tree: Strides<'a, T, false>> + 'a, Uses> Lend<'a, T> for Inside<Uses>
where
    Uses: Views<'a> + ReadArgs<'a, T, StridedHandles<'a, T>, Plain, false, Values = <Uses as Views<'a>>::Out>,
{
    #[inline(always)]
    fn lend(record: &'a T) -> Self::Out {
        Uses::reader(&strided_handles(core::slice::from_ref(record))).read(0)
    }
}
