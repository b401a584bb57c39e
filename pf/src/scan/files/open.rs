//! Reads a file, counts the bytes, and notices if it changes.

use crate::arrow::{Error, ErrorKind};
use alloc::sync::Arc;
use core::sync::atomic::{AtomicU64, Ordering};
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::Path;
use std::time::SystemTime;

/// What tells a file from another that later has its path, and from its own later contents.
#[derive(Clone, Copy)]
pub struct Version {
    pub len: u64,
    modified: Option<SystemTime>,
    inode: u64,
    /// When the inode changed, which a writer cannot set back as it can `modified`.
    changed: (i64, i64),
    /// The mode, the owners and the count of links. A change to those moves `changed` too.
    attributes: (u32, u32, u32, u64),
}

impl Version {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let (inode, changed, attributes) = {
            use std::os::unix::fs::MetadataExt;
            let attributes = (metadata.mode(), metadata.uid(), metadata.gid(), metadata.nlink());
            (metadata.ino(), (metadata.ctime(), metadata.ctime_nsec()), attributes)
        };
        #[cfg(not(unix))]
        let (inode, changed, attributes) = Default::default();
        Self { len: metadata.len(), modified: metadata.modified().ok(), inode, changed, attributes }
    }

    fn is_still(&self, now: &Self) -> bool {
        (self.len, self.modified, self.inode) == (now.len, now.modified, now.inode)
            && (self.changed == now.changed || self.attributes != now.attributes)
    }
}

/// A regular file. A clone shares it, and reads from a position of its own.
#[derive(Clone)]
pub struct OpenFile {
    file: Arc<File>,
    pub version: Version,
    bytes_read: Arc<AtomicU64>,
    position: u64,
}

fn unreadable(source: io::Error) -> Error {
    Error::caused(ErrorKind::Io, "cannot open the file", source)
}

impl OpenFile {
    pub fn open(path: &Path) -> Result<Self, Error> {
        // Opening a pipe would wait for a writer.
        if !fs::metadata(path).map_err(unreadable)?.is_file() {
            return Err(Error::new(ErrorKind::Io, "cannot open the file: it is not a regular file"));
        }
        let file = File::open(path).map_err(unreadable)?;
        let version = Version::of(&file.metadata().map_err(unreadable)?);
        Ok(Self { file: Arc::new(file), version, bytes_read: Arc::default(), position: 0 })
    }

    /// Opens a file again for a run. What was learnt of it earlier fits no other version.
    pub fn reopen(path: &Path, version: Version, bytes_read: Arc<AtomicU64>) -> Result<Self, Error> {
        let file = Self { version, bytes_read, ..Self::open(path)? };
        file.check().map(|()| file)
    }

    /// Call it after reading, and before trusting what was read.
    pub fn check(&self) -> Result<(), Error> {
        match self.version.is_still(&Version::of(&self.file.metadata().map_err(unreadable)?)) {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::Io, "the file has changed since `scan` opened it; call `scan` again")),
        }
    }

    pub fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }
}

impl Read for OpenFile {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = read_at(&self.file, out, self.position)?;
        self.position += count as u64;
        self.bytes_read.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

#[cfg(unix)]
fn read_at(file: &File, out: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, out, position)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, out: &mut [u8], position: u64) -> io::Result<usize> {
    static SEEKING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = crate::scan::lock(&SEEKING);
    io::Seek::seek(&mut file, io::SeekFrom::Start(position))?;
    file.read(out)
}
