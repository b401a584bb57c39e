//! Writes a Parquet file.

use super::checksums::CheckedWriter;
use super::{Error, ErrorKind};
use crate::arrow::RecordBatch;
use crate::scan::Writable;
use crate::scan::files::{replace, unwritable};
use alloc::format;
use arrow_schema::SchemaRef;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use std::{fs, path::Path};

/// Writes rows as a Parquet file, compressed with Snappy.
///
/// The file is written beside `path` and then renamed, so a failure leaves an older file intact,
/// and a scan can overwrite its own source. A scan streams through. Rows in memory are copied to
/// Arrow first, unless a table is passed by value. [`Value`](crate::arrow::Value) lists the types.
pub fn write(path: impl AsRef<Path>, rows: impl Writable) -> Result<(), Error> {
    // Small row groups give threads their pieces, and a small dictionary gives up early on unique values.
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_max_row_group_row_count(Some(1 << 19))
        .set_data_page_row_count_limit(1 << 13)
        .set_dictionary_page_size_limit(1 << 17)
        .build();
    write_with(path, rows, properties)
}

/// As [`write`](write()), with a choice of compression, row group size and encodings.
pub fn write_with(path: impl AsRef<Path>, rows: impl Writable, properties: WriterProperties) -> Result<(), Error> {
    replace(path.as_ref(), |file| {
        let mut open = None;
        rows.emit(&mut |batch| {
            let (writer, schema) = match &mut open {
                Some(open) => open,
                unopened => unopened.insert((start(file, batch.schema(), &properties)?, batch.schema())),
            };
            check_same(schema, &batch)?;
            writer.write(&batch).map_err(unwritable)
        })?;
        open.expect("there is a batch").0.close().map_err(unwritable)
    })
}

fn start<'d>(file: &'d fs::File, schema: SchemaRef, properties: &WriterProperties) -> Result<CheckedWriter<'d>, Error> {
    if schema.fields().is_empty() {
        return Err(Error::new(ErrorKind::MissingColumn, "a Parquet file needs a column to keep its rows"));
    }
    CheckedWriter::new(file, schema, properties).map_err(unwritable)
}

/// The first batch fixes the unit of each time column.
fn check_same(schema: &SchemaRef, batch: &RecordBatch) -> Result<(), Error> {
    let mut pairs = schema.fields().iter().zip(batch.schema_ref().fields());
    let Some((first, later)) = pairs.find(|(first, later)| first != later) else {
        return Ok(());
    };
    let cause: alloc::string::String = format!(
        "the first rows were written as {}, and later ones need {}; write `to_table()` of the scan instead",
        first.data_type(),
        later.data_type()
    );
    Err(Error::new(ErrorKind::WrongType, cause).in_column(first.name()))
}
