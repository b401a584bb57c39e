//! Decodes one leaf of one row group, for some of its rows.

mod hybrid;
mod numbers;

use super::dataset::{Dataset, Group};
use super::file::{CountedFile, guarded};
use super::{Error, ErrorKind};
use crate::arrow::leaf::Leaf;
use crate::kernels::rows::Rows;
use alloc::{boxed::Box, format, string::ToString, vec, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::{TimestampMicrosecondType, TimestampNanosecondType, UInt32Type, UInt64Type};
use arrow_array::{Array, ArrayRef, RecordBatch, make_array};
use arrow_buffer::{BooleanBuffer, Buffer};
use numbers::NumberDecoder;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder, RowSelection,
};
use parquet::file::metadata::ColumnChunkMetaData;

/// Rows that are decoded at a time. A few columns of them fit the second cache.
pub const BATCH: usize = 8192;

pub enum Decoder {
    Narrow(Box<NumberDecoder<UInt32Type>>),
    Wide(Box<NumberDecoder<UInt64Type>>),
    /// For INT96, the second reads the same values in nanoseconds.
    General(Box<(ParquetRecordBatchReader, Option<ParquetRecordBatchReader>)>),
}

const CANNOT: &str = "cannot decode it";

impl Decoder {
    /// `rows` is all of the group's rows, or an exact mask. An error names no column.
    pub fn new(dataset: &Dataset, group: &Group, file: &CountedFile, leaf: usize, rows: &Rows) -> Result<Self, Error> {
        let part = &dataset.parts[group.part];
        if let ([column], [name]) = (&part.columns[leaf][..], &dataset.leaves[leaf].path[..])
            && let Ok(field) = part.footer.schema().field_with_name(name)
        {
            let column: &ColumnChunkMetaData = part.row_groups()[group.index].column(*column);
            let (data_type, rows) = (field.data_type().clone(), (group.rows.len(), rows));
            match numbers::width(column, &data_type) {
                Some(4) => {
                    return guarded(CANNOT, || NumberDecoder::new(file.clone(), column, data_type, rows))
                        .map(Box::new)
                        .map(Self::Narrow);
                }
                Some(_) => {
                    return guarded(CANNOT, || NumberDecoder::new(file.clone(), column, data_type, rows))
                        .map(Box::new)
                        .map(Self::Wide);
                }
                None => {}
            }
        }
        let open = |footer: &ArrowReaderMetadata| -> Result<ParquetRecordBatchReader, Error> {
            let mut builder: ParquetRecordBatchReaderBuilder<CountedFile> =
                ParquetRecordBatchReaderBuilder::new_with_metadata(file.clone(), footer.clone())
                    .with_row_groups(vec![group.index])
                    .with_projection(ProjectionMask::leaves(
                        footer.parquet_schema(),
                        part.columns[leaf].iter().copied(),
                    ))
                    .with_batch_size(BATCH);
            if let Rows::Masked(words, _) = rows {
                builder = builder.with_row_selection(RowSelection::from_boolean_buffer(bits(words, group.rows.len())));
            }
            guarded(CANNOT, || builder.build())
        };
        let fine_reader: Option<ParquetRecordBatchReader> =
            part.has_int96(leaf).then(|| open(&part.fine_footer)).transpose()?;
        Ok(Self::General(Box::new((open(&part.footer)?, fine_reader))))
    }

    /// The next `len` values. An error names no column, and its row counts from these values.
    pub fn next(&mut self, leaf: &Leaf, len: usize) -> Result<ArrayRef, Error> {
        let (reader, fine_reader): &mut (ParquetRecordBatchReader, Option<ParquetRecordBatchReader>) = match self {
            Self::Narrow(numbers) => return guarded(CANNOT, || numbers.next(len)),
            Self::Wide(numbers) => return guarded(CANNOT, || numbers.next(len)),
            Self::General(readers) => readers,
        };
        let array: ArrayRef = read(reader, leaf, len)?;
        let Some(fine_reader) = fine_reader else { return Ok(array) };
        let fine: ArrayRef = read(fine_reader, leaf, len)?;
        match exactness(&array, &fine) {
            (true, _) => Ok(array),
            (_, true) => Ok(fine),
            _ => Err(Error::new(ErrorKind::InvalidValue, "no 64-bit unit holds all of these INT96 timestamps exactly")),
        }
    }
}

pub fn bits(words: &[u64], len: usize) -> BooleanBuffer {
    BooleanBuffer::new(Buffer::from_vec(words.iter().map(|word| word.to_le()).collect::<Vec<u64>>()), 0, len)
}

fn read(reader: &mut ParquetRecordBatchReader, leaf: &Leaf, len: usize) -> Result<ArrayRef, Error> {
    let reword = |error: Error| -> Error {
        match error.to_string().contains("UTF-8") {
            true => Error::new(ErrorKind::InvalidValue, format!("invalid UTF-8 in the {len} rows from here")).at_row(0),
            false => error,
        }
    };
    let batch: Option<RecordBatch> = guarded(CANNOT, || reader.next().transpose()).map_err(reword)?;
    match batch {
        Some(batch) if batch.num_rows() == len => leaf.find(&batch.into()),
        _ => Err(Error::new(ErrorKind::Format, "it has fewer values than the footer says")),
    }
}

/// Whether the timestamps are exact in microseconds, and whether they are in nanoseconds.
fn exactness(coarse: &dyn Array, fine: &dyn Array) -> (bool, bool) {
    let both = |a: (bool, bool), b: (bool, bool)| -> (bool, bool) { (a.0 && b.0, a.1 && b.1) };
    if let (Some(coarse), Some(fine)) =
        (coarse.as_primitive_opt::<TimestampMicrosecondType>(), fine.as_primitive_opt::<TimestampNanosecondType>())
    {
        let one = |(micros, nanos): (i64, i64)| -> (bool, bool) {
            let rest: i64 = nanos.wrapping_sub(micros.wrapping_mul(1000));
            (rest == 0, micros.checked_mul(1000).and_then(|whole| whole.checked_add(rest)).is_some())
        };
        return coarse.iter().flatten().zip(fine.iter().flatten()).map(one).fold((true, true), both);
    }
    let children =
        |array: &dyn Array| -> Vec<ArrayRef> { array.to_data().child_data().iter().cloned().map(make_array).collect() };
    (children(coarse).iter().zip(&children(fine)))
        .map(|(coarse, fine)| exactness(coarse, fine))
        .fold((true, true), both)
}
