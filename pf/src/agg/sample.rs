//! The values that `min` and its kin take. A mark borrows nothing, since a scan's batches do not
//! outlive it, so short text is copied inline.

use crate::kernels::decimal::Decimal;
use crate::kernels::order::{ByOrd, InlineText, Natural, Optional, Order, Reversing};
use alloc::{string::String, vec::Vec};
use core::{cmp::Reverse, time::Duration};

/// A key, or an `Option` of one. It is sealed.
///
/// Numbers, text, times, and tuples and `Reverse`s of them are samples anywhere. So is any `Ord` type,
/// where the aggregator's call is a whole member of a summary.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no order",
    label = "this needs a key, or an `Option` of one",
    note = "an aggregator cannot stand inside another; for a type of your own, derive `Ord`"
)]
pub trait Sample: Sized {
    #[doc(hidden)]
    type Held: Stowed;
    /// `Held`, without its `Option`.
    #[doc(hidden)]
    type Present: Stowed;
    #[doc(hidden)]
    fn hold(self) -> Self::Held;
    #[doc(hidden)]
    fn present(self) -> Option<Self::Present>;
}

/// A sample as an aggregator keeps it.
pub trait Stowed: Sized + Send {
    type Order: Order<Self>;
    type Owned;
    fn into_owned(self) -> Self::Owned;
}

/// A value of the user's own `Ord` type. `pf!` puts it in this, since a blanket impl would cover `Option`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct AsIs<T>(pub T);

macro_rules! sample {
    ($([$($generics:tt)*] $sample:ty => $held:ty, |$value:pat_param| $hold:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Sample for $sample {
            type Held = $held;
            type Present = $held;
            #[inline(always)]
            fn hold(self) -> $held {
                let $value = self;
                $hold
            }
            #[inline(always)]
            fn present(self) -> Option<$held> {
                Some(self.hold())
            }
        }
    )*};
}

macro_rules! stowed {
    ($([$($generics:tt)*] $held:ty: $order:ty => $owned:ty, |$value:pat_param| $own:expr;)*) => {$(
        impl<$($generics)*> Stowed for $held {
            type Order = $order;
            type Owned = $owned;
            fn into_owned(self) -> $owned {
                let $value = self;
                $own
            }
        }
    )*};
}

macro_rules! plain {
    ($order:ty: $($plain:ty),*) => {$(
        sample!([] $plain => $plain, |value| value;);
        stowed!([] $plain: $order => $plain, |value| value;);
    )*};
}
plain!(Natural: bool, char, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, String, Duration);

#[cfg(feature = "arrow")]
mod times {
    use super::*;
    use crate::kernels::timestamp::{TimestampMicros, TimestampMillis, TimestampNanos};
    use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
    plain!(ByOrd: NaiveDate, NaiveDateTime, NaiveTime, DateTime<Utc>, TimeDelta);
    plain!(ByOrd: TimestampMillis, TimestampMicros, TimestampNanos);
}

sample! {
    [] &str => InlineText, |text| InlineText::new(text);
    [T: Ord + Clone + Send] &[T] => AsIs<Vec<T>>, |items| AsIs(items.to_vec());
    [T: Ord + Send] AsIs<T> => AsIs<T>, |value| value;
    [const SCALE: u8] Decimal<SCALE> => Self, |value| value;
    [S: Sample] Reverse<S> => Reverse<S::Held>, |Reverse(inner)| Reverse(inner.hold());
}

stowed! {
    [] InlineText: Natural => String, |text| text.into();
    [T: Ord + Send] AsIs<T>: ByOrd => T, |AsIs(value)| value;
    [const SCALE: u8] Decimal<SCALE>: ByOrd => Self, |value| value;
    [H: Stowed] Reverse<H>: Reversing<H::Order> => Reverse<H::Owned>, |Reverse(inner)| Reverse(inner.into_owned());
    [H: Stowed] Option<H>: Optional<H::Order> => Option<H::Owned>, |value| value.map(H::into_owned);
}

#[diagnostic::do_not_recommend]
impl<S: Sample> Sample for Option<S> {
    type Held = Option<S::Held>;
    type Present = S::Present;
    #[inline(always)]
    fn hold(self) -> Self::Held {
        self.map(S::hold)
    }
    #[inline(always)]
    fn present(self) -> Option<S::Present> {
        self?.present()
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $First:ident $($value:ident $S:ident)*) => {
        sample!([$First: Sample, $($S: Sample),*] ($First, $($S,)*) => ($First::Held, $($S::Held,)*),
            |($first, $($value,)*)| ($first.hold(), $($value.hold(),)*););
        stowed!([$First: Stowed, $($S: Stowed),*] ($First, $($S,)*): ($First::Order, $($S::Order,)*)
            => ($First::Owned, $($S::Owned,)*), |($first, $($value,)*)| ($first.into_owned(), $($value.into_owned(),)*););
        tuples!($($value $S)*);
    };
}
tuples!(a A b B c C d D e E f F);
