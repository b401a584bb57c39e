//! How far a scan has come.

use super::file::lock;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};

/// How far a scan has come. See [`Scan::on_progress`](super::Scan::on_progress).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The rows of the files that the scan has passed. A `take` can end it before the last.
    pub rows_done: u64,
    /// The rows of all the files.
    pub rows_total: u64,
    /// The bytes that it has read, apart from the footers.
    pub bytes_read: u64,
}

pub type Listener<'f> = Arc<dyn Fn(Progress) + Send + Sync + 'f>;

/// Counts for one run of a scan.
pub struct Meter<'f> {
    pub listener: Option<Listener<'f>>,
    pub rows_total: u64,
    pub rows_done: Mutex<u64>,
    pub bytes_read: Arc<AtomicU64>,
}

impl Meter<'_> {
    pub fn advance(&self, rows: usize) {
        let Some(listener) = &self.listener else { return };
        // Counting under the lock keeps the reports in order.
        let mut rows_done: MutexGuard<'_, u64> = lock(&self.rows_done);
        *rows_done += rows as u64;
        let bytes_read: u64 = self.bytes_read.load(Ordering::Relaxed);
        listener(Progress { rows_done: *rows_done, rows_total: self.rows_total, bytes_read });
    }
}
