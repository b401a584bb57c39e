//! Finds the files of a scan, reads their footers, and binds a record's leaves to their columns.

use super::file::{CountedFile, Version, guarded};
use super::{Error, ErrorKind};
use crate::arrow::leaf::Leaf;
use alloc::{format, string::String, sync::Arc, vec::Vec};
use arrow_array::{Array, StructArray};
use arrow_schema::{DataType, FieldRef, Fields, Schema, TimeUnit};
use core::ops::Range;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};
use parquet::basic::Type as PhysicalType;
use parquet::file::metadata::{ParquetStatisticsPolicy, RowGroupMetaData};
use parquet::file::reader::{ChunkReader, Length};
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor};
use std::path::{Path, PathBuf};
use std::{fs, io};

pub struct Dataset {
    pub leaves: Vec<Leaf>,
    pub parts: Vec<DataFile>,
    pub groups: Vec<Group>,
}

/// One file.
pub struct DataFile {
    pub path: PathBuf,
    pub version: Version,
    /// Reads INT96 in microseconds.
    pub footer: ArrowReaderMetadata,
    /// Reads INT96 in nanoseconds, which wrap outside the years 1677 to 2262.
    pub fine_footer: ArrowReaderMetadata,
    /// For each leaf of the record, the numbers of the file's columns that hold it.
    pub columns: Vec<Vec<usize>>,
}

/// One row group.
#[derive(Clone)]
pub struct Group {
    pub part: usize,
    pub index: usize,
    /// Its rows in the file.
    pub rows: Range<usize>,
}

impl Dataset {
    pub fn open(path: &Path, leaves: Vec<Leaf>) -> Result<Self, Error> {
        let mut paths: Vec<PathBuf> = Vec::new();
        list_files(path, &mut paths)?;
        if paths.is_empty() {
            return Err(Error::new(ErrorKind::Io, "the folder holds no Parquet file").in_file(path));
        }
        let open = |path: &PathBuf| DataFile::open(path, &leaves).map_err(|error| error.in_file(path));
        let explain = |error: Error| -> Error {
            let is_schema = matches!(error.kind(), ErrorKind::MissingColumn | ErrorKind::WrongType);
            match paths.iter().find(|other| is_schema && paths.len() > 1 && open(other).is_ok()) {
                Some(other) => error.noting(&format!("the folder's files disagree, since {} fits", other.display())),
                None => error,
            }
        };
        let parts: Vec<DataFile> = paths.iter().map(open).collect::<Result<_, Error>>().map_err(explain)?;
        let mut groups: Vec<Group> = Vec::new();
        for (part, file) in parts.iter().enumerate() {
            let mut start: usize = 0;
            for (index, group) in file.row_groups().iter().enumerate() {
                let end = (usize::try_from(group.num_rows()).ok().and_then(|rows| start.checked_add(rows)))
                    .ok_or_else(|| Error::new(ErrorKind::Format, "a row count is damaged").in_file(&file.path))?;
                groups.push(Group { part, index, rows: start..end });
                start = end;
            }
        }
        Ok(Self { leaves, parts, groups })
    }

    pub fn rows(&self) -> u64 {
        self.groups.iter().map(|group| group.rows.len() as u64).sum()
    }
}

/// Lists the files at or below a path by name, without hidden ones and markers such as `_SUCCESS`.
fn list_files(path: &Path, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    if !path.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    let list = || -> io::Result<Vec<fs::DirEntry>> { fs::read_dir(path)?.collect() };
    let mut entries: Vec<fs::DirEntry> =
        list().map_err(|source| Error::caused(ErrorKind::Io, "cannot list the folder", source).in_file(path))?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '_']));
    entries.sort_by_key(fs::DirEntry::file_name);
    entries.iter().try_for_each(|entry| list_files(&entry.path(), files))
}

impl DataFile {
    fn open(path: &Path, leaves: &[Leaf]) -> Result<Self, Error> {
        let file: CountedFile = CountedFile::open(path, Arc::default())?;
        check_marks(&file)?;
        let options: ArrowReaderOptions = ArrowReaderOptions::new()
            .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll)
            .with_encoding_stats_policy(ParquetStatisticsPolicy::SkipAll)
            .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll);
        let plain = guarded("cannot read the footer", || ArrowReaderMetadata::load(&file, options))?;
        let footer: ArrowReaderMetadata = with_int96_in(&plain, TimeUnit::Microsecond)?;
        let fields = footer.schema().fields();
        let empty = StructArray::new_null(fields.clone(), 0);
        let bind = |leaf: &Leaf| -> Result<Vec<usize>, Error> {
            leaf.load(leaf.find(&empty)?)?;
            let mut wanted = leaf.unify(&[])?.data_type().clone();
            for name in leaf.path.iter().rev() {
                wanted = DataType::Struct([Arc::new(arrow_schema::Field::new(*name, wanted, true))].into());
            }
            let mut columns: Vec<usize> = Vec::new();
            choose_columns(empty.data_type(), Some(&wanted), &mut 0, &mut columns);
            Ok(columns)
        };
        let columns: Vec<Vec<usize>> = leaves.iter().map(bind).collect::<Result<_, Error>>()?;
        let fine_footer: ArrowReaderMetadata = with_int96_in(&plain, TimeUnit::Nanosecond)?;
        Ok(Self { path: path.into(), version: file.version, footer, fine_footer, columns })
    }

    pub fn row_groups(&self) -> &[RowGroupMetaData] {
        self.footer.metadata().row_groups()
    }

    pub fn has_int96(&self, leaf: usize) -> bool {
        self.columns[leaf].iter().any(|column| is_int96(&self.footer.parquet_schema().column(*column)))
    }
}

fn is_int96(column: &ColumnDescPtr) -> bool {
    column.physical_type() == PhysicalType::INT96
}

/// A Parquet file starts and ends with `PAR1`.
fn check_marks(file: &CountedFile) -> Result<(), Error> {
    let has = |mark: &[u8], at: u64| -> bool { file.get_bytes(at, 4).is_ok_and(|bytes| bytes == mark) };
    let cause: String = match file.len() {
        0 => "not a Parquet file: it is empty".into(),
        _ if has(b"PARE", 0) => "the file is encrypted, which is not supported".into(),
        _ if !has(b"PAR1", 0) => "not a Parquet file: it does not start with `PAR1`".into(),
        len if len < 12 || !has(b"PAR1", len - 4) => {
            format!("the file is truncated: its {len} bytes end with no footer")
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Format, cause))
}

fn children(data_type: &DataType) -> &[FieldRef] {
    use DataType::*;
    match data_type {
        Struct(fields) => fields,
        List(item) | LargeList(item) | ListView(item) | LargeListView(item) | FixedSizeList(item, _) | Map(item, _) => {
            core::slice::from_ref(item)
        }
        _ => &[],
    }
}

/// Lists the columns below `found` that `wanted` names. Columns count in depth-first order.
fn choose_columns(found: &DataType, wanted: Option<&DataType>, next: &mut usize, chosen: &mut Vec<usize>) {
    if children(found).is_empty() && !matches!(found, DataType::Struct(_)) {
        chosen.extend(wanted.map(|_| *next));
        *next += 1;
    }
    for child in children(found) {
        let inner: Option<&DataType> = wanted.and_then(|wanted| match wanted {
            DataType::Struct(fields) if !fields.is_empty() => Some(fields.find(child.name())?.1.data_type()),
            other => Some(children(other).first().map_or(other, |item| item.data_type())),
        });
        choose_columns(child.data_type(), inner, next, chosen);
    }
}

fn with_int96_in(footer: &ArrowReaderMetadata, unit: TimeUnit) -> Result<ArrowReaderMetadata, Error> {
    fn retype(field: &FieldRef, unit: TimeUnit, columns: &mut core::slice::Iter<'_, ColumnDescPtr>) -> FieldRef {
        use DataType::*;
        let mut inner = |child: &FieldRef| -> FieldRef { retype(child, unit, columns) };
        let data_type: DataType = match field.data_type() {
            Struct(fields) => Struct(fields.iter().map(inner).collect()),
            List(item) => List(inner(item)),
            LargeList(item) => LargeList(inner(item)),
            ListView(item) => ListView(inner(item)),
            LargeListView(item) => LargeListView(inner(item)),
            FixedSizeList(item, size) => FixedSizeList(inner(item), *size),
            Map(entry, sorted) => Map(inner(entry), *sorted),
            leaf => match (columns.next().is_some_and(is_int96), leaf) {
                (true, Timestamp(_, zone)) => Timestamp(unit, zone.clone()),
                _ => leaf.clone(),
            },
        };
        Arc::new(field.as_ref().clone().with_data_type(data_type))
    }
    let schema: &SchemaDescriptor = footer.parquet_schema();
    if !schema.columns().iter().any(is_int96) {
        return Ok(footer.clone());
    }
    let mut columns: core::slice::Iter<'_, ColumnDescPtr> = schema.columns().iter();
    let fields: Fields = footer.schema().fields().iter().map(|field| retype(field, unit, &mut columns)).collect();
    let options: ArrowReaderOptions = ArrowReaderOptions::new().with_schema(Arc::new(Schema::new(fields)));
    guarded("cannot read the footer", || ArrowReaderMetadata::try_new(footer.metadata().clone(), options))
}
