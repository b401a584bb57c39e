//! [`Decimal`]: an exact number with a fixed count of digits after the point.

use super::error::{Error, ErrorKind};
use super::exact::{self, Lossless, Scaled};
use super::value::{Meaning, Value};
use alloc::{sync::Arc, vec::Vec};
use arrow_array::types::{Decimal128Type, DecimalType};
use arrow_array::{ArrayRef, Decimal128Array, Decimal256Array};
use arrow_buffer::i256;
use arrow_schema::DataType;
use core::{fmt, iter::Sum, ops};

pub use crate::kernels::decimal::Decimal;

const MOST_DIGITS: u8 = Decimal128Type::MAX_PRECISION;

impl<const SCALE: u8> Decimal<SCALE> {
    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        Scaled { digits: self.0, scale: SCALE.into() }.nearest()
    }

    /// The sum, if it fits.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        self.0.checked_add(other.0).map(Self)
    }

    /// The difference, if it fits.
    pub fn checked_sub(self, other: Self) -> Option<Self> {
        self.0.checked_sub(other.0).map(Self)
    }
}

impl<const SCALE: u8> fmt::Display for Decimal<SCALE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Scaled { digits: self.0, scale: SCALE.into() }.fmt(f)
    }
}

impl<const SCALE: u8> fmt::Debug for Decimal<SCALE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

const OVERFLOW: &str = "overflow: the result does not fit a `Decimal`";

macro_rules! arithmetic {
    ($($operator:ident $method:ident, $assigning:ident $assign:ident: $checked:ident;)*) => {$(
        impl<const SCALE: u8> ops::$operator for Decimal<SCALE> {
            type Output = Self;
            #[track_caller]
            fn $method(self, other: Self) -> Self {
                self.$checked(other).expect(OVERFLOW)
            }
        }
        impl<const SCALE: u8> ops::$assigning for Decimal<SCALE> {
            #[track_caller]
            fn $assign(&mut self, other: Self) {
                *self = self.$checked(other).expect(OVERFLOW);
            }
        }
    )*};
}
arithmetic! {
    Add add, AddAssign add_assign: checked_add;
    Sub sub, SubAssign sub_assign: checked_sub;
}

impl<const SCALE: u8> ops::Neg for Decimal<SCALE> {
    type Output = Self;
    #[track_caller]
    fn neg(self) -> Self {
        Self(0) - self
    }
}

/// A total that fits is given, even if a partial sum does not fit.
impl<const SCALE: u8> Sum for Decimal<SCALE> {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        let total = values.fold(i256::ZERO, |total, value| total.wrapping_add(i256::from_i128(value.0)));
        Self(total.to_i128().expect(OVERFLOW))
    }
}

impl<const SCALE: u8> Lossless for Decimal<SCALE> {
    fn of_scaled(number: Scaled) -> Option<Self> {
        number.at_scale(SCALE.into()).map(Self)
    }
}

fn is_too_long(digits: i128) -> bool {
    !Decimal128Type::is_valid_decimal_precision(digits, MOST_DIGITS)
}

impl<const SCALE: u8> Value for Decimal<SCALE> {
    type Column = Vec<Self>;
    type Optional = Vec<Option<Self>>;

    fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        exact::read(array)
    }

    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        const { assert!(SCALE <= MOST_DIGITS, "a decimal has at most 38 digits") };
        if let Some(row) = values.iter().position(|value| is_too_long(value.0)) {
            return Err(Error::new(ErrorKind::InvalidValue, "a decimal has at most 38 digits").at_row(row));
        }
        let digits = Decimal128Array::from_iter_values(values.into_iter().map(|value| value.0));
        Ok(Arc::new(digits.with_data_type(DataType::Decimal128(MOST_DIGITS, SCALE.cast_signed()))))
    }
}

impl Value for i128 {
    type Column = Vec<Self>;
    type Optional = Vec<Option<Self>>;
    const MEANING: Meaning = Meaning::Whole;

    fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        exact::read(array)
    }

    /// More programs read 38 digits, so it is wider only where a value needs that.
    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        if values.iter().copied().any(is_too_long) {
            let digits = Decimal256Array::from_iter_values(values.into_iter().map(i256::from_i128));
            return Ok(Arc::new(digits.with_data_type(DataType::Decimal256(MOST_DIGITS + 1, 0))));
        }
        Ok(Arc::new(Decimal128Array::from(values).with_data_type(DataType::Decimal128(MOST_DIGITS, 0))))
    }
}
