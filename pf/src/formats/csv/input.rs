//! CSV as a format of the scan: a file that is opened for each run, or a stream that is read once.

use super::blocks::Blocks;
use super::header::CsvHeader;
use super::options::Options;
use super::part::{CsvBinding, Lines};
use super::split::line_breaks;
use crate::arrow::leaf::Leaf;
use crate::arrow::record::leaves_of;
use crate::arrow::{ArrowRecord, Error, ErrorKind};
use crate::scan::dataset::Dataset;
use crate::scan::files::{OpenFile, Version};
use crate::scan::format::{FilePart, FileParts, Format, Input, Opened, Request};
use crate::scan::{Scan, lock};
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::sync::atomic::{AtomicU64, Ordering};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{ffi::OsStr, fs, sync::Mutex};

impl Options {
    /// As [`pf::csv::scan`](super::scan), with these options.
    pub fn scan<R: ArrowRecord>(&self, path: impl AsRef<Path>) -> Result<Scan<'static, R>, Error> {
        self.scan_files([path])
    }

    /// As [`pf::csv::scan_files`](super::scan_files), with these options.
    pub fn scan_files<R: ArrowRecord>(
        &self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Scan<'static, R>, Error> {
        self.check()?;
        let paths: Vec<_> = paths.into_iter().collect();
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        Dataset::open(&Csv { options: self, paths: &paths }, &paths, leaves_of::<R>()).map(Scan::open)
    }

    /// As [`pf::csv::scan_reader`](super::scan_reader), with these options.
    pub fn scan_reader<R: ArrowRecord>(&self, reader: impl Read + Send + 'static) -> Result<Scan<'static, R>, Error> {
        self.check()?;
        let (name, leaves) = (Path::new("<input>"), leaves_of::<R>().into());
        let opened = open_stream(Box::new(reader), &leaves, self).map_err(|error| error.in_file(name))?;
        Dataset::of_opened(vec![(name.into(), opened)], leaves).map(Scan::open)
    }
}

struct Csv<'c> {
    options: &'c Options,
    /// As the user gave them.
    paths: &'c [&'c Path],
}

/// The extension, or the one before `.gz`.
fn kind_of(path: &Path) -> Option<&OsStr> {
    match path.extension()? {
        packed if packed.eq_ignore_ascii_case("gz") => Path::new(path.file_stem()?).extension().or(Some(packed)),
        plain => Some(plain),
    }
}

impl Format for Csv<'_> {
    fn name(&self) -> &'static str {
        "CSV"
    }

    /// A glob such as `*.txt` or `*.gz` names its own kind of file.
    fn claims(&self, path: &Path) -> bool {
        let is_usual = |kind: &OsStr| ["csv", "tsv", "psv", "tab"].iter().any(|usual| kind.eq_ignore_ascii_case(usual));
        let is_named = |given: &&Path| given.extension().is_some() && given.extension() == path.extension();
        kind_of(path).is_some_and(is_usual) || self.paths.iter().any(is_named)
    }

    fn open(&self, path: &Path, leaves: &Arc<[Leaf]>) -> Result<Opened, Error> {
        if fs::metadata(path).is_ok_and(|pipe| !pipe.is_file() && !pipe.is_dir()) {
            let pipe =
                fs::File::open(path).map_err(|fault| Error::caused(ErrorKind::Io, "cannot open the file", fault))?;
            return open_stream(Box::new(pipe), leaves, self.options);
        }
        let file = OpenFile::open(path)?;
        let mut blocks = Blocks::open(Box::new(file.clone()), self.options)?;
        let head = blocks.head()?;
        let (header, lacking) = CsvHeader::find(&head, leaves, self.options)?;
        let likely_rows = (file.version.len as f64 / head.len() as f64 * line_breaks(head.as_bytes()) as f64) as u64;
        let binding = Arc::new(CsvBinding { header, leaves: leaves.clone(), options: self.options.clone() });
        Ok(Opened {
            input: Arc::new(CsvFile { binding, path: path.into(), version: file.version, likely_rows }),
            lacking,
        })
    }
}

struct CsvFile {
    binding: Arc<CsvBinding>,
    path: PathBuf,
    version: Version,
    /// If all its lines are as long as the first ones.
    likely_rows: u64,
}

impl Input for CsvFile {
    fn rows(&self) -> Option<u64> {
        None
    }

    fn likely_rows(&self) -> u64 {
        self.likely_rows
    }

    fn bytes(&self) -> u64 {
        self.version.len
    }

    fn parts(self: Arc<Self>, request: Request) -> Result<FileParts, Error> {
        let file = OpenFile::reopen(&self.path, self.version, request.bytes_read.clone())?;
        let blocks = Blocks::open(Box::new(file.clone()), &self.binding.options)?;
        Ok(parts(blocks, self.binding.clone(), &request, move || file.check()))
    }
}

/// `after_read` is called before a block is trusted.
fn parts(
    mut blocks: Blocks,
    binding: Arc<CsvBinding>,
    request: &Request,
    after_read: impl Fn() -> Result<(), Error> + Send + 'static,
) -> FileParts {
    let wanted: Arc<[usize]> = request.leaves[..].into();
    blocks.skip_lines(binding.header.lines);
    Box::new(core::iter::from_fn(move || {
        let block = blocks.next(binding.header.dialect);
        let part = |block| Box::new(Lines::new(binding.clone(), wanted.clone(), block)) as Box<dyn FilePart>;
        after_read().and(block).map(|block| block.map(part)).transpose()
    }))
}

struct CsvStream {
    binding: Arc<CsvBinding>,
    /// `None` once a run has taken them.
    blocks: Mutex<Option<Blocks>>,
    /// The bytes that have been read and not yet reported.
    unreported: Arc<AtomicU64>,
}

struct Counted(Box<dyn Read + Send>, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).inspect(|count| _ = self.1.fetch_add(*count as u64, Ordering::Relaxed))
    }
}

fn open_stream(reader: Box<dyn Read + Send>, leaves: &Arc<[Leaf]>, options: &Options) -> Result<Opened, Error> {
    let unreported: Arc<AtomicU64> = Arc::default();
    let mut blocks = Blocks::open(Box::new(Counted(reader, unreported.clone())), options)?;
    let (header, lacking) = CsvHeader::find(&blocks.head()?, leaves, options)?;
    let binding = Arc::new(CsvBinding { header, leaves: leaves.clone(), options: options.clone() });
    Ok(Opened { input: Arc::new(CsvStream { binding, blocks: Mutex::new(Some(blocks)), unreported }), lacking })
}

impl Input for CsvStream {
    fn rows(&self) -> Option<u64> {
        None
    }

    fn bytes(&self) -> u64 {
        0
    }

    fn parts(self: Arc<Self>, request: Request) -> Result<FileParts, Error> {
        let cause = "a stream can be read only once; call `to_table` or `to_batch`, and query that";
        let blocks = lock(&self.blocks).take().ok_or_else(|| Error::new(ErrorKind::Io, cause))?;
        let (unreported, bytes_read) = (self.unreported.clone(), request.bytes_read.clone());
        Ok(parts(blocks, self.binding.clone(), &request, move || {
            bytes_read.fetch_add(unreported.swap(0, Ordering::Relaxed), Ordering::Relaxed);
            Ok(())
        }))
    }
}
