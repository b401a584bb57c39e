//! Dates, times, timestamps and durations. Each converts through a count of nanoseconds.

use super::error::{Error, ErrorKind};
use super::value::{Cell, Meaning, Value};
use alloc::{format, string::ToString, sync::Arc, vec, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::timezone::Tz;
use arrow_array::{Array, ArrayRef, Date32Array, StructArray, make_array};
use arrow_schema::{DataType, Field, TimeUnit};
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeDelta, Timelike, Utc};
use core::time::Duration;

pub use crate::kernels::timestamp::{TimestampMicros, TimestampMillis, TimestampNanos};

pub const SECOND: i128 = 1_000_000_000;
const DAY: i128 = 86_400 * SECOND;

pub fn nanoseconds_in(unit: TimeUnit) -> i128 {
    match unit {
        TimeUnit::Second => SECOND,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1_000,
        TimeUnit::Nanosecond => 1,
    }
}

/// The nanoseconds in one count of a temporal type.
pub fn step_of(data_type: &DataType) -> i128 {
    use DataType::*;
    match *data_type {
        Timestamp(unit, _) | Time32(unit) | Time64(unit) | Duration(unit) => nanoseconds_in(unit),
        Date32 => DAY,
        _ => nanoseconds_in(TimeUnit::Millisecond),
    }
}

/// Converts each count of a temporal array, given in nanoseconds. `None` is an error.
fn read<T>(array: &ArrayRef, convert: impl Fn(i128) -> Option<T>) -> Result<Vec<T>, Error> {
    let step = step_of(array.data_type());
    read_counts(array, |count| convert(step * i128::from(count)))
}

fn read_counts<T>(array: &ArrayRef, convert: impl Fn(i64) -> Option<T>) -> Result<Vec<T>, Error> {
    let one = |(row, count): (usize, i64)| -> Result<T, Error> {
        let shown = || match (array.data_type(), instant(step_of(array.data_type()) * i128::from(count))) {
            (DataType::Timestamp(..), Some(time)) => format!("{count} ({})", time.naive_utc()),
            _ => count.to_string(),
        };
        let unfit = || Error::invalid::<T>(row, format!("the {} {}, which it cannot hold", array.data_type(), shown()));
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

/// An array in microseconds, or in nanoseconds if a value needs them. `None` is a leap second.
fn write<T: Copy>(
    values: &[T],
    nanoseconds: impl Fn(T) -> Option<i128>,
    data_type: impl Fn(TimeUnit) -> DataType,
) -> Result<ArrayRef, Error> {
    let invalid = |row: usize, cause: &str| Error::new(ErrorKind::InvalidValue, cause).at_row(row);
    let mut counts: Vec<i128> = Vec::with_capacity(values.len());
    for (row, value) in values.iter().enumerate() {
        let leap = || invalid(row, "a leap second cannot be stored; move it to the second before or after");
        counts.push(nanoseconds(*value).ok_or_else(leap)?);
    }
    let is_coarse = counts.iter().all(|count| split(*count).is_none_or(|(_, rest)| rest % 1000 == 0));
    let unit = if is_coarse { TimeUnit::Microsecond } else { TimeUnit::Nanosecond };
    let count = |(row, count): (usize, &i128)| -> Result<i64, Error> {
        let count = match i64::try_from(*count) {
            Ok(short) => Some(if is_coarse { short / 1000 } else { short }),
            Err(_) => i64::try_from(count / nanoseconds_in(unit)).ok(),
        };
        count.ok_or_else(|| out_of_range(&data_type(unit)).at_row(row))
    };
    retyped(counts.iter().enumerate().map(count).collect::<Result<_, Error>>()?, data_type(unit))
}

pub fn out_of_range(data_type: &DataType) -> Error {
    Error::new(ErrorKind::InvalidValue, format!("this value is out of range for {data_type}, which its column needs"))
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

/// `None` in a leap second, which chrono marks with over a second of nanoseconds.
fn join(seconds: i64, nanoseconds: u32) -> Option<i128> {
    (i128::from(nanoseconds) < SECOND).then(|| SECOND * i128::from(seconds) + i128::from(nanoseconds))
}

fn since_epoch(instant: DateTime<Utc>) -> Option<i128> {
    join(instant.timestamp(), instant.timestamp_subsec_nanos())
}

macro_rules! temporal {
    ($($ty:ty $(as $meaning:ident)?: $reads:pat, |$count:ident| $from:expr, |$values:ident| $array:expr;)*) => {$(
        impl Value for $ty {
            type Column = Vec<Self>;
            type Optional = Vec<Option<Self>>;
            $(const MEANING: Meaning = Meaning::$meaning;)?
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

fn in_utc(unit: TimeUnit) -> DataType {
    DataType::Timestamp(unit, Some("UTC".into()))
}

fn zoneless(unit: TimeUnit) -> DataType {
    DataType::Timestamp(unit, None)
}

temporal! {
    NaiveDateTime: DataType::Timestamp(_, None) | DataType::Date32 | DataType::Date64,
        |count| Some(instant(count)?.naive_utc()),
        |values| write(&values, |time| since_epoch(time.and_utc()), zoneless);
    NaiveTime: DataType::Time32(_) | DataType::Time64(_),
        |count| (0..DAY).contains(&count).then_some(instant(count)?.time()),
        |values| write(&values, |time| join(time.num_seconds_from_midnight().into(), time.nanosecond()), DataType::Time64);
    TimeDelta: DataType::Duration(_),
        |count| split(count).and_then(|(seconds, rest)| Self::new(seconds, rest)),
        |values| {
            let length = |delta: Self| SECOND * i128::from(delta.num_seconds()) + i128::from(delta.subsec_nanos());
            write(&values, |delta| Some(length(delta)), DataType::Duration)
        };
    Duration: DataType::Duration(_),
        |count| split(count).and_then(|(seconds, rest)| Some(Self::new(seconds.try_into().ok()?, rest))),
        |values| write(&values, |duration| Some(duration.as_nanos().cast_signed()), DataType::Duration);
}

/// The names in Arrow's `timestamp_with_offset`, the one layout that has an offset for each value.
const INSTANTS: &str = "timestamp";
const MINUTES: &str = "offset_minutes";

fn with_offsets(array: &dyn Array) -> Option<(&ArrayRef, &ArrayRef)> {
    let parts = array.as_struct_opt()?;
    Some((parts.column_by_name(INSTANTS)?, parts.column_by_name(MINUTES)?))
}

impl Value for DateTime<Utc> {
    type Column = Vec<Self>;
    type Optional = Vec<Option<Self>>;

    fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        match (array.data_type(), with_offsets(array)) {
            (DataType::Timestamp(_, Some(_)), _) => read(array, instant),
            (_, Some((instants, _))) => Self::check(instants),
            (other, None) => Err(Error::wrong_type::<Self>(other)),
        }
    }

    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        write(&values, since_epoch, in_utc)
    }
}

/// The zone of a timestamp, if its rules are known. Those of a named zone need `arrow-array/chrono-tz`.
fn zone_of(data_type: &DataType) -> Option<Tz> {
    let DataType::Timestamp(_, Some(zone)) = data_type else { return None };
    (if matches!(&**zone, "UTC" | "Etc/UTC" | "Z") { "+00:00" } else { zone }).parse().ok()
}

impl Value for DateTime<FixedOffset> {
    type Column = Vec<Self>;
    type Optional = Vec<Option<Self>>;
    const MEANING: Meaning = Meaning::Offset;

    fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        let instants = DateTime::<Utc>::column(array).map_err(|error| match error.kind() {
            ErrorKind::WrongType => Error::wrong_type::<Self>(array.data_type()),
            _ => error,
        })?;
        let Some((_, minutes)) = with_offsets(array) else {
            let zone = zone_of(array.data_type());
            let offset = |time: &DateTime<Utc>| zone.map_or(Utc.fix(), |zone| time.with_timezone(&zone).offset().fix());
            return Ok(instants.iter().map(|time| time.with_timezone(&offset(time))).collect());
        };
        let shift = |(row, (time, minutes)): (usize, (&DateTime<Utc>, isize))| -> Result<Self, Error> {
            let offset = i32::try_from(minutes.saturating_mul(60)).ok().and_then(FixedOffset::east_opt);
            let unfit = || Error::invalid::<Self>(row, format!("an offset of {minutes} minutes"));
            Ok(time.with_timezone(&offset.ok_or_else(unfit)?))
        };
        instants.iter().zip(isize::check(minutes)?).enumerate().map(shift).collect()
    }

    /// A column has one zone: the offset that the values share, or else UTC.
    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        let is_shared = |offset: &FixedOffset| {
            let seconds = offset.local_minus_utc();
            seconds != 0 && seconds % 60 == 0 && values.iter().all(|time| time.offset() == offset)
        };
        let zone = values.first().map(Self::timezone).filter(is_shared).map_or("UTC".into(), |zone| zone.to_string());
        write(&values, |time| since_epoch(time.to_utc()), |unit| DataType::Timestamp(unit, Some(zone.as_str().into())))
    }

    fn compact(values: Vec<Self>) -> Result<ArrayRef, Error> {
        if values.iter().all(|time| time.offset() == values[0].offset()) {
            return Self::array(values);
        }
        let minutes = i16::array(values.iter().map(|time| (time.offset().local_minus_utc() / 60) as i16).collect())?;
        let field = |name: &str, array: ArrayRef| (Arc::new(Field::new(name, array.data_type().clone(), true)), array);
        Ok(Arc::new(StructArray::from(vec![field(INSTANTS, Self::array(values)?), field(MINUTES, minutes)])))
    }
}

impl Value for NaiveDate {
    type Column = Vec<Self>;
    type Optional = Vec<Option<Self>>;

    fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        let midnight = |time: NaiveDateTime| (time.time() == NaiveTime::MIN).then_some(time.date());
        match (array.data_type(), zone_of(array.data_type())) {
            (DataType::Date32, _) => read_counts(array, |days| Self::from_epoch_days(days as i32)),
            (DataType::Date64 | DataType::Timestamp(_, None), _) => {
                read(array, |count| midnight(instant(count)?.naive_utc()))
            }
            (_, Some(zone)) => read(array, |count| {
                let time = instant(count)?;
                midnight(time.naive_utc().checked_add_offset(time.with_timezone(&zone).offset().fix())?)
            }),
            (other, None) => Err(Error::wrong_type::<Self>(other)),
        }
    }

    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Ok(Arc::new(Date32Array::from_iter_values(values.iter().map(Self::to_epoch_days))))
    }
}

macro_rules! timestamps {
    ($($name:ident: $unit:ident;)*) => {$(
        temporal! {
            $name as Count: DataType::Timestamp(..),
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
