//! Field types in Arrow and in files, and CSV.

mod batches;
mod contract;
mod conversions;
mod csv_errors;
mod csv_peers;
mod csv_reading;
mod csv_writing;
mod derived;
mod times;

use pf::arrow::arrow_array::{Array, ArrayRef};
use pf::arrow::{ArrowRecord, Error, ErrorKind, RecordBatch};
use pf::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Record, Clone, Debug, PartialEq)]
struct Just<T> {
    v: T,
}

fn just<T>(values: impl IntoIterator<Item = T>) -> Table<Just<T>> {
    values.into_iter().map(|v| Just { v }).collect()
}

fn batch_of(array: impl Array + 'static) -> RecordBatch {
    RecordBatch::try_from_iter([("v", Arc::new(array) as ArrayRef)]).unwrap()
}

/// One array as a column of `T`.
fn read<T>(array: impl Array + 'static) -> Result<Vec<T>, Error>
where
    Just<T>: ArrowRecord,
{
    Ok(Table::<Just<T>>::try_from(batch_of(array))?.into_iter().map(|row| row.v).collect())
}

/// A path in a folder that lasts as long as the guard.
fn scratch(name: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    (folder, path)
}

#[track_caller]
fn assert_error<T>(result: Result<T, Error>, kind: ErrorKind, words: &[&str]) {
    let Err(error) = result else { panic!("expected an error with {words:?}") };
    assert_eq!(error.kind(), kind, "{error}");
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
}

fn read_csv<R: ArrowRecord>(options: &pf::csv::Options, bytes: impl AsRef<[u8]>) -> Result<Vec<R>, Error> {
    options.scan_reader::<R>(std::io::Cursor::new(bytes.as_ref().to_vec()))?.to_vec()
}

/// The column `v` of a CSV text.
fn column<T>(options: &pf::csv::Options, bytes: impl AsRef<[u8]>) -> Result<Vec<T>, Error>
where
    Just<T>: ArrowRecord,
{
    Ok(read_csv::<Just<T>>(options, bytes)?.into_iter().map(|row| row.v).collect())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, bytes).unwrap();
    packer.finish().unwrap()
}
