//! Writes a Parquet file beside its target, and renames it.

use super::scan::Scan;
use super::{Error, ErrorKind};
use crate::arrow::{ArrowRecord, RecordBatch, ToRecordBatch};
use crate::combinators::source::AsSource;
use crate::combinators::view::View;
use crate::table::Table;
use alloc::format;
use arrow_schema::SchemaRef;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use std::path::{Path, PathBuf};
use std::{fs, io};
use tempfile::NamedTempFile;

type Sink<'s> = dyn FnMut(RecordBatch) -> Result<(), Error> + 's;

/// What [`write`](write()) takes: a table, a view, a scan, or a reference to one of those, to a
/// batch, or to a slice of records. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written as Parquet",
    note = "pass a table, a view, a scan, or a reference to a batch or to a `Vec`, whose field types `pf::arrow::Value` lists"
)]
pub trait Writable: Emit {}

impl<W: Emit> Writable for W {}

pub trait Emit {
    /// Gives at least one batch.
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error>;
}

impl<S: AsSource<Source: ToRecordBatch>> Emit for S {
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink(self.source().try_to_record_batch()?)
    }
}

impl<R: ArrowRecord> Emit for Table<R> {
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink(self.try_into()?)
    }
}

impl<S, D, X> Emit for View<S, D, X>
where
    for<'s> &'s Self: ToRecordBatch,
{
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink((&self).try_to_record_batch()?)
    }
}

impl<R: ArrowRecord> Emit for &Scan<'_, R> {
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        let mut is_empty = true;
        for batch in self.batches() {
            batch?.into_table().emit(sink)?;
            is_empty = false;
        }
        if is_empty { Table::<R>::new().emit(sink) } else { Ok(()) }
    }
}

impl<R: ArrowRecord> Emit for Scan<'_, R> {
    fn emit(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        (&self).emit(sink)
    }
}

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
        .set_data_page_row_count_limit(1 << 14)
        .set_dictionary_page_size_limit(1 << 17)
        .build();
    write_with(path, rows, properties)
}

/// As [`write`](write()), with a choice of compression, row group size and encodings.
pub fn write_with(path: impl AsRef<Path>, rows: impl Writable, properties: WriterProperties) -> Result<(), Error> {
    let path = path.as_ref();
    // A link keeps pointing at the file that it names.
    let target: PathBuf = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let attempt = || -> Result<(), Error> {
        let draft: NamedTempFile = draft_beside(&target).map_err(unwritable)?;
        let mut open: Option<(ArrowWriter<&fs::File>, SchemaRef)> = None;
        rows.emit(&mut |batch| {
            let (writer, schema): &mut (ArrowWriter<&fs::File>, SchemaRef) = match &mut open {
                Some(open) => open,
                unopened => unopened.insert((start(draft.as_file(), batch.schema(), &properties)?, batch.schema())),
            };
            check_same(schema, &batch)?;
            writer.write(&batch).map_err(unwritable)
        })?;
        open.expect("there is a batch").0.close().map_err(unwritable)?;
        draft.as_file().sync_all().map_err(unwritable)?;
        draft.into_temp_path().persist(&target).map_err(|fault| unwritable(fault.error))
    };
    attempt().map_err(|error| error.in_file(path))
}

fn unwritable(source: impl core::error::Error + Send + Sync + 'static) -> Error {
    Error::caused(ErrorKind::Io, "cannot write the file", source)
}

/// A hidden file with the permissions that the target has, or that a new file would get.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder: &Path = target.parent().unwrap_or(target);
    let draft: NamedTempFile =
        tempfile::Builder::new().prefix(".pf-").make_in(folder, |path| fs::File::create_new(path))?;
    if let Ok(older) = fs::metadata(target) {
        draft.as_file().set_permissions(older.permissions())?;
    }
    Ok(draft)
}

fn start<'d>(
    file: &'d fs::File,
    schema: SchemaRef,
    properties: &WriterProperties,
) -> Result<ArrowWriter<&'d fs::File>, Error> {
    if schema.fields().is_empty() {
        return Err(Error::new(ErrorKind::MissingColumn, "a Parquet file needs a column to keep its rows"));
    }
    ArrowWriter::try_new(file, schema, Some(properties.clone())).map_err(|source| unwritable(source))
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
