//! A file as the parquet crate reads it.

use super::{Error, ErrorKind};
use crate::scan::files::OpenFile;
use crate::scan::quiet;
use alloc::{format, vec};
use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};
use std::io::{BufReader, Read};

/// A page's header is read in pieces of this size, since its length is not known.
const HEADER_BYTES: usize = 128;

#[derive(Clone)]
pub struct CountedFile(OpenFile);

impl CountedFile {
    pub fn new(file: OpenFile) -> Self {
        Self(file)
    }
}

impl Length for CountedFile {
    fn len(&self) -> u64 {
        self.0.version.len
    }
}

impl ChunkReader for CountedFile {
    type T = BufReader<OpenFile>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(BufReader::with_capacity(HEADER_BYTES, self.0.at(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF(format!("{length} bytes at {start} lie beyond the end of the file")));
        }
        let mut bytes = vec![0; length];
        self.0.at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

/// Runs a call into the parquet crate, which panics on some damaged input.
pub fn guarded<T, E>(what: &str, call: impl FnOnce() -> Result<T, E>) -> Result<T, Error>
where
    E: core::error::Error + Send + Sync + 'static,
{
    match quiet::catch(call) {
        Ok(result) => result.map_err(|source| Error::caused(ErrorKind::Format, what, source)),
        Err(cause) => Err(Error::new(ErrorKind::Format, format!("{what}: {cause}"))),
    }
}
