//! Reads ranges of a file, and counts the bytes.

use super::{Error, ErrorKind};
use alloc::{format, string::String, sync::Arc, vec, vec::Vec};
use bytes::Bytes;
use core::sync::atomic::{AtomicU64, Ordering};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

/// A page's header is read in pieces of this size, since its length is not known.
const HEADER_BYTES: usize = 128;

/// What tells a file from another that later has its path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Version {
    pub len: u64,
    modified: Option<SystemTime>,
    #[cfg(unix)]
    inode: u64,
}

#[derive(Clone)]
pub struct CountedFile {
    file: Arc<Mutex<File>>,
    pub version: Version,
    bytes_read: Arc<AtomicU64>,
    /// The first page and the latest. A column's next decoder starts with these two.
    pages: Arc<Mutex<[(u64, Bytes); 2]>>,
}

pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl CountedFile {
    pub fn open(path: &Path, bytes_read: Arc<AtomicU64>) -> Result<Self, Error> {
        let unreadable = |source: io::Error| -> Error { Error::caused(ErrorKind::Io, "cannot open the file", source) };
        let file = File::open(path).map_err(unreadable)?;
        let metadata = file.metadata().map_err(unreadable)?;
        let version = Version {
            len: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(&metadata),
        };
        Ok(Self { file: Arc::new(Mutex::new(file)), version, bytes_read, pages: Arc::default() })
    }

    /// Opens a file whose footer was read earlier. That footer fits no other version.
    pub fn reopen(path: &Path, version: Version, bytes_read: Arc<AtomicU64>) -> Result<Self, Error> {
        Some(Self::open(path, bytes_read)?).filter(|file| file.version == version).ok_or_else(|| {
            Error::new(ErrorKind::Io, "the file has changed since `scan` read its footer; call `scan` again")
        })
    }

    /// The same file, for the pages of another column.
    pub fn for_column(&self) -> Self {
        Self { pages: Arc::default(), ..self.clone() }
    }

    fn read_at(&self, start: u64, out: &mut [u8]) -> io::Result<usize> {
        let mut file: MutexGuard<'_, File> = lock(&self.file);
        file.seek(SeekFrom::Start(start))?;
        let count = file.read(out)?;
        self.bytes_read.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

pub struct FileFrom(CountedFile, u64);

impl Read for FileFrom {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read_at(self.1, out)?;
        self.1 += count as u64;
        Ok(count)
    }
}

impl Length for CountedFile {
    fn len(&self) -> u64 {
        self.version.len
    }
}

impl ChunkReader for CountedFile {
    type T = BufReader<FileFrom>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(BufReader::with_capacity(HEADER_BYTES, FileFrom(self.clone(), start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF(format!("{length} bytes at {start} lie beyond the end of the file")));
        }
        let mut pages: MutexGuard<'_, [(u64, Bytes); 2]> = lock(&self.pages);
        if let Some((_, page)) = pages.iter().find(|page| (page.0, page.1.len()) == (start, length)) {
            return Ok(page.clone());
        }
        let slot: usize = usize::from(!pages[0].1.is_empty());
        // Freed first, so that the next page can take its memory.
        pages[slot].1 = Bytes::new();
        let mut page: Vec<u8> = vec![0; length];
        FileFrom(self.clone(), start).read_exact(&mut page)?;
        pages[slot] = (start, page.into());
        Ok(pages[slot].1.clone())
    }
}

/// Runs a call into the parquet crate, which panics on some damaged input.
pub fn guarded<T, E>(what: &str, call: impl FnOnce() -> Result<T, E>) -> Result<T, Error>
where
    E: core::error::Error + Send + Sync + 'static,
{
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(result) => result.map_err(|source| Error::caused(ErrorKind::Format, what, source)),
        Err(payload) => {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("the data is damaged");
            Err(Error::new(ErrorKind::Format, format!("{what}: {cause}")))
        }
    }
}
