//! The lazy plan over files: steps, skipping, threads, progress and `explain`. It knows no format.
//!
//! A format implements the three traits of [`format`], and calls [`Scan::open`]:
//!
//! | role | it is | in Parquet | in CSV |
//! | --- | --- | --- | --- |
//! | [`Format`](format::Format) | opens one file, and binds a record's leaves to its columns | the footer | the header |
//! | [`Input`](format::Input) | one opened file, which lists its parts in order | | |
//! | [`FilePart`](format::FilePart) | some rows that one thread decodes, leaf by leaf | a row group | a block of lines |
//!
//! The rest is done here, once: folders, globs, partitions and columns that only some files have
//! ([`dataset`]), which leaves to decode for which rows ([`stream`]), and threads ([`ordered`]).
//! [`condition`] is what a format may skip by, [`views`] builds its text, and [`quiet`] guards its decoders.
//! [`files`] has what a format needs of the file system, and [`writable`] what its writer takes.
//!
//! A new result is a call of [`Scan::fold`], and a new step one of [`Scan::filter_leaves`] or
//! [`Scan::sort_leaves`]. They take the numbers of the leaves to decode, so they need no lambda.
#![deny(unsafe_code)]
#![cfg_attr(not(feature = "parquet"), allow(dead_code, reason = "only Parquet has statistics and dictionaries"))]

pub mod chunk;
pub mod condition;
pub mod dataset;
mod distinct;
mod explain;
pub mod files;
pub mod format;
mod join;
#[cfg(feature = "expr")]
mod leaves;
mod ordered;
mod pipeline;
mod prefilter;
mod progress;
pub mod quiet;
mod results;
mod sort;
mod steps;
mod stream;
mod summaries;
pub mod views;
pub mod writable;

pub use explain::Explanation;
pub use progress::Progress;
pub use results::Batches;
pub use steps::Scan;
pub use writable::Writable;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic under the lock has reached the caller already, so the poison adds nothing.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
