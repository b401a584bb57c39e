//! Reads a lambda's shape as a choice of columns. The lambda itself is never called.

use super::shape::{Labeled, Member, Members, NoColumn, Reversed, Segment, Walk};
use crate::record::anonymous::{Assemble, Holding};
use crate::record::kind::Reading;
use crate::record::layout::{Field, Open, Record};
use crate::record::lookup::{Absent, At, InColumn};
use crate::record::tree::{One, Pair, Pick};

#[diagnostic::on_unimplemented(
    message = "only stored fields can be selected, and this is computed",
    label = "this needs bare fields, such as `$a`",
    note = "use `map_table` or `with` to compute new columns, or `map` for a single one"
)]
pub trait IsColumn {
    type Route;
    type Value;
    type Storage;
}

impl<Route, T, S, Vis> IsColumn for InColumn<Route, T, S, Vis> {
    type Route = Route;
    type Value = T;
    type Storage = S;
}

/// The lambda reports a missing field itself, so a selection carries on with a stand-in.
impl IsColumn for Absent {
    type Route = Absent;
    type Value = ();
    type Storage = Open;
}

impl<H> Pick<Absent> for H {
    type Out = One<&'static [()]>;
    fn pick(&self) -> &Self::Out {
        &One(&[])
    }
    fn pick_mut(&mut self) -> &mut Self::Out {
        unreachable!("a lambda with a missing field does not compile")
    }
}

/// Finds the column that one member names.
pub trait Names<R> {
    type Found;
}
impl<R, Path: Walk<R>, Loan> Names<R> for Member<Path, Loan> {
    type Found = Path::Found;
}
impl<R, Shape> Names<R> for Reversed<Shape> {
    type Found = NoColumn;
}

/// The fields and routes of a tree of members.
pub trait Chooses<R> {
    type Fields;
    type Routes;
}
impl<R> Chooses<R> for () {
    type Fields = ();
    type Routes = ();
}
impl<R, A: Chooses<R>, B: Chooses<R>> Chooses<R> for Pair<A, B> {
    type Fields = Pair<A::Fields, B::Fields>;
    type Routes = Pair<A::Routes, B::Routes>;
}
impl<R, N, Shape: Names<R, Found = Found>, Found: IsColumn> Chooses<R> for Labeled<N, Shape> {
    type Fields = Field<N, Found::Value, Found::Storage>;
    type Routes = At<Found::Route>;
}

/// The row of a selection, and the routes to its columns.
#[diagnostic::on_unimplemented(
    message = "only stored fields can be selected, and this is computed",
    note = "use `map_table` or `with` to compute new columns"
)]
pub trait Selects<R> {
    type Row: Record;
    type Routes;
}

impl<R, P: Assemble<Tree::Fields, Row: Record>, Tree: Chooses<R>, const D: bool> Selects<R> for Members<P, Tree, D> {
    type Row = P::Row;
    type Routes = Tree::Routes;
}

type Alone<N, Shape> = Members<((),), Pair<Labeled<N, Shape>, ()>, true>;

impl<R, Path: LastName, Loan> Selects<R> for Member<Path, Loan>
where
    Alone<Path::Name, Self>: Selects<R>,
{
    type Row = <Alone<Path::Name, Self> as Selects<R>>::Row;
    type Routes = <Alone<Path::Name, Self> as Selects<R>>::Routes;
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

#[diagnostic::on_unimplemented(
    message = "a nested record has a column for each leaf",
    label = "this needs a single column",
    note = "name one leaf, as in `$pos.x`"
)]
pub trait SingleColumn<Route> {
    /// `Route`. It stays unknown after this error, so that no second one follows.
    type Route;
}
impl<Route> SingleColumn<Route> for Open {
    type Route = Route;
}
impl<const CODE: u8, Route> SingleColumn<Route> for Reading<CODE> {
    type Route = Route;
}

/// Finds the handle of the one column that a shape names.
#[diagnostic::on_unimplemented(
    message = "`column` takes one stored field, as in `pf!($a)`",
    note = "use `propsel` for several fields, and `map` for a computed value"
)]
pub trait PicksLeaf<R, H> {
    type Leaf;
    fn with_leaf<Out>(handles: &mut H, visit: impl FnOnce(&mut Self::Leaf) -> Out) -> Out;
}

impl<R, H, Path, Loan, Found, Route, Leaf> PicksLeaf<R, H> for Member<Path, Loan>
where
    Path: Walk<R, Found = Found>,
    Found: IsColumn,
    Found::Storage: SingleColumn<Found::Route, Route = Route>,
    H: Pick<Route, Out = One<Leaf>>,
{
    type Leaf = Leaf;
    #[inline]
    fn with_leaf<Out>(handles: &mut H, visit: impl FnOnce(&mut Leaf) -> Out) -> Out {
        visit(&mut handles.pick_mut().0)
    }
}

/// A handle that gives its column away.
pub trait Yield {
    type Column;
    fn give(&mut self) -> Self::Column;
}

#[diagnostic::on_unimplemented(
    message = "one field cannot be taken twice",
    label = "the lambda names a field more than once",
    note = "a mutable or owned column is exclusive; name each field once"
)]
pub trait Distinct {}
pub struct IsDistinct<const YES: bool>;
#[diagnostic::do_not_recommend]
impl Distinct for IsDistinct<true> {}

/// Takes the columns that a shape names, each once, in the form of that shape.
pub trait TakesColumns<R, H> {
    type Columns;
    fn take(handles: &mut H) -> Self::Columns;
}

impl<R, H, Path, Loan> TakesColumns<R, H> for Member<Path, Loan>
where
    Self: PicksLeaf<R, H, Leaf: Yield>,
{
    type Columns = <<Self as PicksLeaf<R, H>>::Leaf as Yield>::Column;
    #[inline]
    fn take(handles: &mut H) -> Self::Columns {
        Self::with_leaf(handles, Yield::give)
    }
}
impl<R, H> TakesColumns<R, H> for () {
    type Columns = ();
    fn take(_: &mut H) {}
}
impl<R, H, A: TakesColumns<R, H>, B: TakesColumns<R, H>> TakesColumns<R, H> for Pair<A, B> {
    type Columns = Pair<A::Columns, B::Columns>;
    fn take(handles: &mut H) -> Self::Columns {
        Pair(A::take(handles), B::take(handles))
    }
}
impl<R, H, N, Shape: TakesColumns<R, H>> TakesColumns<R, H> for Labeled<N, Shape> {
    type Columns = One<Shape::Columns>;
    fn take(handles: &mut H) -> Self::Columns {
        One(Shape::take(handles))
    }
}
impl<R, H, P: Holding<Tree::Columns>, Tree: TakesColumns<R, H>, const D: bool> TakesColumns<R, H>
    for Members<P, Tree, D>
where
    IsDistinct<D>: Distinct,
{
    type Columns = P::Literal;
    fn take(handles: &mut H) -> P::Literal {
        Record::__join(Tree::take(handles))
    }
}
