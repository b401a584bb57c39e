//! A file has one type a column, but the unit and zone of a time can differ from batch to batch.

use crate::arrow::export::{Export, record_batch};
use crate::arrow::retype::{common_type, conform};
use crate::arrow::{Error, RecordBatch};
use crate::scan::files::unwritable;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, StructArray};
use arrow_schema::{DataType, SchemaRef};
use parquet::arrow::arrow_reader::ParquetRecordBatchReader;
use std::fs::File;
use std::io::{self, Seek};

/// The type of each leaf so far.
#[derive(Default)]
pub struct LeafTypes {
    /// Each with whether it has had a value.
    types: Vec<(DataType, bool)>,
    rows: usize,
}

impl LeafTypes {
    /// The rows in types that hold the earlier ones too. Where those have widened, the earlier rows must follow.
    pub fn fit(&mut self, mut export: Export) -> Result<RecordBatch, Error> {
        if self.types.is_empty() {
            self.types = export.arrays.iter().map(|array| (array.data_type().clone(), false)).collect();
        }
        for ((array, leaf), (data_type, has_values)) in
            export.arrays.iter_mut().zip(&export.leaves).zip(&mut self.types)
        {
            let locate = |error: Error| error.map_row(|row| self.rows + row).in_column(&leaf.name());
            if array.logical_null_count() < array.len() {
                let earlier = if *has_values { &*data_type } else { array.data_type() };
                (*data_type, *has_values) = (common_type(earlier, array.data_type()).map_err(locate)?, true);
            }
            *array = conform(array, data_type).map_err(locate)?;
        }
        self.rows += export.len;
        Ok(export.into_record_batch())
    }
}

/// Empties a finished draft, and gives its rows back in a wider schema.
pub fn take_back(
    mut draft: &File,
    schema: &SchemaRef,
) -> Result<impl Iterator<Item = Result<RecordBatch, Error>> + use<>, Error> {
    let mut set_aside = || -> io::Result<File> {
        let mut copy = tempfile::tempfile()?;
        draft.rewind()?;
        io::copy(&mut draft, &mut copy)?;
        draft.set_len(0)?;
        draft.rewind().map(|()| copy)
    };
    let batches = ParquetRecordBatchReader::try_new(set_aside().map_err(unwritable)?, 1 << 13).map_err(unwritable)?;
    let (wider, mut rows) = (DataType::Struct(schema.fields().clone()), 0);
    Ok(batches.map(move |batch| {
        let root: ArrayRef = Arc::new(StructArray::from(batch.map_err(unwritable)?));
        let root = conform(&root, &wider).map_err(|error| error.map_row(|row| rows + row))?;
        rows += root.len();
        Ok(record_batch(root.as_struct().clone()))
    }))
}
