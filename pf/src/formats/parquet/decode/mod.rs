//! Decodes one leaf of one row group, for some of its rows.

mod hybrid;
mod numbers;

use super::file::{CountedFile, guarded};
use super::footer::ParquetFile;
use super::{Error, ErrorKind};
use crate::arrow::leaf::Leaf;
use crate::kernels::rows::Rows;
use crate::scan::chunk::pick;
use crate::scan::format::BATCH;
use alloc::{boxed::Box, format, string::ToString, vec, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::{TimestampMicrosecondType, TimestampNanosecondType, UInt32Type, UInt64Type};
use arrow_array::{Array, ArrayRef, RecordBatch, make_array};
use core::ops::Range;
use numbers::NumberDecoder;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder};
use parquet::file::metadata::ColumnChunkMetaData;

pub enum Decoder {
    Narrow(Box<NumberDecoder<UInt32Type>>),
    Wide(Box<NumberDecoder<UInt64Type>>),
    /// For INT96, the second reads the same values in nanoseconds.
    General(Box<(ParquetRecordBatchReader, Option<ParquetRecordBatchReader>)>, Range<usize>),
}

const CANNOT: &str = "cannot decode it";

impl Decoder {
    pub fn new(part: &ParquetFile, group: usize, file: &CountedFile, leaf: usize) -> Result<Self, Error> {
        let rows = part.groups()[group].num_rows() as usize;
        if let ([column], [name]) = (&part.columns[leaf][..], &part.leaves[leaf].path[..])
            && let Ok(field) = part.footer.schema().field_with_name(name)
        {
            let column: &ColumnChunkMetaData = part.groups()[group].column(*column);
            let data_type = field.data_type().clone();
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
            let builder: ParquetRecordBatchReaderBuilder<CountedFile> =
                ParquetRecordBatchReaderBuilder::new_with_metadata(file.clone(), footer.clone())
                    .with_row_groups(vec![group])
                    .with_projection(ProjectionMask::leaves(
                        footer.parquet_schema(),
                        part.columns[leaf].iter().copied(),
                    ))
                    .with_batch_size(BATCH);
            guarded(CANNOT, || builder.build())
        };
        let fine_reader: Option<ParquetRecordBatchReader> =
            part.has_int96(leaf).then(|| open(&part.fine_footer)).transpose()?;
        Ok(Self::General(Box::new((open(&part.footer)?, fine_reader)), 0..rows))
    }

    /// As [`Part::read`](crate::scan::format::Part::read).
    pub fn read(&mut self, leaf: &Leaf, start: usize, rows: &Rows) -> Result<ArrayRef, Error> {
        let ((reader, fine_reader), left) = match self {
            Self::Narrow(numbers) => return guarded(CANNOT, || numbers.read(start, rows)),
            Self::Wide(numbers) => return guarded(CANNOT, || numbers.read(start, rows)),
            Self::General(readers, left) => (&mut **readers, left),
        };
        let next = |reader: &mut ParquetRecordBatchReader| {
            for _ in (left.start..start).step_by(BATCH) {
                read(reader, leaf, BATCH)?;
            }
            pick(&read(reader, leaf, BATCH.min(left.end - start))?, rows)
        };
        let (array, fine) = (next(reader)?, fine_reader.as_mut().map(next).transpose()?);
        left.start = start + BATCH;
        let Some(fine) = fine else { return Ok(array) };
        match exactness(&array, &fine) {
            (true, _) => Ok(array),
            (_, true) => Ok(fine),
            _ => Err(Error::new(ErrorKind::InvalidValue, "no 64-bit unit holds all of these INT96 timestamps exactly")),
        }
    }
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
