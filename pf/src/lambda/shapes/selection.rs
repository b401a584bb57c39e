//! Reads a lambda's shape as a choice of columns. The lambda itself is never called.

use super::shape::{Labeled, Member, Members, NoColumn, Segment, Walk};
use crate::lambda::refusal::{Check, ComputedValue, NamedOnce, OneColumn, Stored, StoredField};
use crate::record::anonymous::{Assemble, Holding};
use crate::record::kind::Reading;
use crate::record::layout::{Field, Nested, Open, Record};
use crate::record::lookup::{Absent, At, Choose, InColumn};
use crate::record::tree::{Here, Left, One, Pair, Pick, Right};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// What a selection takes for a field that was looked up.
pub trait IsColumn {
    type Route;
    type Value;
    type Storage;
    /// [`Stored`] or [`ComputedValue`].
    type Verdict;
}

impl<Route, T, S, Vis> IsColumn for InColumn<Route, T, S, Vis> {
    type Route = Route;
    type Value = T;
    type Storage = S;
    type Verdict = Stored;
}

/// Takes the place of a field that is reported elsewhere. Every source and format knows this type,
/// so no second error follows.
pub type StandIn = bool;

macro_rules! stand_in {
    ($($found:ty: $verdict:ty),*) => {$(
        impl IsColumn for $found {
            type Route = Absent;
            type Value = StandIn;
            type Storage = Open;
            type Verdict = $verdict;
        }
    )*};
}
stand_in!(Absent: Stored, NoColumn: ComputedValue);

impl<A, B, C> Choose<A, B, C> for Stored {
    type Out = A;
}
impl<A, B, C> Choose<A, B, C> for ComputedValue {
    type Out = B;
}

impl<H> Pick<Absent> for H {
    type Out = One<&'static [StandIn]>;
    fn pick(&self) -> &Self::Out {
        &One(&[])
    }
    fn pick_mut(&mut self) -> &mut Self::Out {
        unreachable!("a lambda with a missing field does not compile")
    }
}

/// The fields and routes of a tree of members.
pub trait Chooses<R> {
    type Fields;
    type Routes;
    type Verdict;
}
impl<R> Chooses<R> for () {
    type Fields = ();
    type Routes = ();
    type Verdict = Stored;
}
impl<R, A: Chooses<R, Verdict: Choose<B::Verdict, ComputedValue, ()>>, B: Chooses<R>> Chooses<R> for Pair<A, B> {
    type Fields = Pair<A::Fields, B::Fields>;
    type Routes = Pair<A::Routes, B::Routes>;
    type Verdict = <A::Verdict as Choose<B::Verdict, ComputedValue, ()>>::Out;
}
impl<R, N, Shape: Walk<R, Found = Found>, Found: IsColumn> Chooses<R> for Labeled<N, Shape> {
    type Fields = Field<N, Found::Value, Found::Storage>;
    type Routes = At<Found::Route>;
    type Verdict = Found::Verdict;
}

/// The row of a selection, and the routes to its columns.
#[diagnostic::on_unimplemented(
    message = "only stored fields can be selected, and this is computed",
    note = "use `map_table` or `with` to compute new columns"
)]
pub trait Selects<R> {
    type Row: Record;
    type Routes;
    /// The caller must refuse a [`ComputedValue`].
    type Verdict;
}

impl<R, P: Assemble<Tree::Fields, Row: Record>, Tree: Chooses<R>> Selects<R> for Members<P, Tree> {
    type Row = P::Row;
    type Routes = Tree::Routes;
    type Verdict = Tree::Verdict;
}

type Alone<N, Shape> = Members<((),), Pair<Labeled<N, Shape>, ()>>;

impl<R, Path: LastName, Loan> Selects<R> for Member<Path, Loan>
where
    Alone<Path::Name, Self>: Selects<R>,
{
    type Row = <Alone<Path::Name, Self> as Selects<R>>::Row;
    type Routes = <Alone<Path::Name, Self> as Selects<R>>::Routes;
    type Verdict = <Alone<Path::Name, Self> as Selects<R>>::Verdict;
}

pub trait LastName {
    type Name;
}
impl LastName for () {
    type Name = ();
}
impl<N> LastName for Segment<N> {
    type Name = N;
}
impl<N, Next, Rest> LastName for Segment<N, Segment<Next, Rest>>
where
    Segment<Next, Rest>: LastName,
{
    type Name = <Segment<Next, Rest> as LastName>::Name;
}

/// Copies the handles at the ends of a tree of routes.
pub trait Project<H> {
    type Handles;
    fn project(handles: &H) -> Self::Handles;
}
impl<H> Project<H> for () {
    type Handles = ();
    fn project(_: &H) {}
}
impl<H, A: Project<H>, B: Project<H>> Project<H> for Pair<A, B> {
    type Handles = Pair<A::Handles, B::Handles>;
    #[inline]
    fn project(handles: &H) -> Self::Handles {
        Pair(A::project(handles), B::project(handles))
    }
}
impl<H: Pick<Route, Out: Clone>, Route> Project<H> for At<Route> {
    type Handles = H::Out;
    #[inline]
    fn project(handles: &H) -> H::Out {
        handles.pick().clone()
    }
}

/// A field of `R` that lies in one column. After an error its route stays unknown, so that no second one follows.
pub trait SingleColumn<R> {
    type Route;
    type Vis;
}

macro_rules! single_column {
    ($([$($generics:tt)*] $found:ty => $route:ty, $vis:ty $(, where [$($bounds:tt)*])?;)*) => {$(
        impl<R, $($generics)*> SingleColumn<R> for $found $(where $($bounds)*)? {
            type Route = $route;
            type Vis = $vis;
        }
    )*};
}
single_column! {
    [Route, T, Vis] InColumn<Route, T, Open, Vis> => Route, Vis;
    [Route, T, const CODE: u8, Vis] InColumn<Route, T, Reading<CODE>, Vis> => Route, Vis;
    [] Absent => Absent, ();
    [Route, T, Vis] InColumn<Route, T, Nested, Vis> => T::Route, (), where [<() as Check>::OneColumn<T>: Sized, T: OneColumn];
    [] NoColumn => <ComputedValue as StoredField<R>>::Checked, (),
        where [<() as Check>::StoredField<ComputedValue, R>: Sized, ComputedValue: StoredField<R>];
}

/// Finds the handle of the one column that a shape names.
#[diagnostic::on_unimplemented(
    message = "`column` takes one stored field, as in `pf!($a)`",
    note = "use `propsel` for several fields, and `map` for a computed value"
)]
pub trait PicksLeaf<R, H> {
    type Leaf;
    fn leaf(handles: &H) -> Self::Leaf;
}

impl<R, H, Path, Loan, Found, Route, Leaf: Clone> PicksLeaf<R, H> for Member<Path, Loan>
where
    Path: Walk<R, Found = Found>,
    Found: SingleColumn<R, Route = Route>,
    H: Pick<Route, Out = One<Leaf>>,
{
    type Leaf = Leaf;
    #[inline]
    fn leaf(handles: &H) -> Leaf {
        handles.pick().0.clone()
    }
}

/// A handle that gives its column away.
pub trait Yield {
    type Column;
    fn give(self) -> Self::Column;
}

/// The gap that a handle leaves in its tree.
pub struct Taken<Leaf>(PhantomData<Leaf>);

/// Moves a handle out of a tree, so that the compiler refuses a second route to it.
pub trait Remove<Route> {
    type Leaf;
    type Rest;
    fn remove(self) -> (Self::Leaf, Self::Rest);
}

impl<Leaf> Remove<Here> for One<Leaf> {
    type Leaf = Leaf;
    type Rest = Taken<Leaf>;
    #[inline]
    fn remove(self) -> (Leaf, Taken<Leaf>) {
        (self.0, Taken(PhantomData))
    }
}

impl<Leaf: Yield> Remove<Here> for Taken<Leaf>
where
    <() as Check>::NamedOnce<Leaf::Column>: Sized,
    Leaf::Column: NamedOnce,
{
    type Leaf = Leaf;
    type Rest = Self;
    fn remove(self) -> (Leaf, Self) {
        unreachable!("the bound never holds")
    }
}

impl<L: Remove<Next>, R, Next> Remove<Left<Next>> for Pair<L, R> {
    type Leaf = L::Leaf;
    type Rest = Pair<L::Rest, R>;
    #[inline]
    fn remove(self) -> (L::Leaf, Self::Rest) {
        let (leaf, rest) = self.0.remove();
        (leaf, Pair(rest, self.1))
    }
}

impl<L, R: Remove<Next>, Next> Remove<Right<Next>> for Pair<L, R> {
    type Leaf = R::Leaf;
    type Rest = Pair<L, R::Rest>;
    #[inline]
    fn remove(self) -> (R::Leaf, Self::Rest) {
        let (leaf, rest) = self.1.remove();
        (leaf, Pair(self.0, rest))
    }
}

/// The lambda reports a missing field itself.
impl<H> Remove<Absent> for H {
    type Leaf = Vec<StandIn>;
    type Rest = H;
    fn remove(self) -> (Vec<StandIn>, H) {
        (Vec::new(), self)
    }
}

/// Takes the columns that a shape names out of the handles `H`, in the form of that shape.
pub trait TakesColumns<R, H> {
    type Columns;
    type Rest;
    /// The visibility markers of those fields.
    type Vis;
    fn take(handles: H) -> (Self::Columns, Self::Rest);
}

impl<R, H, Path, Loan, Found, Route> TakesColumns<R, H> for Member<Path, Loan>
where
    Path: Walk<R, Found = Found>,
    Found: SingleColumn<R, Route = Route>,
    H: Remove<Route, Leaf: Yield>,
{
    type Columns = <H::Leaf as Yield>::Column;
    type Rest = H::Rest;
    type Vis = Found::Vis;
    #[inline]
    fn take(handles: H) -> (Self::Columns, H::Rest) {
        let (leaf, rest) = handles.remove();
        (leaf.give(), rest)
    }
}

impl<R, H> TakesColumns<R, H> for () {
    type Columns = ();
    type Rest = H;
    type Vis = ();
    fn take(handles: H) -> ((), H) {
        ((), handles)
    }
}

impl<R, H, A: TakesColumns<R, H>, B: TakesColumns<R, A::Rest>> TakesColumns<R, H> for Pair<A, B> {
    type Columns = Pair<A::Columns, B::Columns>;
    type Rest = B::Rest;
    type Vis = Pair<A::Vis, B::Vis>;
    fn take(handles: H) -> (Self::Columns, B::Rest) {
        let (left, rest) = A::take(handles);
        let (right, rest) = B::take(rest);
        (Pair(left, right), rest)
    }
}

impl<R, H, N, Shape: TakesColumns<R, H>> TakesColumns<R, H> for Labeled<N, Shape> {
    type Columns = One<Shape::Columns>;
    type Rest = Shape::Rest;
    type Vis = Shape::Vis;
    fn take(handles: H) -> (Self::Columns, Shape::Rest) {
        let (column, rest) = Shape::take(handles);
        (One(column), rest)
    }
}

impl<R, H, P: Holding<Tree::Columns>, Tree: TakesColumns<R, H>> TakesColumns<R, H> for Members<P, Tree> {
    type Columns = P::Literal;
    type Rest = Tree::Rest;
    type Vis = Tree::Vis;
    fn take(handles: H) -> (P::Literal, Tree::Rest) {
        let (columns, rest) = Tree::take(handles);
        (Record::__join(columns), rest)
    }
}
