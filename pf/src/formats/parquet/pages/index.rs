//! The page index of a column chunk. One that is absent or makes no sense is `None`, and is done without.

use crate::formats::parquet::damage::read_range;
use crate::formats::parquet::thrift::{BINARY, I64, LIST, TRUE, Thrift};
use crate::scan::files::OpenFile;
use alloc::vec::Vec;
use core::ops::Range;
use parquet::file::metadata::ColumnChunkMetaData;

/// Where a data page is, and its rows in the row group.
pub struct Location {
    pub offset: u64,
    pub rows: Range<usize>,
}

/// The statistics of a page or of a whole chunk, as plain bytes.
#[derive(Clone, Copy)]
pub struct Extremes<'b> {
    pub least: Option<&'b [u8]>,
    pub greatest: Option<&'b [u8]>,
    pub nulls: Option<u64>,
    pub is_all_null: bool,
}

impl<'b> Extremes<'b> {
    /// Those in the header of a page with this many values. The legacy ends are left out.
    pub fn parse(statistics: &'b [u8], values: usize) -> Option<Self> {
        let (mut least, mut greatest, mut nulls) = (None, None, None);
        Thrift::new(statistics).fields(|thrift, number, kind| match (number, kind) {
            (3, I64) => thrift.signed().map(|count| nulls = count.try_into().ok()),
            (5, BINARY) => thrift.binary().map(|bytes| greatest = Some(bytes)),
            (6, BINARY) => thrift.binary().map(|bytes| least = Some(bytes)),
            _ => thrift.skip(kind),
        })?;
        Some(Self { least, greatest, nulls, is_all_null: nulls == Some(values as u64) })
    }
}

fn load<'o>(file: &OpenFile, start: Option<i64>, len: Option<i32>, out: &'o mut Vec<u8>) -> Option<Thrift<'o>> {
    Some(Thrift::new(read_range(file, start?.try_into().ok()?, len?.try_into().ok()?, out).ok()?))
}

pub fn locations(file: &OpenFile, chunk: &ColumnChunkMetaData, rows: usize) -> Option<Vec<Location>> {
    let location = |thrift: &mut Thrift<'_>| {
        let (mut offset, mut first) = (None, None);
        thrift.fields(|thrift, number, kind| match (number, kind) {
            (1, I64) => thrift.signed().map(|number| offset = number.try_into().ok()),
            (3, I64) => thrift.signed().map(|number| first = number.try_into().ok()),
            _ => thrift.skip(kind),
        })?;
        Some(Location { offset: offset?, rows: first?..rows })
    };
    let mut pages = Vec::new();
    load(file, chunk.offset_index_offset(), chunk.offset_index_length(), &mut Vec::new())?.fields(
        |thrift, number, kind| match (number, kind) {
            (1, LIST) => thrift.items(location).map(|locations| pages = locations),
            _ => thrift.skip(kind),
        },
    )?;
    for at in 1..pages.len() {
        pages[at - 1].rows.end = pages[at].rows.start;
    }
    let is_in_order = pages.is_sorted_by(|a, b| a.offset < b.offset) && pages.iter().all(|page| !page.rows.is_empty());
    (is_in_order && pages.first()?.rows.start == 0).then_some(pages)
}

/// One for each data page. They borrow from `buffer`.
pub fn page_extremes<'b>(
    file: &OpenFile,
    chunk: &ColumnChunkMetaData,
    buffer: &'b mut Vec<u8>,
) -> Option<Vec<Extremes<'b>>> {
    let (mut all_null, mut least, mut greatest, mut nulls) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    load(file, chunk.column_index_offset(), chunk.column_index_length(), buffer)?.fields(|thrift, number, kind| {
        match (number, kind) {
            (1, LIST) => all_null = thrift.items(|thrift| Some(thrift.byte()? == TRUE))?,
            (2, LIST) => least = thrift.items(Thrift::binary)?,
            (3, LIST) => greatest = thrift.items(Thrift::binary)?,
            (5, LIST) => nulls = thrift.items(Thrift::signed)?,
            _ => thrift.skip(kind)?,
        }
        Some(())
    })?;
    let page = |(at, &is_all_null): (usize, &bool)| {
        let (least, greatest) = (*least.get(at)?, *greatest.get(at)?);
        // A writer that has no statistics for a page leaves both empty.
        let is_known = !is_all_null && !greatest.is_empty();
        let nulls = nulls.get(at).and_then(|nulls| u64::try_from(*nulls).ok());
        Some(Extremes { least: is_known.then_some(least), greatest: is_known.then_some(greatest), nulls, is_all_null })
    };
    all_null.iter().enumerate().map(page).collect()
}
