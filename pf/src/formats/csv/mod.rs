//! CSV files: [`scan`] converts only the cells that a pipeline touches, and [`write`](write()) writes.
//!
//! ```
//! use pf::prelude::*;
//!
//! #[derive(Record)]
//! struct Flight { dest: String, dep_delay: Option<i32> }
//!
//! let text = "Flights in January\nDest;Dep Delay\nIAH;2\nMIA;NA\n";
//! let flights = pf::csv::scan_reader::<Flight>(text.as_bytes())?;
//! assert_eq!(flights.filterby(pf!($dep_delay.is_none())).map(pf!($dest))?, ["MIA"]);
//! # Ok::<(), pf::csv::Error>(())
//! ```
//!
//! The separator, the encoding and the header row are found from the file and the record's names.
//! [`Options`] settles what a file leaves open.
#![forbid(unsafe_code)]

// Bytes become text in `encoding`, whole rows in `blocks`, cells in `split`, and arrays in `part`.
// `header` finds a file's layout, and `input` ties those to the scan. `print` and `write` go the other way.
mod blocks;
mod encoding;
mod grid;
mod header;
mod input;
mod options;
mod part;
mod plain;
mod print;
mod split;
mod write;

pub use crate::arrow::{Error, ErrorKind};
pub use crate::scan::{Batches, Explanation, Progress, Scan, Writable};
pub use options::Options;

use crate::arrow::ArrowRecord;
use std::{io::Read, path::Path};

/// Opens a CSV file, a folder of them or a glob, and reads each header. A file may be compressed with gzip.
///
/// Names match without regard to case, spaces, dashes or underscores, where that leaves one match.
/// An empty cell is `None`. For an optional number, time or boolean, so are `NA`, `N/A` and `null`.
/// A row is at most 64 MiB long, and has at most 100,000 cells.
pub fn scan<R: ArrowRecord>(path: impl AsRef<Path>) -> Result<Scan<'static, R>, Error> {
    Options::new().scan(path)
}

/// As [`scan`], for several files, folders or globs, in the order given.
pub fn scan_files<R: ArrowRecord>(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<Scan<'static, R>, Error> {
    Options::new().scan_files(paths)
}

/// As [`scan`], for a stream such as `std::io::stdin()`. It gives one result: a second is an error.
pub fn scan_reader<R: ArrowRecord>(reader: impl Read + Send + 'static) -> Result<Scan<'static, R>, Error> {
    Options::new().scan_reader(reader)
}

/// Writes rows as UTF-8 with commas, so that they read back equal. A path that ends in `.gz` is compressed.
///
/// The file is written beside `path` and then renamed, so a failure leaves an older file intact.
///
/// Text is written as it is, and a spreadsheet runs text such as `=1+1` as a formula. For a file
/// that people will open in one, use [`Options::for_spreadsheets`].
pub fn write(path: impl AsRef<Path>, rows: impl Writable) -> Result<(), Error> {
    Options::new().write(path, rows)
}
