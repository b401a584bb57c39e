//! The field types that Arrow can hold, and what nulls mean for each.

use super::columns::{Nullable, Prepared};
use super::error::Error;
use alloc::vec::Vec;
use arrow_array::cast::AsArray;
use arrow_array::{AnyDictionaryArray, Array, ArrayRef, BooleanArray, UInt64Array, new_null_array};
use arrow_buffer::NullBuffer;
use arrow_schema::{DataType, Field};
use arrow_select::{filter::filter, take::take};

/// A type that a field can have in Arrow and in files, alone or in an `Option`. Get it for a type of
/// your own from [`#[derive(Value)]`](macro@super::Value), and do not implement it by hand.
///
/// | field | reads | is written as |
/// | --- | --- | --- |
/// | `bool` | Boolean | Boolean |
/// | `i8` to `i64`, `u8` to `u64`, `f16`, `f32`, `f64` | any number that it holds exactly; `f64` also the nearest to a decimal | its own type |
/// | `usize`, `isize`, `i128` | any number that it holds exactly | UInt64, Int64, Decimal |
/// | [`Decimal<SCALE>`](super::Decimal) | any number that it holds exactly | Decimal128 |
/// | `String`, `Box<str>`, `Arc<str>` | text in every layout, and binary that is valid UTF-8 | Utf8 |
/// | `Vec<u8>`, `[u8; N]` | binary and text in every layout, and lists of `u8` | Binary |
/// | `Vec<T>`, `[T; N]` | lists in every layout | List |
/// | a struct that derives `Record` and `Clone` | Struct, by name | Struct |
/// | `NaiveDate` | Date, and a Timestamp at midnight | Date32 |
/// | `NaiveTime`, `TimeDelta`, `Duration` | Time, Duration | the same |
/// | `NaiveDateTime` | Timestamp without a zone, and Date | Timestamp |
/// | `DateTime<Utc>`, `DateTime<FixedOffset>` | Timestamp with a zone | Timestamp with a zone |
/// | [`TimestampMicros`](super::TimestampMicros) and its siblings | any Timestamp | Timestamp in that unit |
/// | `Uuid` (feature `uuid`) | 16 bytes, or text | FixedSizeBinary |
///
/// Each also reads a dictionary of those values. Times are written in microseconds, or in
/// nanoseconds if a value in the column needs them. A leap second cannot be written.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no Arrow type",
    note = "`pf::arrow::Value` lists the field types; leave other fields out with `propsel`",
    note = "for an enum or a type of your own, add `#[derive(pf::arrow::Value)]`; to read text, use `String`"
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
    /// How its column is marked, and how it is read from text.
    #[doc(hidden)]
    const MEANING: Meaning = Meaning::Plain;
    /// Gets nulls only if `Optional` is `Nullable`, and then passes over them.
    #[doc(hidden)]
    fn column(array: &ArrayRef) -> Result<Self::Column, Error>;
    #[doc(hidden)]
    fn array(values: Vec<Self>) -> Result<ArrayRef, Error>;
    /// The values of an array with no nulls.
    #[doc(hidden)]
    fn values(array: &ArrayRef) -> Result<Vec<Self>, Error> {
        Ok(Self::check(array)?.into_vec(array.len()))
    }
    /// The array for [`Form::Compact`].
    #[doc(hidden)]
    fn compact(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Self::array(values)
    }
}

/// What a type's Arrow type does not tell of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Plain,
    /// Any text at all, so that its arrays need no conversion.
    Text,
    Uuid,
    /// A timestamp that keeps the offset of each value.
    Offset,
    /// A timestamp in one unit, with or without a zone.
    Count,
    /// An integer, though it is stored as a decimal.
    Whole,
}

/// Whom an array is built for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Other programs: the types that [`Value`] lists.
    Portable,
    /// A [`Batch`](super::Batch): text as views, and the offset of each time.
    Compact,
}

impl Form {
    fn array<T: Value>(self, values: Vec<T>) -> Result<ArrayRef, Error> {
        match self {
            Self::Portable => T::array(values),
            Self::Compact => T::compact(values),
        }
    }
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
    note = "for an enum or a type of your own, add `#[derive(pf::arrow::Value)]`; to read text, use `String`"
)]
pub trait Cell: Clone + Send + Sync + 'static {
    type Checked: Prepared<Self>;
    const NULLABLE: bool;
    const BYTES: Option<ByteCasts<Self>>;
    const MEANS: Meaning;
    fn check(array: &ArrayRef) -> Result<Self::Checked, Error>;
    fn build_as(values: Vec<Self>, form: Form) -> Result<ArrayRef, Error>;

    fn build(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Self::build_as(values, Form::Portable)
    }

    /// One type for all its arrays, whatever their values. [`conform`](super::retype::conform) gives it to them.
    fn steady_type() -> DataType {
        let data_type = Self::build(Vec::new()).map_or(DataType::Null, |array| array.data_type().clone());
        if Self::MEANS == Meaning::Count { data_type } else { super::retype::finest(&data_type) }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Value> Cell for T {
    type Checked = T::Column;
    const NULLABLE: bool = false;
    const BYTES: Option<ByteCasts<T>> = T::AS_BYTES;
    const MEANS: Meaning = T::MEANING;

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

    fn build_as(values: Vec<T>, form: Form) -> Result<ArrayRef, Error> {
        form.array(values)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Value> Cell for Option<T> {
    type Checked = T::Optional;
    const NULLABLE: bool = true;
    const BYTES: Option<ByteCasts<Self>> = None;
    const MEANS: Meaning = T::MEANING;

    fn check(array: &ArrayRef) -> Result<T::Optional, Error> {
        let read = |array: &ArrayRef| plain::<T>(array).and_then(|array| T::Optional::new(&array, nulls_of(&array)));
        // Writers give a column of nothing but nulls any type.
        read(array).or_else(|error| match !array.is_empty() && array.logical_null_count() == array.len() {
            true => read(&new_null_array(&DataType::Null, array.len())),
            false => Err(error),
        })
    }

    fn build_as(values: Vec<Self>, form: Form) -> Result<ArrayRef, Error> {
        let valid: NullBuffer = values.iter().map(Option::is_some).collect();
        spread_out(form.array(values.into_iter().flatten().collect()), &valid)
    }
}

/// Puts nulls between the values that are present.
pub fn spread_out(present: Result<ArrayRef, Error>, valid: &NullBuffer) -> Result<ArrayRef, Error> {
    let present = present.map_err(|error| error.map_row(|at| valid.valid_indices().nth(at).unwrap_or(at)))?;
    if valid.null_count() == 0 {
        return Ok(present);
    } else if present.is_empty() {
        return Ok(new_null_array(present.data_type(), valid.len()));
    }
    let mut places: Vec<u64> = alloc::vec![0; valid.len()];
    valid.valid_indices().zip(0..).for_each(|(row, place)| places[row] = place);
    take(&present, &UInt64Array::new(places.into(), Some(valid.clone())), None).map_err(Error::of_arrow)
}

/// A field that can be written: a [`Cell`], or a borrow that a lambda gave.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no Arrow type",
    note = "`pf::arrow::Value` lists the field types; leave other fields out with `propsel`",
    note = "for an enum or a type of your own, add `#[derive(pf::arrow::Value)]`"
)]
pub trait Storable: Sized {
    type Owned: Cell;
    fn store(values: Vec<Self>, form: Form) -> Result<ArrayRef, Error>;
}

#[diagnostic::do_not_recommend]
impl<T: Cell> Storable for T {
    type Owned = T;
    fn store(values: Vec<T>, form: Form) -> Result<ArrayRef, Error> {
        T::build_as(values, form)
    }
}

/// The field of a column of `T`.
pub fn field_of<T: Cell>(name: &str, array: &dyn Array) -> Field {
    field_with(name, array, T::NULLABLE, T::MEANS)
}

pub fn field_with(name: &str, array: &dyn Array, nullable: bool, meaning: Meaning) -> Field {
    let mut field = Field::new(name, array.data_type().clone(), nullable);
    if meaning == Meaning::Uuid && *array.data_type() == DataType::FixedSizeBinary(16) {
        field.metadata_mut().insert(arrow_schema::extension::EXTENSION_TYPE_NAME_KEY.into(), UUID_EXTENSION.into());
    }
    field
}

pub const UUID_EXTENSION: &str = "arrow.uuid";

pub fn nulls_of(array: &dyn Array) -> Option<NullBuffer> {
    array.logical_nulls().filter(|nulls| nulls.null_count() > 0)
}

/// Gives a column of nothing but nulls a type, and spells out a dictionary that `T` does not read.
fn plain<T: Value>(array: &ArrayRef) -> Result<ArrayRef, Error> {
    match array.as_any_dictionary_opt() {
        _ if *array.data_type() == DataType::Null => Ok(new_null_array(T::array(Vec::new())?.data_type(), array.len())),
        Some(dictionary) if !T::READS_DICTIONARIES || *dictionary.values().data_type() == DataType::Null => {
            plain::<T>(&spell_out(dictionary)?)
        }
        _ => Ok(array.clone()),
    }
}

pub fn spell_out(dictionary: &dyn AnyDictionaryArray) -> Result<ArrayRef, Error> {
    match dictionary.values().is_empty() {
        true => Ok(new_null_array(dictionary.values().data_type(), dictionary.len())),
        false => take(dictionary.values(), dictionary.keys(), None).map_err(Error::of_arrow),
    }
}
