//! How far a scan has come.

use super::dataset::Dataset;
use super::lock;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicU64, Ordering};
use std::sync::Mutex;

/// How far a scan has come. See [`Scan::on_progress`](super::Scan::on_progress).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The rows of the files that the scan has passed. A `take` can end it before the last.
    pub rows_done: u64,
    /// The rows of all the files, or 0 where that is not known ahead, as for CSV.
    pub rows_total: u64,
    /// The bytes that it has read, apart from the footers.
    pub bytes_read: u64,
    /// The size of the files, or 0 where that is not known. A scan of Parquet often reads far less.
    pub bytes_total: u64,
}

pub type Listener<'f> = Arc<dyn Fn(Progress) + Send + Sync + 'f>;

/// Counts for one run of a scan.
pub struct Meter<'f> {
    listener: Option<Listener<'f>>,
    latest: Mutex<Progress>,
    pub bytes_read: Arc<AtomicU64>,
}

impl<'f> Meter<'f> {
    pub fn new(listener: Option<Listener<'f>>, dataset: &Dataset) -> Self {
        let (rows_total, bytes_total) = (dataset.rows().unwrap_or(0), dataset.bytes());
        let latest = Progress { rows_total, bytes_total, ..Progress::default() };
        Self { listener, latest: latest.into(), bytes_read: Arc::default() }
    }

    pub fn advance(&self, rows: u64) {
        let Some(listener) = &self.listener else { return };
        // Counting under the lock keeps the reports in order.
        let mut latest = lock(&self.latest);
        latest.rows_done += rows;
        latest.bytes_read = self.bytes_read.load(Ordering::Relaxed);
        listener(*latest);
    }
}
