//! Reads a number of one type as another, where that loses nothing.

use super::error::Error;
use super::value::nulls_of;
use alloc::{format, string::String, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use core::fmt;
use half::f16;

/// The number `digits / 10^scale`.
#[derive(Clone, Copy)]
pub struct Scaled {
    pub digits: i128,
    pub scale: i32,
}

impl Scaled {
    /// Its digits at another scale, if it is exact there.
    #[inline]
    pub fn at_scale(self, scale: i32) -> Option<i128> {
        if scale == self.scale || self.digits == 0 {
            return Some(self.digits);
        }
        let factor = 10_i128.checked_pow(scale.abs_diff(self.scale))?;
        match scale > self.scale {
            true => self.digits.checked_mul(factor),
            false => (self.digits % factor == 0).then(|| self.digits / factor),
        }
    }

    pub fn nearest(self) -> f64 {
        // Both are exact as floats, so the division rounds once.
        match self.digits.unsigned_abs() < 1 << f64::MANTISSA_DIGITS && (0..=18).contains(&self.scale) {
            true => self.digits as i64 as f64 / 10_i64.pow(self.scale.cast_unsigned()) as f64,
            false => format!("{}e{}", self.digits, -self.scale).parse().expect("it spells a float"),
        }
    }

    /// The float's own value, if that has few enough digits.
    fn of_float(float: f64) -> Option<Self> {
        // A fraction of `n` binary places has `n` decimal places.
        let mut doubled = float;
        for scale in 0..=54 {
            if doubled.fract() == 0.0 {
                let whole = (-(2_f64.powi(127))..2_f64.powi(127)).contains(&doubled).then_some(doubled as i128)?;
                return Some(Self { digits: whole.checked_mul(5_i128.pow(scale))?, scale: scale.cast_signed() });
            }
            doubled *= 2.0;
        }
        None
    }

    fn to_float(self) -> Option<f64> {
        let float = self.nearest();
        (Self::of_float(float)?.at_scale(self.scale)? == self.digits).then_some(float)
    }
}

/// A number type. Each function gives `None` for a value that the type does not hold.
pub trait Lossless: Sized + Default {
    fn of_scaled(number: Scaled) -> Option<Self>;

    #[inline]
    fn of_integer(digits: i128) -> Option<Self> {
        Self::of_scaled(Scaled { digits, scale: 0 })
    }

    #[inline]
    fn of_float(float: f64) -> Option<Self> {
        Self::of_scaled(Scaled::of_float(float)?)
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Lossless for $integer {
            #[inline]
            fn of_scaled(number: Scaled) -> Option<Self> {
                number.at_scale(0).and_then(|whole| whole.try_into().ok())
            }
        }
    )*};
}
integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);

impl Lossless for f64 {
    /// A decimal is the one number that may be rounded.
    fn of_scaled(number: Scaled) -> Option<Self> {
        Some(number.nearest())
    }
    #[inline]
    fn of_integer(integer: i128) -> Option<Self> {
        match integer.unsigned_abs() <= 1 << Self::MANTISSA_DIGITS {
            true => Some(integer as i64 as Self),
            false => Scaled { digits: integer, scale: 0 }.to_float(),
        }
    }
    fn of_float(float: f64) -> Option<Self> {
        Some(float)
    }
}

macro_rules! short_floats {
    ($($short:ty: $round:expr),*) => {$(
        impl Lossless for $short {
            fn of_scaled(number: Scaled) -> Option<Self> {
                Self::of_float(number.to_float()?)
            }
            fn of_integer(integer: i128) -> Option<Self> {
                Self::of_float(f64::of_integer(integer)?)
            }
            fn of_float(float: f64) -> Option<Self> {
                let short: Self = $round(float);
                (f64::from(short) == float || float.is_nan()).then_some(short)
            }
        }
    )*};
}
short_floats!(f32: |float| float as f32, f16: f16::from_f64);

/// Converts each number of an array. A null gives the default.
pub fn read<T: Lossless>(array: &ArrayRef) -> Result<Vec<T>, Error> {
    macro_rules! by_type {
        (integers [$($integer:ident $whole:ty),*], floats [$($float:ident $real:ty),*], decimals [$($decimal:ident $digits:ty),*]) => {
            match *array.data_type() {
                $(DataType::$integer => each::<$whole, T>(array, |value| T::of_integer(value.into()), 0),)*
                $(DataType::$float => each::<$real, T>(array, |value| T::of_float(value.into()), 0),)*
                $(DataType::$decimal(_, scale) => {
                    each::<$digits, T>(array, |value| T::of_scaled(Scaled { digits: value.into(), scale: scale.into() }), scale)
                })*
                DataType::Decimal256(_, scale) => {
                    each::<Decimal256Type, T>(array, |value| T::of_scaled(shortened(value, scale.into())?), scale)
                }
                ref other => Err(Error::wrong_type::<T>(other)),
            }
        };
    }
    by_type! {
        integers [Int8 Int8Type, Int16 Int16Type, Int32 Int32Type, Int64 Int64Type,
            UInt8 UInt8Type, UInt16 UInt16Type, UInt32 UInt32Type, UInt64 UInt64Type],
        floats [Float16 Float16Type, Float32 Float32Type, Float64 Float64Type],
        decimals [Decimal32 Decimal32Type, Decimal64 Decimal64Type, Decimal128 Decimal128Type]
    }
}

/// Drops zeros from the end until the digits fit.
fn shortened(mut digits: arrow_buffer::i256, mut scale: i32) -> Option<Scaled> {
    let ten = arrow_buffer::i256::from_i128(10);
    while digits.to_i128().is_none() && digits.wrapping_rem(ten) == arrow_buffer::i256::ZERO {
        (digits, scale) = (digits.wrapping_div(ten), scale - 1);
    }
    Some(Scaled { digits: digits.to_i128()?, scale })
}

fn each<A: ArrowPrimitiveType, T: Default>(
    array: &dyn Array,
    convert: impl Fn(A::Native) -> Option<T>,
    scale: i8,
) -> Result<Vec<T>, Error> {
    let (values, nulls) = (array.as_primitive::<A>().values(), nulls_of(array));
    let mut converted: Vec<T> = Vec::with_capacity(values.len());
    for (row, value) in values.iter().enumerate() {
        converted.push(match convert(*value) {
            Some(number) => number,
            None if nulls.as_ref().is_some_and(|nulls| nulls.is_null(row)) => T::default(),
            None => return Err(Error::invalid::<T>(row, unfit(value, scale, array.data_type()))),
        });
    }
    Ok(converted)
}

fn unfit(value: &dyn fmt::Debug, scale: i8, found: &DataType) -> String {
    let digits = format!("{value:?}");
    let number = match digits.parse() {
        _ if scale == 0 => digits,
        Ok(digits) if scale > 0 => format!("{}", Scaled { digits, scale: scale.into() }),
        _ => format!("{digits}e{}", -i32::from(scale)),
    };
    format!("{number}, which it cannot hold exactly{}", super::error::advice(found))
}

impl fmt::Display for Scaled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = usize::try_from(self.scale).unwrap_or(0);
        let mut digits = format!("{:01$}", self.digits.unsigned_abs(), places + 1);
        if places > 0 {
            digits.insert(digits.len() - places, '.');
        }
        f.pad_integral(self.digits >= 0, "", &digits)
    }
}
