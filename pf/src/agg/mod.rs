//! Aggregators: plain functions that mark a row's value. [`aggregate`](crate::Summaries::aggregate)
//! and [`aggregateby`](crate::Summaries::aggregateby) fold those in one pass.
//!
//! ```
//! use pf::{agg::*, prelude::*};
//!
//! let flights = table! { origin: vec!["JFK", "EWR", "JFK"], delay: vec![Some(10), None, Some(20)] }?;
//! let airports = flights.aggregateby(pf!($origin), pf!({ n: count(), delay: mean($delay) }));
//! assert_eq!(airports.map(pf!(($origin, $n, $delay))), [("EWR", 1, None), ("JFK", 2, Some(15.0))]);
//! # Ok::<(), pf::LengthError>(())
//! ```
//!
//! Each takes a value or an `Option` of one, and skips `None`. To add one, implement [`Aggregator`].

mod counts;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
pub(crate) mod number;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
pub(crate) mod sample;
mod statistics;
mod values;

pub(crate) use values::TakesSample;

pub use counts::{all, any, count, count_if};
pub use number::{mean, sum};
#[cfg(feature = "std")]
pub use statistics::{correlation, std_dev};
pub use statistics::{median, quantile, variance};
pub use values::{count_distinct, first, last, max, min};

/// What the functions of [`agg`](self) return, and what they take. It is apart, so that
/// `use pf::agg::*` brings no such common names as `Sum`.
pub mod marks {
    pub use super::counts::{All, Any, Count, CountIf, Flag};
    pub use super::number::{Mean, Numeric, Sum};
    pub use super::sample::Sample;
    #[cfg(feature = "std")]
    pub use super::statistics::{Correlation, StdDev};
    pub use super::statistics::{Quantile, Variance};
    pub use super::values::{CountDistinct, First, Last, Max, Min};
}

use crate::kernels::group::Folds;
use crate::record::anonymous::{Anonymous, Holding};
use crate::record::layout::{Record, ValuesOf};
use crate::record::tree::{One, Pair};
use alloc::string::String;

/// One row's part in a summary. A tuple or an anonymous record of aggregators is one too.
///
/// ```
/// use pf::{agg::Aggregator, prelude::*};
///
/// /// The two largest values.
/// struct TopTwo(u32);
///
/// impl Aggregator for TopTwo {
///     type State = [Option<u32>; 2];
///     type Output = [Option<u32>; 2];
///     fn add(self, [best, second]: &mut Self::State) {
///         (*best, *second) = (Some(self.0).max(*best), Some(self.0).min(*best).max(*second));
///     }
///     fn merge(state: &mut Self::State, later: Self::State) {
///         later.into_iter().flatten().for_each(|value| Self(value).add(state));
///     }
///     fn finish(state: Self::State) -> Self::Output {
///         state
///     }
/// }
///
/// assert_eq!(table! { n: vec![3, 9, 5] }?.aggregate(pf!(TopTwo($n))), [Some(9), Some(5)]);
/// # Ok::<(), pf::LengthError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an aggregator, and each member of a summary must be one",
    label = "wrap the value in one, such as `first(..)` or `sum(..)`",
    note = "the aggregators are in `pf::agg`; compute with their results afterwards, as in `.with(..)`"
)]
pub trait Aggregator: Sized {
    /// What is known of some rows. The default is that of no rows.
    type State: Default + Send;
    /// The summary.
    type Output;

    /// Adds this row. Rows come in their order.
    fn add(self, state: &mut Self::State);

    /// Adds the state of some later rows.
    fn merge(state: &mut Self::State, later: Self::State);

    /// The summary of the rows.
    fn finish(state: Self::State) -> Self::Output;

    /// Why the state has no summary, if it has none. That is a panic in memory and an error on a
    /// scan, and [`finish`](Self::finish) is not called.
    fn check(_state: &Self::State) -> Result<(), String> {
        Ok(())
    }
}

impl<A: Aggregator> Folds for A {
    type State = A::State;
    #[inline(always)]
    fn add(self, state: &mut A::State) {
        Aggregator::add(self, state);
    }
    fn merge(state: &mut A::State, later: A::State) {
        <A as Aggregator>::merge(state, later);
    }
}

#[inline]
pub(crate) fn finish<A: Aggregator>(state: A::State) -> Result<A::Output, String> {
    A::check(&state).map(|()| A::finish(state))
}

/// Several aggregators side by side, in a tuple or a tree.
macro_rules! side_by_side {
    ([$($index:tt $A:ident)+] $whole:ty, $state:ty, $output:ty $(, $make:ident)?) => {
        #[diagnostic::do_not_recommend]
        impl<$($A: Aggregator),+> Aggregator for $whole {
            type State = $state;
            type Output = $output;
            #[inline(always)]
            fn add(self, state: &mut Self::State) {
                $(Aggregator::add(self.$index, &mut state.$index);)+
            }
            fn merge(state: &mut Self::State, later: Self::State) {
                $(<$A as Aggregator>::merge(&mut state.$index, later.$index);)+
            }
            #[inline]
            fn finish(state: Self::State) -> Self::Output {
                $($make)?($($A::finish(state.$index),)+)
            }
            #[inline]
            fn check(state: &Self::State) -> Result<(), String> {
                $($A::check(&state.$index)?;)+
                Ok(())
            }
        }
    };
}
side_by_side!([0 A] One<A>, (A::State,), One<A::Output>, One);
side_by_side!([0 A 1 B] Pair<A, B>, (A::State, B::State), Pair<A::Output, B::Output>, Pair);

macro_rules! tuples {
    ([$($index:tt $A:ident)*]) => {};
    ([$($index:tt $A:ident)*] $next:tt $N:ident $($rest:tt)*) => {
        side_by_side!([$($index $A)* $next $N] ($($A,)* $N,), ($($A::State,)* $N::State,), ($($A::Output,)* $N::Output,));
        tuples!([$($index $A)* $next $N] $($rest)*);
    };
}
tuples!([] 0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K 11 L);

#[diagnostic::do_not_recommend]
impl<R: Anonymous + Record> Aggregator for R
where
    ValuesOf<R>: Aggregator,
    R::Prototype: Holding<<ValuesOf<R> as Aggregator>::Output>,
{
    type State = <ValuesOf<R> as Aggregator>::State;
    type Output = <R::Prototype as Holding<<ValuesOf<R> as Aggregator>::Output>>::Literal;
    #[inline(always)]
    fn add(self, state: &mut Self::State) {
        Aggregator::add(self.__split(), state);
    }
    fn merge(state: &mut Self::State, later: Self::State) {
        <ValuesOf<R> as Aggregator>::merge(state, later);
    }
    #[inline]
    fn finish(state: Self::State) -> Self::Output {
        Record::__join(ValuesOf::<R>::finish(state))
    }
    #[inline]
    fn check(state: &Self::State) -> Result<(), String> {
        ValuesOf::<R>::check(state)
    }
}
