//! Dates, times, timestamps and durations. Each converts through a count of nanoseconds.

use super::error::{Error, ErrorKind};
use super::value::Value;
use alloc::{format, sync::Arc, vec::Vec};
use arrow_array::{Array, ArrayRef, Date32Array, make_array};
use arrow_schema::{DataType, TimeUnit};
use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike, Utc};
use core::time::Duration;

pub use crate::kernels::timestamp::{TimestampMicros, TimestampMillis, TimestampNanos};

const SECOND: i128 = 1_000_000_000;
const DAY: i128 = 86_400 * SECOND;

fn nanoseconds_in(unit: TimeUnit) -> i128 {
    match unit {
        TimeUnit::Second => SECOND,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1_000,
        TimeUnit::Nanosecond => 1,
    }
}

/// Converts each count of a temporal array, given in nanoseconds. `None` is an error.
fn read<T>(array: &ArrayRef, convert: impl Fn(i128) -> Option<T>) -> Result<Vec<T>, Error> {
    use DataType::*;
    let step = match *array.data_type() {
        Timestamp(unit, _) | Time32(unit) | Time64(unit) | Duration(unit) => nanoseconds_in(unit),
        _ => nanoseconds_in(TimeUnit::Millisecond),
    };
    read_counts(array, |count| convert(step * i128::from(count)))
}

fn read_counts<T>(array: &ArrayRef, convert: impl Fn(i64) -> Option<T>) -> Result<Vec<T>, Error> {
    let one = |(row, count): (usize, i64)| -> Result<T, Error> {
        let unfit = || Error::invalid::<T>(row, format!("the {} {count}, which it cannot hold", array.data_type()));
        convert(count).ok_or_else(unfit)
    };
    let data = array.to_data();
    match array.data_type().primitive_width() {
        Some(4) => data.buffer::<i32>(0)[..array.len()].iter().copied().map(i64::from).enumerate().map(one).collect(),
        _ => data.buffer::<i64>(0)[..array.len()].iter().copied().enumerate().map(one).collect(),
    }
}

fn retyped(counts: Vec<i64>, data_type: DataType) -> Result<ArrayRef, Error> {
    let data = i64::array(counts)?.to_data().into_builder().data_type(data_type);
    Ok(make_array(data.build().map_err(Error::of_arrow)?))
}

/// An array in microseconds, or in nanoseconds if a value needs them.
fn write(nanoseconds: &[i128], data_type: fn(TimeUnit) -> DataType) -> Result<ArrayRef, Error> {
    let is_coarse = nanoseconds.iter().all(|count| count % 1000 == 0);
    let unit = if is_coarse { TimeUnit::Microsecond } else { TimeUnit::Nanosecond };
    let count = |(row, count): (usize, &i128)| -> Result<i64, Error> {
        let cause = || format!("this value is out of range for {}, which its column needs", data_type(unit));
        let unfit = || Error::new(ErrorKind::InvalidValue, cause()).at_row(row);
        i64::try_from(count / nanoseconds_in(unit)).ok().ok_or_else(unfit)
    };
    retyped(nanoseconds.iter().enumerate().map(count).collect::<Result<_, Error>>()?, data_type(unit))
}

/// Whole seconds, and the nanoseconds after them.
fn split(nanoseconds: i128) -> Option<(i64, u32)> {
    // Dividing 64 bits is much quicker, and nearly always enough.
    Some(match i64::try_from(nanoseconds) {
        Ok(short) => (short.div_euclid(SECOND as i64), short.rem_euclid(SECOND as i64) as u32),
        Err(_) => (nanoseconds.div_euclid(SECOND).try_into().ok()?, nanoseconds.rem_euclid(SECOND) as u32),
    })
}

fn instant(nanoseconds: i128) -> Option<DateTime<Utc>> {
    let (seconds, rest): (i64, u32) = split(nanoseconds)?;
    DateTime::from_timestamp(seconds, rest)
}

fn since_epoch(instant: DateTime<Utc>) -> i128 {
    SECOND * i128::from(instant.timestamp()) + i128::from(instant.timestamp_subsec_nanos())
}

macro_rules! temporal {
    ($($ty:ty: $reads:pat, |$count:ident| $from:expr, |$values:ident| $array:expr;)*) => {$(
        impl Value for $ty {
            type Column = Vec<Self>;
            type Optional = Vec<Option<Self>>;
            fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
                match array.data_type() {
                    $reads => read(array, |$count: i128| $from),
                    other => Err(Error::wrong_type::<Self>(other)),
                }
            }
            fn array($values: Vec<Self>) -> Result<ArrayRef, Error> {
                $array
            }
        }
    )*};
}

fn each<T>(values: Vec<T>, nanoseconds: impl Fn(T) -> i128) -> Vec<i128> {
    values.into_iter().map(nanoseconds).collect()
}

fn in_utc(unit: TimeUnit) -> DataType {
    DataType::Timestamp(unit, Some("UTC".into()))
}

fn zoneless(unit: TimeUnit) -> DataType {
    DataType::Timestamp(unit, None)
}

temporal! {
    DateTime<Utc>: DataType::Timestamp(_, Some(_)),
        |count| instant(count),
        |values| write(&each(values, since_epoch), in_utc);
    NaiveDateTime: DataType::Timestamp(_, None),
        |count| Some(instant(count)?.naive_utc()),
        |values| write(&each(values, |time: Self| since_epoch(time.and_utc())), zoneless);
    NaiveTime: DataType::Time32(_) | DataType::Time64(_),
        |count| (0..DAY).contains(&count).then_some(instant(count)?.time()),
        |values| {
            let since_midnight = |time: Self| -> i128 {
                SECOND * i128::from(time.num_seconds_from_midnight()) + i128::from(time.nanosecond())
            };
            write(&each(values, since_midnight), DataType::Time64)
        };
    TimeDelta: DataType::Duration(_),
        |count| split(count).and_then(|(seconds, rest): (i64, u32)| Self::new(seconds, rest)),
        |values| {
            let length = |delta: Self| SECOND * i128::from(delta.num_seconds()) + i128::from(delta.subsec_nanos());
            write(&each(values, length), DataType::Duration)
        };
    Duration: DataType::Duration(_),
        |count| split(count).and_then(|(seconds, rest): (i64, u32)| Some(Self::new(seconds.try_into().ok()?, rest))),
        |values| write(&each(values, |duration: Self| duration.as_nanos().cast_signed()), DataType::Duration);
}

impl Value for NaiveDate {
    type Column = Vec<Self>;
    type Optional = Vec<Option<Self>>;

    fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        match array.data_type() {
            DataType::Date32 => read_counts(array, |days| Self::from_epoch_days(days as i32)),
            DataType::Date64 => {
                read(array, |count| Self::from_epoch_days((count / DAY).try_into().ok()?).filter(|_| count % DAY == 0))
            }
            other => Err(Error::wrong_type::<Self>(other)),
        }
    }

    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Ok(Arc::new(Date32Array::from_iter_values(values.iter().map(Self::to_epoch_days))))
    }
}

macro_rules! timestamps {
    ($($name:ident: $unit:ident;)*) => {$(
        temporal! {
            $name: DataType::Timestamp(..),
                |count| {
                    let step: i128 = nanoseconds_in(TimeUnit::$unit);
                    (count % step == 0).then_some(Self((count / step).try_into().ok()?))
                },
                |values| retyped(values.into_iter().map(|time: Self| time.0).collect(), zoneless(TimeUnit::$unit));
        }
    )*};
}
timestamps! {
    TimestampMillis: Millisecond;
    TimestampMicros: Microsecond;
    TimestampNanos: Nanosecond;
}
