//! Values from text as people and programs spell them: the cells of a CSV file, and the names of
//! partitions. What could be read in two ways is refused, with the way to settle it.

mod numbers;
mod times;

#[cfg(feature = "csv")]
pub use numbers::{is_number, mark_shown};

use super::error::{Error, ErrorKind, quoted};
use super::leaf::Leaf;
use super::time::nanoseconds_in;
use super::value::{Cell, Form, Meaning, spread_out};
use alloc::{borrow::Cow, format, sync::Arc, vec::Vec};
use arrow_array::types::*;
use arrow_array::{ArrayRef, BooleanArray, PrimitiveArray, StringViewArray};
use arrow_buffer::{BooleanBuffer, NullBuffer};
use arrow_schema::DataType;
use half::f16;

/// What is known of the way that one file spells numbers and dates.
#[derive(Clone, Copy, Debug)]
pub struct Conventions {
    /// The mark that `1.234` or `1,234` may be taken to have before a fraction.
    pub decimal_mark: Option<u8>,
    /// Whether the user gave that mark, so that the other one groups thousands.
    pub is_mark_certain: bool,
    /// Whether `03/04/2024` is in April.
    pub day_first: Option<bool>,
}

impl Default for Conventions {
    fn default() -> Self {
        Self { decimal_mark: Some(b'.'), is_mark_certain: false, day_first: None }
    }
}

/// Why a text was refused, or what would fix that. It may be empty.
type Refusal = Cow<'static, str>;

/// How a leaf is read from text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Text,
    Number,
    /// A boolean, a time or a UUID.
    Other,
}

/// `None` for a list or a struct, which text does not hold.
pub fn syntax(leaf: &Leaf) -> Option<Syntax> {
    match leaf.data_type() {
        DataType::Utf8 | DataType::Binary | DataType::Dictionary(..) => Some(Syntax::Text),
        other if other.is_nested() => None,
        other => Some(if other.is_numeric() { Syntax::Number } else { Syntax::Other }),
    }
}

/// An array that the leaf can load. Its nulls are not checked.
pub fn column(leaf: &Leaf, cells: &[Option<&str>], conventions: &Conventions) -> Result<ArrayRef, Error> {
    let (reader, data_type) = (CellReader { leaf, cells }, leaf.data_type());
    if leaf.format.is_some() && (!data_type.is_temporal() || matches!(data_type, DataType::Duration(_))) {
        let cause = format!("`#[pf(format)]` is for dates and times, and this field is `{}`", (leaf.type_name)());
        return Err(Error::new(ErrorKind::WrongType, cause));
    }
    macro_rules! integers {
        ($arrow:ty) => {
            reader.plain::<$arrow>(&data_type, |text| numbers::integer(text, conventions))
        };
    }
    let moment = |text: &str| times::moment(text, leaf.format, conventions);
    match data_type {
        DataType::Int8 => integers!(Int8Type),
        DataType::Int16 => integers!(Int16Type),
        DataType::Int32 => integers!(Int32Type),
        DataType::Int64 => integers!(Int64Type),
        DataType::UInt8 => integers!(UInt8Type),
        DataType::UInt16 => integers!(UInt16Type),
        DataType::UInt32 => integers!(UInt32Type),
        DataType::UInt64 => integers!(UInt64Type),
        DataType::Float64 => reader.plain::<Float64Type>(&data_type, |text| numbers::float::<f64>(text, conventions)),
        DataType::Float32 => reader.plain::<Float32Type>(&data_type, |text| numbers::float::<f32>(text, conventions)),
        DataType::Float16 => reader.plain::<Float16Type>(&data_type, |text| numbers::float::<f16>(text, conventions)),
        DataType::Decimal128(..) if leaf.meaning == Meaning::Whole => {
            reader.built::<i128>(|text| numbers::integer(text, conventions))
        }
        DataType::Decimal128(_, scale) => {
            reader.plain::<Decimal128Type>(&data_type, |text| numbers::decimal(text, scale.into(), conventions))
        }
        DataType::Boolean => {
            let flags: BooleanBuffer = reader.each(boolean)?.into();
            Ok(Arc::new(BooleanArray::new(flags, reader.nulls())))
        }
        DataType::Date32 => reader.built(|text| moment(text)?.date()),
        DataType::Time64(_) => reader.built(|text| times::clock(text, leaf.format)),
        DataType::Duration(_) => reader.built(times::duration),
        DataType::Timestamp(unit, _) if leaf.meaning == Meaning::Count => {
            let counts =
                reader.plain::<Int64Type>(&DataType::Int64, |text| moment(text)?.count(nanoseconds_in(unit)))?;
            let counts = counts.to_data().into_builder().data_type(data_type).build();
            Ok(arrow_array::make_array(counts.map_err(Error::of_arrow)?))
        }
        DataType::Timestamp(_, None) => reader.built(|text| moment(text)?.naive()),
        DataType::Timestamp(..) if leaf.meaning == Meaning::Offset => reader.built(|text| moment(text)?.zoned()),
        DataType::Timestamp(..) => reader.built(|text| moment(text)?.zoned().map(|time| time.to_utc())),
        _ if syntax(leaf).is_some() => Ok(Arc::new(cells.iter().copied().collect::<StringViewArray>())),
        _ => Err(unspellable(leaf)),
    }
}

pub fn unspellable(leaf: &Leaf) -> Error {
    let fix = "leave this field out, or mark a record `#[pf(nested)]` to give each of its fields a column";
    Error::new(ErrorKind::WrongType, format!("text cannot hold a `{}`; {fix}", (leaf.type_name)()))
}

struct CellReader<'a> {
    leaf: &'a Leaf,
    cells: &'a [Option<&'a str>],
}

impl CellReader<'_> {
    /// A missing cell gives the default.
    #[inline]
    fn each<T: Default>(&self, read: impl Fn(&str) -> Result<T, Refusal>) -> Result<Vec<T>, Error> {
        let mut values: Vec<T> = Vec::with_capacity(self.cells.len());
        for (row, cell) in self.cells.iter().enumerate() {
            values.push(cell.map_or_else(|| Ok(T::default()), &read).map_err(|why| self.refuse(row, &why))?);
        }
        Ok(values)
    }

    #[cold]
    fn refuse(&self, row: usize, why: &str) -> Error {
        let (expected, found) = ((self.leaf.type_name)(), quoted(self.cells[row].unwrap_or_default()));
        let why = if why.is_empty() { "correct the value, or declare the field as `String`" } else { why };
        Error::new(ErrorKind::InvalidValue, format!("expected `{expected}`, found {found}; {why}")).at_row(row)
    }

    fn nulls(&self) -> Option<NullBuffer> {
        let valid = || BooleanBuffer::collect_bool(self.cells.len(), |row| self.cells[row].is_some());
        self.cells.contains(&None).then(|| NullBuffer::new(valid()))
    }

    /// Values that Arrow holds as they are.
    #[inline]
    fn plain<A: ArrowPrimitiveType>(
        &self,
        data_type: &DataType,
        read: impl Fn(&str) -> Result<A::Native, Refusal>,
    ) -> Result<ArrayRef, Error> {
        Ok(Arc::new(PrimitiveArray::<A>::new(self.each(read)?.into(), self.nulls()).with_data_type(data_type.clone())))
    }

    /// Values whose Arrow type depends on them all.
    fn built<T: Cell>(&self, read: impl Fn(&str) -> Result<T, Refusal>) -> Result<ArrayRef, Error> {
        let present = self.each(|text| read(text).map(Some))?.into_iter().flatten().collect();
        let array = T::build_as(present, Form::Compact);
        match self.nulls() {
            Some(valid) => spread_out(array, &valid),
            None => array,
        }
    }
}

fn boolean(text: &str) -> Result<bool, Refusal> {
    let is_among = |words: [&str; 5]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_among(["true", "t", "1", "yes", "y"]) {
        Ok(true)
    } else if is_among(["false", "f", "0", "no", "n"]) {
        Ok(false)
    } else {
        Err("write true or false, yes or no, or 1 or 0".into())
    }
}
