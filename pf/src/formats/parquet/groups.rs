//! The row groups of a file, as the parts of a scan.

use super::Error;
use super::decode::Decoder;
use super::file::CountedFile;
use super::footer::ParquetFile;
use crate::kernels::rows::Rows;
use crate::scan::files::OpenFile;
use crate::scan::format::{Estimate, Input, Part, Parts, Request, Span};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use arrow_array::ArrayRef;

struct RowGroup {
    input: Arc<ParquetFile>,
    file: OpenFile,
    index: usize,
    first_row: usize,
    decoders: Vec<Option<Decoder>>,
}

impl Input for ParquetFile {
    fn rows(&self) -> Option<u64> {
        Some(self.groups().iter().map(|group| group.num_rows() as u64).sum())
    }

    fn bytes(&self) -> u64 {
        self.version.len
    }

    fn row_groups(&self) -> usize {
        self.groups().len()
    }

    fn parts(self: Arc<Self>, request: Request) -> Result<Parts, Error> {
        let file = OpenFile::reopen(&self.path, self.version, request.bytes_read)?;
        let mut first_row = 0;
        Ok(Box::new((0..self.groups().len()).map(move |index| {
            let decoders = self.leaves.iter().map(|_| None).collect();
            let group = RowGroup { input: self.clone(), file: file.clone(), index, first_row, decoders };
            first_row += self.groups()[index].num_rows() as usize;
            Ok(Box::new(group) as Box<dyn Part>)
        })))
    }

    fn estimate(&self, request: &Request) -> Estimate {
        let groups = self.groups().iter().filter(|_| request.condition.may_hold(&mut |_, _| true));
        let bytes_of = |leaf: &usize| {
            let chunks = groups.clone().flat_map(|group| self.columns[*leaf].iter().map(|at| group.column(*at)));
            chunks.map(|chunk| chunk.compressed_size().max(0) as u64).sum()
        };
        let leaf_bytes: Vec<u64> = request.leaves.iter().map(bytes_of).collect();
        Estimate { bytes: leaf_bytes.iter().sum(), leaf_bytes, row_groups_read: groups.count() }
    }
}

impl Part for RowGroup {
    fn open(&mut self) -> Result<Span, Error> {
        Ok(Span::whole(self.input.groups()[self.index].num_rows() as usize))
    }

    fn read(&mut self, leaf: usize, start: usize, rows: &Rows) -> Result<ArrayRef, Error> {
        let decoder = match &mut self.decoders[leaf] {
            Some(decoder) => decoder,
            unopened => {
                unopened.insert(Decoder::new(&self.input, self.index, &CountedFile::new(self.file.clone()), leaf)?)
            }
        };
        let array = decoder.read(&self.input.leaves[leaf], start, rows);
        self.file.check().and(array)
    }

    fn locate(&self, error: Error) -> Error {
        error.map_row(|row| self.first_row + row)
    }
}
