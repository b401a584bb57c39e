//! What counts as a number, and its sum and mean.

use super::Aggregator;
use crate::kernels::decimal::Decimal;
use crate::kernels::total::{Exact, Overflow};
use alloc::string::{String, ToString};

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
    [] i64: i128, i128::from, i128::wrapping_add, |total: i128| total.try_into().ok(), |total| total as f64;
    [] u64: u128, u128::from, u128::wrapping_add, |total: u128| total.try_into().ok(), |total| total as f64;
    [] f64: f64, f64::from, core::ops::Add::add, Some, f64::from;
    [] i128: Exact, Exact::from, Exact::plus, Exact::to, approximate;
    [] u128: Exact, Exact::from, Exact::plus, Exact::to, approximate;
    [const SCALE: u8] Decimal<SCALE>: Exact, |value: Self| value.0.into(), Exact::plus,
        |total: Exact| total.to().map(Decimal), |total| approximate(total) / const { 10_i128.pow(SCALE as u32) as f64 };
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
        // Adding a zero spares a branch. A float total starts at `0.0`, so it is never `-0.0`.
        *total = W::plus(*total, self.0.map(W::total).unwrap_or_default());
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
