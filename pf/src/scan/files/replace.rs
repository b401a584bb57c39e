//! Writes a file beside its target, and renames it.

use crate::arrow::{Error, ErrorKind};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub fn unwritable(source: impl core::error::Error + Send + Sync + 'static) -> Error {
    Error::caused(ErrorKind::Io, "cannot write the file", source)
}

/// Has `fill` write a hidden file, which then takes the place of `path`. After a failure or a panic,
/// an older file is intact and nothing else is left. A link keeps pointing at the file that it names.
pub fn replace(path: &Path, fill: impl FnOnce(&File) -> Result<(), Error>) -> Result<(), Error> {
    let attempt = || {
        let target = follow_links(path).map_err(unwritable)?;
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let older = regular_file(path)?;
        let draft = tempfile::Builder::new().prefix(".pf-").make_in(folder, |path| File::create_new(path));
        let draft = draft.map_err(unwritable)?;
        if let Some(older) = older {
            draft.as_file().set_permissions(older.permissions()).map_err(unwritable)?;
        }
        fill(draft.as_file())?;
        draft.as_file().sync_all().map_err(unwritable)?;
        regular_file(&target)?;
        draft.into_temp_path().persist(&target).map_err(|fault| unwritable(fault.error))?;
        sync_folder(folder).map_err(unwritable)
    };
    attempt().map_err(|error| error.in_file(path))
}

/// Where the links lead, though nothing may be there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = path.with_file_name(fs::read_link(&path)?);
    }
    Err(io::Error::other("its links form a loop"))
}

/// What is at the path, which must be a regular file or nothing.
fn regular_file(path: &Path) -> Result<Option<fs::Metadata>, Error> {
    match fs::metadata(path) {
        Ok(older) if older.is_file() => Ok(Some(older)),
        Ok(older) => Err(unwritable(io::Error::other(match older.is_dir() {
            true => "it is a folder, not a regular file",
            false => "it is a pipe, a socket or a device, not a regular file",
        }))),
        Err(fault) if fault.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(fault) => Err(unwritable(fault)),
    }
}

/// Makes the rename last. Some systems cannot open a folder, and some cannot sync one.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(fault) if matches!(fault.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        other => other,
    }
}
