//! The files of a scan, and where each has each leaf: in a column, in its path, or nowhere.

use super::condition::{Bounds, Condition};
use super::files::{list, partition_value};
use super::format::{Format, Input, Opened, Request};
use super::views::keyed;
use crate::arrow::leaf::Leaf;
use crate::arrow::retype::conform;
use crate::arrow::text::{is_text, rebuild_text};
use crate::arrow::value::Form;
use crate::arrow::{Error, ErrorKind};
use alloc::{format, sync::Arc, vec, vec::Vec};
use arrow_array::{Array, ArrayRef, Int32Array, NullArray, StringViewArray, cast::AsArray};
use arrow_schema::DataType;
use arrow_select::take::take;
use core::sync::atomic::AtomicU64;
use std::path::{Path, PathBuf};

pub struct Dataset {
    pub leaves: Arc<[Leaf]>,
    pub files: Vec<DataFile>,
}

pub struct DataFile {
    pub path: PathBuf,
    pub input: Arc<dyn Input>,
    /// For each leaf that the file has no column for, an array of its one value.
    pub supplied: Vec<Option<ArrayRef>>,
    /// Those, and the partitions that the file holds as a column of one value too.
    pub constants: Vec<Option<ArrayRef>>,
}

impl Dataset {
    /// Each path is a file, a folder or a glob.
    pub fn open(format: &dyn Format, paths: &[&Path], leaves: Vec<Leaf>) -> Result<Self, Error> {
        let leaves: Arc<[Leaf]> = leaves.into();
        let mut files = Vec::new();
        for path in paths {
            files.append(&mut list(path, format)?);
        }
        if files.is_empty() {
            return Err(Error::new(ErrorKind::Io, format!("the list of {} files is empty", format.name())));
        }
        let fits = |path: &&PathBuf| format.open(path, &leaves).is_ok_and(|opened| opened.lacking.is_empty());
        let open = |path: &PathBuf| match format.open(path, &leaves) {
            Ok(opened) => Ok((path.clone(), opened)),
            Err(error) => match files.iter().take_while(|_| error.kind() == ErrorKind::WrongType).find(fits) {
                Some(other) => Err(disagreeing(error, other).in_file(path)),
                None => Err(error.in_file(path)),
            },
        };
        let opened = files.iter().map(open).collect::<Result<_, _>>()?;
        Self::of_opened(opened, leaves)
    }

    /// For inputs that are open already. A path that is no file, such as `<stdin>`, names its input in errors.
    pub fn of_opened(opened: Vec<(PathBuf, Opened)>, leaves: Arc<[Leaf]>) -> Result<Self, Error> {
        let (mut files, mut faults) = (Vec::new(), Vec::new());
        for (path, Opened { input, mut lacking }) in opened {
            let (mut supplied, mut constants) = (vec![None; leaves.len()], vec![None; leaves.len()]);
            for (number, leaf) in leaves.iter().enumerate() {
                let place = lacking.iter().position(|lacked| lacked.0 == number);
                match (partition_value(&path, leaf), place.map(|at| lacking.swap_remove(at).1)) {
                    (None, None) => {}
                    (Some(_), None) => constants[number] = input.constant(number),
                    (Some(value), Some(_)) => supplied[number] = Some(value.map_err(|error| error.in_file(&path))?),
                    (None, Some(error)) => {
                        supplied[number] = Some(Arc::new(NullArray::new(1)) as ArrayRef);
                        faults.push((files.len(), number, error));
                    }
                }
                constants[number] = constants[number].take().or_else(|| supplied[number].clone());
            }
            files.push(DataFile { path, input, supplied, constants });
        }
        let mut is_lacking = vec![vec![false; files.len()]; leaves.len()];
        faults.iter().for_each(|(file, leaf, _)| is_lacking[*leaf][*file] = true);
        let holders: Vec<_> = is_lacking.iter().map(|files| files.iter().position(|lacks| !lacks)).collect();
        for (file, leaf, error) in faults {
            let DataFile { path, input, .. } = &files[file];
            let Some(holder) = holders[leaf] else { return Err(error.in_file(path)) };
            if input.rows() != Some(0) && !leaves[leaf].nullable {
                let error = disagreeing(error, &files[holder].path).in_file(path);
                return Err(error.noting("an `Option` field reads as `None` where its column is absent"));
            }
        }
        Ok(Self { leaves, files })
    }

    pub fn rows(&self) -> Option<u64> {
        self.files.iter().try_fold(0_u64, |rows, file| Some(rows.saturating_add(file.input.rows()?)))
    }

    pub fn bytes(&self) -> u64 {
        self.files.iter().map(|file| file.input.bytes()).sum()
    }

    /// Text in the type that the files declare, where the decoder's own changes from page to page.
    pub fn as_declared(&self, leaf: usize, array: &ArrayRef) -> Result<Option<ArrayRef>, Error> {
        let declared =
            self.files.iter().take_while(|_| is_text(array.data_type())).find_map(|file| file.input.text_type(leaf));
        Ok(match declared.filter(|declared| *declared != array.data_type()) {
            None => None,
            Some(DataType::Utf8View) => Some(rebuild_text(array, Form::Compact)?),
            Some(large @ DataType::LargeUtf8) => Some(conform(&rebuild_text(array, Form::Portable)?, large)?),
            Some(_) => Some(rebuild_text(array, Form::Portable)?),
        })
    }

    /// What to ask of a file, or `None` if its constants fail the condition.
    pub fn request(
        &self,
        file: &DataFile,
        wanted: &[usize],
        condition: &Condition,
        bytes_read: &Arc<AtomicU64>,
    ) -> Option<Request> {
        let condition = condition.given(&|number, test| {
            let leaf = &self.leaves[number];
            Some(test.may_pass(&Bounds::of_constant(leaf, file.supplied[number].as_ref()?), leaf.nullable))
        });
        let leaves = wanted.iter().copied().filter(|leaf| file.supplied[*leaf].is_none()).collect();
        condition.may_hold(&mut |_, _| true).then(|| Request { leaves, condition, bytes_read: bytes_read.clone() })
    }
}

fn disagreeing(error: Error, other: &Path) -> Error {
    error.noting(&format!("the files disagree, since {} fits", other.display()))
}

/// The one value of an array, `len` times.
pub fn repeat(value: &ArrayRef, len: usize) -> Result<ArrayRef, Error> {
    match value.data_type() {
        _ if value.logical_null_count() > 0 => Ok(Arc::new(NullArray::new(len))),
        DataType::Utf8View => Ok(Arc::new(keyed(vec![0; len], None, Arc::new(value.as_string_view().clone())))),
        DataType::Utf8 => repeat(&(Arc::new(StringViewArray::from(value.as_string::<i32>())) as ArrayRef), len),
        _ => take(value, &Int32Array::from(vec![0; len]), None).map_err(Error::of_arrow),
    }
}
