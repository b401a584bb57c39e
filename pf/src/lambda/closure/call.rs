//! The row as a whole: `f(_)`, `_`, and the mistakes that take fields for a row.

use super::probe::{Fallback, Fourth, Probe, Second, Slots, Third, UnderAdapter, UnderCombinator};
use crate::lambda::args::Args;
use crate::lambda::bind::MakesArgs;
use crate::lambda::refusal::{Check, MadeByPf, NoMethod, TakesFields, ThisLambda, WholeRow};
use crate::record::tree::Pick;
use core::marker::PhantomData;

/// `f(_)` in a lambda that writes.
#[inline(always)]
pub fn invoke<A: Clone, Out>(lambda: &impl Fn(A) -> Out, args: &A) -> Out {
    lambda(args.clone())
}

// In a lambda that reads, `call` gives a function and its argument.
impl<'f, F, Uses, Shape, V, A, Out> Probe<'_, (&'f F, &UnderCombinator<Uses, Shape, V>, PhantomData<(A, Out)>)>
where
    F: TakesArgs<(A, Out)>,
{
    #[inline(always)]
    pub fn call<Route>(&self, args: &Args<Uses, Shape, V>, _: PhantomData<Route>) -> (fn((&'f F, A)) -> Out, (&'f F, A))
    where
        V: Pick<Route, Out = A>,
        A: Clone,
        F: Fn(A) -> Out,
    {
        #[inline(always)]
        fn call<F: Fn(A) -> Out, A, Out>((lambda, args): (&F, A)) -> Out {
            lambda(args)
        }
        (call, (self.probed().0, args.values().pick().clone()))
    }
}

impl<F, Uses, Shape, V> Second<'_, (&F, &UnderCombinator<Uses, Shape, V>, PhantomData<()>)> {
    pub fn call<A, Route, Out>(&self, _: A, _: Route) -> (fn(()) -> Out, ())
    where
        <() as Check>::MadeByPf<F, Out>: Sized,
        F: MadeByPf<Out>,
    {
        unreachable!("the bound never holds")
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

impl<Uses, Shape, V> UnderCombinator<Uses, Shape, V> {
    pub fn whole<A, Row>(&self, _: A) -> Row
    where
        <() as Check>::WholeRow<ThisLambda, Row>: Sized,
        ThisLambda: WholeRow<Row>,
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

// ---- Is a stored lambda given a row? ----

/// Leaves the type of a stored lambda's argument open until its use, so that a row there gets an
/// error of ours, and not a mismatch of two signatures.
pub struct Admission<A, Fields>(PhantomData<(A, Fields)>);

impl<A> Fallback<i32, A, A> for Slots {}
impl<A, Fields> Fallback<u8, A, Fields> for Slots {}

impl<A> Probe<'_, A>
where
    <() as Check>::TakesFields<A>: Sized,
    A: TakesFields,
{
    #[inline(always)]
    pub fn admission<Literal, Uses, Shape, V>(&self, _: Literal) -> Admission<A, Args<Uses, Shape, V>>
    where
        Slots: Fallback<Literal, A, Args<Uses, Shape, V>>,
    {
        Admission(PhantomData)
    }
}

impl<T> Second<'_, T> {
    #[inline(always)]
    pub fn admission(&self, _: u8) -> Slots {
        Slots
    }
}

impl<A, Fields> Admission<A, Fields> {
    #[inline(always)]
    pub fn choose(self, argument: A) -> Fields
    where
        A: TakesFields<Fields = Fields>,
    {
        argument.into_fields()
    }
}

// ---- Is `$name()` a method of the row? ----

/// What the expansion's own method of that name returns. A method of the row hides that one.
pub struct IsNoMethod;
pub struct IsMethod;

macro_rules! peeled {
    ($($rung:ident $row:ty;)*) => {$(
        impl<'p, T> $rung<'p, $row> {
            pub fn peeled(&self) -> &'p T {
                self.probed()
            }
        }
    )*};
}
peeled!(Probe &&&T; Second &&T; Third &T; Fourth T;);

impl Probe<'_, PhantomData<IsNoMethod>> {
    #[inline(always)]
    pub fn unless_method(&self) -> Slots {
        Slots
    }
}

impl<T> Second<'_, T> {
    pub fn unless_method(&self) -> IsMethod {
        IsMethod
    }
}

impl IsMethod {
    pub fn choose<A, Row>(self, _: A) -> Row
    where
        <() as Check>::NoMethod<ThisLambda, Row>: Sized,
        ThisLambda: NoMethod<Row>,
    {
        unreachable!("the bound never holds")
    }
}
