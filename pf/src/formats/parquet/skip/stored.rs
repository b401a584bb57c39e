//! Between the bytes that statistics hold and the values of a field.

use crate::arrow::leaf::Leaf;
use crate::formats::parquet::file::ParquetFile;
use crate::formats::parquet::pages::index::Extremes;
use crate::lambda::term::Constant;
use crate::scan::condition::{Bounds, Test, constants};
use alloc::{sync::Arc, vec, vec::Vec};
use arrow_array::*;
use arrow_schema::{DataType, TimeUnit};
use parquet::basic::{ColumnOrder, SortOrder, Type};
use parquet::file::metadata::ColumnChunkMetaData;

/// A leaf that is one column with one value a row, in one row group.
pub struct StoredColumn<'f> {
    pub leaf: &'f Leaf,
    pub chunk: &'f ColumnChunkMetaData,
    pub data_type: &'f DataType,
    /// Whether its writer compared values as their type orders them, and whether a signed comparison does that.
    is_ordered: bool,
    is_signed: bool,
}

impl<'f> StoredColumn<'f> {
    pub fn of(input: &'f ParquetFile, group: usize, leaf: usize) -> Option<Self> {
        let (column, data_type) = input.bindings[leaf].as_ref()?.flat_column()?;
        let chunk = input.footer.row_group(group).column(column);
        let is_signed = match chunk.column_type() {
            Type::BOOLEAN | Type::FLOAT | Type::DOUBLE => true,
            Type::INT32 | Type::INT64 => chunk.column_descr().sort_order() == SortOrder::SIGNED,
            _ => false,
        };
        let orders = input.footer.file_metadata().column_orders();
        let is_ordered = match orders.and_then(|orders| orders.get(column)) {
            // Before Arrow 4, this writer compared the bytes of decimals wrongly.
            _ if data_type.is_decimal() && input.is_written_by("parquet-cpp version") => is_signed,
            Some(ColumnOrder::TYPE_DEFINED_ORDER(order)) => *order != SortOrder::UNDEFINED,
            // The total order of floats, which agrees with the usual one where there is no NaN.
            Some(ColumnOrder::UNKNOWN) => data_type.is_floating(),
            _ => is_signed,
        };
        let column = Self { leaf: &input.leaves[leaf], chunk, data_type, is_ordered, is_signed };
        (!input.marks_missing_times(data_type)).then_some(column)
    }

    /// Those of the whole chunk.
    pub fn extremes(&self) -> Extremes<'f> {
        let statistics = self.chunk.statistics();
        let nulls = statistics.and_then(|it| it.null_count_opt()).or(self.is_required().then_some(0));
        let usable = statistics.filter(|it| self.is_ordered && (self.is_signed || !it.is_min_max_deprecated()));
        let (least, greatest) = (usable.and_then(|it| it.min_bytes_opt()), usable.and_then(|it| it.max_bytes_opt()));
        Extremes { least, greatest, nulls, is_all_null: nulls == Some(self.chunk.num_values() as u64) }
    }

    /// Whether the statistics leave room for a null or show a value that the field cannot hold. That
    /// is an error, which skipping must not hide.
    pub fn may_be_unfit(&self) -> bool {
        let Extremes { least, greatest, nulls, .. } = self.extremes();
        let ends = self.array(&[least, greatest]).filter(|ends| ends.null_count() == 0);
        (nulls != Some(0) && !self.leaf.nullable) || ends.is_some_and(|ends| self.leaf.load(ends).is_err())
    }

    fn is_required(&self) -> bool {
        self.chunk.column_descr().max_def_level() == 0
    }

    /// For each run of rows, whether one of them may pass the test.
    pub fn may_pass(&self, test: &Test, runs: &[Extremes<'_>]) -> Vec<bool> {
        let ends: Vec<_> = runs.iter().flat_map(|run| [run.least, run.greatest]).collect();
        let mut ends = match self.array(&ends).filter(|_| self.is_ordered) {
            Some(array) => constants(self.leaf, &array),
            None => vec![None; ends.len()],
        }
        .into_iter();
        let passes = |run: &Extremes<'_>| {
            let (least, greatest) = (ends.next().flatten(), ends.next().flatten());
            let may_have_nulls = run.nulls != Some(0) && !self.is_required();
            let may_have_values = !run.is_all_null || self.is_required();
            test.may_pass(&Bounds::new(least.zip(greatest), may_have_nulls, may_have_values), self.leaf.nullable)
        };
        runs.iter().map(passes).collect()
    }

    /// Plain values as an array that the leaf reads. One that is cut short, as statistics may be, is null.
    pub fn array(&self, values: &[Option<&[u8]>]) -> Option<ArrayRef> {
        use DataType::*;
        let each = values.iter().copied();
        macro_rules! numbers {
            ($array:ty, $number:ty) => {
                each.map(|bytes| Some(<$number>::from_le_bytes(bytes?.try_into().ok()?))).collect::<$array>()
            };
        }
        let retyped = |array: &dyn Array| {
            array.to_data().into_builder().data_type(self.data_type.clone()).build().ok().map(make_array)
        };
        let decimals = |digits: Decimal128Array| {
            let (Decimal32(_, scale) | Decimal64(_, scale) | Decimal128(_, scale)) = self.data_type else {
                return None;
            };
            Some(Arc::new(digits.with_precision_and_scale(38, *scale).ok()?) as ArrayRef)
        };
        Some(match (self.chunk.column_type(), self.data_type) {
            (Type::BOOLEAN, Boolean) => {
                Arc::new(each.map(|bytes| Some(*bytes?.first()? != 0)).collect::<BooleanArray>())
            }
            (Type::INT32, Int8 | Int16 | Int32) => Arc::new(numbers!(Int32Array, i32)),
            (Type::INT32, UInt8 | UInt16 | UInt32) => Arc::new(numbers!(UInt32Array, u32)),
            (Type::INT32, Date32) => Arc::new(numbers!(Date32Array, i32)),
            (Type::INT64, Int64 | UInt64 | Timestamp(..)) => retyped(&numbers!(Int64Array, i64))?,
            (Type::FLOAT, Float32) => Arc::new(numbers!(Float32Array, f32)),
            (Type::DOUBLE, Float64) => Arc::new(numbers!(Float64Array, f64)),
            (Type::BYTE_ARRAY, Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView) => {
                Arc::new(each.map(|bytes| str::from_utf8(bytes?).ok()).collect::<StringArray>())
            }
            (Type::INT32, _) => decimals(numbers!(Int32Array, i32).unary(i128::from))?,
            (Type::INT64, _) => decimals(numbers!(Int64Array, i64).unary(i128::from))?,
            (Type::FIXED_LEN_BYTE_ARRAY, _) => {
                let width = self.chunk.column_descr().type_length() as usize;
                decimals(each.map(|bytes| big_endian(bytes.filter(|bytes| bytes.len() == width)?)).collect())?
            }
            _ => return None,
        })
    }

    /// The only plain bytes that read as this value of the field.
    pub fn bytes(&self, constant: &Constant) -> Option<Vec<u8>> {
        let integer = |number: i128| match self.chunk.column_type() {
            Type::INT32 => Some((number as i32).to_le_bytes().to_vec()),
            Type::INT64 => Some((number as i64).to_le_bytes().to_vec()),
            Type::FIXED_LEN_BYTE_ARRAY => {
                let spare = 16_usize.checked_sub(self.chunk.column_descr().type_length() as usize)?;
                Some(number.to_be_bytes()[spare..].to_vec())
            }
            _ => None,
        };
        let bytes = match (constant, self.data_type) {
            (Constant::Integer(number) | Constant::Decimal(number, _), _) => integer(*number)?,
            (Constant::Date(days), DataType::Date32) => integer((*days).into())?,
            (Constant::Instant(count), DataType::Timestamp(unit, _)) => integer(match unit {
                TimeUnit::Second => count / 1_000_000_000,
                TimeUnit::Millisecond => count / 1_000_000,
                TimeUnit::Microsecond => count / 1_000,
                TimeUnit::Nanosecond => *count,
            })?,
            // Zero has two spellings.
            (Constant::Float(number), DataType::Float32) if *number != 0.0 => (*number as f32).to_le_bytes().to_vec(),
            (Constant::Float(number), DataType::Float64) if *number != 0.0 => number.to_le_bytes().to_vec(),
            (Constant::Text(text), _) => text.as_bytes().to_vec(),
            _ => return None,
        };
        // That was a guess, since the field's type need not be the stored one.
        (constants(self.leaf, &self.array(&[Some(&bytes)])?)[0].as_ref() == Some(constant)).then_some(bytes)
    }
}

fn big_endian(bytes: &[u8]) -> Option<i128> {
    let sign = i128::from(*bytes.first()? as i8 >> 7);
    (bytes.len() <= 16).then(|| bytes.iter().fold(sign, |number, byte| number << 8 | i128::from(*byte)))
}
