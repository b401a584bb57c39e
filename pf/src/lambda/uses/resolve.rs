//! Matches a lambda's uses with a record's fields. This gives each use its type and its route.

use super::args::{Access, ArgsOf, Call, Computed, Inside, Missing, Opaque, Rebuilt, Use, Views, Want};
use crate::lambda::refusal::{Check, FindsField, ReadOnly, SameType, Stored, ThisLambda, Writes};
use crate::lambda::shape::Plain;
use crate::record::kind::{ByRef, ByValue, Owned, Reading};
use crate::record::layout::{Flat, Layout, Leaves, Nested, Open};
use crate::record::lookup::{Absent, InColumn, Lookup, Property};
use crate::record::name::{Dotted, Spelled};
use crate::record::tree::{Here, Pair};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// The route to one column.
pub struct ToColumn<Route>(PhantomData<Route>);
/// The route to a nested record, and the routes inside it.
pub struct ToInside<Route, Routes>(PhantomData<(Route, Routes)>);
/// The route to a nested record that is used whole.
pub struct ToRecord<Route>(PhantomData<Route>);
/// The route to the owner of a computed property.
pub struct ToOwner<Route>(PhantomData<Route>);

/// Resolves uses against the record `R`. `MUTABLE` is true under a combinator that writes.
pub trait Resolve<R, const MUTABLE: bool> {
    type Routes;
    /// The fields' visibility markers. They become a type argument of the combinator, and the
    /// compiler refuses a private type there.
    type Vis;
}

impl<R, const M: bool> Resolve<R, M> for () {
    type Routes = ();
    type Vis = ();
}

impl<R, const M: bool, A: Resolve<R, M>, B: Resolve<R, M>> Resolve<R, M> for Pair<A, B> {
    type Routes = Pair<A::Routes, B::Routes>;
    type Vis = Both<A::Vis, B::Vis>;
}

impl<R, const M: bool, Uses: Resolve<R, false>, Shape> Resolve<R, M> for Call<Uses, Shape> {
    type Routes = ToInside<Here, Uses::Routes>;
    type Vis = Uses::Vis;
}

impl<R, const M: bool, N, const WHOLE: bool, const WRITES: bool, T, How, K, Route, Vis> Resolve<R, M>
    for Use<N, Access<WHOLE, WRITES>, T, How, K>
where
    R: Lookup<N>,
    Access<WRITES, M>: Permit<R::Found, Found: Declare<R, M, WHOLE, T, How, Found = (Route, Vis)>>,
{
    type Routes = Route;
    type Vis = Vis;
}

/// A `Pair` that stays unknown until both sides are known.
type Both<A, B> = After<A, After<B, Pair<A, B>>>;

/// Gives `Next` once `Self` is known: the compiler selects no impl for an unknown `Self`.
pub trait Known<Next> {
    type Then;
}
impl<T, Next> Known<Next> for T {
    type Then = Next;
}

/// A write that the combinator does not allow.
pub struct Forbidden;

/// Implemented for `Access<WRITES, MUTABLE>`.
pub trait Permit<Found> {
    type Found;
}
impl<Found, const M: bool> Permit<Found> for Access<false, M> {
    type Found = Found;
}
impl<Found> Permit<Found> for Access<true, true> {
    type Found = Found;
}
impl<Found> Permit<Found> for Access<true, false> {
    type Found = Forbidden;
}

/// `Next`, unless `Checked` is unknown. That is so after an error, and then no second one follows.
pub type After<Checked, Next> = <Checked as Known<Next>>::Then;

#[diagnostic::on_unimplemented(
    message = "this stored lambda was made for a field that is stored in another way",
    label = "the lambda was made for another record",
    note = "a field that it uses is nested, computed or generic on one side only; write another lambda"
)]
pub trait SameStorage<Expected, Next> {
    type Checked;
}

#[diagnostic::do_not_recommend]
impl<How, Next> SameStorage<How, Next> for How {
    type Checked = Next;
}

/// Checks a field's type, and then its storage.
pub trait Fits<T, Held, How, Next> {
    type Checked;
}

impl<Actual, T, Held, How, Next> Fits<T, Held, How, Next> for Actual
where
    <() as Check>::SameType<Actual, T>: Sized,
    Actual: SameType<T>,
    After<Actual::Checked, Held>: SameStorage<How, Next>,
{
    type Checked = <After<Actual::Checked, Held> as SameStorage<How, Next>>::Checked;
}

/// How a field in one column is held, and how it reads when nothing else is known.
pub trait Holds: Flat {
    type How;
    type Kind;
}
impl Holds for Open {
    type How = Stored;
    type Kind = ByRef;
}
macro_rules! holds {
    ($($code:literal: $how:ident $kind:ty),*) => {$(
        impl Holds for Reading<$code> {
            type How = $how;
            type Kind = $kind;
        }
    )*};
}
holds!(0: Opaque Self, 1: Stored Self, 2: Stored Self, 3: Stored Self, 4: Stored Self, 5: Stored Self);
holds!(6: Rebuilt Owned, 8: Opaque ByRef, 9: Stored ByValue);

/// Tells a use what was found for it.
#[diagnostic::on_unimplemented(
    message = "this stored lambda does not fit the fields of `{R}`",
    note = "a field that it uses is nested on one side only"
)]
pub trait Declare<R, const MUTABLE: bool, const WHOLE: bool, T, How> {
    /// The route and the visibility.
    type Found;
}

impl<R, const M: bool, const W: bool, T, How, Route, Actual, S, Vis> Declare<R, M, W, T, How>
    for InColumn<Route, Actual, S, Vis>
where
    S: Holds,
    Actual: Fits<T, S::How, How, (ToColumn<Route>, Vis)>,
{
    type Found = Actual::Checked;
}

impl<R, const M: bool, T, How, Route, Actual, Vis> Declare<R, M, true, T, How> for InColumn<Route, Actual, Nested, Vis>
where
    Actual: Fits<T, Rebuilt, How, (ToRecord<Route>, Vis)>,
{
    type Found = Actual::Checked;
}

// The use's own type is `()`: any record with those inner fields will do.
impl<R, const M: bool, Uses: Resolve<Actual, M>, Route, Actual, Vis> Declare<R, M, false, (), Inside<Uses>>
    for InColumn<Route, Actual, Nested, Vis>
{
    type Found = (ToInside<Route, Uses::Routes>, Both<Vis, Uses::Vis>);
}

impl<R, const M: bool, const W: bool, T, How, Route, Owner, Definition, Actual> Declare<R, M, W, T, How>
    for Property<Route, Owner, Definition, Actual>
where
    Actual: Fits<T, Computed<Owner, Definition>, How, (ToOwner<Route>, ())>,
{
    type Found = Actual::Checked;
}

impl<R, const M: bool, const W: bool, T, How> Declare<R, M, W, T, How> for Absent
where
    R: Layout,
    <() as Check>::FindsField<ThisLambda, R::Shown, How>: Sized,
    ThisLambda: FindsField<R::Shown, How, Checked: Known<Missing<R>, Then: SameStorage<How, (Absent, ())>>>,
{
    type Found = <After<<ThisLambda as FindsField<R::Shown, How>>::Checked, Missing<R>> as SameStorage<
        How,
        (Absent, ()),
    >>::Checked;
}

impl<R, const M: bool, const W: bool, T, How> Declare<R, M, W, T, How> for Forbidden
where
    <() as Check>::Writes<ThisLambda, How, T>: Sized,
    ThisLambda: Writes<How, T>,
{
    type Found = After<<ThisLambda as Writes<How, T>>::Checked, (Absent, ())>;
}

/// A want with the wants below it.
pub struct WantInside<N, Wants>(PhantomData<(N, Wants)>);

/// The uses that a tree of read-only wants has on the record `R`, as a type that can be named.
pub trait Settle<R> {
    type Uses;
}

pub type Settled<Wants, R> = <Wants as Settle<R>>::Uses;

impl<R> Settle<R> for () {
    type Uses = ();
}
impl<R, A: Settle<R>, B: Settle<R>> Settle<R> for Pair<A, B> {
    type Uses = Pair<A::Uses, B::Uses>;
}
impl<R: Lookup<N, Found: SettleUse<N, true, ()>>, N, A> Settle<R> for Want<N, A> {
    type Uses = <R::Found as SettleUse<N, true, ()>>::Use;
}
impl<R: Lookup<N, Found: SettleUse<N, false, Wants>>, N, Wants> Settle<R> for WantInside<N, Wants> {
    type Uses = <R::Found as SettleUse<N, false, Wants>>::Use;
}

#[diagnostic::on_unimplemented(
    message = "the record lacks one of the fields that are named here",
    label = "this names an unknown field",
    note = "check the spelling of each name in each path"
)]
pub trait SettleUse<N, const WHOLE: bool, Wants> {
    type Use;
}
impl<N, const W: bool, Wants, Route, T, S: Holds, Vis> SettleUse<N, W, Wants> for InColumn<Route, T, S, Vis> {
    type Use = Use<N, Access<W, false>, T, S::How, S::Kind>;
}
impl<N, Route, T, Vis> SettleUse<N, true, ()> for InColumn<Route, T, Nested, Vis> {
    type Use = Use<N, Access<true, false>, T, Rebuilt, Owned>;
}
impl<N, Wants: Settle<T>, Route, T, Vis> SettleUse<N, false, Wants> for InColumn<Route, T, Nested, Vis> {
    type Use = Use<N, Access<false, false>, (), Inside<Wants::Uses>, Inside<Wants::Uses>>;
}
impl<N, const W: bool, Wants, Route, Owner, Definition, T> SettleUse<N, W, Wants>
    for Property<Route, Owner, Definition, T>
{
    type Use = Use<N, Access<W, false>, T, Computed<Owner, Definition>, Owned>;
}

/// The fields that a computed property is made of.
pub trait Inputs {
    type Wants;
}

pub type InputsOf<Definition, Owner> = Settled<<Definition as Inputs>::Wants, Owner>;

/// Computes a property of type `T`. The derive implements it.
pub trait Compute<'a, Owner, T>: Inputs<Wants: Settle<Owner, Uses: Views<'a>>> {
    fn compute(args: ArgsOf<'a, InputsOf<Self, Owner>, Plain>) -> T;
}

// Uses list the paths that they touch, in order of first use.
impl<Parent, Uses: Leaves<Parent>, Shape> Leaves<Parent> for Call<Uses, Shape> {
    fn leaves(out: &mut Vec<&'static str>) {
        Uses::leaves(out);
    }
}
impl<Parent, N, A, T, Uses, K> Leaves<Parent> for Use<N, A, T, Inside<Uses>, K>
where
    Uses: Leaves<Dotted<Parent, N>>,
{
    fn leaves(out: &mut Vec<&'static str>) {
        Uses::leaves(out);
    }
}
impl<Parent, N, A, T, Owner, Definition, K> Leaves<Parent> for Use<N, A, T, Computed<Owner, Definition>, K>
where
    Definition: Inputs<Wants: Settle<Owner, Uses: Leaves<Parent>>>,
{
    fn leaves(out: &mut Vec<&'static str>) {
        InputsOf::<Definition, Owner>::leaves(out);
    }
}

macro_rules! touches_itself {
    ($($how:ty $(where $record:ident)?),*) => {$(
        impl<Parent: Spelled, N: Spelled, A, T, K, $($record)?> Leaves<Parent> for Use<N, A, T, $how, K> {
            fn leaves(out: &mut Vec<&'static str>) {
                touch(out, Dotted::<Parent, N>::TEXT);
            }
        }
    )*};
}
touches_itself!(Stored, Opaque, Rebuilt, super::args::Unused);
// The lambda reports these itself.
touches_itself!(ReadOnly, Missing<R> where R);

/// Adds a path. A parent covers its children, and takes the place of the first of them.
fn touch(paths: &mut Vec<&'static str>, path: &'static str) {
    if paths.iter().any(|known| covers(known, path)) {
        return;
    }
    let first = paths.iter().position(|known| covers(path, known));
    paths.retain(|known| !covers(path, known));
    paths.insert(first.unwrap_or(paths.len()), path);
}

pub fn covers(parent: &str, path: &str) -> bool {
    path.strip_prefix(parent).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
