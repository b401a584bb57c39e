//! Lists, structs and the rarer types, through the decoders of the parquet crate.

use crate::arrow::uuids::uuid_text;
use crate::formats::parquet::binding::{self, Binding, retype};
use crate::formats::parquet::damage::{damaged, guarded};
use crate::formats::parquet::file::ParquetFile;
use crate::formats::parquet::pages::Pages;
use crate::formats::parquet::{Error, ErrorKind};
use crate::kernels::rows::{Ids, Rows};
use crate::scan::chunk::pick;
use crate::scan::files::OpenFile;
use crate::scan::format::BATCH;
use alloc::{boxed::Box, format, string::ToString, sync::Arc, vec, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::{TimestampMicrosecondType, TimestampNanosecondType};
use arrow_array::{Array, ArrayRef, StructArray, make_array};
use arrow_schema::{DataType, Field, FieldRef};
use core::ops::Range;
use parquet::arrow::arrow_reader::{ParquetRecordBatchReader, RowGroups, RowSelector};
use parquet::arrow::{ProjectionMask, parquet_to_arrow_field_levels};
use parquet::column::page::{PageIterator, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};

const CANNOT: &str = "cannot decode it";

/// The columns of one leaf in one row group.
struct LeafChunks {
    input: Arc<ParquetFile>,
    file: OpenFile,
    group: usize,
    leaf: usize,
    hull: Range<usize>,
}

/// A reader of the crate, and the rows that it gave last.
struct GeneralReading {
    reader: ParquetRecordBatchReader,
    latest: Option<ArrayRef>,
    rows: Range<usize>,
}

pub struct GeneralDecoder {
    chunks: LeafChunks,
    /// For INT96, the second reads the same values in nanoseconds.
    readings: [Option<Box<GeneralReading>>; 2],
}

impl GeneralDecoder {
    pub fn new(input: &Arc<ParquetFile>, file: &OpenFile, group: usize, leaf: usize, hull: Range<usize>) -> Self {
        Self {
            chunks: LeafChunks { input: input.clone(), file: file.clone(), group, leaf, hull },
            readings: [None, None],
        }
    }

    pub fn read(&mut self, start: usize, rows: &Rows) -> Result<ArrayRef, Error> {
        let (chunks, [coarse, fine]) = (&self.chunks, &mut self.readings);
        let array = chunks.read(coarse, &chunks.binding().field, start, rows)?;
        let Some(fine_field) = &chunks.binding().fine_field else { return Ok(array) };
        let fine = chunks.read(fine, fine_field, start, rows)?;
        match exactness(&array, &fine) {
            (true, _) => Ok(array),
            (_, true) => Ok(fine),
            _ => Err(Error::new(ErrorKind::InvalidValue, "no 64-bit unit holds all of these INT96 timestamps exactly")),
        }
    }
}

impl LeafChunks {
    fn binding(&self) -> &Binding {
        self.input.bindings[self.leaf].as_ref().expect("a leaf that is decoded has columns")
    }

    fn read(
        &self,
        reading: &mut Option<Box<GeneralReading>>,
        field: &FieldRef,
        start: usize,
        rows: &Rows,
    ) -> Result<ArrayRef, Error> {
        let span = start.max(self.hull.start)..self.hull.end.min(start + BATCH);
        // A new reader passes over the earlier pages again, so it pays only for a long leap.
        let reading = match reading.take().filter(|it| span.start < it.rows.end + BATCH.max(it.rows.end / 4)) {
            Some(near) => reading.insert(near),
            None => reading.insert(Box::new(self.open(field, span.start)?)),
        };
        let mut parts = Vec::new();
        loop {
            let shared = span.start.max(reading.rows.start)..span.end.min(reading.rows.end);
            let latest = reading.latest.as_ref().filter(|_| !shared.is_empty());
            parts.extend(latest.map(|latest| latest.slice(shared.start - reading.rows.start, shared.len())));
            if span.end <= reading.rows.end {
                break;
            }
            self.advance(reading)?;
        }
        let parts: Vec<&dyn Array> = parts.iter().map(AsRef::as_ref).collect();
        let array = arrow_select::concat::concat(&parts).map_err(Error::of_arrow)?;
        match span.start - start {
            0 => pick(&array, rows),
            passed => {
                let places = rows.to_vec().into_iter().map(|row| row - passed).collect();
                pick(&array, &Rows::listed(Ids::Wide(places)))
            }
        }
    }

    fn open(&self, field: &FieldRef, first: usize) -> Result<GeneralReading, Error> {
        let Binding { schema, columns, .. } = self.binding();
        let reader = guarded(CANNOT, || {
            let mask = ProjectionMask::leaves(schema, columns.iter().copied());
            let levels = parquet_to_arrow_field_levels(schema, mask, Some(&[field.clone()].into()))?;
            let selection = vec![RowSelector::skip(first), RowSelector::select(self.hull.end - first)];
            ParquetRecordBatchReader::try_new_with_row_groups(&levels, self, BATCH, Some(selection.into()))
        })?;
        Ok(GeneralReading { reader, latest: None, rows: first..first })
    }

    fn advance(&self, reading: &mut GeneralReading) -> Result<(), Error> {
        let len = BATCH.min(self.hull.end - reading.rows.end);
        let reword = |error: Error| match error.to_string() {
            text if text.contains("UTF-8") => {
                Error::new(ErrorKind::InvalidValue, format!("invalid UTF-8 within {BATCH} rows of here")).at_row(0)
            }
            // An error of `Pages` has been through two of the crate's.
            text => text.split_once("the file is damaged: ").map_or(error, |ours| damaged(ours.1)),
        };
        let batch = guarded(CANNOT, || reading.reader.next().transpose()).map_err(reword)?;
        let batch = batch.filter(|batch| batch.num_rows() == len);
        let mut root: StructArray =
            batch.ok_or_else(|| damaged("a column has fewer values than the footer says"))?.into();
        let spelled = &self.binding().spelled;
        if spelled.contains(&true) {
            let whole = Arc::new(Field::new("", root.data_type().clone(), false));
            let whole =
                retype(&whole, &mut 0, &|at, found| if spelled[at] { DataType::Utf8View } else { found.clone() });
            root = spell(Arc::new(root), whole.data_type())?.as_struct().clone();
        }
        reading.latest = Some(self.input.leaves[self.leaf].find(&root)?);
        reading.rows = reading.rows.end..reading.rows.end + len;
        Ok(())
    }
}

struct OneChunk(Option<Pages>);

impl Iterator for OneChunk {
    type Item = Result<Box<dyn PageReader>, ParquetError>;
    fn next(&mut self) -> Option<Self::Item> {
        Some(Ok(Box::new(self.0.take()?)))
    }
}

impl PageIterator for OneChunk {}

impl RowGroups for LeafChunks {
    fn num_rows(&self) -> usize {
        self.input.rows_in(self.group)
    }

    fn column_chunks(&self, column: usize) -> Result<Box<dyn PageIterator>, ParquetError> {
        let chunk = self.input.footer.row_group(self.group).column(self.binding().first + column);
        let mut pages = Pages::new(&self.file, chunk).map_err(|error| ParquetError::External(Box::new(error)))?;
        if self.hull.start > 0 {
            pages.use_index(chunk, self.num_rows());
        }
        Ok(Box::new(OneChunk(Some(pages))))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(core::iter::once(self.input.footer.row_group(self.group)))
    }

    fn metadata(&self) -> &ParquetMetaData {
        &self.input.footer
    }
}

fn children(array: &dyn Array) -> Vec<ArrayRef> {
    array.to_data().child_data().iter().cloned().map(make_array).collect()
}

/// Spells out the UUIDs that `wanted` has as text.
fn spell(array: ArrayRef, wanted: &DataType) -> Result<ArrayRef, Error> {
    let fields = match binding::children(wanted) {
        _ if array.data_type() == wanted => return Ok(array),
        None => return Ok(uuid_text(&array)),
        Some(fields) => fields,
    };
    let inner =
        children(&array).into_iter().zip(fields).map(|(child, field)| Ok(spell(child, field.data_type())?.to_data()));
    let data =
        array.to_data().into_builder().data_type(wanted.clone()).child_data(inner.collect::<Result<_, Error>>()?);
    data.build().map(make_array).map_err(Error::of_arrow)
}

/// Whether the timestamps are exact in microseconds, and whether they are in nanoseconds.
fn exactness(coarse: &dyn Array, fine: &dyn Array) -> (bool, bool) {
    let both = |a: (bool, bool), b: (bool, bool)| (a.0 && b.0, a.1 && b.1);
    if let (Some(coarse), Some(fine)) =
        (coarse.as_primitive_opt::<TimestampMicrosecondType>(), fine.as_primitive_opt::<TimestampNanosecondType>())
    {
        let one = |(micros, nanos): (i64, i64)| {
            let rest = nanos.wrapping_sub(micros.wrapping_mul(1000));
            (rest == 0, micros.checked_mul(1000).and_then(|whole| whole.checked_add(rest)).is_some())
        };
        return coarse.iter().flatten().zip(fine.iter().flatten()).map(one).fold((true, true), both);
    }
    (children(coarse).iter().zip(&children(fine)))
        .map(|(coarse, fine)| exactness(coarse, fine))
        .fold((true, true), both)
}
