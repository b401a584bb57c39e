//! Finds the files that a path, a folder or a glob names.

use super::logs::refuse_logged_table;
use crate::arrow::{Error, ErrorKind};
use crate::scan::format::Format;
use alloc::{collections::VecDeque, format, string::String, vec::Vec};
use glob::Pattern;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// How far below its start a walk goes.
const MOST_DEPTH: usize = 64;

/// One part of a glob, between two slashes.
enum GlobStep {
    Literal(PathBuf),
    Wild(Pattern),
    /// `**`
    AnyFolders,
}

/// A path that is still to be looked at.
struct Visit {
    path: PathBuf,
    /// How many segments it has matched.
    matched: usize,
    depth: usize,
}

struct FolderWalk<'w> {
    format: &'w dyn Format,
    segments: Vec<GlobStep>,
    /// Real paths, with the segments matched on reaching them.
    seen: HashSet<(PathBuf, usize)>,
    /// The folders that are known to be no part of a table with a log.
    plain: HashSet<PathBuf>,
    /// Links wait until the end, so that a file goes by its own path if the walk reaches that.
    links: VecDeque<Visit>,
    files: Vec<PathBuf>,
}

/// The files in the order of their paths, each once. Anything but a folder or a glob is given back as it is.
pub fn list(path: &Path, format: &dyn Format) -> Result<Vec<PathBuf>, Error> {
    let is_glob = path.symlink_metadata().is_err() && is_wild(path);
    if !is_glob && !path.is_dir() {
        return Ok([path.into()].into());
    }
    let mut start = PathBuf::new();
    let mut segments = Vec::new();
    for part in path.components().map(|part| Path::new(part.as_os_str())) {
        // A folder that is really called `data [old]` is no pattern.
        match segments.is_empty() && (!is_wild(part) || start.join(part).exists()) {
            true => start.push(part),
            false => segments.push(segment(part).map_err(|error| error.in_file(path))?),
        }
    }
    let (seen, plain, links, files) = Default::default();
    let mut walk = FolderWalk { format, segments, seen, plain, links, files };
    walk.visit(Visit { path: start, matched: 0, depth: 0 })?;
    while let Some(link) = walk.links.pop_front() {
        walk.follow(link)?;
    }
    if walk.files.is_empty() {
        let cause = match is_glob {
            true => format!("no {} file matches this pattern", format.name()),
            false => format!("the folder holds no {} file", format.name()),
        };
        return Err(Error::new(ErrorKind::Io, cause).in_file(path));
    }
    walk.files.sort();
    Ok(walk.files)
}

fn is_wild(path: &Path) -> bool {
    path.to_string_lossy().contains(['*', '?', '['])
}

fn segment(part: &Path) -> Result<GlobStep, Error> {
    match &*part.to_string_lossy() {
        "**" => Ok(GlobStep::AnyFolders),
        _ if !is_wild(part) => Ok(GlobStep::Literal(part.into())),
        text => (Pattern::new(text).map(GlobStep::Wild))
            .map_err(|fault| Error::caused(ErrorKind::Io, "no such file, and no valid pattern", fault)),
    }
}

/// Markers such as `_SUCCESS` and `.part.crc` are hidden. A partition such as `_day=1` is not.
fn is_hidden(name: &str, path: &Path) -> bool {
    name.starts_with(['.', '_']) && !(name.contains('=') && path.is_dir())
}

/// The empty path is the working folder, where a relative glob starts.
fn or_here(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}

impl FolderWalk<'_> {
    fn follow(&mut self, link: Visit) -> Result<(), Error> {
        let real = |path: &Path| fs::canonicalize(or_here(path)).ok();
        // A link to a folder above it would lead round again, or out to the neighbours.
        match (link.path.parent().and_then(real), real(&link.path)) {
            (Some(parent), Some(target)) if parent.starts_with(&target) => Ok(()),
            _ => self.visit(link),
        }
    }

    fn visit(&mut self, Visit { path, matched, depth }: Visit) -> Result<(), Error> {
        let is_complete = self.segments[matched..].iter().all(|rest| matches!(rest, GlobStep::AnyFolders));
        let found = fs::canonicalize(or_here(&path)).and_then(|real| Ok((fs::metadata(&real)?, real)));
        let (metadata, real) = match found {
            Ok(found) => found,
            Err(fault) if fault.kind() == io::ErrorKind::PermissionDenied => return Err(unlisted(fault, &path)),
            // A link that leads nowhere stands for lost data if it is named as data.
            Err(fault) if is_complete && path.is_symlink() && self.is_named_as_data(&path) => {
                return Err(Error::caused(ErrorKind::Io, "cannot follow the link", fault).in_file(&path));
            }
            Err(_) => return Ok(()),
        };
        if !metadata.is_dir() {
            if is_complete && metadata.is_file() && self.format.claims(&path) {
                refuse_logged_table(real.parent().unwrap_or(&real), &mut self.plain)?;
                self.files.extend(self.seen.insert((real, 0)).then_some(path));
            }
            return Ok(());
        }
        if depth > MOST_DEPTH {
            let cause = format!("folders are nested more than {MOST_DEPTH} deep");
            return Err(Error::new(ErrorKind::Io, cause).in_file(&path));
        }
        if !self.seen.insert((real, matched)) {
            return Ok(());
        }
        let mut next = Vec::new();
        match self.segments.get(matched) {
            Some(GlobStep::Literal(name)) => next.push((path.join(name), matched + 1)),
            Some(GlobStep::Wild(pattern)) => {
                let names_hidden = pattern.as_str().starts_with(['.', '_']);
                let fitting = entries(&path, names_hidden)?.into_iter().filter(|entry| pattern.matches(&entry.0));
                next.extend(fitting.map(|entry| (entry.1, matched + 1)));
            }
            rest => {
                if rest.is_some() {
                    self.visit(Visit { path: path.clone(), matched: matched + 1, depth })?;
                }
                next.extend(entries(&path, false)?.into_iter().map(|entry| (entry.1, matched)));
            }
        }
        for (path, matched) in next {
            let visit = Visit { path, matched, depth: depth + 1 };
            if visit.path.is_symlink() { self.links.push_back(visit) } else { self.visit(visit)? }
        }
        Ok(())
    }

    fn is_named_as_data(&self, path: &Path) -> bool {
        self.format.claims(path) || path.file_name().is_some_and(|name| name.to_string_lossy().contains('='))
    }
}

fn entries(folder: &Path, with_hidden: bool) -> Result<Vec<(String, PathBuf)>, Error> {
    let named = |entry: io::Result<fs::DirEntry>| {
        entry.map(|entry| (entry.file_name().to_string_lossy().into_owned(), folder.join(entry.file_name())))
    };
    let listed: io::Result<Vec<_>> = fs::read_dir(or_here(folder)).and_then(|entries| entries.map(named).collect());
    let mut entries = listed.map_err(|fault| unlisted(fault, folder))?;
    entries.retain(|(name, path)| with_hidden || !is_hidden(name, path));
    entries.sort();
    Ok(entries)
}

fn unlisted(fault: io::Error, folder: &Path) -> Error {
    Error::caused(ErrorKind::Io, "cannot list the folder", fault).in_file(folder)
}
