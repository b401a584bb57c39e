//! Reads a shape as the columns of a summary: the key made owned, and a name for each part.

use super::selection::LastName;
use super::shape::{AsField, Detach, Kept, Labeled, Lent, Member, Members, NoColumn, Plain, Reversed, Segment, Walk};
use crate::record::anonymous::{Anonymous, Assemble, Holding, NamedTuple};
use crate::record::layout::{Field, Layout, Node, Open, Record, ValuesOf};
use crate::record::lookup::{Absent, Choose, InColumn};
use crate::record::name::Compare;
use crate::record::tree::{One, Pair};
use alloc::{string::String, vec::Vec};
use core::cmp::Reverse;

/// Makes a result `V` of this shape own what it borrows from the record `R`.
pub trait Owns<'a, R, V> {
    type Owned;
    fn own(value: V) -> Self::Owned;
}

macro_rules! owns {
    ($([$($generics:tt)*] $shape:ty, $value:ty => $owned:ty $(where [$($bounds:tt)*])?, |$name:pat_param| $own:expr;)*) => {$(
        impl<'a, 'v, R, $($generics)*> Owns<'a, R, $value> for $shape $(where $($bounds)*)? {
            type Owned = $owned;
            #[inline]
            fn own($name: $value) -> $owned {
                $own
            }
        }
    )*};
}
owns! {
    [Path, V] Member<Path, Kept>, V => V, |value| value;
    [Path, F: Detach<'a, R, (), Out = V>, V] Member<Path, Lent<F>>, V => F::Owned, |value| F::detach(value);
    [Path: Walk<R, Found = F>, F: Owns<'a, R, V>, V] Member<Path, AsField>, V => F::Owned, |value| F::own(value);
    [S: Owns<'a, R, V>, V] Reversed<S>, Reverse<V> => Reverse<S::Owned>, |Reverse(value)| Reverse(S::own(value));
    [N, S: Owns<'a, R, V>, V] Labeled<N, S>, One<V> => One<S::Owned>, |One(value)| One(S::own(value));
    [] (), () => (), |unit| unit;
    [A: Owns<'a, R, V>, B: Owns<'a, R, W>, V, W] Pair<A, B>, Pair<V, W> => Pair<A::Owned, B::Owned>,
        |Pair(first, second)| Pair(A::own(first), B::own(second));
    [P: Holding<Tree::Owned>, Tree: Owns<'a, R, ValuesOf<V>>, V: Record] Members<P, Tree>, V => P::Literal,
        |value| Record::__join(Tree::own(value.__split()));

    // A stored field goes back to its stored type.
    [V] NoColumn, V => V, |value| value;
    [V] Absent, V => V, |value| value;
    [Route, T, S, Vis] InColumn<Route, T, S, Vis>, T => T, |value| value;
    [Route, T: Clone, S, Vis] InColumn<Route, T, S, Vis>, &'v T => T, |value| value.clone();
    [Route, S, Vis] InColumn<Route, String, S, Vis>, &'v str => String, |text| text.into();
    [Route, T: Clone, S, Vis] InColumn<Route, Vec<T>, S, Vis>, &'v [T] => Vec<T>, |items| items.to_vec();
    [Route, S, Vis] InColumn<Route, Option<String>, S, Vis>, Option<&'v str> => Option<String>, |text| text.map(String::from);
    [Route, T: Clone, S, Vis] InColumn<Route, Option<Vec<T>>, S, Vis>, Option<&'v [T]> => Option<Vec<T>>,
        |items| items.map(<[T]>::to_vec);
}

/// The name of an unnamed key.
pub type KeyName = pf_macros::name!(crate, key);
/// The name of a summary that is one aggregator.
pub type ValueName = pf_macros::name!(crate, value);

/// Makes a row of a result `V` of this shape. What has no name of its own is called `Title`.
pub trait Titles<Title, V> {
    type Row: Record;
    fn row(value: V) -> Self::Row;
}

/// One column.
type Single<N, V> = NamedTuple<(V,), Pair<Field<N, V, Open>, ()>>;

macro_rules! single {
    ($([$($generics:tt)*] $shape:ty: $name:ty $(where $bounded:ty: $bound:path)?;)*) => {$(
        impl<Title, V, $($generics)*> Titles<Title, V> for $shape $(where $bounded: $bound)? {
            type Row = Single<$name, V>;
            #[inline]
            fn row(value: V) -> Self::Row {
                Record::__join(Pair(One(value), ()))
            }
        }
    )*};
}
single! {
    [Loan] Member<(), Loan>: Title;
    [S] Reversed<S>: Title;
    [N, Rest, Loan] Member<Segment<N, Rest>, Loan>: <Segment<N, Rest> as LastName>::Name where Segment<N, Rest>: LastName;
}

impl<Title, V: Record, P: Anonymous, Tree> Titles<Title, V> for Members<P, Tree> {
    type Row = V;
    #[inline]
    fn row(value: V) -> V {
        value
    }
}

/// Gives a tree of values the names of a tree of members.
pub trait Labels<V> {
    type Fields;
}
impl Labels<()> for () {
    type Fields = ();
}
impl<N, S, V> Labels<One<V>> for Labeled<N, S> {
    type Fields = Field<N, V, Open>;
}
impl<A: Labels<V>, B: Labels<W>, V, W> Labels<Pair<V, W>> for Pair<A, B> {
    type Fields = Pair<A::Fields, B::Fields>;
}

/// A tuple whose members each make a column.
pub struct Spread<P, Tree>(core::marker::PhantomData<(P, Tree)>);

impl<Title, V: Record, P: Assemble<Tree::Fields>, Tree: Labels<ValuesOf<V>>> Titles<Title, V> for Spread<P, Tree>
where
    P::Row: Record + Layout<Tree: Node<Values = ValuesOf<V>>>,
{
    type Row = P::Row;
    #[inline]
    fn row(value: V) -> P::Row {
        Record::__join(value.__split())
    }
}

type FirstPosition = pf_macros::name!(crate, 0);

/// A tuple's labels are its fields' names, or else positions. A key with positions is one column.
macro_rules! tuples {
    () => {};
    ($first:tt $($rest:tt)*) => {
        tuple!(($first, $($rest,)*));
        tuples!($($rest)*);
    };
}

macro_rules! tuple {
    ($units:ty) => {
        impl<V, N, S, Rest, Columns: Titles<KeyName, V>> Titles<KeyName, V>
            for Members<$units, Pair<Labeled<N, S>, Rest>>
        where
            N: Compare<FirstPosition>,
            N::Order: Choose<
                    Spread<$units, Pair<Labeled<N, S>, Rest>>,
                    Plain,
                    Spread<$units, Pair<Labeled<N, S>, Rest>>,
                    Out = Columns,
                >,
        {
            type Row = Columns::Row;
            #[inline]
            fn row(value: V) -> Self::Row {
                Columns::row(value)
            }
        }

        impl<V: Record, Tree> Titles<ValueName, V> for Members<$units, Tree> {
            type Row = V;
            #[inline]
            fn row(value: V) -> V {
                value
            }
        }
    };
}
tuples!(()()()()()()()()()()()());
