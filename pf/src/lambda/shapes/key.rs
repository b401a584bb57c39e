//! Finds the order of a key's type.
//!
//! A blanket impl for `Ord` and one for floats would overlap. With the order as a type parameter
//! they do not, and since one impl at most fits any key, the compiler infers that parameter.

use super::shape::{Member, Members, Reversed};
use crate::kernels::order::{Behind, ByOrd, Natural, Optional, Order, Part, Reversing};
use crate::lambda::bind::Planned;
use crate::lambda::resolve::Known;
use crate::record::anonymous::{Anonymous, Lendable};
use crate::record::tree::{One, Pair};
use core::{cmp::Ordering, cmp::Reverse, marker::PhantomData};

/// A value that rows can be ordered by: anything `Ord`, a float, or a tuple, `Option`, `Reverse`
/// or reference with floats inside. The compiler infers `P`, the lambda's plan, and `M`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no order, so it cannot be a key",
    label = "this orders by `{Self}`",
    note = "derive `Ord` for it, or return a number, text, or a tuple of keys"
)]
pub trait Key<P, M>: FormOf<P> + Ordered<<Self as FormOf<P>>::Form, M> {}

#[diagnostic::do_not_recommend]
impl<K: FormOf<P> + Ordered<K::Form, M>, P, M> Key<P, M> for K {}

/// A lambda whose result is a [`Key`]. This says what that bound says, but its error is on the lambda.
#[diagnostic::on_unimplemented(
    message = "`{K}` has no order, so it cannot be a key",
    label = "this gives a `{K}`",
    note = "derive `Ord` for it, or return a number, text, or a tuple of keys"
)]
pub trait GivesKey<K, Form, M>: Known<K, Then = K> + Known<K, Then: Ordered<Form, M>> {}

#[diagnostic::do_not_recommend]
impl<F, K: Ordered<Form, M>, Form, M> GivesKey<K, Form, M> for F {}

/// The order of the key `K` of a lambda with the plan `P`.
pub type OrderOf<K, P, M> = <K as Ordered<<K as FormOf<P>>::Form, M>>::Order;

/// Whether the lambda with the plan `P` writes its key as one value, as a tuple or as a record.
#[diagnostic::on_unimplemented(
    message = "a function that is generic over the lambda's plan needs the bound `{Self}: Key<{P}, M>`"
)]
pub trait FormOf<P> {
    /// `()`, or the prototype of the tuple or record.
    #[doc(hidden)]
    type Form;
}

macro_rules! forms {
    ($([$($generics:tt)*] $plan:ty => $form:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<K, $($generics)*> FormOf<$plan> for K {
            type Form = $form;
        }
    )*};
}
forms! {
    [] () => ();
    [Uses, Path, Loan, Vis] Planned<Uses, Member<Path, Loan>, Vis> => ();
    [Uses, Shape, Vis] Planned<Uses, Reversed<Shape>, Vis> => ();
    [Uses, Prototype, Tree, Vis] Planned<Uses, Members<Prototype, Tree>, Vis> => Prototype;
}

/// A plan, seen from outside.
pub trait Shaped {
    type Shape;
    /// The same plan, but unknown until its fields have been found. A bound on it cannot repeat the
    /// error of a lambda that does not fit.
    type Plan;
}
impl<Uses, Shape, Vis> Shaped for Planned<Uses, Shape, Vis> {
    type Shape = Shape;
    type Plan = <Vis as Known<Self>>::Then;
}

/// A key that is written in this form. A tuple literal is ordered member by member, so that each
/// member can take the radix path.
pub trait Ordered<Form, M>: Sized {
    #[doc(hidden)]
    type Order: Order<Self>;
}

/// A key with a float in it.
pub struct Floating<O>(PhantomData<O>);

impl<K: Ord> Ordered<(), ByOrd> for K {
    type Order = ByOrd;
}
impl<K: HasFloat<M>, M> Ordered<(), Floating<M>> for K {
    type Order = K::Order;
}

pub trait HasFloat<M>: Sized {
    type Order: Order<Self>;
}
impl HasFloat<Natural> for f32 {
    type Order = Natural;
}
impl HasFloat<Natural> for f64 {
    type Order = Natural;
}
impl<K: HasFloat<M>, M> HasFloat<Optional<M>> for Option<K> {
    type Order = Optional<K::Order>;
}
impl<K: HasFloat<M>, M> HasFloat<Reversing<M>> for Reverse<K> {
    type Order = Reversing<K::Order>;
}
impl<K: HasFloat<M>, M> HasFloat<Behind<M>> for &K {
    type Order = Behind<K::Order>;
}

/// The order of an anonymous record, field by field. `M` is a tree with a marker for each.
pub struct ByFields<M>(PhantomData<M>);

impl<K: Anonymous<Values: FieldOrder<M>>, M, P: Anonymous> Ordered<P, ByFields<M>> for K {
    type Order = ByFields<M>;
}

/// As [`Order`], on a tree of references.
pub trait FieldOrder<M>: Lendable {
    fn compare<'a>(a: Self::Refs<'a>, b: Self::Refs<'a>) -> Ordering
    where
        Self: 'a;
    fn parts() -> usize;
    fn is_opaque() -> bool;
    fn part<'a>(key: Self::Refs<'a>, index: usize) -> Part<'a>
    where
        Self: 'a;
}

impl<K: Ordered<(), M>, M> FieldOrder<One<M>> for One<K> {
    #[inline]
    fn compare<'a>(a: Self::Refs<'a>, b: Self::Refs<'a>) -> Ordering
    where
        Self: 'a,
    {
        K::Order::compare(a, b)
    }
    #[inline(always)]
    fn parts() -> usize {
        K::Order::parts()
    }
    #[inline(always)]
    fn is_opaque() -> bool {
        K::Order::is_opaque()
    }
    #[inline(always)]
    fn part<'a>(key: Self::Refs<'a>, index: usize) -> Part<'a>
    where
        Self: 'a,
    {
        K::Order::part(key, index)
    }
}

impl<A: FieldOrder<MA>, B: FieldOrder<MB>, MA, MB> FieldOrder<Pair<MA, MB>> for Pair<A, B> {
    #[inline]
    fn compare<'a>(a: Self::Refs<'a>, b: Self::Refs<'a>) -> Ordering
    where
        Self: 'a,
    {
        A::compare(a.0, b.0).then_with(|| B::compare(a.1, b.1))
    }
    #[inline(always)]
    fn parts() -> usize {
        A::parts() + B::parts()
    }
    #[inline(always)]
    fn is_opaque() -> bool {
        A::is_opaque() || B::is_opaque()
    }
    #[inline(always)]
    fn part<'a>(key: Self::Refs<'a>, index: usize) -> Part<'a>
    where
        Self: 'a,
    {
        match index.checked_sub(A::parts()) {
            None => A::part(key.0, index),
            Some(later) => B::part(key.1, later),
        }
    }
}

// SAFETY: `refs` only borrows the fields, and each has an order of its own.
unsafe impl<K: Anonymous<Values: FieldOrder<M>>, M> Order<K> for ByFields<M> {
    #[inline]
    fn compare(a: &K, b: &K) -> Ordering {
        K::Values::compare(a.refs(), b.refs())
    }
    #[inline(always)]
    fn parts() -> usize {
        K::Values::parts()
    }
    #[inline(always)]
    fn is_opaque() -> bool {
        K::Values::is_opaque()
    }
    #[inline(always)]
    fn part(key: &K, index: usize) -> Part<'_> {
        K::Values::part(key.refs(), index)
    }
}

macro_rules! each_as {
    ($ignored:ident $ty:ty) => {
        $ty
    };
}

/// One impl for each position that the first float can have.
macro_rules! floating_tuple {
    ([$($Before:ident)*]) => {};
    ([$($Before:ident)*] $K:ident $M:ident $($After:ident $AM:ident)*) => {
        impl<$($Before: Ord,)* $K: HasFloat<$M>, $M, $($After, $AM,)*>
            HasFloat<($(each_as!($Before ByOrd),)* Floating<$M>, $($AM,)*)> for ($($Before,)* $K, $($After,)*)
        where
            $($After: Ordered<(), $AM>,)*
        {
            type Order = ($(each_as!($Before ByOrd),)* $K::Order, $(<$After as Ordered<(), $AM>>::Order,)*);
        }
        floating_tuple!([$($Before)* $K] $($After $AM)*);
    };
}

macro_rules! tuples {
    () => {};
    ($K0:ident $M0:ident $($K:ident $M:ident)*) => {
        impl<$K0: Ordered<(), $M0>, $M0, $($K: Ordered<(), $M>, $M,)*>
            Ordered<((), $(each_as!($K ()),)*), ($M0, $($M,)*)> for ($K0, $($K,)*)
        {
            type Order = ($K0::Order, $($K::Order,)*);
        }
        tuples!($($K $M)*);
    };
}
tuples!(A MA B MB C MC E ME F MF G MG H MH I MI J MJ K MK L ML N MN);

macro_rules! floating_tuples {
    () => {};
    ($K0:ident $M0:ident $($K:ident $M:ident)*) => {
        floating_tuple!([] $K0 $M0 $($K $M)*);
        floating_tuples!($($K $M)*);
    };
}
floating_tuples!(A MA B MB C MC D MD E ME F MF);
