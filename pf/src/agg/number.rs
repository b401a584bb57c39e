//! What counts as a number, and its sum and mean.

use super::Aggregator;
use crate::kernels::decimal::Decimal;
use crate::kernels::total::{Exact, Overflow};
use alloc::string::{String, ToString};
use core::hint::{cold_path, select_unpredictable};

/// An integer, a float or a decimal, or an `Option` of one, or a reference to either. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number",
    label = "this needs a number, or an `Option` of one",
    note = "an aggregator cannot stand inside another; for text, there are `min`, `first` and `count_distinct`"
)]
pub trait Numeric {
    /// The widest type of its kind.
    #[doc(hidden)]
    type Wide: Widest;
    #[doc(hidden)]
    fn widen(self) -> Option<Self::Wide>;
}

/// A type that sums are given in.
pub trait Widest: Copy {
    /// For an integer or a decimal, it holds any sum exactly.
    type Total: Copy + Default + Send;
    fn total(self) -> Self::Total;
    /// Adds a value, if there is one.
    #[inline(always)]
    fn add(total: &mut Self::Total, value: Option<Self>) {
        *total = Self::plus(*total, value.map(Self::total).unwrap_or_default());
    }
    fn plus(first: Self::Total, second: Self::Total) -> Self::Total;
    fn narrow(total: Self::Total) -> Option<Self>;
    fn to_f64(total: Self::Total) -> f64;
}

/// The nearest float, or one beside it.
fn approximate(exact: Exact) -> f64 {
    exact.to::<i128>().map_or_else(|| exact.high as f64 * u128::MAX as f64 + exact.low as f64, |small| small as f64)
}

macro_rules! widest {
    ($([$($generics:tt)*] $wide:ty: $total:ty, $widen:expr, $plus:expr, $narrow:expr, $to_f64:expr;)*) => {$(
        #[allow(clippy::redundant_closure_call)]
        impl<$($generics)*> Widest for $wide {
            type Total = $total;
            #[inline(always)]
            fn total(self) -> $total {
                $widen(self)
            }
            #[inline(always)]
            fn plus(first: $total, second: $total) -> $total {
                $plus(first, second)
            }
            #[inline]
            fn narrow(total: $total) -> Option<Self> {
                $narrow(total)
            }
            #[inline(always)]
            fn to_f64(total: $total) -> f64 {
                $to_f64(total)
            }
        }
    )*};
}
widest! {
    [] i128: Exact, Exact::from, Exact::plus, Exact::to, approximate;
    [] u128: Exact, Exact::from, Exact::plus, Exact::to, approximate;
    [const SCALE: u8] Decimal<SCALE>: Exact, |value: Self| value.0.into(), Exact::plus,
        |total: Exact| total.to().map(Decimal), |total| approximate(total) / const { 10_i128.pow(SCALE as u32) as f64 };
}

/// A total is a sum that wraps, and how often it has. That is seldom, so a row writes one word.
macro_rules! in_two_words {
    ($($wide:ty),*) => {$(
        impl Widest for $wide {
            type Total = ($wide, i64);
            #[inline(always)]
            fn total(self) -> Self::Total {
                (self, 0)
            }
            #[inline(always)]
            fn add((sum, wraps): &mut Self::Total, value: Option<Self>) {
                let value = select_unpredictable(value.is_some(), value.unwrap_or(0), 0);
                let (wrapped, has_wrapped) = sum.overflowing_add(value);
                *sum = wrapped;
                if has_wrapped {
                    cold_path();
                    *wraps += if value > 0 { 1 } else { -1 };
                }
            }
            #[inline(always)]
            fn plus(first: Self::Total, second: Self::Total) -> Self::Total {
                let mut total = (first.0, first.1 + second.1);
                <Self as Widest>::add(&mut total, Some(second.0));
                total
            }
            #[inline]
            fn narrow((sum, wraps): Self::Total) -> Option<Self> {
                (wraps == 0).then_some(sum)
            }
            #[inline(always)]
            fn to_f64((sum, wraps): Self::Total) -> f64 {
                if wraps == 0 { sum as f64 } else { ((i128::from(wraps) << 64) + i128::from(sum)) as f64 }
            }
        }
    )*};
}
in_two_words!(i64, u64);

impl Widest for f64 {
    type Total = Self;
    #[inline(always)]
    fn total(self) -> Self {
        self
    }
    #[inline(always)]
    fn add(total: &mut Self, value: Option<Self>) {
        // Adding a zero spares a branch, if it is chosen as an integer. A total starts at `0.0`, so it is never `-0.0`.
        *total += Self::from_bits(select_unpredictable(value.is_some(), value.unwrap_or(0.0).to_bits(), 0));
    }
    #[inline(always)]
    fn plus(first: Self, second: Self) -> Self {
        first + second
    }
    #[inline]
    fn narrow(total: Self) -> Option<Self> {
        Some(total)
    }
    #[inline(always)]
    fn to_f64(total: Self) -> Self {
        total
    }
}

macro_rules! numbers {
    ($($wide:ty: $($number:ty)*;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Numeric for $number {
            type Wide = $wide;
            #[inline(always)]
            fn widen(self) -> Option<$wide> {
                Some(self as $wide)
            }
        }
    )*)*};
}
numbers!(i64: i8 i16 i32 i64 isize; u64: u8 u16 u32 u64 usize; f64: f32 f64; i128: i128; u128: u128;);

#[diagnostic::do_not_recommend]
impl<const SCALE: u8> Numeric for Decimal<SCALE> {
    type Wide = Self;
    #[inline(always)]
    fn widen(self) -> Option<Self> {
        Some(self)
    }
}

#[cfg(feature = "arrow")]
#[diagnostic::do_not_recommend]
impl Numeric for half::f16 {
    type Wide = f64;
    fn widen(self) -> Option<f64> {
        Some(self.into())
    }
}

#[diagnostic::do_not_recommend]
impl<N: Numeric> Numeric for Option<N> {
    type Wide = N::Wide;
    #[inline(always)]
    fn widen(self) -> Option<N::Wide> {
        self?.widen()
    }
}

#[diagnostic::do_not_recommend]
impl<N: Numeric + Copy> Numeric for &N {
    type Wide = N::Wide;
    #[inline(always)]
    fn widen(self) -> Option<N::Wide> {
        N::widen(*self)
    }
}

#[inline(always)]
pub fn float<N: Numeric>(number: N) -> Option<f64> {
    number.widen().map(|wide| N::Wide::to_f64(wide.total()))
}

/// From [`sum`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Sum<W>(#[doc(hidden)] pub Option<W>);

/// The sum, as the widest type of its kind: `i64`, `u64`, `f64`, a `Decimal`, or a 128-bit integer
/// of those. With no value it is zero.
///
/// Integers and decimals are added exactly. A total that does not fit is a panic in memory and an
/// error on a scan.
#[inline(always)]
pub fn sum<N: Numeric<Wide = W>, W>(number: N) -> Sum<W> {
    Sum(number.widen())
}

impl<W: Widest> Aggregator for Sum<W> {
    type State = W::Total;
    type Output = W;
    #[inline(always)]
    fn add(self, total: &mut W::Total) {
        W::add(total, self.0);
    }
    fn merge(total: &mut W::Total, later: W::Total) {
        *total = W::plus(*total, later);
    }
    #[inline]
    fn finish(total: W::Total) -> W {
        W::narrow(total).unwrap_or_else(|| panic!("{}", Overflow::of::<W>()))
    }
    #[inline]
    fn check(total: &W::Total) -> Result<(), String> {
        W::narrow(*total).map(drop).ok_or_else(|| Overflow::of::<W>().to_string())
    }
}

/// From [`mean`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Mean<W>(#[doc(hidden)] pub Option<W>);

/// The mean, or `None` with no value. Integers and decimals are added exactly.
#[inline(always)]
pub fn mean<N: Numeric<Wide = W>, W>(number: N) -> Mean<W> {
    Mean(number.widen())
}

impl<W: Widest> Aggregator for Mean<W> {
    type State = (W::Total, u64);
    type Output = Option<f64>;
    #[inline(always)]
    fn add(self, (total, count): &mut Self::State) {
        Sum(self.0).add(total);
        *count += u64::from(self.0.is_some());
    }
    fn merge(state: &mut Self::State, later: Self::State) {
        *state = (W::plus(state.0, later.0), state.1 + later.1);
    }
    fn finish((total, count): Self::State) -> Option<f64> {
        (count > 0).then(|| W::to_f64(total) / count as f64)
    }
}
