//! Parquet as a format of scans: its parts are row groups.

use super::Error;
use super::decode::Decoder;
use super::file::ParquetFile;
use super::skip::{candidates, constant};
use crate::arrow::leaf::Leaf;
use crate::kernels::rows::Rows;
use crate::scan::files::OpenFile;
use crate::scan::format::{Estimate, FilePart, FileParts, Format, Input, Opened, Request, Span};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use arrow_array::ArrayRef;
use arrow_schema::DataType;
use core::ops::Range;
use std::{io::Read, path::Path};

pub struct Parquet;

impl Format for Parquet {
    fn name(&self) -> &'static str {
        "Parquet"
    }

    /// A file that is named as data is claimed whatever it holds, so that a damaged one is an error.
    fn claims(&self, path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_named = match name.rsplit_once('.') {
            Some((stem, "gz" | "gzip" | "zst" | "zstd" | "snappy" | "bz2" | "xz")) => stem.ends_with(".parquet"),
            Some((_, extension)) => matches!(extension, "parquet" | "parq" | "pq"),
            None => name.starts_with("part-") || name.starts_with(|letter: char| letter.is_ascii_digit()),
        };
        let mut mark = [0; 4];
        is_named
            || match OpenFile::open(path) {
                Ok(mut file) => file.read_exact(&mut mark).is_ok() && matches!(&mark, b"PAR1" | b"PARE"),
                Err(_) => path.is_file(),
            }
    }

    fn open(&self, path: &Path, leaves: &Arc<[Leaf]>) -> Result<Opened, Error> {
        let (file, lacking) = ParquetFile::open(path, leaves)?;
        Ok(Opened { input: Arc::new(file), lacking })
    }
}

impl Input for ParquetFile {
    fn rows(&self) -> Option<u64> {
        Some((0..self.row_groups()).map(|group| self.rows_in(group) as u64).sum())
    }

    fn bytes(&self) -> u64 {
        self.version.len
    }

    fn row_groups(&self) -> usize {
        self.footer.num_row_groups()
    }

    fn text_type(&self, leaf: usize) -> Option<&DataType> {
        self.bindings[leaf].as_ref()?.flat.as_ref().filter(|data_type| data_type.is_string())
    }

    fn constant(&self, leaf: usize) -> Option<ArrayRef> {
        constant(self, leaf)
    }

    fn parts(self: Arc<Self>, request: Request) -> Result<FileParts, Error> {
        let file = OpenFile::reopen(&self.path, self.version, request.bytes_read.clone())?;
        let (request, mut first_row) = (Arc::new(request), 0);
        Ok(Box::new((0..self.row_groups()).map(move |index| {
            let (input, file, request) = (self.clone(), file.clone(), request.clone());
            let group = RowGroup { input, file, request, index, first_row, hull: 0..0, decoders: Vec::new() };
            first_row = first_row.saturating_add(self.rows_in(index));
            Ok(Box::new(group) as Box<dyn FilePart>)
        })))
    }

    fn estimate(&self, request: &Request) -> Estimate {
        let file = OpenFile::reopen(&self.path, self.version, Arc::default()).ok();
        let is_read = |group: &usize| {
            file.as_ref().is_none_or(|file| !candidates(self, file, *group, &request.condition).is_empty())
        };
        let groups: Vec<_> = (0..self.row_groups()).filter(is_read).map(|at| self.footer.row_group(at)).collect();
        let bytes_of = |leaf: &usize| {
            let Some(binding) = &self.bindings[*leaf] else { return 0 };
            let chunks =
                groups.iter().flat_map(|group| binding.columns.iter().map(|at| group.column(binding.first + at)));
            chunks.map(|chunk| (chunk.compressed_size().max(0) as u64).min(self.version.len)).sum()
        };
        let leaf_bytes: Vec<u64> = request.leaves.iter().map(bytes_of).collect();
        Estimate { bytes: leaf_bytes.iter().sum(), leaf_bytes, row_groups_read: groups.len() }
    }
}

struct RowGroup {
    input: Arc<ParquetFile>,
    file: OpenFile,
    request: Arc<Request>,
    index: usize,
    first_row: usize,
    /// From the first row that may be read to the last.
    hull: Range<usize>,
    decoders: Vec<Option<Decoder>>,
}

impl FilePart for RowGroup {
    fn open(&mut self) -> Result<Span, Error> {
        let candidates = candidates(&self.input, &self.file, self.index, &self.request.condition);
        if let (Some(first), Some(last)) = (candidates.first(), candidates.last()) {
            self.hull = first.start..last.end;
            self.decoders.resize_with(self.input.leaves.len(), || None);
        }
        self.file.check().map(|()| Span { rows: self.input.rows_in(self.index), candidates })
    }

    fn read(&mut self, leaf: usize, start: usize, rows: &Rows) -> Result<ArrayRef, Error> {
        let array = match &mut self.decoders[leaf] {
            Some(decoder) => decoder.read(start, rows),
            unopened => Decoder::new(&self.input, &self.file, self.index, leaf, self.hull.clone())
                .and_then(|decoder| unopened.insert(decoder).read(start, rows)),
        };
        // A change explains whatever else went wrong.
        self.file.check().and(array)
    }

    fn locate(&self, error: Error) -> Error {
        error.map_row(|row| self.first_row.saturating_add(row))
    }
}
