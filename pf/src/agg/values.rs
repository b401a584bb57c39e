//! The aggregators that pick or count values of any key type.

use super::Aggregator;
use super::sample::{Sample, Stowed};
use crate::kernels::group::numbering::Numbering;
use crate::kernels::group::rank;
use crate::kernels::order::Order;
use alloc::{boxed::Box, vec::Vec};

/// Implemented by the marks of this file, so that `pf!` can tell their functions from others of those names.
pub trait TakesSample {}

macro_rules! mark {
    ($(#[$doc:meta])* $function:ident, $mark:ident) => {
        #[doc = concat!("From [`", stringify!($function), "`].")]
        #[derive(Clone, Copy, Debug)]
        #[must_use]
        pub struct $mark<H>(#[doc(hidden)] pub Option<H>);

        impl<H> TakesSample for $mark<H> {}

        $(#[$doc])*
        #[inline(always)]
        pub fn $function<S: Sample<Present = H>, H>(value: S) -> $mark<H> {
            $mark(value.present())
        }
    };
}

macro_rules! picks {
    ($($(#[$doc:meta])* $function:ident, $mark:ident: |$next:pat_param, $kept:pat_param| $replaces:expr;)*) => {$(
        mark!($(#[$doc])* $function, $mark);

        impl<H: Stowed> Aggregator for $mark<H> {
            type State = Option<H>;
            type Output = Option<H::Owned>;
            #[inline(always)]
            fn add(self, state: &mut Option<H>) {
                if self.0.as_ref().is_some_and(|$next| state.as_ref().is_none_or(|$kept| $replaces)) {
                    *state = self.0;
                }
            }
            fn merge(state: &mut Option<H>, later: Option<H>) {
                Self(later).add(state);
            }
            fn finish(state: Option<H>) -> Self::Output {
                state.map(H::into_owned)
            }
        }
    )*};
}
picks! {
    /// The least value in pf's order, owned, or `None` with no value. The first wins a tie.
    min, Min: |next, kept| H::Order::compare(next, kept).is_lt();
    /// The greatest value in pf's order, owned, or `None` with no value. A NaN is greatest, and the
    /// first wins a tie.
    max, Max: |next, kept| H::Order::compare(next, kept).is_gt();
    /// The first value that is not `None`, owned.
    first, First: |_, _| false;
    /// The last value that is not `None`, owned.
    last, Last: |_, _| true;
}

mark! {
    /// The number of values that differ, where floats that tie in a sort are one. It keeps each of
    /// them, on a scan too.
    count_distinct, CountDistinct
}

/// Some values, of which the first `distinct` are known to differ.
pub struct Seen<H> {
    values: Vec<H>,
    distinct: usize,
    /// Of all the values, once they are many and if they can be hashed.
    numbering: Option<Box<Numbering>>,
}

impl<H> Default for Seen<H> {
    fn default() -> Self {
        Self { values: Vec::new(), distinct: 0, numbering: None }
    }
}

impl<H: Stowed> Seen<H> {
    fn drop_repeats(&mut self) {
        if self.numbering.is_none() {
            rank::<H::Order, H>(&mut self.values, 1);
        }
        self.distinct = self.values.len();
    }
}

impl<H: Stowed> Aggregator for CountDistinct<H> {
    type State = Seen<H>;
    type Output = usize;
    #[inline]
    fn add(self, seen: &mut Seen<H>) {
        const WORTH_HASHING: usize = 32;
        let Some(value) = self.0 else { return };
        if let Some(numbering) = &mut seen.numbering {
            if numbering.find::<H::Order, H>(&value).is_none() {
                numbering.insert::<H::Order, H>(&value);
                seen.values.push(value);
            }
            return;
        }
        seen.values.push(value);
        if seen.values.len() > 2 * seen.distinct + WORTH_HASHING {
            seen.drop_repeats();
            if !H::Order::is_opaque() {
                let numbering = seen.numbering.insert(Box::new(Numbering::new(0)));
                seen.values.iter().for_each(|value| _ = numbering.insert::<H::Order, H>(value));
            }
        }
    }
    fn merge(seen: &mut Seen<H>, later: Seen<H>) {
        later.values.into_iter().for_each(|value| Self(Some(value)).add(seen));
    }
    fn finish(mut seen: Seen<H>) -> usize {
        seen.drop_repeats();
        seen.distinct
    }
}
