//! The errors of a file that cannot be trusted.

use super::{Error, ErrorKind};
use crate::scan::files::OpenFile;
use crate::scan::quiet;
use alloc::{format, vec::Vec};
use core::fmt::Display;
use std::io::Read;

pub fn damaged(what: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("the file is damaged: {what}"))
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

/// Reads a range that the file declares. Nothing is allocated unless the file is that long.
pub fn read_range<'o>(file: &OpenFile, start: u64, len: u64, out: &'o mut Vec<u8>) -> Result<&'o mut [u8], Error> {
    let len = (usize::try_from(len).ok().filter(|_| start.saturating_add(len) <= file.version.len))
        .ok_or_else(|| damaged(format!("{len} bytes at {start} lie beyond its end")))?;
    let out = room(out, len)?;
    file.at(start).read_exact(out).map_err(|source| Error::caused(ErrorKind::Io, "cannot read the file", source))?;
    Ok(out)
}

/// The first `len` bytes of a buffer that is used again and again, whatever they hold.
pub fn room(buffer: &mut Vec<u8>, len: usize) -> Result<&mut [u8], Error> {
    if buffer.len() < len {
        buffer.try_reserve_exact(len - buffer.len()).map_err(|_| too_large(len))?;
        buffer.resize(len, 0);
    }
    Ok(&mut buffer[..len])
}

pub fn too_large(len: usize) -> Error {
    Error::new(ErrorKind::Format, format!("there is no memory for the {len} bytes that the file declares"))
}
