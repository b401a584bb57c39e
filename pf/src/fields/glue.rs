//! The plain functions that a lambda's expansion calls.

use super::args::{Args, Lends, Views};
use super::resolve::Resolve;
use super::shape::{Plain, Returns};

/// Another use of a field's value. Only a rebuilt record or a computed value is more than a copy.
#[inline(always)]
pub fn again<V: Clone>(value: &V) -> V {
    value.clone()
}

/// `pf!(Record => ...)`: fixes the field types, and makes the closure work for every lifetime.
#[inline(always)]
pub fn typed<R, Uses, Shape, K, Vis, F>(lambda: F) -> F
where
    Uses: Resolve<R, false, Vis = Vis> + for<'a> Views<'a>,
    Shape: for<'a> Returns<'a, R, K>,
    F: for<'a> Lends<'a, R, Uses, Shape, K>,
{
    lambda
}

/// As [`typed`], for a lambda that writes.
#[inline(always)]
pub fn typed_writing<R, Uses, Changes, Vis, F>(lambda: F) -> F
where
    Uses: Resolve<R, true, Vis = Vis> + for<'a> Views<'a>,
    F: for<'a> Fn(Args<Uses, Plain, <Uses as Views<'a>>::Out>) -> Changes,
{
    lambda
}

/// The same closure, with its signature worked out. That of a [`typed`] one still names
/// projections, and rustc crashes when another closure captures such a value.
#[inline(always)]
pub fn settled<F: Settled>(lambda: F) -> F::Same {
    lambda.same()
}

pub trait Settled {
    type Same;
    fn same(self) -> Self::Same;
}

impl<F> Settled for F {
    type Same = F;
    #[inline(always)]
    fn same(self) -> F {
        self
    }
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
