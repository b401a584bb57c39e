//! The bounds that fail when a lambda is misused, each with its message. `pf::rules` shows them.
//!
//! A failed bound is printed with every bound that led to it, and those hold a lambda's whole plan.
//! The bound of an associated type is printed alone. So an impl that needs `T: Rule` first names
//! `<() as Check>::Rule<T>`, and the compiler reports only that earlier copy. `T` must not be the `Self`
//! of the first bound in the chain, or the compiler takes the message of that one.

use crate::agg::sample::Sample;
use crate::kernels::order::Order;

/// Says each rule once more, so that its error comes without a trace through the library.
pub trait Check {
    #[doc(hidden)]
    type Sample<S>
    where
        S: Sample;
    #[doc(hidden)]
    type FindsField<L, R, How>
    where
        L: FindsField<R, How>;
    #[doc(hidden)]
    type SameType<T, Expected>
    where
        T: SameType<Expected>;
    #[doc(hidden)]
    type Writes<S, How, T>
    where
        S: Writes<How, T>;
    #[doc(hidden)]
    type HasColumn<F, T>
    where
        F: HasColumn<T>;
    #[doc(hidden)]
    type BorrowedMutably<F, T>
    where
        F: BorrowedMutably<T>;
    #[doc(hidden)]
    type StoredField<F, R>
    where
        F: StoredField<R>;
    #[doc(hidden)]
    type OneColumn<F>
    where
        F: OneColumn;
    #[doc(hidden)]
    type NamedOnce<C>
    where
        C: NamedOnce;
    #[doc(hidden)]
    type TakesFields<A>
    where
        A: TakesFields;
    #[doc(hidden)]
    type MadeByPf<F, Out>
    where
        F: MadeByPf<Out>;
    #[doc(hidden)]
    type WholeRow<S, Row>
    where
        S: WholeRow<Row>;
    #[doc(hidden)]
    type NoMethod<S, Row>
    where
        S: NoMethod<Row>;
    #[doc(hidden)]
    type Supplies<V, T>
    where
        V: Supplies<T>;
    #[doc(hidden)]
    type InSummary<S>
    where
        S: InSummary;
    #[doc(hidden)]
    type JoinsWith<K, L, M>
    where
        K: JoinsWith<L, M>;
}

impl Check for () {
    type Sample<S: Sample> = ();
    type FindsField<L: FindsField<R, How>, R, How> = ();
    type SameType<T: SameType<Expected>, Expected> = ();
    type Writes<S: Writes<How, T>, How, T> = ();
    type HasColumn<F: HasColumn<T>, T> = ();
    type BorrowedMutably<F: BorrowedMutably<T>, T> = ();
    type StoredField<F: StoredField<R>, R> = ();
    type OneColumn<F: OneColumn> = ();
    type NamedOnce<C: NamedOnce> = ();
    type TakesFields<A: TakesFields> = ();
    type MadeByPf<F: MadeByPf<Out>, Out> = ();
    type WholeRow<S: WholeRow<Row>, Row> = ();
    type NoMethod<S: NoMethod<Row>, Row> = ();
    type Supplies<V: Supplies<T>, T> = ();
    type InSummary<S: InSummary> = ();
    type JoinsWith<K: JoinsWith<L, M>, L, M> = ();
}

/// The lambda that an error points at.
pub struct ThisLambda;
/// A field that is stored in one column.
pub struct Stored;
/// A value that has no column: an expression, or a computed property.
pub struct ComputedValue;
/// The columns under a combinator that only reads.
pub struct ReadOnly;

/// The source has each field that a stored lambda uses.
#[diagnostic::on_unimplemented(
    message = "this stored lambda uses a field that `{R}` lacks",
    label = "no such field in `{R}`",
    note = "check the spelling, which record the lambda names, and whether `propsel` dropped the field"
)]
pub trait FindsField<R, How> {
    /// It stays unknown after this error, so that no second one follows. So do its kin below.
    #[doc(hidden)]
    type Checked;
}

/// A field has the type that a stored lambda was made for.
#[diagnostic::on_unimplemented(
    message = "this stored lambda reads a field as `{Expected}`, but here that field is `{Self}`",
    label = "the lambda was made for a field of type `{Expected}`",
    note = "a stored lambda has one type for each field; write another lambda, or name the record: `pf!(MyRecord => ...)`"
)]
pub trait SameType<Expected> {
    #[doc(hidden)]
    type Checked;
}

#[diagnostic::do_not_recommend]
impl<T> SameType<T> for T {
    type Checked = ();
}

/// A lambda assigns only under a combinator that writes.
#[diagnostic::on_unimplemented(
    message = "this lambda assigns to a field, but the combinator only reads",
    label = "use `update` to change a field, or `==` to compare"
)]
pub trait Writes<How, T> {
    #[doc(hidden)]
    type Checked;
}

/// An inline lambda takes this `How`, and then reports the assignment on the field's own token.
#[diagnostic::do_not_recommend]
impl<L, T> Writes<ReadOnly, T> for L {
    type Checked = ();
}

/// A lambda assigns only to stored fields.
#[diagnostic::on_unimplemented(
    message = "a computed property cannot be assigned to",
    label = "this property has no column",
    note = "assign to the fields that it is computed from"
)]
pub trait HasColumn<T> {}

/// A method that changes a field is called on `(&mut $field)`.
#[diagnostic::on_unimplemented(
    message = "this method changes the field, so borrow that mutably, as in `(&mut $tags).push(..)`",
    label = "write `(&mut $..)` here",
    note = "a field alone reads as a shared borrow or a copy"
)]
pub trait BorrowedMutably<T> {}

/// `column` and its kin lend stored fields, and compute nothing.
#[diagnostic::on_unimplemented(
    message = "only stored fields can be selected, and this is computed",
    label = "this needs bare fields, such as `$a`",
    note = "use `map_table` or `with` to compute new columns, or `map` for a single one"
)]
pub trait StoredField<R> {
    #[doc(hidden)]
    type Checked;
}

#[diagnostic::do_not_recommend]
impl<R> StoredField<R> for Stored {
    type Checked = ();
}

/// The lambda of `propsel` names stored fields only.
#[diagnostic::on_unimplemented(
    message = "only stored fields can be selected, and this is computed",
    label = "this needs bare fields, such as `$a`",
    note = "use `map_table` or `with` to compute new columns"
)]
pub trait GivesFields<Members> {}

#[diagnostic::do_not_recommend]
impl<F, Members: StoredField<()>> GivesFields<Members> for F {}

/// `column` lends one leaf, and no nested record.
#[diagnostic::on_unimplemented(
    message = "a nested record has a column for each leaf",
    label = "this needs a single column",
    note = "name one leaf, as in `$pos.x`"
)]
pub trait OneColumn {
    #[doc(hidden)]
    type Route;
}

/// A column is lent mutably, or moved out, at most once.
#[diagnostic::on_unimplemented(
    message = "one field cannot be taken twice",
    label = "the lambda names a field more than once",
    note = "a mutable or owned column is exclusive; name each field once"
)]
pub trait NamedOnce {}

/// A stored lambda is given its fields, and no row.
#[diagnostic::on_unimplemented(
    message = "this stored lambda takes fields, and is passed where a closure over `{Self}` is due",
    label = "pass it with `.on_rows()`, or name the row here: `pf!(&Row => ..)`"
)]
pub trait TakesFields {
    #[doc(hidden)]
    type Fields;
    #[doc(hidden)]
    fn into_fields(self) -> Self::Fields;
}

/// Under a combinator, the `f` of `f(_)` is a property function.
#[diagnostic::on_unimplemented(
    message = "`f(_)` needs a property function here, and this is none",
    label = "name the fields, as in `f($a)`, or use a computed property",
    note = "a combinator reads columns, so it has no whole row to pass"
)]
pub trait MadeByPf<Out> {}

/// `_` is the row under std and rayon only.
#[diagnostic::on_unimplemented(
    message = "there is no whole row for `_` here; name the fields, or use a computed property",
    label = "a combinator reads columns, not rows",
    note = "to store a closure over rows, name their type: `pf!(&User => ..)`"
)]
pub trait WholeRow<Row> {}

/// `$` marks a field, and no method.
#[diagnostic::on_unimplemented(
    message = "`$` marks a field, and this is a method of the row",
    label = "under std, write `_.method()`; under a combinator, use a computed property",
    note = "to call a field that has the name of a method, write `($field)()`"
)]
pub trait NoMethod<Row> {}

/// The value that `fix` gives a field suits its type.
#[diagnostic::on_unimplemented(
    message = "a field of type `{T}` cannot be fixed to a value of type `{Self}`",
    label = "wrong type of value",
    note = "give a `Copy` value of the field's type, or a `&'static str` for text"
)]
pub trait Supplies<T> {
    #[doc(hidden)]
    type Kind;
}

/// An aggregator stands in the lambda of `aggregate` or `aggregateby`.
#[diagnostic::on_unimplemented(
    message = "an aggregator has a meaning only in a summary",
    label = "use `aggregate` or `aggregateby` here",
    note = "to compare rows with a summary, compute that first and capture it"
)]
pub trait InSummary {}

/// The keys of a join have one type, or an `Option` of it. The compiler infers `M`.
#[diagnostic::on_unimplemented(
    message = "a key of type `{Self}` cannot be joined with one of type `{Right}`",
    label = "both keys need one type that has an order, or an `Option` of it",
    note = "convert one side in its lambda, as in `i64::from($id)`"
)]
pub trait JoinsWith<Right, M> {
    #[doc(hidden)]
    type Key;
    #[doc(hidden)]
    type Order: Order<Self::Key>;
    #[doc(hidden)]
    fn left_key(self) -> Option<Self::Key>;
    #[doc(hidden)]
    fn right_key(right: Right) -> Option<Self::Key>;
}
