//! Refuses a lambda that would lend one column mutably under two names.
//!
//! `pf!` compares names, but the column of `propsel(pf!($1))` answers to both `$1` and `$0`.

use super::resolve::{ToColumn, ToInside, ToOwner, ToRecord};
use crate::record::lookup::Absent;
use crate::record::tree::{Here, Left, Pair, Right};

/// The fields that a lambda's routes lead to, inside one record.
pub enum Claims {
    None,
    Field(u128),
    Both(&'static Self, &'static Self),
}

impl Claims {
    const fn overlap(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Both(left, right), other) | (other, Self::Both(left, right)) => {
                left.overlap(other) || right.overlap(other)
            }
            (Self::Field(own), Self::Field(other)) => *own == *other,
            _ => false,
        }
    }
}

/// A route as a number: its turns, below a leading one.
pub trait Numbered {
    const NUMBER: u128;
}
impl Numbered for Here {
    const NUMBER: u128 = 1;
}
impl<Next: Numbered> Numbered for Left<Next> {
    const NUMBER: u128 = 2 * Next::NUMBER;
}
impl<Next: Numbered> Numbered for Right<Next> {
    const NUMBER: u128 = 2 * Next::NUMBER + 1;
}

/// The routes of a lambda.
///
/// ```
/// # use pf::prelude::*;
/// let mut xs = Table::from([(1, 2)]).propsel(pf!($1)).to_table();
/// xs.update(pf!($1 += $1));
/// let (_one,) = xs.column_mut(pf!(($0,)));
/// let (_one,) = xs.into_columns(pf!(($1,)));
/// ```
///
/// ```compile_fail,E0080
/// # use pf::prelude::*;
/// let mut xs = Table::from([(1, 2)]).propsel(pf!($1)).to_table();
/// xs.update(pf!($1 += $0));
/// ```
///
/// ```compile_fail,E0277
/// # use pf::prelude::*;
/// let mut xs = Table::from([(1, 2)]).propsel(pf!($1)).to_table();
/// let (_one, _again) = xs.column_mut(pf!(($1, $0)));
/// ```
///
/// ```compile_fail,E0277
/// # use pf::prelude::*;
/// let mut xs = Table::from([(1, 2)]).propsel(pf!($1)).to_table();
/// let (_one, _again) = xs.into_columns(pf!(($1, $0)));
/// ```
pub trait Claiming {
    const CLAIMS: &'static Claims = &Claims::None;
    const ARE_DISTINCT: bool = true;
}

impl Claiming for () {}
impl Claiming for Absent {}
// A computed property is evaluated before anything is lent.
impl<Route> Claiming for ToOwner<Route> {}

impl<Route: Numbered> Claiming for ToColumn<Route> {
    const CLAIMS: &'static Claims = &Claims::Field(Route::NUMBER);
}

impl<Route: Numbered> Claiming for ToRecord<Route> {
    const CLAIMS: &'static Claims = &Claims::Field(Route::NUMBER);
}

// `Here` is a record's only field, or else `f(_)`, beside which `update` lends nothing mutably.
impl<Route: Numbered, Routes: Claiming> Claiming for ToInside<Route, Routes> {
    const CLAIMS: &'static Claims =
        if Route::NUMBER == Here::NUMBER { &Claims::None } else { &Claims::Field(Route::NUMBER) };
    const ARE_DISTINCT: bool = Routes::ARE_DISTINCT;
}

impl<A: Claiming, B: Claiming> Claiming for Pair<A, B> {
    const CLAIMS: &'static Claims = &Claims::Both(A::CLAIMS, B::CLAIMS);
    const ARE_DISTINCT: bool = A::ARE_DISTINCT && B::ARE_DISTINCT && !A::CLAIMS.overlap(B::CLAIMS);
}

/// Fails the build if two of the routes lead to one field.
#[inline(always)]
pub fn assert_distinct<Routes: Claiming>() {
    const { assert!(Routes::ARE_DISTINCT, "this lambda names one column twice: by its old position and by its new one") }
}
