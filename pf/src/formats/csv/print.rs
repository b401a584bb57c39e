//! Spells values so that they read back equal, here and in other programs.

use super::options::Options;
use crate::arrow::columns::Prepared;
use crate::arrow::exact::Scaled;
use crate::arrow::leaf::Leaf;
use crate::arrow::parse::unspellable;
use crate::arrow::uuids::uuid_text;
use crate::arrow::value::{Cell, Meaning};
use crate::arrow::{Error, ErrorKind, Value};
use crate::kernels::reader::Reader;
use alloc::{boxed::Box, format, string::String};
use arrow_array::cast::AsArray;
use arrow_array::types::Decimal128Type;
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use core::fmt::{self, Write};

/// Appends a row's value, and tells whether it has one.
pub type Printer = Box<dyn Fn(usize, &mut String) -> Result<bool, Error>>;

fn each<T: Value>(array: &ArrayRef, print: impl Fn(T, &mut String) -> fmt::Result + 'static) -> Result<Printer, Error> {
    let column = Option::<T>::check(array)?;
    let unfit =
        || Error::new(ErrorKind::InvalidValue, "its `#[pf(format)]` is not valid, or asks for what the type lacks");
    Ok(Box::new(move |row, out| {
        column.clones().read(row).map_or(Ok(false), |value| print(value, out).map(|()| true).map_err(|_| unfit()))
    }))
}

fn texts(array: &ArrayRef) -> Result<Printer, Error> {
    let column = Option::<String>::check(array)?;
    Ok(Box::new(move |row, out| Ok(column.view().read(row).map(|text| out.push_str(text)).is_some())))
}

/// The array has its leaf's own type.
pub fn printer(leaf: &Leaf, array: &ArrayRef, options: &Options) -> Result<Printer, Error> {
    let number = number_printer(options);
    let between = if options.is_for_spreadsheets { ' ' } else { 'T' };
    macro_rules! times {
        ($time:ty, |$value:ident, $out:ident| $usual:expr) => {
            match leaf.format {
                Some(format) => each(array, move |time: $time, out| write!(out, "{}", time.format(format))),
                None => each(array, move |$value: $time, $out| $usual),
            }
        };
    }
    match (leaf.data_type(), array.data_type()) {
        (DataType::Utf8 | DataType::Binary | DataType::Dictionary(..), _) => texts(array),
        (DataType::FixedSizeBinary(_), _) => texts(&uuid_text(array)),
        (DataType::Boolean, _) => each(array, |flag: bool, out| write!(out, "{flag}")),
        (DataType::UInt64, _) => each(array, |integer: u64, out| out.write_str(itoa::Buffer::new().format(integer))),
        (integer, _) if integer.is_integer() => {
            each(array, |integer: i64, out| out.write_str(itoa::Buffer::new().format(integer)))
        }
        (DataType::Float64, _) => each(array, move |float: f64, out| number(ryu::Buffer::new().format(float), out)),
        (DataType::Float16 | DataType::Float32, _) => {
            each(array, move |float: f32, out| number(ryu::Buffer::new().format(float), out))
        }
        _ if leaf.meaning == Meaning::Whole => each(array, |integer: i128, out| write!(out, "{integer}")),
        (DataType::Decimal128(_, scale), _) => {
            let digits = array.as_primitive::<Decimal128Type>().clone();
            let spell = move |digits: i128| format!("{}", Scaled { digits, scale: scale.into() });
            Ok(Box::new(move |row, out| Ok(digits.is_valid(row) && number(&spell(digits.value(row)), out).is_ok())))
        }
        (DataType::Date32, _) => times!(NaiveDate, |day, out| write!(out, "{day}")),
        (DataType::Time64(_), _) => times!(NaiveTime, |time, out| write!(out, "{time}")),
        (DataType::Duration(_), _) => each(array, duration),
        (_, DataType::Timestamp(_, None)) => {
            times!(NaiveDateTime, |time, out| write!(out, "{}{between}{}", time.date(), time.time()))
        }
        (DataType::Timestamp(..), _) => times!(DateTime<FixedOffset>, |time, out| {
            // Few programs read an offset that has seconds.
            let time = if time.offset().local_minus_utc() % 60 == 0 { time } else { time.to_utc().fixed_offset() };
            write!(out, "{}{between}{}", time.date_naive(), time.time())?;
            if time.offset().local_minus_utc() == 0 { out.write_char('Z') } else { write!(out, "{}", time.offset()) }
        }),
        _ => Err(unspellable(leaf)),
    }
}

/// Gives a number its decimal mark. Where `1.234` could be taken for thousands, it is `1.2340`.
fn number_printer(options: &Options) -> impl Fn(&str, &mut String) -> fmt::Result + use<> {
    let mark = char::from(options.decimal_mark.unwrap_or(b'.'));
    let is_usual = mark == '.' && options.separator != Some(b';');
    move |number, out| match number.split_once('.').filter(|_| !is_usual) {
        Some((whole, fraction)) => {
            let is_like_thousands = fraction.len() == 3 && !fraction.contains('e');
            write!(out, "{whole}{mark}{fraction}{}", if is_like_thousands { "0" } else { "" })
        }
        None => out.write_str(number),
    }
}

fn duration(length: TimeDelta, out: &mut String) -> fmt::Result {
    let (sign, seconds) = (if length < TimeDelta::zero() { "-" } else { "" }, length.num_seconds().unsigned_abs());
    write!(out, "{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
    match length.subsec_nanos().unsigned_abs() {
        0 => Ok(()),
        nanoseconds => write!(out, ".{}", format!("{nanoseconds:09}").trim_end_matches('0')),
    }
}
