//! [`Decimal`]: an exact number with a fixed count of digits after the point.

use super::error::{Error, ErrorKind};
use super::value::Value;
use alloc::{format, sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::{Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, DecimalType};
use arrow_array::{Array, ArrayRef, Decimal128Array};
use arrow_buffer::i256;
use arrow_schema::DataType;
use core::{fmt, iter::Sum, ops};

pub use crate::kernels::decimal::Decimal;

const MOST_DIGITS: u8 = Decimal128Type::MAX_PRECISION;

impl<const SCALE: u8> Decimal<SCALE> {
    const ONE: i128 = 10_i128.pow(SCALE as u32);

    /// The number as a float, which may round it.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::ONE as f64
    }
}

impl<const SCALE: u8> fmt::Display for Decimal<SCALE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction): (u128, u128) =
            ((self.0 / Self::ONE).unsigned_abs(), (self.0 % Self::ONE).unsigned_abs());
        let digits = match usize::from(SCALE) {
            0 => format!("{whole}"),
            width => format!("{whole}.{fraction:0width$}"),
        };
        f.pad_integral(self.0 >= 0, "", &digits)
    }
}

impl<const SCALE: u8> fmt::Debug for Decimal<SCALE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl<const SCALE: u8> ops::Add for Decimal<SCALE> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<const SCALE: u8> ops::Sub for Decimal<SCALE> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl<const SCALE: u8> Sum for Decimal<SCALE> {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        Self(values.map(|value| value.0).sum())
    }
}

fn read<A: DecimalType, const SCALE: u8>(
    array: &dyn Array,
    scale: i8,
    widen: fn(A::Native) -> Option<i128>,
) -> Result<Vec<Decimal<SCALE>>, Error> {
    let factor = (u32::try_from(i32::from(SCALE) - i32::from(scale)).ok())
        .and_then(|zeros| 10_i128.checked_pow(zeros))
        .ok_or_else(|| Error::wrong_type::<Decimal<SCALE>>(array.data_type()))?;
    let one = |(row, digits): (usize, &A::Native)| -> Result<Decimal<SCALE>, Error> {
        let scaled = widen(*digits).and_then(|digits| digits.checked_mul(factor));
        scaled.map(Decimal).ok_or_else(|| Error::invalid::<Decimal<SCALE>>(row, "a number with too many digits"))
    };
    array.as_primitive::<A>().values().iter().enumerate().map(one).collect()
}

impl<const SCALE: u8> Value for Decimal<SCALE> {
    type Column = Vec<Self>;
    type Optional = Vec<Option<Self>>;

    fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        match *array.data_type() {
            DataType::Decimal32(_, scale) => read::<Decimal32Type, SCALE>(array, scale, |n| Some(n.into())),
            DataType::Decimal64(_, scale) => read::<Decimal64Type, SCALE>(array, scale, |n| Some(n.into())),
            DataType::Decimal128(_, scale) => read::<Decimal128Type, SCALE>(array, scale, Some),
            DataType::Decimal256(_, scale) => read::<Decimal256Type, SCALE>(array, scale, i256::to_i128),
            ref other => Err(Error::wrong_type::<Self>(other)),
        }
    }

    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        const { assert!(SCALE <= MOST_DIGITS, "a decimal has at most 38 digits") };
        let is_too_long = |value: &Self| -> bool { !Decimal128Type::is_valid_decimal_precision(value.0, MOST_DIGITS) };
        if let Some(row) = values.iter().position(is_too_long) {
            return Err(Error::new(ErrorKind::InvalidValue, "a decimal has at most 38 digits").at_row(row));
        }
        let digits = Decimal128Array::from_iter_values(values.into_iter().map(|value| value.0));
        Ok(Arc::new(digits.with_data_type(DataType::Decimal128(MOST_DIGITS, SCALE.cast_signed()))))
    }
}
