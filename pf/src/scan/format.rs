//! What a file format does for a scan. Its errors need not name the file or the column.

use super::condition::Condition;
use crate::arrow::Error;
use crate::arrow::leaf::Leaf;
use crate::kernels::rows::Rows;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use arrow_array::ArrayRef;
use arrow_schema::DataType;
use core::{ops::Range, sync::atomic::AtomicU64};
use std::path::Path;

/// Rows that are decoded at a time. A few columns of them fit the second cache.
pub const BATCH: usize = 8192;

pub trait Format {
    /// As in "the folder holds no Parquet file".
    fn name(&self) -> &'static str;

    /// Whether a file that a folder or a glob gave is meant as data. A README is not.
    fn claims(&self, path: &Path) -> bool;

    /// Reads as much as it takes to bind the leaves. It keeps no file open, since there may be thousands.
    fn open(&self, path: &Path, leaves: &Arc<[Leaf]>) -> Result<Opened, Error>;
}

pub struct Opened {
    pub input: Arc<dyn Input>,
    /// The leaves that have no column here, each with the error to give unless a partition or
    /// another file makes up for it. They are never read.
    pub lacking: Vec<(usize, Error)>,
}

/// What one run of a scan asks of a file.
#[derive(Clone)]
pub struct Request {
    /// The leaves that may be read, ascending.
    pub leaves: Vec<usize>,
    /// Rows that do not satisfy it may be left out. It names none but those leaves.
    pub condition: Condition,
    /// For [`Progress`](super::Progress). [`OpenFile`](super::files::OpenFile) adds to it.
    pub bytes_read: Arc<AtomicU64>,
}

/// Threads take turns to call `next`, so it should leave what it can to [`FilePart::open`]. Where the
/// parts end must not depend on the threads. It is not called again after an error.
pub type FileParts = Box<dyn Iterator<Item = Result<Box<dyn FilePart>, Error>> + Send>;

pub trait Input: Send + Sync {
    /// Its rows, if they are known ahead.
    fn rows(&self) -> Option<u64>;

    /// Its rows, or a guess at them, or 0.
    fn likely_rows(&self) -> u64 {
        self.rows().unwrap_or(0)
    }

    /// Its size as stored, or 0 if that is not known.
    fn bytes(&self) -> u64;

    /// Starts a run.
    fn parts(self: Arc<Self>, request: Request) -> Result<FileParts, Error>;

    /// What that run would read. By default it is the whole file, as one row group.
    fn estimate(&self, request: &Request) -> Estimate {
        let leaf_bytes = vec![0; request.leaves.len()];
        Estimate { leaf_bytes, bytes: self.bytes(), row_groups_read: 1 }
    }

    fn row_groups(&self) -> usize {
        1
    }

    /// The type that the file declares for a leaf, if [`FilePart::read`] may give its text in another.
    fn text_type(&self, _leaf: usize) -> Option<&DataType> {
        None
    }

    /// The leaf's value as an array of one, if every row is known to have the same.
    fn constant(&self, _leaf: usize) -> Option<ArrayRef> {
        None
    }
}

pub struct Estimate {
    /// For each leaf of the request.
    pub leaf_bytes: Vec<u64>,
    pub bytes: u64,
    pub row_groups_read: usize,
}

/// The rows of a part.
pub struct Span {
    pub rows: usize,
    /// Those that may satisfy the request's condition, in order and apart.
    pub candidates: Vec<Range<usize>>,
}

impl Span {
    #[cfg_attr(not(feature = "csv"), allow(dead_code))]
    pub fn whole(rows: usize) -> Self {
        Self { rows, candidates: core::iter::once(0..rows).collect() }
    }
}

pub trait FilePart: Send {
    /// Is called once, on the thread that reads the part.
    fn open(&mut self) -> Result<Span, Error>;

    /// The leaf's values at `start + row` for each of `rows`, in any type that the leaf reads.
    ///
    /// `start` is a multiple of [`BATCH`], and grows with each call for one leaf. `rows` ascend, are
    /// below `BATCH`, and are not empty. The row of an error is a position among `rows`.
    fn read(&mut self, leaf: usize, start: usize, rows: &Rows) -> Result<ArrayRef, Error>;

    /// Turns an error's row, which by now counts from the start of this part, into a place in the file.
    fn locate(&self, error: Error) -> Error;
}
