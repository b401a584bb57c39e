//! [`Has`]: lets a function that is generic over its source name fields.

use super::source::{LendsHandles, Source};
use crate::kernels::threads::Sequential;
use crate::lambda::resolve::Holds;
use crate::record::handle::OpenAs;
use crate::record::kind::Kind;
use crate::record::layout::Record;
use crate::record::lookup::{InColumn, Lookup};
use crate::record::tree::{One, Pick};
use core::marker::PhantomData;

/// The field `N` of the record `R`, from [`field!`](crate::field). The constant makes the compiler
/// check that the field is visible there.
pub struct Declared<R, N, const VISIBLE: bool>(PhantomData<(R, N)>);

/// What a record declares of one field.
#[diagnostic::on_unimplemented(message = "`field!` takes a stored field of a record, and no nested record")]
pub trait Declaration<'a> {
    type Name;
    type Value;
    type How;
    type Kind: Kind<'a, Self::Value>;
    type Vis;
}

impl<'a, R, N, Route, T, S: Holds<Kind: Kind<'a, T>>, Vis> Declaration<'a> for Declared<R, N, true>
where
    R: Lookup<N, Found = InColumn<Route, T, S, Vis>>,
{
    type Name = N;
    type Value = T;
    type How = S::How;
    type Kind = S::Kind;
    type Vis = Vis;
}

/// The marker of a field that is public, or is the very field that has the marker `Vis`.
pub trait VisibleAs<Vis> {}
impl<Vis> VisibleAs<Vis> for () {}
impl<Marker> VisibleAs<(Marker,)> for (Marker,) {}

/// A source with the field `F`, which [`field!`](crate::field) spells. Under this bound, lambdas can
/// name that field, on the source and on its views.
///
/// ```
/// use pf::{Has, field, prelude::*};
///
/// #[derive(Record)]
/// struct Person { name: String, age: u32 }
///
/// fn adults<'a>(people: impl Has<'a, field!(Person => $age)>) -> usize {
///     people.countby(pf!($age >= 18))
/// }
///
/// assert_eq!(adults(&Table::from([Person { name: "Ada".into(), age: 36 }])), 1);
/// assert_eq!(adults(&table! { age: vec![9_u32, 40, 70] }?.take(2)), 1);
/// # Ok::<(), pf::LengthError>(())
/// ```
///
/// Any record will do whose field has that name and type, if the field is public or is the one that
/// `field!` names. A view must borrow all its columns and run on one thread, so copy that of `with`
/// or a join with `to_table()`, and undo `par()` with `view()`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a source with the field that this function needs",
    note = "the field needs that name and type; undo `par()` with `view()`, and copy a join or a `with` with `to_table()`"
)]
pub trait Has<'a, F: Declaration<'a>>:
    Source<
        Threads = Sequential,
        Schema: Record + Lookup<F::Name, Found = FoundIn<'a, Self, F>>,
        Handles: Pick<<Self as Has<'a, F>>::Route, Out = One<<Self as Has<'a, F>>::Leaf>>,
        Store: for<'s> LendsHandles<'s, Handles = <Self as Source>::Handles>,
    >
{
    #[doc(hidden)]
    type Route;
    #[doc(hidden)]
    type Storage: Holds<How = F::How>;
    #[doc(hidden)]
    type Vis;
    #[doc(hidden)]
    type Leaf: OpenAs<'a, F::Value, F::Kind>;
}

type FoundIn<'a, S, F> = InColumn<
    <S as Has<'a, F>>::Route,
    <F as Declaration<'a>>::Value,
    <S as Has<'a, F>>::Storage,
    <S as Has<'a, F>>::Vis,
>;

#[diagnostic::do_not_recommend]
impl<'a, S: Source<Threads = Sequential>, F: Declaration<'a>, Route, Storage, Vis, Leaf> Has<'a, F> for S
where
    S::Schema: Record + Lookup<F::Name, Found = InColumn<Route, F::Value, Storage, Vis>>,
    S::Handles: Pick<Route, Out = One<Leaf>>,
    S::Store: for<'s> LendsHandles<'s, Handles = S::Handles>,
    Storage: Holds<How = F::How>,
    Vis: VisibleAs<F::Vis>,
    Leaf: OpenAs<'a, F::Value, F::Kind>,
{
    type Route = Route;
    type Storage = Storage;
    type Vis = Vis;
    type Leaf = Leaf;
}
