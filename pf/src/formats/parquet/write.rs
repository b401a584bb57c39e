//! Writes a Parquet file.

use super::checksums::CheckedWriter;
use super::widen::{LeafTypes, take_back};
use super::{Error, ErrorKind};
use crate::arrow::value::Form;
use crate::scan::Writable;
use crate::scan::files::{replace, unwritable};
use arrow_schema::SchemaRef;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use std::{fs, path::Path};

/// Writes rows as a Parquet file, compressed with Snappy.
///
/// The file is written beside `path` and then renamed, so a failure leaves an older file intact,
/// and a scan can overwrite its own source. A scan streams through. Rows in memory are copied to
/// Arrow first, unless a table is passed by value. [`Value`](trait@crate::arrow::Value) lists the types.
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
        let (mut open, mut types) = (None, LeafTypes::default());
        rows.emit(Form::Portable, &mut |export| {
            let batch = types.fit(export)?;
            let mut writer = match open.take() {
                None => start(file, batch.schema(), &properties)?,
                Some((writer, schema)) if schema == batch.schema() => writer,
                Some((narrower, _)) => {
                    CheckedWriter::close(narrower).map_err(unwritable)?;
                    let mut earlier = take_back(file, &batch.schema())?;
                    let mut writer = start(file, batch.schema(), &properties)?;
                    earlier.try_for_each(|earlier| writer.write(&earlier?).map_err(unwritable))?;
                    writer
                }
            };
            writer.write(&batch).map_err(unwritable)?;
            open = Some((writer, batch.schema()));
            Ok(())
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
