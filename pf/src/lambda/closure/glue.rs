//! The plain functions that a lambda's expansion calls.

use super::probe::{Probe, Second};
use crate::kernels::order::Order;
use crate::lambda::args::{Args, Lends, Views};
use crate::lambda::key::{Key, OrderOf};
use crate::lambda::resolve::Resolve;
use crate::lambda::shape::{NoRecord, Plain, Returns};
use crate::record::anonymous::{Anonymous, Holding};
use crate::record::layout::{Alias, Node, Record};
use core::{cmp::Ordering, marker::PhantomData};

/// Another use of a field's value. Only a rebuilt record or a computed value is more than a copy.
#[inline(always)]
pub fn again<V: Clone>(value: &V) -> V {
    value.clone()
}

/// `pf!(Record => ...)`: fixes the field types, and makes the closure work for every lifetime.
#[inline(always)]
pub const fn typed<R, Uses, Shape, K, Vis, F>(lambda: F) -> F
where
    Uses: Resolve<R, false, Vis = Vis> + for<'a> Views<'a>,
    Shape: for<'a> Returns<'a, R, K>,
    F: for<'a> Lends<'a, R, Uses, Shape, K>,
{
    lambda
}

/// As [`typed`], for a lambda that writes.
#[inline(always)]
pub const fn typed_writing<R, Uses, Changes, Vis, F>(lambda: F) -> F
where
    Uses: Resolve<R, true, Vis = Vis> + for<'a> Views<'a>,
    F: for<'a> Fn(Args<Uses, Plain, <Uses as Views<'a>>::Out>) -> Changes,
{
    lambda
}

/// The same closure, with its signature worked out. That of a [`typed`] one still names
/// projections, and rustc crashes when another closure captures such a value.
#[inline(always)]
pub const fn settled<F>(lambda: F) -> <F as Alias>::Same {
    lambda
}

/// Calls a closure on a value, whose type it then knows.
#[inline(always)]
pub fn call_on<A, Out>(argument: A, lambda: impl FnOnce(A) -> Out) -> Out {
    lambda(argument)
}

/// Runs the body of a writing lambda, so that a `return` in it still hands the changes back.
#[inline(always)]
pub fn run<Out>(body: impl FnOnce() -> Out) -> Out {
    body()
}

/// A plain closure whose result may borrow from its row, for one lifetime.
pub trait LendsRow<'a, Row: ?Sized, Shape: Returns<'a, NoRecord, K>, K, Borrow = &'a Row>:
    Fn(Borrow) -> Shape::Out
{
}

impl<'a, Row: ?Sized, Shape: Returns<'a, NoRecord, K>, K, F: Fn(&'a Row) -> Shape::Out> LendsRow<'a, Row, Shape, K>
    for F
{
}

/// `pf!(&User => $name)`: makes the closure lend for every lifetime.
#[inline(always)]
pub const fn lending<Row: ?Sized, Shape, K, F>(_: PhantomData<Shape>, lambda: F) -> F
where
    Shape: for<'a> Returns<'a, NoRecord, K>,
    F: for<'a> LendsRow<'a, Row, Shape, K>,
{
    lambda
}

/// `by!`: compares two keys in pf's order.
#[inline(always)]
pub fn compare<K: Key<(), M>, M>(first: &K, second: &K) -> Ordering {
    OrderOf::<K, (), M>::compare(first, second)
}

/// Builds a literal as the anonymous record `R`. Where the context expects one with the same
/// names, `R` is that one, so `vec![record! { .. }, record! { .. }]` has one element type.
#[inline(always)]
pub fn literal<Names, V, R>(
    expected: PhantomData<R>,
    values: V,
    _: PhantomData<Names>,
    prefer_own: impl FnOnce(PhantomData<R>, &V),
) -> R
where
    R: Anonymous<Names = Names> + Record<Tree: Node<Values = V>>,
{
    prefer_own(expected, &values);
    R::__join(values)
}

/// The type that a prototype has when it holds these values.
pub fn own_type<P: Holding<V>, V>(_: &V) -> PhantomData<P::Literal> {
    PhantomData
}

impl<R> Probe<'_, (PhantomData<R>, PhantomData<R>)> {
    #[inline(always)]
    pub fn prefer_same(&self) {}
}

impl<T> Second<'_, T> {
    #[inline(always)]
    pub fn prefer_same(&self) {}
}
