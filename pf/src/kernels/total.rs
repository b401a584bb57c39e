//! Sums. Integers and decimals are added exactly, and floats in fixed blocks.

use super::cast::{self, give_as, read_as};
use super::decimal::{Decimal, each_decimal};
use super::evaluate::concatenate;
use super::job::{GRANULE, Rowwise, Work};
use alloc::{string::String, vec::Vec};
use core::fmt;
use core::iter::{Sum, empty};

/// An integer of 192 bits, which no count of 128-bit values can overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exact {
    pub low: u128,
    pub high: i64,
}

impl From<i128> for Exact {
    #[inline(always)]
    fn from(value: i128) -> Self {
        Self { low: value.cast_unsigned(), high: (value >> 127) as i64 }
    }
}

impl From<u128> for Exact {
    #[inline(always)]
    fn from(low: u128) -> Self {
        Self { low, high: 0 }
    }
}

/// Runs a macro on each integer type with its widest kin, where it or its `Option` has the size of `T`.
macro_rules! each_integer {
    ($action:ident) => {
        each_integer!($action: i8 i128, i16 i128, i32 i128, i64 i128, isize i128, i128 i128,
            u8 u128, u16 u128, u32 u128, u64 u128, usize u128, u128 u128)
    };
    ($action:ident: $($integer:ident $widest:ident),*) => {$(
        if const { has_size_of::<T, $integer>() } {
            $action!($integer, $widest);
        }
    )*};
}

const fn has_size_of<T, U>() -> bool {
    size_of::<T>() == size_of::<U>() || size_of::<T>() == size_of::<Option<U>>()
}

impl Exact {
    #[inline(always)]
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { low, high: self.high + other.high + i64::from(carry) }
    }

    /// Whether `T` is an integer or a decimal, or an `Option` of one.
    #[inline(always)]
    pub fn holds<T>() -> bool {
        Self::default().to::<T>().is_some()
    }

    /// The value, unless it is `None` or of a type that this does not hold.
    #[inline(always)]
    pub fn of<T>(value: &T) -> Option<Self> {
        macro_rules! read {
            ($number:ty, $exact:expr) => {
                if let Some(number) = read_as::<T, $number>(value).map(Some).or(read_as(value)) {
                    return number.map($exact);
                }
            };
        }
        macro_rules! integer {
            ($integer:ty, $widest:ty) => {
                read!($integer, |number| Self::from(number as $widest))
            };
        }
        macro_rules! decimal {
            ($decimal:ty, $scale:literal) => {
                read!($decimal, |number| Self::from(number.0))
            };
        }
        each_integer!(integer);
        if const { has_size_of::<T, i128>() } {
            each_decimal!(decimal);
        }
        None
    }

    /// The number as a `T`, if it fits.
    #[inline(always)]
    pub fn to<T>(self) -> Option<T> {
        let signed = Some(self.low.cast_signed()).filter(|low| Self::from(*low) == self);
        macro_rules! give {
            ($number:ty, $value:expr) => {
                if cast::is::<T, $number>() || cast::is::<T, Option<$number>>() {
                    let number: $number = $value?;
                    return give_as(number).or(give_as(Some(number)));
                }
            };
        }
        macro_rules! integer {
            ($integer:ty, i128) => {
                give!($integer, signed?.try_into().ok())
            };
            ($integer:ty, u128) => {
                give!($integer, self.low.try_into().ok().filter(|_| self.high == 0))
            };
        }
        macro_rules! decimal {
            ($decimal:ty, $scale:literal) => {
                give!($decimal, signed.map(Decimal))
            };
        }
        each_integer!(integer);
        if const { has_size_of::<T, i128>() } {
            each_decimal!(decimal);
        }
        None
    }
}

/// A total that does not fit its type.
#[derive(Clone, Copy, Debug)]
pub struct Overflow(&'static str);

impl Overflow {
    pub fn of<T>() -> Self {
        Self(core::any::type_name::<T>())
    }
}

impl fmt::Display for Overflow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name: String = self.0.split_inclusive('<').filter_map(|path| path.rsplit("::").next()).collect();
        write!(f, "the total overflows `{name}`; sum a wider type, as in `$x as i128` or `$x as f64`")
    }
}

/// The sum of some rows.
pub enum Total<T> {
    Empty,
    Exact(Exact),
    /// By the type's own `Sum`.
    Own(T),
}

impl<T: Sum> Total<T> {
    /// The sum of these rows and later ones.
    #[must_use]
    pub fn plus(self, later: Self) -> Self {
        match (self, later) {
            (Self::Exact(first), Self::Exact(later)) => Self::Exact(first.plus(later)),
            (Self::Own(first), Self::Own(later)) => Self::Own(add(first, later)),
            // Beside an exact sum, the other is `None`.
            (Self::Empty | Self::Exact(_), own @ Self::Own(_)) | (own, Self::Empty) | (Self::Empty, own) => own,
            (own @ Self::Own(_), Self::Exact(_)) => own,
        }
    }

    #[inline]
    pub fn finish(self) -> Result<T, Overflow> {
        match self {
            // std starts a float sum at -0.0.
            Self::Empty => Ok((give_as(0_f64).or(give_as(0_f32)))
                .or(give_as(Some(0_f64)).or(give_as(Some(0_f32))))
                .unwrap_or_else(|| empty().sum())),
            Self::Exact(exact) => exact.to().ok_or_else(Overflow::of::<T>),
            Self::Own(total) => Ok(total),
        }
    }
}

fn add<T: Sum>(left: T, right: T) -> T {
    [left, right].into_iter().sum()
}

/// Sums blocks of [`GRANULE`] rows and then the blocks, so the threads do not change the result.
#[inline]
pub fn sum<W: Work<Out: Sum>>(job: W) -> Total<W::Out> {
    if job.len() == 0 {
        return Total::Empty;
    }
    if Exact::holds::<W::Out>() {
        // SAFETY: only sums cross threads.
        return unsafe { job.split(|_| (), |worker, ()| sum_exactly(worker), Total::plus) };
    }
    let in_order = |worker: &mut W::Worker, rows: usize| -> W::Out { worker.fold(rows, empty().sum(), add) };
    if job.len() < GRANULE {
        let rows = job.len();
        return Total::Own(in_order(&mut job.alone(), rows));
    }
    let work = |worker: &mut W::Worker, (): ()| -> Vec<W::Out> {
        let blocks = worker.remaining().div_ceil(GRANULE);
        let block = |_: usize| -> W::Out {
            match worker.remaining() {
                GRANULE.. if const { size_of::<W::Out>() <= 8 } && cast::is_float::<W::Out>() => sum_in_lanes(worker),
                rows => in_order(worker, rows.min(GRANULE)),
            }
        };
        (0..blocks).map(block).collect()
    };
    // SAFETY: only sums cross threads.
    Total::Own(unsafe { job.split(|_| (), work, concatenate) }.into_iter().sum())
}

/// Keeps a wrapping sum and the sum of the upper halves, in lanes no wider than the values. The
/// lower halves of a block add up to less than a lane, so the two give the exact sum.
macro_rules! sum_by_halves {
    ($worker:ident, $lane:ty) => {{
        const HALF: u32 = <$lane>::BITS / 2;
        let is_signed = Exact::from(-1_i128).to::<R::Out>().is_some();
        let bias: $lane = <$lane>::from(is_signed) << (<$lane>::BITS - 1);
        let mut total = -(i128::from(bias) * $worker.remaining() as i128);
        while let rows @ 1.. = $worker.remaining().min(1 << 16) {
            let (wrapped, upper) = $worker.fold(
                rows,
                (0, 0),
                #[inline(always)]
                move |(wrapped, upper): ($lane, $lane), value| {
                    let biased = Exact::of(&value).unwrap_or_default().low as $lane ^ bias;
                    (wrapped.wrapping_add(biased), upper.wrapping_add(biased >> HALF))
                },
            );
            total += (i128::from(upper) << HALF) + i128::from(wrapped.wrapping_sub(upper << HALF));
        }
        return Total::Exact(total.into());
    }};
}

#[inline]
fn sum_exactly<R: Rowwise>(worker: &mut R) -> Total<R::Out> {
    if const { size_of::<R::Out>() <= 4 } && cast::is_integer::<R::Out>() {
        sum_by_halves!(worker, u32);
    }
    if const { size_of::<R::Out>() == 8 } && cast::is_integer::<R::Out>() {
        sum_by_halves!(worker, u64);
    }
    let step = |(total, missing): (Exact, Option<R::Out>), value: R::Out| match Exact::of(&value) {
        Some(value) => (total.plus(value), missing),
        None => (total, Some(value)),
    };
    let (total, missing) = worker.fold(worker.remaining(), (Exact::default(), None), step);
    missing.map_or(Total::Exact(total), Total::Own)
}

/// Sums one block of floats in independent lanes, which the compiler may not do on its own.
#[inline]
fn sum_in_lanes<R: Rowwise<Out: Sum>>(worker: &mut R) -> R::Out {
    const LANES: usize = 512;
    let mut lanes: [R::Out; LANES] = core::array::from_fn(|_| empty().sum());
    for _ in 0..GRANULE / LANES {
        worker.fill(
            &mut lanes,
            #[inline(always)]
            |lane, value| {
                *lane = add(core::mem::replace(lane, empty().sum()), value);
            },
        );
    }
    let mut width = LANES;
    while width > 1 {
        width /= 2;
        for at in 0..width {
            let upper: R::Out = core::mem::replace(&mut lanes[width + at], empty().sum());
            lanes[at] = add(core::mem::replace(&mut lanes[at], empty().sum()), upper);
        }
    }
    core::mem::replace(&mut lanes[0], empty().sum())
}
