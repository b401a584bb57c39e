//! Reads a file's footer, and binds a record's leaves to its columns.

use super::file::{CountedFile, guarded};
use super::{Error, ErrorKind};
use crate::arrow::leaf::Leaf;
use crate::scan::files::{OpenFile, Version};
use crate::scan::format::{Format, Opened};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use arrow_array::{Array, StructArray};
use arrow_schema::{DataType, FieldRef, Fields, Schema, TimeUnit};
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};
use parquet::basic::Type as PhysicalType;
use parquet::file::metadata::{ParquetStatisticsPolicy, RowGroupMetaData};
use parquet::file::reader::{ChunkReader, Length};
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor};
use std::io::Read;
use std::path::{Path, PathBuf};

pub struct Parquet;

pub struct ParquetFile {
    pub path: PathBuf,
    pub version: Version,
    pub leaves: Arc<[Leaf]>,
    /// Reads INT96 in microseconds.
    pub footer: ArrowReaderMetadata,
    /// Reads INT96 in nanoseconds, which wrap outside the years 1677 to 2262.
    pub fine_footer: ArrowReaderMetadata,
    /// For each leaf of the record, the numbers of the file's columns that hold it.
    pub columns: Vec<Vec<usize>>,
}

impl Format for Parquet {
    fn name(&self) -> &'static str {
        "Parquet"
    }

    /// A file that is named as data is claimed whatever it holds, so that a damaged one is an error.
    fn claims(&self, path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_named = match name.rsplit_once('.') {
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
        let open = OpenFile::open(path)?;
        let (version, file) = (open.version, CountedFile::new(open));
        check_marks(&file)?;
        let options: ArrowReaderOptions = ArrowReaderOptions::new()
            .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll)
            .with_encoding_stats_policy(ParquetStatisticsPolicy::SkipAll)
            .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll);
        let plain = guarded("cannot read the footer", || ArrowReaderMetadata::load(&file, options))?;
        if plain.metadata().row_groups().iter().any(|group| group.num_rows() < 0) {
            return Err(Error::new(ErrorKind::Format, "a row count is damaged"));
        }
        let footer: ArrowReaderMetadata = with_int96_in(&plain, TimeUnit::Microsecond)?;
        let fields = footer.schema().fields();
        let empty = StructArray::new_null(fields.clone(), 0);
        let (mut columns, mut lacking) = (Vec::new(), Vec::new());
        for (number, leaf) in leaves.iter().enumerate() {
            let mut chosen = Vec::new();
            match leaf.find(&empty) {
                Err(error) if is_absent(fields, &leaf.path) => lacking.push((number, error)),
                found => {
                    leaf.load(found?)?;
                    let mut wanted = leaf.unify(&[])?.data_type().clone();
                    for name in leaf.path.iter().rev() {
                        wanted = DataType::Struct([Arc::new(arrow_schema::Field::new(*name, wanted, true))].into());
                    }
                    choose_columns(empty.data_type(), Some(&wanted), &mut 0, &mut chosen);
                }
            }
            columns.push(chosen);
        }
        let fine_footer = with_int96_in(&plain, TimeUnit::Nanosecond)?;
        let file = ParquetFile { path: path.into(), version, leaves: leaves.clone(), footer, fine_footer, columns };
        Ok(Opened { input: Arc::new(file), lacking })
    }
}

fn is_absent(fields: &Fields, path: &[&str]) -> bool {
    let [name, rest @ ..] = path else { return false };
    match fields.find(name).map(|found| found.1.data_type()) {
        Some(DataType::Struct(inner)) => is_absent(inner, rest),
        other => other.is_none(),
    }
}

impl ParquetFile {
    pub fn groups(&self) -> &[RowGroupMetaData] {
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
