//! What a scan will read.

use super::stream::Stream;
use alloc::{string::String, vec::Vec};
use core::fmt;

/// What a scan will read, from [`Scan::explain`](super::Scan::explain). Print it, or read its fields.
/// Sizes are as stored. A filter or a `take` can skip pages, and read less.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Each column's name and bytes, in the record's order. A partition has no bytes of its own,
    /// and neither has a column of a CSV file.
    pub columns: Vec<(String, u64)>,
    /// The bytes of those columns in the row groups that are read.
    pub bytes: u64,
    /// The size of the files.
    pub file_bytes: u64,
    /// The row groups that may hold a row which the filters keep.
    pub row_groups_read: usize,
    /// The row groups of all the files. A CSV file counts as one.
    pub row_groups: usize,
    /// The files that have a row group to read.
    pub files_read: usize,
    /// All the files.
    pub files: usize,
}

impl Explanation {
    pub(super) fn new(stream: &Stream<'_>) -> Self {
        let (dataset, needed) = (&stream.dataset, stream.needed_from(0));
        let mut plan = Self {
            columns: needed.iter().map(|leaf| (dataset.leaves[*leaf].name(), 0)).collect(),
            bytes: 0,
            file_bytes: dataset.bytes(),
            row_groups_read: 0,
            row_groups: dataset.files.iter().map(|file| file.input.row_groups()).sum(),
            files_read: 0,
            files: dataset.files.len(),
        };
        for file in &dataset.files {
            let Some(request) = stream.request(file) else { continue };
            let estimate = file.input.estimate(&request);
            for (leaf, bytes) in request.leaves.iter().zip(estimate.leaf_bytes) {
                plan.columns[needed.partition_point(|other| other < leaf)].1 += bytes;
            }
            plan.bytes += estimate.bytes;
            plan.row_groups_read += estimate.row_groups_read;
            plan.files_read += usize::from(estimate.row_groups_read > 0);
        }
        plan
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { columns, bytes, file_bytes, row_groups_read, row_groups, files_read, files } = self;
        let width = columns.iter().map(|column| column.0.chars().count()).max().unwrap_or(0);
        for (name, bytes) in columns {
            match bytes {
                0 => writeln!(f, "{name}")?,
                _ => writeln!(f, "{name:<width$}  {bytes:>12} bytes")?,
            }
        }
        if row_groups_read < row_groups {
            writeln!(f, "reads {row_groups_read} of {row_groups} row groups, in {files_read} of {files} files")?;
        }
        let share = 100.0 * *bytes as f64 / (*file_bytes).max(1) as f64;
        write!(f, "reads {bytes} of {file_bytes} bytes ({share:.1}%)")
    }
}
