//! The Arrow type of a lambda's results. pf picks the unit of times from their values, and the
//! engine must know it before there are any.

use crate::udf::external;
use datafusion::arrow::array::{ArrayRef, TimestampNanosecondArray};
use datafusion::arrow::compute::{CastOptions, cast_with_options};
use datafusion::arrow::datatypes::{DataType, FieldRef, TimeUnit};
use datafusion::common::{DataFusionError, Result};
use pf::arrow::__engine::Cell;
use std::sync::Arc;

/// The type that `T` is written as, with nanoseconds wherever a `T` can have them.
pub fn data_type<T: Cell>() -> DataType {
    let written = T::build(Vec::new()).expect("no value is out of range").data_type().clone();
    let nanosecond: ArrayRef = Arc::new(TimestampNanosecondArray::from(vec![1]));
    match written {
        DataType::Timestamp(_, None) if T::check(&nanosecond).is_err() => written,
        _ => in_nanoseconds(&written),
    }
}

fn in_nanoseconds(data_type: &DataType) -> DataType {
    use TimeUnit::{Microsecond, Nanosecond};
    let inside = |field: &FieldRef| Arc::new((**field).clone().with_data_type(in_nanoseconds(field.data_type())));
    match data_type {
        DataType::Timestamp(Microsecond, zone) => DataType::Timestamp(Nanosecond, zone.clone()),
        DataType::Time64(Microsecond) => DataType::Time64(Nanosecond),
        DataType::Duration(Microsecond) => DataType::Duration(Nanosecond),
        DataType::List(item) => DataType::List(inside(item)),
        DataType::FixedSizeList(item, len) => DataType::FixedSizeList(inside(item), *len),
        DataType::Struct(fields) => DataType::Struct(fields.iter().map(inside).collect()),
        other => other.clone(),
    }
}

/// The values as an array of their [`data_type`].
pub fn array<T: Cell>(values: Vec<T>, planned: &DataType) -> Result<ArrayRef> {
    convert(&T::build(values).map_err(external)?, planned).map_err(|error| {
        error.context(format!(
            "a result does not fit {planned}; nanoseconds reach 292 years from 1970, so return a time \
             beyond that as `pf::arrow::TimestampMicros`"
        ))
    })
}

/// A cast that fails on a value which does not fit.
pub fn convert(array: &ArrayRef, to: &DataType) -> Result<ArrayRef> {
    cast_with_options(array, to, &CastOptions { safe: false, ..CastOptions::default() }).map_err(DataFusionError::from)
}
