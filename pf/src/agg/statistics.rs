//! Quantiles, and moments. Those are kept about the running mean, so large values with small
//! differences lose no digits.

use super::Aggregator;
use super::number::{Numeric, float};
use crate::kernels::order::{Natural, Order};
use alloc::{format, string::String, vec::Vec};

/// From [`quantile`] or [`median`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Quantile(#[doc(hidden)] pub Option<f64>, #[doc(hidden)] pub f64);

/// The value below which the share `q` of the values lie, or `None` with no value. It interpolates
/// linearly, and a NaN is greatest. It keeps every value, 8 bytes each, on a scan too.
///
/// A `q` outside 0 to 1, or one that differs between rows, is a panic in memory and an error on a scan.
#[inline(always)]
pub fn quantile(number: impl Numeric, q: f64) -> Quantile {
    Quantile(float(number), q)
}

/// The [`quantile`] at one half. It keeps every value.
#[inline(always)]
pub fn median(number: impl Numeric) -> Quantile {
    quantile(number, 0.5)
}

/// The first share that was asked for, and one that differs from it.
type AskedShares = (Option<f64>, Option<f64>);

#[inline(always)]
fn note_share((first, other): &mut AskedShares, q: f64) {
    if *first.get_or_insert(q) != q {
        *other = Some(q);
    }
}

impl Aggregator for Quantile {
    type State = (Vec<f64>, AskedShares);
    type Output = Option<f64>;
    #[inline(always)]
    fn add(self, (values, shares): &mut Self::State) {
        if let Some(value) = self.0 {
            values.push(value);
        }
        note_share(shares, self.1);
    }
    fn merge((values, shares): &mut Self::State, (mut later, (first, other)): Self::State) {
        values.append(&mut later);
        first.into_iter().chain(other).for_each(|q| note_share(shares, q));
    }
    fn finish((mut values, (q, _)): Self::State) -> Option<f64> {
        let place = q? * values.len().checked_sub(1)? as f64;
        // Words order as pf does, and compare with no branch.
        let (_, &mut below, rest) = values.select_nth_unstable_by_key(place as usize, Natural::word);
        let above = rest.iter().copied().min_by_key(Natural::word).unwrap_or(below);
        Some(match place - (place as usize) as f64 {
            share if share == 0.0 || above == below => below,
            share if (above - below).is_finite() => below + (above - below) * share,
            share => below * (1.0 - share) + above * share,
        })
    }
    fn check((_, shares): &Self::State) -> Result<(), String> {
        match *shares {
            (Some(q), _) if !(0.0..=1.0).contains(&q) => {
                Err(format!("a quantile lies between 0 and 1, and this is {q}"))
            }
            (Some(q), Some(other)) => Err(format!("a quantile is the same in every row, and this is {q} and {other}")),
            _ => Ok(()),
        }
    }
}

/// The count, the mean, and the sum of the squared distances from it.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// Gives the value's distance from the earlier mean.
    #[inline(always)]
    fn add(&mut self, value: f64) -> f64 {
        let distance = value - self.mean;
        self.count += 1.0;
        // The reciprocal does not wait for the mean, and a correlation needs it once for both sides.
        self.mean += distance * self.count.recip();
        self.squares += distance * (value - self.mean);
        distance
    }

    /// Gives the distance between the means, and the weight of its square.
    fn merge(&mut self, later: Self) -> (f64, f64) {
        if self.count == 0.0 || later.count == 0.0 {
            *self = if later.count == 0.0 { *self } else { later };
            return (0.0, 0.0);
        }
        let (distance, count) = (later.mean - self.mean, self.count + later.count);
        let weight = self.count * later.count / count;
        let squares = self.squares + later.squares + distance * distance * weight;
        *self = Self { count, mean: self.mean + distance * later.count / count, squares };
        (distance, weight)
    }
}

macro_rules! spread {
    ($($(#[doc = $doc:literal])* $(#[cfg($condition:meta)])? $function:ident, $mark:ident: $finish:expr;)*) => {$(
        #[doc = concat!("From [`", stringify!($function), "`].")]
        $(#[cfg($condition)])?
        #[derive(Clone, Copy, Debug)]
        #[must_use]
        pub struct $mark(#[doc(hidden)] pub Option<f64>);

        $(#[doc = $doc])*
        $(#[cfg($condition)])?
        #[inline(always)]
        pub fn $function(number: impl Numeric) -> $mark {
            $mark(float(number))
        }

        $(#[cfg($condition)])?
        impl Aggregator for $mark {
            type State = Moments;
            type Output = Option<f64>;
            #[inline(always)]
            fn add(self, moments: &mut Moments) {
                self.0.map(|value| moments.add(value));
            }
            fn merge(moments: &mut Moments, later: Moments) {
                moments.merge(later);
            }
            fn finish(moments: Moments) -> Option<f64> {
                (moments.count > 1.0).then(|| moments.squares / (moments.count - 1.0)).map($finish)
            }
        }
    )*};
}
spread! {
    /// The variance, which divides by n - 1. It is `None` with fewer than two values.
    variance, Variance: f64::from;
    /// The square root of the [`variance`]. It needs the feature `std`.
    #[cfg(feature = "std")]
    std_dev, StdDev: f64::sqrt;
}

/// From [`correlation`].
#[cfg(feature = "std")]
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Correlation(#[doc(hidden)] pub Option<(f64, f64)>);

/// Pearson's correlation, over the rows that have both values. It is `None` with fewer than two,
/// and NaN if one side is constant. It needs the feature `std`.
#[cfg(feature = "std")]
#[inline(always)]
pub fn correlation(x: impl Numeric, y: impl Numeric) -> Correlation {
    Correlation(float(x).zip(float(y)))
}

#[cfg(feature = "std")]
impl Aggregator for Correlation {
    /// With the sum of the products of the distances.
    type State = (Moments, Moments, f64);
    type Output = Option<f64>;
    #[inline(always)]
    fn add(self, (xs, ys, products): &mut Self::State) {
        if let Some((x, y)) = self.0 {
            ys.count = xs.count;
            ys.add(y);
            *products += xs.add(x) * (y - ys.mean);
        }
    }
    fn merge((xs, ys, products): &mut Self::State, later: Self::State) {
        let ((across, weight), (up, _)) = (xs.merge(later.0), ys.merge(later.1));
        *products += later.2 + across * up * weight;
    }
    fn finish((xs, ys, products): Self::State) -> Option<f64> {
        // One root rounds less than two, unless the product leaves the range of floats.
        let scale = Some(xs.squares * ys.squares).filter(|product| product.is_normal());
        let scale = scale.map_or_else(|| xs.squares.sqrt() * ys.squares.sqrt(), f64::sqrt);
        (xs.count > 1.0).then(|| (products / scale).clamp(-1.0, 1.0))
    }
}
