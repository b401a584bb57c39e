//! The simple comparisons in a predicate, by which a scan skips rows that cannot match.

use crate::kernels::cast::Erased;
use crate::kernels::decimal::each_decimal;
use alloc::{string::String, vec::Vec};
use core::marker::PhantomData;

/// A condition that every row which a predicate keeps satisfies. Other rows may satisfy it too.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// Nothing is known.
    Anything,
    /// Each of these holds.
    All(Vec<Term>),
    /// One of these holds. With none, no row matches.
    Any(Vec<Term>),
    /// `field OP constant`, as Rust compares: `None` is below every value, and NaN gives false.
    /// The field is named by its path in the lambda's record, as in `pos.x`.
    Compare(&'static str, Comparison, Constant),
    /// The field is text that starts like this.
    StartsWith(&'static str, String),
}

/// `$x.is_none()` is `Equal` to `Constant::Missing`, and `$x.is_some()` is `Greater`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

/// A value of a field's type, with `Some` taken off.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub enum Constant {
    /// `None`.
    Missing,
    Bool(bool),
    Integer(i128),
    /// An `f32` is widened, which is exact.
    Float(f64),
    Text(String),
    /// Days since 1970.
    Date(i32),
    /// Nanoseconds since 1970.
    Instant(i128),
    /// The digits, and how many of them follow the point.
    Decimal(i128, u8),
}

impl Constant {
    /// `Some` if the type is one whose order statistics follow, with the constant if there is a value.
    fn of(erased: Erased<'_>) -> Option<Option<Self>> {
        macro_rules! known {
            (@ $found:expr, |$value:ident| $constant:expr) => {
                if let Some(found) = $found {
                    return Some(found.and_then(|value| value.map_or(Some(Self::Missing), |$value| $constant)));
                }
            };
            ($($plain:ty),*: |$value:ident| $constant:expr) => {$(
                known!(@ erased.find_plain::<$plain>(), |$value| $constant);
            )*};
        }
        macro_rules! decimal {
            ($decimal:ty, $scale:literal) => {
                known!($decimal: |decimal| Some(Self::Decimal(decimal.0, $scale)))
            };
        }
        known!(@ erased.find_text(), |text| Some(Self::Text(text.into())));
        known!(bool: |flag| Some(Self::Bool(*flag)));
        known!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize: |number| Some(Self::Integer(*number as i128)));
        known!(i128: |number| Some(Self::Integer(*number)));
        known!(f32: |number| Some(Self::Float((*number).into())));
        known!(f64: |number| Some(Self::Float(*number)));
        each_decimal!(decimal);
        #[cfg(feature = "arrow")]
        {
            use crate::kernels::timestamp::{TimestampMicros, TimestampMillis, TimestampNanos};
            use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
            const SECOND: i128 = 1_000_000_000;
            // A leap second has no count that orders as it does.
            let instant = |time: DateTime<Utc>| {
                let nanoseconds = Some(i128::from(time.timestamp_subsec_nanos())).filter(|count| *count < SECOND)?;
                Some(Self::Instant(SECOND * i128::from(time.timestamp()) + nanoseconds))
            };
            known!(NaiveDate: |date| Some(Self::Date(date.to_epoch_days())));
            known!(NaiveDateTime: |time| instant(time.and_utc()));
            known!(DateTime<Utc>: |time| instant(*time));
            known!(TimestampMillis: |time| Some(Self::Instant(1_000_000 * i128::from(time.0))));
            known!(TimestampMicros: |time| Some(Self::Instant(1_000 * i128::from(time.0))));
            known!(TimestampNanos: |time| Some(Self::Instant(time.0.into())));
        }
        None
    }
}

// What a lambda's expansion calls. A witness gives the type that the field reads as.

pub fn anything() -> Term {
    Term::Anything
}

pub fn all<const N: usize>(terms: [Term; N]) -> Term {
    Term::All(terms.into())
}

pub fn any<const N: usize>(terms: [Term; N]) -> Term {
    Term::Any(terms.into())
}

pub fn compare<F, C: ?Sized>(_: PhantomData<F>, path: &'static str, comparison: Comparison, value: &C) -> Term {
    fn compare(field: Erased<'_>, path: &'static str, comparison: Comparison, value: Erased<'_>) -> Term {
        let constant = Constant::of(field).and(Constant::of(value)).flatten();
        constant.map_or(Term::Anything, |constant| Term::Compare(path, comparison, constant))
    }
    compare(Erased::of_type::<F>(), path, comparison, Erased::of(value))
}

/// `$x.is_some()` or `$x.is_none()`. A type of the user's may have methods of those names too.
pub fn presence<F>(_: PhantomData<F>, path: &'static str, is_some: bool) -> Term {
    match core::any::type_name::<F>().trim_start_matches('&').starts_with("core::option::Option<") {
        true => Term::Compare(path, if is_some { Comparison::Greater } else { Comparison::Equal }, Constant::Missing),
        false => Term::Anything,
    }
}

pub fn starts_with<F, C>(_: PhantomData<F>, path: &'static str, start: &C) -> Term {
    let start = Erased::of(start);
    let letter = start.find_plain::<char>().flatten().flatten().map(|letter| String::from(*letter));
    let text = letter.or_else(|| start.find_text().flatten().flatten().map(String::from));
    let is_text = crate::kernels::cast::is::<F, &str>();
    text.filter(|_| is_text).map_or(Term::Anything, |text| Term::StartsWith(path, text))
}
