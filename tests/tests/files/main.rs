//! Arrow batches and Parquet files.

mod allocations;
mod batches;
mod damage;
mod errors;
mod folders;
mod public;
mod reported;
mod scans;
mod skipping;
mod types;
mod writing;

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

#[track_caller]
fn assert_says<T>(result: Result<T, pf::parquet::Error>, words: &[&str]) {
    let error = result.err().expect("an error").to_string();
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}

/// Runs a script of tests/oracle.
fn python(script: &str, command: &str, folder: &Path) {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("oracle").join(script);
    let mut python = std::process::Command::new(std::env::var("PF_PYTHON").unwrap());
    let output = python.arg(script).arg(command).arg(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
