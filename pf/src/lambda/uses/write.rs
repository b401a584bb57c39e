//! Reads from the places of a mutable source, and writes a lambda's changes back to them.

use super::args::{Access, Call, Inside, Use, Written};
use super::resolve::{ToColumn, ToInside, ToOwner, ToRecord};
use crate::kernels::place::{Lease, Place};
use crate::kernels::reader::Reader;
use crate::record::handle::{Lending, Mapped, OpenAs, OpenOwned};
use crate::record::kind::{Exclusive, Lend, Owned, Reading};
use crate::record::layout::{Field, Flat, Inline, Nested, Node, Record};
use crate::record::tree::{One, Pair, Pick};

macro_rules! shared_kind {
    ([$($generics:tt)*], $kind:ty) => {
        impl<'a, T: 'a, R, $($generics)*> OpenAs<'a, T, $kind> for Place<'a, T, R>
        where
            $kind: Lend<'a, T>,
        {
            type Reader = Mapped<Self, Lending<'a, $kind>>;
            #[inline(always)]
            fn open(&self) -> Self::Reader {
                Mapped::new(*self)
            }
        }
    };
}
shared_kind!([const CODE: u8], Reading<CODE>);
shared_kind!([], Owned);
shared_kind!([Uses], Inside<Uses>);

impl<'a, T: Clone + 'a, R> OpenOwned<T> for Place<'a, T, R> {
    type Reader = Mapped<Self, Lending<'a, Owned>>;
    #[inline(always)]
    fn open_owned(&self) -> Self::Reader {
        Mapped::new(*self)
    }
}

#[derive(Clone, Copy)]
pub struct Leasing<P>(P);

impl<'a, T, R> Reader for Leasing<Place<'a, T, R>> {
    type Out = Lease<'a, T>;
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        Self(self.0.window(start, len))
    }
    #[inline(always)]
    fn read(self, row: usize) -> Lease<'a, T> {
        self.0.lease(row)
    }
}

impl<'a, T: 'a, R> OpenAs<'a, T, Exclusive> for Place<'a, T, R> {
    type Reader = Leasing<Self>;
    #[inline(always)]
    fn open(&self) -> Leasing<Self> {
        Leasing(*self)
    }
}

/// Writes changes along routes. It is implemented on the uses, so that it waits for their kinds.
pub trait Commit<H, Routes>: Written {
    /// Whether a field is lent mutably.
    const LEASES: bool = false;
    /// Whether there is an `f(_)`, which may borrow any field.
    const CALLS: bool = false;
    fn commit(places: &H, row: usize, changes: Self::Changes);
}

macro_rules! nothing_to_commit {
    ($([$($generics:tt)*] $uses:ty $(, $calls:literal)?;)*) => {$(
        impl<H, Routes, $($generics)*> Commit<H, Routes> for $uses {
            $(const CALLS: bool = $calls;)?
            #[inline(always)]
            fn commit(_: &H, _: usize, (): ()) {}
        }
    )*};
}
nothing_to_commit! {
    [] ();
    [Uses, Shape] Call<Uses, Shape>, true;
    [N, const W: bool, T, How, K] Use<N, Access<W, false>, T, How, K>;
}

impl<H, Routes, N, const W: bool, T, How, K: CommitAs<H, Routes, T>> Commit<H, Routes>
    for Use<N, Access<W, true>, T, How, K>
where
    Self: Written<Changes = K::Changes>,
{
    const LEASES: bool = K::LEASES;
    #[inline(always)]
    fn commit(places: &H, row: usize, changes: K::Changes) {
        K::commit(places, row, changes);
    }
}

impl<H, A: Commit<H, RA>, B: Commit<H, RB>, RA, RB> Commit<H, Pair<RA, RB>> for Pair<A, B> {
    const LEASES: bool = A::LEASES || B::LEASES;
    const CALLS: bool = A::CALLS || B::CALLS;
    #[inline(always)]
    fn commit(places: &H, row: usize, changes: Self::Changes) {
        A::commit(places, row, changes.0);
        B::commit(places, row, changes.1);
    }
}

/// Writes one field of type `T` that was lent as this kind.
pub trait CommitAs<H, Route, T> {
    const LEASES: bool = false;
    type Changes;
    fn commit(places: &H, row: usize, changes: Self::Changes);
}

impl<H, Route, T> CommitAs<H, Route, T> for Exclusive {
    const LEASES: bool = true;
    type Changes = ();
    #[inline(always)]
    fn commit(_: &H, _: usize, (): ()) {}
}

impl<'a, H: Pick<Route, Out = One<Place<'a, T, R>>>, Route, T: 'a, R> CommitAs<H, ToColumn<Route>, T> for Owned {
    type Changes = T;
    #[inline(always)]
    fn commit(places: &H, row: usize, value: T) {
        *places.pick().0.lend_mut(row) = value;
    }
}

impl<H: Pick<Route>, Route, T: Record<Tree: Scatter<H::Out>>> CommitAs<H, ToRecord<Route>, T> for Owned {
    type Changes = T;
    #[inline(always)]
    fn commit(places: &H, row: usize, record: T) {
        T::Tree::scatter(places.pick(), row, record.__split());
    }
}

// The lambda reports this itself.
impl<H, Route, T> CommitAs<H, ToOwner<Route>, T> for Owned {
    type Changes = T;
    fn commit(_: &H, _: usize, _: T) {
        unreachable!("a lambda that assigns to a computed property does not compile")
    }
}

impl<H: Pick<Route>, Route, Routes, T, U: Commit<H::Out, Routes>> CommitAs<H, ToInside<Route, Routes>, T>
    for Inside<U>
{
    const LEASES: bool = U::LEASES;
    type Changes = U::Changes;
    #[inline(always)]
    fn commit(places: &H, row: usize, changes: U::Changes) {
        U::commit(places.pick(), row, changes);
    }
}

/// Writes every field below a node.
pub trait Scatter<H>: Node {
    fn scatter(places: &H, row: usize, values: Self::Values);
}

impl Scatter<()> for () {
    fn scatter((): &(), _: usize, (): ()) {}
}

impl<A: Scatter<HA>, B: Scatter<HB>, HA, HB> Scatter<Pair<HA, HB>> for Pair<A, B> {
    #[inline(always)]
    fn scatter(places: &Pair<HA, HB>, row: usize, values: Self::Values) {
        A::scatter(&places.0, row, values.0);
        B::scatter(&places.1, row, values.1);
    }
}

impl<N, T, S: Flat, Vis, R> Scatter<One<Place<'_, T, R>>> for Field<N, T, S, Vis> {
    #[inline(always)]
    fn scatter(place: &One<Place<'_, T, R>>, row: usize, value: One<T>) {
        *place.0.lend_mut(row) = value.0;
    }
}

macro_rules! scatter_record {
    ([$($generics:tt)*], $node:ty) => {
        impl<$($generics)* T: Record<Tree: Scatter<H>>, H> Scatter<H> for $node {
            #[inline(always)]
            fn scatter(places: &H, row: usize, record: One<T>) {
                T::Tree::scatter(places, row, record.0.__split());
            }
        }
    };
}
scatter_record!([N, Vis,], Field<N, T, Nested, Vis>);
scatter_record!([], Inline<T>);
