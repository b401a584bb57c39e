//! Parquet files: [`scan`] reads only the columns that a pipeline touches, and [`write`](write()) writes.
//!
//! ```
//! use pf::prelude::*;
//!
//! #[derive(Record)]
//! struct Flight { month: i32, dest: String }
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("flights.parquet");
//! pf::parquet::write(&path, &table! { month: vec![1, 2], dest: vec!["IAH".to_string(), "MIA".into()] }?)?;
//! assert_eq!(pf::parquet::scan::<Flight>(&path)?.countby(pf!($dest == "IAH"))?, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod binding;
mod checksums;
mod damage;
mod decode;
mod file;
mod footer;
mod groups;
mod pages;
mod sanitize;
mod schema;
mod skip;
mod thrift;
mod widen;
mod write;

pub use crate::arrow::{Error, ErrorKind};
pub use crate::scan::{Batches, Explanation, Progress, Scan, Writable};
pub use ::parquet;
pub use write::{write, write_with};

use crate::arrow::__engine::leaves_of;
use crate::arrow::ArrowRecord;
use crate::scan::dataset::Dataset;
use alloc::vec::Vec;
use std::path::Path;

/// Opens a Parquet file, a folder or a glob such as `sales/*/part-*.parquet` as rows of the record `R`.
///
/// It reads the footers and checks them against the record, which can name any of the columns in any
/// order. A folder such as `year=2024` gives the field `year` to the files below it. An `Option` field
/// reads as `None` in the files that lack its column, as long as one file has it.
///
/// A folder is read at any depth, in the order of its names, and each file once. Hidden names and files of
/// other kinds are skipped. A table with a log, such as Delta Lake's, is refused. If a file changes
/// afterwards, reading it is an error.
pub fn scan<R: ArrowRecord>(path: impl AsRef<Path>) -> Result<Scan<'static, R>, Error> {
    scan_files([path])
}

/// As [`scan`], for several files, folders or globs, in the order given.
pub fn scan_files<R: ArrowRecord>(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<Scan<'static, R>, Error> {
    let paths: Vec<_> = paths.into_iter().collect();
    let paths: Vec<_> = paths.iter().map(AsRef::as_ref).collect();
    Dataset::open(&groups::Parquet, &paths, leaves_of::<R>()).map(Scan::open)
}
