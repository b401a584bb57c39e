//! `f(_)` and `_`: the row as a whole.

use super::probe::{Fourth, Probe, Second, Third, UnderAdapter, UnderCombinator};
use crate::lambda::args::Args;
use crate::lambda::bind::MakesArgs;
use crate::record::tree::Pick;
use core::marker::PhantomData;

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
    label = "name the fields, as in `f($a)`, or use a computed property",
    note = "a combinator reads columns, so it has no whole row to pass"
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

/// `f(_)` in a lambda that writes.
#[inline(always)]
pub fn invoke<Uses, Shape, V: Clone, A: TakesFields<Args<Uses, Shape, V>>, Out>(
    lambda: &impl Composable<A, Out>,
    args: &Args<Uses, Shape, V>,
) -> Out {
    lambda.call_with(A::from_fields(args.clone()))
}

// In a lambda that reads, `call` gives a function and its argument.
impl<'f, F, Uses, Shape, V> Probe<'_, (&'f F, &UnderCombinator<Uses, Shape, V>, PhantomData<()>)> {
    #[inline(always)]
    pub fn call<Route, Inner, InnerShape, W: Clone, A: TakesFields<Args<Inner, InnerShape, W>>, Out>(
        &self,
        args: &Args<Uses, Shape, V>,
        _: PhantomData<Route>,
    ) -> (fn((&'f F, A)) -> Out, (&'f F, A))
    where
        V: Pick<Route, Out = Args<Inner, InnerShape, W>>,
        F: Composable<A, Out>,
    {
        #[inline(always)]
        fn call<F: Composable<A, Out>, A, Out>((lambda, args): (&F, A)) -> Out {
            lambda.call_with(args)
        }
        (call, (self.probed().0, A::from_fields(args.values().pick().clone())))
    }
}

/// A function that takes the arguments of a property function.
pub trait TakesArgs<A> {}
impl<F: Fn(Args<Uses, Shape, V>) -> Out, Uses, Shape, V, Out> TakesArgs<(Args<Uses, Shape, V>, Out)> for F {}

impl<'f, F, T, A, Out> Second<'_, (&'f F, &UnderAdapter<T>, PhantomData<(A, Out)>)>
where
    F: TakesArgs<(A, Out)>,
{
    #[inline(always)]
    pub fn call<'a, Route, Vis>(&self, row: &'a T, _: PhantomData<Route>) -> (&'f F, A)
    where
        T: MakesArgs<'a, A, Vis>,
    {
        (self.probed().0, row.args())
    }
}

impl<'f, F, T: ?Sized> Third<'_, (&'f F, &UnderAdapter<&T>, PhantomData<()>)> {
    #[inline(always)]
    pub fn call<'a, Route>(&self, row: &&'a T, _: PhantomData<Route>) -> (&'f F, &'a T) {
        (self.probed().0, row)
    }
}

impl<'f, F, T> Fourth<'_, (&'f F, &UnderAdapter<T>, PhantomData<()>)> {
    #[inline(always)]
    pub fn call<'a, Route>(&self, row: &'a T, _: PhantomData<Route>) -> (&'f F, &'a T) {
        (self.probed().0, row)
    }
}

/// Nothing implements this.
#[diagnostic::on_unimplemented(
    message = "there is no whole row for `_` here; name the fields, or use a computed property",
    label = "a combinator reads columns, not rows",
    note = "to store a closure over rows, name their type: `pf!(&User => ..)`"
)]
pub trait WholeRow {
    /// It stays unknown, so that no second error follows.
    type Row;
}

impl<Uses, Shape, V> UnderCombinator<Uses, Shape, V> {
    pub fn whole<A>(&self, _: A) -> <() as WholeRow>::Row
    where
        for<'delayed> (): WholeRow,
    {
        unreachable!("the bound never holds")
    }
}

impl<T> UnderAdapter<T> {
    #[inline(always)]
    pub fn whole(&self, row: T) -> T {
        row
    }
}

/// Leads from what a closure over `&Row` is given to the row. `Literal` is the type of an integer
/// literal: it falls back to `i32` only if no use of the closure has chosen the second impl.
#[diagnostic::on_unimplemented(message = "this closure takes a `&{Row}`, and is given a `&{Given}`")]
pub trait Reaches<Literal, Given: ?Sized, Row: ?Sized> {
    fn reach(given: &Given) -> &Row;
}

#[diagnostic::do_not_recommend]
impl<Row: ?Sized> Reaches<i32, Row, Row> for () {
    #[inline(always)]
    fn reach(given: &Row) -> &Row {
        given
    }
}

#[diagnostic::do_not_recommend]
impl<Given: core::borrow::Borrow<Row> + ?Sized, Row: ?Sized> Reaches<u8, Given, Row> for () {
    #[inline(always)]
    fn reach(given: &Given) -> &Row {
        given.borrow()
    }
}

/// So that `pf!(&User => ..)` also suits `iter().filter(..)`, which passes a `&&User`.
#[inline(always)]
pub fn reach<Row: ?Sized, Given: ?Sized, Literal>(given: &Given, _: Literal) -> &Row
where
    (): Reaches<Literal, Given, Row>,
{
    <()>::reach(given)
}
