//! Finds a field by name. A lookup never fails: it can answer [`Absent`], and the lambda then
//! reports that on the user's own token.

use super::layout::{Field, Inline, Layout};
use super::name::{Compare, Equal, Greater, Less};
use super::tree::{Here, Join, Left, Pair, Pick, Right};
use core::marker::PhantomData;

/// A stored field, at `Route` in the record's tree.
pub struct InColumn<Route, T, S, Vis>(PhantomData<(Route, T, S, Vis)>);
/// A computed property of the record `Owner`, which is at `Route`.
pub struct Property<Route, Owner, Definition, T>(PhantomData<(Route, Owner, Definition, T)>);
/// No field of that name.
pub struct Absent;

pub trait Lookup<N> {
    type Found;
}

impl<N, R: Layout<Index: Search<N, R>>> Lookup<N> for R {
    type Found = <R::Index as Search<N, R>>::Found;
}

/// Searches the index of the record `R`. A tree of fields is an index too, searched in full.
pub trait Search<N, R> {
    type Found;
}

impl<N, R> Search<N, R> for () {
    type Found = Absent;
}

/// A node of the binary search tree that the derive builds.
pub struct Branch<Key, Entry, Below, Above>(PhantomData<(Key, Entry, Below, Above)>);
/// The entry of a stored field.
pub struct At<Route>(PhantomData<Route>);
/// The entry of a computed property.
pub struct Computes<Definition, T>(PhantomData<(Definition, T)>);
/// An entry that is known already.
pub struct Given<Found>(PhantomData<Found>);
/// Two indexes. The first wins.
pub struct FirstOf<A, B>(PhantomData<(A, B)>);

impl<N, R, Key, Entry, Below, Above> Search<N, R> for Branch<Key, Entry, Below, Above>
where
    N: Compare<Key, Order: Choose<Below, Entry, Above, Out: Search<N, R>>>,
{
    type Found = <<N::Order as Choose<Below, Entry, Above>>::Out as Search<N, R>>::Found;
}

impl<N, R: Layout<Tree: Pick<Route, Out: Under<Route>>>, Route> Search<N, R> for At<Route> {
    type Found = <<R::Tree as Pick<Route>>::Out as Under<Route>>::Found;
}

impl<N, R, Definition, T> Search<N, R> for Computes<Definition, T> {
    type Found = Property<Here, R, Definition, T>;
}

impl<N, R, Found> Search<N, R> for Given<Found> {
    type Found = Found;
}

impl<N, R, Key, T, S, Vis> Search<N, R> for Field<Key, T, S, Vis>
where
    Branch<Key, Given<InColumn<Here, T, S, Vis>>, (), ()>: Search<N, R>,
{
    type Found = <Branch<Key, Given<InColumn<Here, T, S, Vis>>, (), ()> as Search<N, R>>::Found;
}

impl<N, R, Inner: Lookup<N>> Search<N, R> for Inline<Inner> {
    type Found = Inner::Found;
}

/// A subtree, with the turn that leads to it.
pub struct Side<Turn, Tree>(PhantomData<(Turn, Tree)>);

impl<N, R, Turn, Tree: Search<N, R, Found: Under<Turn>>> Search<N, R> for Side<Turn, Tree> {
    type Found = <Tree::Found as Under<Turn>>::Found;
}

// The later field wins.
impl<N, R, A, B> Search<N, R> for Pair<A, B>
where
    FirstOf<Side<Right<Here>, B>, Side<Left<Here>, A>>: Search<N, R>,
{
    type Found = <FirstOf<Side<Right<Here>, B>, Side<Left<Here>, A>> as Search<N, R>>::Found;
}

impl<N, R, A: Search<N, R, Found = Found>, B, Found> Search<N, R> for FirstOf<A, B>
where
    Found: Choose<B, Given<Found>, (), Out: Search<N, R>>,
{
    type Found = <Found::Out as Search<N, R>>::Found;
}

/// Chooses by an order. What is absent counts as less, and what was found as equal.
pub trait Choose<IfLess, IfEqual, IfGreater> {
    type Out;
}
impl<A, B, C> Choose<A, B, C> for Absent {
    type Out = A;
}
impl<A, B, C, Route, T, S, Vis> Choose<A, B, C> for InColumn<Route, T, S, Vis> {
    type Out = B;
}
impl<A, B, C, Route, Owner, Definition, T> Choose<A, B, C> for Property<Route, Owner, Definition, T> {
    type Out = B;
}
impl<A, B, C> Choose<A, B, C> for Less {
    type Out = A;
}
impl<A, B, C> Choose<A, B, C> for Equal {
    type Out = B;
}
impl<A, B, C> Choose<A, B, C> for Greater {
    type Out = C;
}

/// Puts `Prefix` before the route of what was found.
pub trait Under<Prefix> {
    type Found;
}
impl<Prefix> Under<Prefix> for Absent {
    type Found = Absent;
}
impl<Prefix: Join<Route>, Route, T, S, Vis> Under<Prefix> for InColumn<Route, T, S, Vis> {
    type Found = InColumn<Prefix::Out, T, S, Vis>;
}
impl<Prefix: Join<Route>, Route, Owner, D, T> Under<Prefix> for Property<Route, Owner, D, T> {
    type Found = Property<Prefix::Out, Owner, D, T>;
}

impl<Route, N, T, S, Vis> Under<Route> for Field<N, T, S, Vis> {
    type Found = InColumn<Route, T, S, Vis>;
}
