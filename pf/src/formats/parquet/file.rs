//! A file whose footer has been read and bound to a record.

use super::Error;
use super::binding::{Binding, Bound, Roots};
use super::footer::read_footer;
use crate::arrow::leaf::Leaf;
use crate::scan::files::{OpenFile, Version};
use alloc::{sync::Arc, vec::Vec};
use arrow_schema::DataType;
use parquet::file::metadata::ParquetMetaData;
use std::path::{Path, PathBuf};

pub struct ParquetFile {
    pub path: PathBuf,
    pub version: Version,
    pub footer: ParquetMetaData,
    pub leaves: Arc<[Leaf]>,
    /// `None` for a leaf that is null throughout, or absent.
    pub bindings: Vec<Option<Binding>>,
}

impl ParquetFile {
    /// With the leaves that it lacks.
    pub fn open(path: &Path, leaves: &Arc<[Leaf]>) -> Result<(Self, Vec<(usize, Error)>), Error> {
        let file = OpenFile::open(path)?;
        let footer = read_footer(&file)?;
        let (roots, mut bindings, mut lacking) = (Roots::of(&footer), Vec::new(), Vec::new());
        for (number, leaf) in leaves.iter().enumerate() {
            bindings.push(match roots.bind(leaf)? {
                Bound::Columns(binding) => Some(binding),
                Bound::Nulls => None,
                Bound::Absent(error) => {
                    lacking.push((number, error));
                    None
                }
            });
        }
        Ok((Self { path: path.into(), version: file.version, footer, leaves: leaves.clone(), bindings }, lacking))
    }

    /// The footer's counts have been checked.
    pub fn rows_in(&self, group: usize) -> usize {
        self.footer.row_group(group).num_rows() as usize
    }

    pub fn is_written_by(&self, writer: &str) -> bool {
        self.footer.file_metadata().created_by().is_some_and(|name| name.starts_with(writer))
    }

    /// Whether the least `i64` stands for a missing time, as pandas' `NaT` does in a column that
    /// fastparquet wrote with no nulls.
    pub fn marks_missing_times(&self, data_type: &DataType) -> bool {
        use DataType::*;
        matches!(data_type, Timestamp(..) | Time64(_) | Duration(_)) && self.is_written_by("fastparquet")
    }
}
