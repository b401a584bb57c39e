//! The plain functions that a lambda's expansion calls.

use super::args::{Args, Lends, Views};
use super::probe::{Probe, Second};
use super::resolve::Resolve;
use super::shape::{Plain, Returns};
use crate::record::anonymous::{Anonymous, Holding};
use crate::record::layout::{Alias, Node, Record};
use core::marker::PhantomData;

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

#[diagnostic::on_unimplemented(
    message = "`f(_)` needs a property function, and this is none",
    label = "not made by `pf!`",
    note = "`f(_)` runs a `pf!` lambda on the whole row; pass fields to a plain function: `f($a)`"
)]
pub trait Composable<A, Out> {
    fn call_with(&self, args: A) -> Out;
}

#[diagnostic::do_not_recommend]
impl<A, Out, F: Fn(A) -> Out> Composable<A, Out> for F {
    #[inline(always)]
    fn call_with(&self, args: A) -> Out {
        self(args)
    }
}

#[diagnostic::on_unimplemented(
    message = "`f(_)` needs a property function, and this one takes a plain `{Self}`",
    label = "not made by `pf!`",
    note = "`f(_)` runs a `pf!` lambda on the whole row; pass fields to a plain function: `f($a)`"
)]
pub trait TakesFields<Fields> {
    fn from_fields(fields: Fields) -> Self;
}

#[diagnostic::do_not_recommend]
impl<Fields> TakesFields<Fields> for Fields {
    #[inline(always)]
    fn from_fields(fields: Fields) -> Self {
        fields
    }
}

/// `f(_)`.
#[inline(always)]
pub fn invoke<Uses, Shape, V: Clone, A: TakesFields<Args<Uses, Shape, V>>, Out>(
    lambda: &impl Composable<A, Out>,
    args: &Args<Uses, Shape, V>,
) -> Out {
    lambda.call_with(A::from_fields(args.clone()))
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
