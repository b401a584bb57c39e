//! Arrow batches and Parquet files.

mod batches;
mod errors;
mod public;
mod scans;
mod types;

use pf::arrow::RecordBatch;
use pf::arrow::arrow_array::ArrayRef;
use pf::parquet::parquet::{arrow::ArrowWriter, file::properties::WriterProperties};
use std::path::{Path, PathBuf};

/// A path in a folder that lasts as long as the guard.
fn scratch(name: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    (folder, path)
}

fn batch_of<const N: usize>(columns: [(&str, ArrayRef); N]) -> RecordBatch {
    RecordBatch::try_from_iter(columns).unwrap()
}

/// Writes a batch as another program would.
fn write_batch(path: &Path, batch: &RecordBatch, properties: Option<WriterProperties>) {
    let mut writer = ArrowWriter::try_new(std::fs::File::create(path).unwrap(), batch.schema(), properties).unwrap();
    writer.write(batch).unwrap();
    writer.close().unwrap();
}
