//! The fields that the right side adds to a join.

use crate::kernels::decimal::Decimal;
use crate::record::fields::{LaidOut, RightFields};
use crate::record::kind::{Cloned, Reading};
use crate::record::layout::{Field, Inline, Layout, Nested, Open, Storage};
use crate::record::lookup::{At, Choose, Lookup};
use crate::record::tree::{Here, Join, Left, Pair, Right};
use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use core::{cmp::Reverse, time::Duration};

/// A part of the right side's tree, at `Route`, without the names that the record `L` has.
pub trait Unhidden<L, Route> {
    type Fields: LaidOut;
    type Routes;
}

impl<L, Route> Unhidden<L, Route> for () {
    type Fields = ();
    type Routes = ();
}

impl<L, Route: Join<Left<Here>, Out = ToA> + Join<Right<Here>, Out = ToB>, ToA, ToB, A, B> Unhidden<L, Route>
    for Pair<A, B>
where
    A: Unhidden<L, ToA>,
    B: Unhidden<L, ToB>,
{
    type Fields = Pair<A::Fields, B::Fields>;
    type Routes = Pair<A::Routes, B::Routes>;
}

impl<L, Route, R: Layout<Tree: Unhidden<L, Route>>> Unhidden<L, Route> for Inline<R> {
    type Fields = <R::Tree as Unhidden<L, Route>>::Fields;
    type Routes = <R::Tree as Unhidden<L, Route>>::Routes;
}

impl<L: Lookup<N>, Route, N, T, S, Vis, Fields: LaidOut, Routes> Unhidden<L, Route> for Field<N, T, S, Vis>
where
    L::Found: Choose<(Self, At<Route>), ((), ()), (), Out = (Fields, Routes)>,
{
    type Fields = Fields;
    type Routes = Routes;
}

/// A tree of fields, each as an `Option`.
pub trait Optionalize {
    type Fields: LaidOut;
}

impl Optionalize for () {
    type Fields = ();
}

impl<A: Optionalize, B: Optionalize> Optionalize for Pair<A, B> {
    type Fields = Pair<A::Fields, B::Fields>;
}

impl<N, T, S: AsOption<T>, Vis> Optionalize for Field<N, T, S, Vis> {
    type Fields = Field<N, S::Value, S::Storage, Vis>;
}

/// The type and the storage that a field of type `T` has after a left join.
#[diagnostic::on_unimplemented(
    message = "a left join cannot tell whether `{T}` is an `Option`",
    note = "declare the right side's fields in a struct that derives `Record`, not a generic one, and use `Table::from_columns`"
)]
pub trait AsOption<T> {
    type Value;
    type Storage: Storage<Self::Value>;
}

macro_rules! as_option {
    ($([$($generics:tt)*] $storage:ty, $field:ty => $value:ty, $new:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> AsOption<$field> for $storage {
            type Value = $value;
            type Storage = $new;
        }
    )*};
}
as_option! {
    [T] Reading<0>, T => Option<T>, Cloned;
    [T] Reading<1>, T => Option<T>, Reading<9>;
    [T] Reading<2>, T => Option<T>, Reading<4>;
    [T] Reading<3>, T => Option<T>, Reading<5>;
    [T] Reading<4>, T => T, Self;
    [T] Reading<5>, T => T, Self;
    [T] Cloned, T => T, Self;
    [T] Reading<8>, T => T, Self;
    [T] Reading<9>, T => T, Self;
    [T: Layout<Tree: Optionalize>] Nested, T => RightFields<<T::Tree as Optionalize>::Fields>, Nested;
    // An anonymous or generic record does not declare what its types are, so they are listed.
    [T] Open, Option<T> => Option<T>, Open;
    [] Open, String => Option<String>, Reading<4>;
    [T] Open, Vec<T> => Option<Vec<T>>, Reading<5>;
    [T: Scalar] Open, T => Option<T>, Reading<9>;
    [] Open, Box<str> => Option<Box<str>>, Cloned;
    [T] Open, Box<[T]> => Option<Box<[T]>>, Cloned;
    [T: ?Sized] Open, Arc<T> => Option<Arc<T>>, Cloned;
    [T] Open, Reverse<T> => Option<Reverse<T>>, Cloned;
    [T, const N: usize] Open, [T; N] => Option<[T; N]>, Cloned;
    [A, B] Open, (A, B) => Option<(A, B)>, Cloned;
    [A, B, C] Open, (A, B, C) => Option<(A, B, C)>, Cloned;
}

/// A `Copy` type that is no `Option`. One impl of [`AsOption`] serves them all, so that it is chosen
/// even for a number whose type is still open, as in `vec![1]`.
pub trait Scalar {}
impl<T: ?Sized> Scalar for &T {}
impl<const SCALE: u8> Scalar for Decimal<SCALE> {}

macro_rules! plain {
    ($($plain:ty),*) => { $(impl Scalar for $plain {})* };
}
plain!(bool, char, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, Duration);

#[cfg(feature = "arrow")]
mod times {
    use super::*;
    use crate::kernels::timestamp::{TimestampMicros, TimestampMillis, TimestampNanos};
    use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
    plain!(
        NaiveDate,
        NaiveDateTime,
        NaiveTime,
        DateTime<Utc>,
        TimeDelta,
        TimestampMillis,
        TimestampMicros,
        TimestampNanos
    );
}
