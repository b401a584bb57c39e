//! Hive partitions: a folder `year=2024` gives the field `year` to the files below it.

use crate::arrow::leaf::Leaf;
use crate::arrow::{Error, ErrorKind};
use crate::scan::condition::is_text;
use alloc::{borrow::Cow, format, sync::Arc};
use arrow_array::*;
use arrow_schema::DataType;
use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Timelike};
use percent_encoding::percent_decode;
use std::path::Path;

/// The leaf's value as an array of one, if a folder in the path gives it. The innermost counts.
pub fn partition_value(path: &Path, leaf: &Leaf) -> Option<Result<ArrayRef, Error>> {
    let [name] = leaf.path[..] else { return None };
    let escaped = path.parent()?.iter().rev().find_map(|folder| {
        let folder = folder.as_encoded_bytes();
        let (key, value) = folder.split_at(folder.iter().position(|byte| *byte == b'=')?);
        percent_decode(key).eq(name.bytes()).then(|| &value[1..])
    })?;
    let invalid = |why: &str| {
        let cause = format!("the folder's name gives it the value \"{}\", which {why}", escaped.escape_ascii());
        Error::new(ErrorKind::InvalidValue, cause).in_column(name)
    };
    let convert = |text: Cow<'_, str>| {
        let empty = leaf.unify(&[])?;
        let array = parse(&text, empty.data_type()).ok_or_else(|| invalid(&format!("is no {}", empty.data_type())))?;
        match array.logical_null_count() {
            // That is an error only for a scan that reads it.
            1 => Ok(array),
            _ => leaf.load(array).map(|loaded| loaded.array).map_err(|_| invalid("the field cannot hold")),
        }
    };
    Some(percent_decode(escaped).decode_utf8().map_err(|_| invalid("is not UTF-8")).and_then(convert))
}

/// An array that a field of this type may read.
fn parse(text: &str, wanted: &DataType) -> Option<ArrayRef> {
    use DataType::*;
    if text == "__HIVE_DEFAULT_PARTITION__" || (!is_text(wanted) && matches!(text, "" | "NULL" | "null")) {
        return Some(Arc::new(NullArray::new(1)));
    }
    macro_rules! integer {
        ($array:ty) => {
            Arc::new(<$array>::from_value(digits(text, 0)?.try_into().ok()?, 1))
        };
    }
    Some(match wanted {
        Boolean => Arc::new(BooleanArray::from([text.to_lowercase().parse::<bool>().ok()?].to_vec())),
        Int8 => integer!(Int8Array),
        Int16 => integer!(Int16Array),
        Int32 => integer!(Int32Array),
        Int64 => integer!(Int64Array),
        UInt8 => integer!(UInt8Array),
        UInt16 => integer!(UInt16Array),
        UInt32 => integer!(UInt32Array),
        UInt64 => integer!(UInt64Array),
        Float32 => Arc::new(Float32Array::from_value(text.parse().ok()?, 1)),
        Float64 => Arc::new(Float64Array::from_value(text.parse().ok()?, 1)),
        Decimal128(_, scale) => {
            Arc::new(Decimal128Array::from_value(digits(text, *scale as usize)?, 1).with_data_type(wanted.clone()))
        }
        Date32 => {
            let midnight = timestamp(text).filter(|time| time.time() == NaiveTime::MIN)?;
            Arc::new(Date32Array::from_value(midnight.date().to_epoch_days(), 1))
        }
        Time64(_) => {
            let time: NaiveTime = text.parse().ok()?;
            let count = 1_000_000_000 * i64::from(time.num_seconds_from_midnight()) + i64::from(time.nanosecond());
            Arc::new(Time64NanosecondArray::from_value(count, 1))
        }
        Timestamp(_, zone) => {
            let zoned = || DateTime::parse_from_str(&text.replacen('T', " ", 1), "%Y-%m-%d %H:%M:%S%.f%#z").ok();
            let time = timestamp(text).map(|time| time.and_utc()).or_else(|| Some(zoned()?.to_utc()))?;
            match time.nanosecond() % 1000 {
                0 => Arc::new(
                    TimestampMicrosecondArray::from_value(time.timestamp_micros(), 1).with_timezone_opt(zone.clone()),
                ),
                _ => Arc::new(
                    TimestampNanosecondArray::from_value(time.timestamp_nanos_opt()?, 1)
                        .with_timezone_opt(zone.clone()),
                ),
            }
        }
        _ => Arc::new(StringArray::from([text].to_vec())),
    })
}

/// The number times `10^scale`, if that is whole. pandas writes `2024.0` once a column has a null.
fn digits(text: &str, scale: usize) -> Option<i128> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let fraction = fraction.trim_end_matches('0');
    let is_number = whole.ends_with(|letter: char| letter.is_ascii_digit()) && fraction.len() <= scale;
    format!("{whole}{fraction:0<scale$}").parse().ok().filter(|_| is_number)
}

fn timestamp(text: &str) -> Option<NaiveDateTime> {
    (text.parse::<NaiveDate>().map(NaiveDateTime::from)).or_else(|_| text.replacen(' ', "T", 1).parse()).ok()
}
