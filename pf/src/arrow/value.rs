//! The field types that Arrow can hold, and what nulls mean for each.

use super::columns::{Nullable, Prepared};
use super::error::Error;
use alloc::vec::Vec;
use arrow_array::cast::AsArray;
use arrow_array::{AnyDictionaryArray, Array, ArrayRef, BooleanArray, UInt64Array, new_null_array};
use arrow_buffer::NullBuffer;
use arrow_schema::DataType;
use arrow_select::{filter::filter, take::take};

/// A type that a field can have in Arrow and Parquet, alone or in an `Option`. It is sealed.
///
/// | field | reads | is written as |
/// | --- | --- | --- |
/// | `bool` | Boolean | Boolean |
/// | `i8` to `i64`, `u8` to `u64`, `f16`, `f32`, `f64` | its own type, and any that widens without loss | its own type |
/// | `usize`, `isize` | what `u64` and `i64` read | UInt64, Int64 |
/// | `String` | text in every layout, and binary that is valid UTF-8 | Utf8 |
/// | `Vec<u8>`, `[u8; N]` | binary and text in every layout, and lists of `u8` | Binary |
/// | `Vec<T>`, `[T; N]` | lists in every layout | List |
/// | a struct that derives `Record` and `Clone` | Struct, by name | Struct |
/// | `NaiveDate`, `NaiveTime`, `TimeDelta`, `Duration` | Date, Time, Duration | the same |
/// | `NaiveDateTime`, `DateTime<Utc>` | Timestamp without and with a zone | the same |
/// | [`TimestampMicros`](super::TimestampMicros) and its siblings | any Timestamp | Timestamp in that unit |
/// | [`Decimal<SCALE>`](super::Decimal) | Decimal of any width with at most that scale | Decimal128 |
///
/// Each also reads a dictionary of those values. Times are written in microseconds, or in
/// nanoseconds if a value in the column needs them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no Arrow type",
    note = "`pf::arrow::Value` lists the field types; leave other fields out with `propsel`",
    note = "for a `&str`, make a `String` with `.to_owned()`; for an enum, give its name or its number"
)]
pub trait Value: Clone + Send + Sync + 'static {
    #[doc(hidden)]
    type Column: Prepared<Self>;
    #[doc(hidden)]
    type Optional: OptionColumn<Self>;
    /// Whether `column` takes a dictionary as it is.
    #[doc(hidden)]
    const READS_DICTIONARIES: bool = false;
    /// Present for `u8`, whose lists are binary.
    #[doc(hidden)]
    const AS_BYTES: Option<ByteCasts<Self>> = None;
    /// Gets nulls only if `Optional` is `Nullable`, and then passes over them.
    #[doc(hidden)]
    fn column(array: &ArrayRef) -> Result<Self::Column, Error>;
    #[doc(hidden)]
    fn array(values: Vec<Self>) -> Result<ArrayRef, Error>;
}

/// The identity, from and to bytes.
pub struct ByteCasts<T>(pub fn(&[u8]) -> &[T], pub fn(&[T]) -> &[u8]);

/// A column of `Option<T>`.
pub trait OptionColumn<T>: Prepared<Option<T>> {
    fn new(array: &ArrayRef, nulls: Option<NullBuffer>) -> Result<Self, Error>;
}

impl<T: Value<Column = C>, C: Prepared<T>> OptionColumn<T> for Nullable<C> {
    fn new(array: &ArrayRef, nulls: Option<NullBuffer>) -> Result<Self, Error> {
        Ok(Self { column: T::column(array)?, nulls })
    }
}

impl<T: Value> OptionColumn<T> for Vec<Option<T>> {
    fn new(array: &ArrayRef, nulls: Option<NullBuffer>) -> Result<Self, Error> {
        let Some(nulls) = nulls else {
            return Ok(T::column(array)?.into_vec(array.len()).into_iter().map(Some).collect());
        };
        let present: ArrayRef = filter(array, &BooleanArray::from(nulls.inner().clone())).map_err(Error::of_arrow)?;
        let renumber = |error: Error| error.map_row(|at| nulls.valid_indices().nth(at).unwrap_or(at));
        let mut values: alloc::vec::IntoIter<T> =
            T::column(&present).map_err(renumber)?.into_vec(present.len()).into_iter();
        Ok(nulls.iter().map(|is_valid| if is_valid { values.next() } else { None }).collect())
    }
}

/// A [`Value`], or an `Option` of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no Arrow type",
    note = "`pf::arrow::Value` lists the field types; leave other fields out with `propsel`",
    note = "for a `&str`, make a `String` with `.to_owned()`; for an enum, give its name or its number"
)]
pub trait Cell: Clone + Send + Sync + 'static {
    type Checked: Prepared<Self>;
    const NULLABLE: bool;
    const BYTES: Option<ByteCasts<Self>>;
    fn check(array: &ArrayRef) -> Result<Self::Checked, Error>;
    fn build(values: Vec<Self>) -> Result<ArrayRef, Error>;
}

#[diagnostic::do_not_recommend]
impl<T: Value> Cell for T {
    type Checked = T::Column;
    const NULLABLE: bool = false;
    const BYTES: Option<ByteCasts<T>> = T::AS_BYTES;

    fn check(array: &ArrayRef) -> Result<T::Column, Error> {
        let array: ArrayRef = plain::<T>(array)?;
        let first_null = |nulls: NullBuffer| -> Option<usize> { nulls.iter().position(|is_valid| !is_valid) };
        if let Some(row) = nulls_of(&array).and_then(first_null) {
            // A wrong type is the greater fault.
            T::column(&array.slice(0, 0))?;
            return Err(Error::null::<T>(row));
        }
        T::column(&array)
    }

    fn build(values: Vec<T>) -> Result<ArrayRef, Error> {
        T::array(values)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Value> Cell for Option<T> {
    type Checked = T::Optional;
    const NULLABLE: bool = true;
    const BYTES: Option<ByteCasts<Self>> = None;

    fn check(array: &ArrayRef) -> Result<T::Optional, Error> {
        let array: ArrayRef = plain::<T>(array)?;
        T::Optional::new(&array, nulls_of(&array))
    }

    fn build(values: Vec<Self>) -> Result<ArrayRef, Error> {
        let mut count: u64 = 0;
        let mut next = |_: &T| -> u64 {
            count += 1;
            count - 1
        };
        let places: UInt64Array = values.iter().map(|value| value.as_ref().map(&mut next)).collect();
        let row_of = |at: usize| places.iter().position(|place| place == Some(at as u64)).unwrap_or(at);
        let present: ArrayRef =
            T::array(values.into_iter().flatten().collect()).map_err(|error| error.map_row(row_of))?;
        match present.len() {
            len if len == places.len() => Ok(present),
            0 => Ok(new_null_array(present.data_type(), places.len())),
            _ => take(&present, &places, None).map_err(Error::of_arrow),
        }
    }
}

pub fn nulls_of(array: &dyn Array) -> Option<NullBuffer> {
    array.logical_nulls().filter(|nulls| nulls.null_count() > 0)
}

/// Gives a column of nothing but nulls a type, and spells out a dictionary that `T` does not read.
fn plain<T: Value>(array: &ArrayRef) -> Result<ArrayRef, Error> {
    match array.as_any_dictionary_opt() {
        _ if *array.data_type() == DataType::Null => Ok(new_null_array(T::array(Vec::new())?.data_type(), array.len())),
        Some(dictionary) if !T::READS_DICTIONARIES => plain::<T>(&spell_out(dictionary)?),
        _ => Ok(array.clone()),
    }
}

pub fn spell_out(dictionary: &dyn AnyDictionaryArray) -> Result<ArrayRef, Error> {
    match dictionary.values().is_empty() {
        true => Ok(new_null_array(dictionary.values().data_type(), dictionary.len())),
        false => take(dictionary.values(), dictionary.keys(), None).map_err(Error::of_arrow),
    }
}
