//! Records with no declared struct: literals, tuples, and the rows of selections and merges.

use super::layout::{Field, Inline, Layout, Node, Open, Record, Struct, ValuesOf};
use super::lookup::FirstOf;
use super::structs::AsRow;
use super::tree::{One, Pair};
use core::{fmt, marker::PhantomData, mem::offset_of, ops::Deref};

/// A record that a macro declared. Two with the same `Names` compare with each other.
pub trait Anonymous {
    type Names;
    /// The same record with `()` for each field.
    type Prototype;
    type Values: Lendable;
    fn refs(&self) -> <Self::Values as Lendable>::Refs<'_>;
}

/// A tree of values that can be lent.
pub trait Lendable {
    /// The same tree, of nameless fields.
    type Fields;
    type Refs<'a>
    where
        Self: 'a;
}
impl Lendable for () {
    type Fields = ();
    type Refs<'a> = ();
}
impl<T> Lendable for One<T> {
    type Fields = Field<(), T, Open>;
    type Refs<'a>
        = &'a T
    where
        T: 'a;
}
impl<A: Lendable, B: Lendable> Lendable for Pair<A, B> {
    type Fields = Pair<A::Fields, B::Fields>;
    type Refs<'a>
        = Pair<A::Refs<'a>, B::Refs<'a>>
    where
        Self: 'a;
}

pub trait EqualRefs<Other: Lendable>: Lendable {
    fn equal<'a>(left: Self::Refs<'a>, right: Other::Refs<'a>) -> bool
    where
        Self: 'a,
        Other: 'a;
}
impl EqualRefs<()> for () {
    fn equal<'a>((): (), (): ()) -> bool
    where
        Self: 'a,
    {
        true
    }
}
impl<T: PartialEq<U>, U> EqualRefs<One<U>> for One<T> {
    fn equal<'a>(left: &'a T, right: &'a U) -> bool
    where
        Self: 'a,
    {
        left == right
    }
}
impl<A: EqualRefs<C>, B: EqualRefs<D>, C: Lendable, D: Lendable> EqualRefs<Pair<C, D>> for Pair<A, B> {
    fn equal<'a>(left: Self::Refs<'a>, right: Pair<C::Refs<'a>, D::Refs<'a>>) -> bool
    where
        Self: 'a,
        Pair<C, D>: 'a,
    {
        A::equal(left.0, right.0) && B::equal(left.1, right.1)
    }
}

impl<A: Anonymous<Values: EqualRefs<B::Values>>, B: Anonymous<Names = A::Names>> SameFields<B> for A {
    fn equal(&self, other: &B) -> bool {
        A::Values::equal(self.refs(), other.refs())
    }
}

#[diagnostic::on_unimplemented(
    message = "these two records cannot be compared",
    note = "anonymous records compare if they have the same names in the same order"
)]
pub trait SameFields<Other> {
    fn equal(&self, other: &Other) -> bool;
}

/// Makes the record that a literal's prototype stands for, from a tree of fields.
pub trait Assemble<Fields> {
    /// The literal's own type.
    type Literal;
    /// The row of a selection.
    type Row;
}

/// The literal of a prototype that holds the values `V`.
pub trait Holding<V> {
    type Literal: Record<Tree: Node<Values = V>>;
}
impl<V: Lendable, P: Assemble<V::Fields>> Holding<V> for P
where
    P::Literal: Record<Tree: Node<Values = V>>,
{
    type Literal = P::Literal;
}

macro_rules! is_row {
    ([$($generics:tt)*] $record:ty) => {
        impl<$($generics)*> AsRow for $record where Self: Record {
            type Row = Self;
            #[inline(always)]
            fn as_row(&self) -> &Self {
                self
            }
        }
    };
}
is_row!([L, R] Merged<L, R>);
is_row!([Tuple, Names] NamedTuple<Tuple, Names>);

/// A row of [`innermerge`](crate::Query::innermerge) or [`with`](crate::Query::with).
///
/// Lambdas see the fields of both sides as the row's own, and `right` wins on a name. Plain field
/// access reaches `right` through `Deref`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Merged<L, R> {
    /// The row of the source that the method was called on.
    pub left: L,
    /// The row of the other source, or the new fields.
    pub right: R,
}

#[diagnostic::do_not_recommend]
impl<L: Record, R: Record> Layout for Merged<L, R> {
    type Tree = Pair<Inline<L>, Inline<R>>;
    type Index = Self::Tree;
    type Shown = Merged<L::Shown, R::Shown>;
}

#[diagnostic::do_not_recommend]
impl<L: Record, R: Record> Record for Merged<L, R> {
    const NAME: &'static str = "Merged";
    const OFFSETS: &'static [usize] = &[offset_of!(Self, left), offset_of!(Self, right)];
    fn __split(self) -> ValuesOf<Self> {
        Pair(One(self.left), One(self.right))
    }
    fn __join(Pair(One(left), One(right)): ValuesOf<Self>) -> Self {
        Self { left, right }
    }
}

impl<L: Record, R: Record> Struct for Merged<L, R> {}

impl<L, R> Deref for Merged<L, R> {
    type Target = R;
    fn deref(&self) -> &R {
        &self.right
    }
}

/// A row of `propsel(pf!(($c, $a)))`: a tuple that remembers the names of its members.
///
/// Lambdas can say `$c` or `$0`. It derefs to the tuple, and compares with one.
#[repr(transparent)]
pub struct NamedTuple<Tuple, Names>(Tuple, PhantomData<fn() -> Names>);

impl<Tuple, Names> NamedTuple<Tuple, Names> {
    /// The plain tuple.
    pub fn into_inner(self) -> Tuple {
        self.0
    }
}

#[diagnostic::do_not_recommend]
impl<Tuple: Record, Names: Node<Values = ValuesOf<Tuple>>> Layout for NamedTuple<Tuple, Names> {
    type Tree = Names;
    type Index = FirstOf<Names, Tuple::Tree>;
    type Shown = Tuple;
}

#[diagnostic::do_not_recommend]
impl<Tuple: Record, Names: Node<Values = ValuesOf<Tuple>>> Record for NamedTuple<Tuple, Names> {
    const NAME: &'static str = "";
    const OFFSETS: &'static [usize] = Tuple::OFFSETS;
    fn __split(self) -> ValuesOf<Self> {
        self.0.__split()
    }
    fn __join(values: ValuesOf<Self>) -> Self {
        Self(Tuple::__join(values), PhantomData)
    }
}

impl<Tuple, Names> Struct for NamedTuple<Tuple, Names> where Self: Record {}

impl<Tuple, Names> Deref for NamedTuple<Tuple, Names> {
    type Target = Tuple;
    fn deref(&self) -> &Tuple {
        &self.0
    }
}

impl<Tuple: Clone, Names> Clone for NamedTuple<Tuple, Names> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<Tuple: Copy, Names> Copy for NamedTuple<Tuple, Names> {}

impl<Tuple: fmt::Debug, Names> fmt::Debug for NamedTuple<Tuple, Names> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(feature = "serde")]
impl<Tuple: serde::Serialize, Names> serde::Serialize for NamedTuple<Tuple, Names> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<Tuple: PartialEq, Names> PartialEq for NamedTuple<Tuple, Names> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<Tuple: Eq, Names> Eq for NamedTuple<Tuple, Names> {}

impl<Tuple: core::hash::Hash, Names> core::hash::Hash for NamedTuple<Tuple, Names> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<Tuple: PartialEq, Names> PartialEq<Tuple> for NamedTuple<Tuple, Names> {
    fn eq(&self, other: &Tuple) -> bool {
        self.0 == *other
    }
}

/// A tuple's tree is a list: `Pair<first, Pair<second, ()>>`.
macro_rules! list {
    (type) => { () };
    (type $first:ty $(, $rest:ty)*) => { Pair<$first, list!(type $($rest),*)> };
    (value) => { () };
    (value $first:ident $($rest:ident)*) => { Pair(One($first), list!(value $($rest)*)) };
}

macro_rules! unit {
    ($ignored:ident) => {
        ()
    };
}

macro_rules! tuples {
    ([$($index:tt $value:ident $T:ident $N:ident $S:ident)*] $($rest:tt)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($T),*> Layout for ($($T,)*) {
            type Tree = list!(type $(Field<pf_macros::name!(crate, $index), $T, Open>),*);
            type Index = Self::Tree;
            type Shown = Self;
        }

        #[diagnostic::do_not_recommend]
        impl<$($T),*> Record for ($($T,)*) {
            const NAME: &'static str = "";
            const OFFSETS: &'static [usize] = &[$(offset_of!(Self, $index)),*];
            #[inline]
            fn __split(self) -> ValuesOf<Self> {
                let ($($value,)*): Self = self;
                list!(value $($value)*)
            }
            #[inline]
            #[allow(clippy::unused_unit, reason = "the empty tuple")]
            fn __join(list!(value $($value)*): ValuesOf<Self>) -> Self {
                ($($value,)*)
            }
        }

        is_row!([$($T),*] ($($T,)*));

        impl<$($T,)* Names> From<NamedTuple<Self, Names>> for ($($T,)*) {
            fn from(named: NamedTuple<Self, Names>) -> Self {
                named.0
            }
        }

        impl<$($T, $N, $S),*> Assemble<list!(type $(Field<$N, $T, $S>),*)> for ($(unit!($T),)*) {
            type Literal = ($($T,)*);
            type Row = NamedTuple<($($T,)*), list!(type $(Field<$N, $T, $S>),*)>;
        }

        tuples!(@next [$($index $value $T $N $S)*] $($rest)*);
    };
    (@next [$($done:tt)*]) => {};
    (@next [$($done:tt)*] ($($next:tt)*) $($rest:tt)*) => {
        tuples!([$($done)* $($next)*] $($rest)*);
    };
}
tuples!([]
    (0 a T0 N0 S0) (1 b T1 N1 S1) (2 c T2 N2 S2) (3 d T3 N3 S3) (4 e T4 N4 S4) (5 f T5 N5 S5)
    (6 g T6 N6 S6) (7 h T7 N7 S7) (8 i T8 N8 S8) (9 j T9 N9 S9) (10 k T10 N10 S10) (11 l T11 N11 S11)
);
