//! What a scan will read.

use super::dataset::{DataFile, Dataset};
use alloc::{string::String, vec::Vec};
use core::fmt;
use parquet::file::metadata::RowGroupMetaData;

/// The columns that a scan will read, from [`Scan::explain`](super::Scan::explain). Print it, or
/// read its fields. Sizes are as stored. A filter or a `take` can skip pages, and read less.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Each column's name and bytes, in the record's order.
    pub columns: Vec<(String, u64)>,
    /// The bytes of those columns.
    pub bytes: u64,
    /// The size of the files.
    pub file_bytes: u64,
}

impl Explanation {
    pub(super) fn new(dataset: &Dataset, leaves: &[usize]) -> Self {
        let bytes_in = |part: &DataFile, leaf: usize| -> u64 {
            let in_group = |group: &RowGroupMetaData| -> u64 {
                part.columns[leaf].iter().map(|column| group.column(*column).compressed_size().max(0) as u64).sum()
            };
            part.row_groups().iter().map(in_group).sum()
        };
        let column = |leaf: &usize| -> (String, u64) {
            (dataset.leaves[*leaf].name(), dataset.parts.iter().map(|part| bytes_in(part, *leaf)).sum())
        };
        let columns: Vec<(String, u64)> = leaves.iter().map(column).collect();
        Self {
            bytes: columns.iter().map(|column| column.1).sum(),
            file_bytes: dataset.parts.iter().map(|part| part.version.len).sum(),
            columns,
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.columns.iter().map(|column| column.0.chars().count()).max().unwrap_or(0);
        for (name, bytes) in &self.columns {
            writeln!(f, "{name:<width$}  {bytes:>12} bytes")?;
        }
        let share = 100.0 * self.bytes as f64 / self.file_bytes as f64;
        write!(f, "reads {} of {} bytes ({share:.1}%)", self.bytes, self.file_bytes)
    }
}
