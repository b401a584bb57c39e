//! Whether a column chunk may hold one value, by its Bloom filter or its dictionary.

use super::stored::StoredColumn;
use crate::formats::parquet::damage::read_range;
use crate::formats::parquet::pages::header::PageKind;
use crate::formats::parquet::pages::{Pages, is_keyed, plain};
use crate::formats::parquet::thrift::{I32, STRUCT, Thrift};
use crate::lambda::term::{Comparison, Constant};
use crate::scan::condition::Test;
use crate::scan::files::OpenFile;
use alloc::vec::Vec;
use parquet::bloom_filter::Sbbf;
use parquet::file::metadata::ColumnChunkMetaData;

pub fn may_pass(column: &StoredColumn<'_>, file: &OpenFile, test: &Test) -> bool {
    let verdict = || match test {
        _ if column.may_be_unfit() => None,
        Test::Compare(Comparison::Equal, constant) => {
            let bytes = column.bytes(constant)?;
            in_bloom_filter(column.chunk, file, &bytes).or_else(|| in_dictionary(column.chunk, file, |it| it == bytes))
        }
        Test::StartsWith(start) => {
            let bytes = column.bytes(&Constant::Text(start.clone()))?;
            in_dictionary(column.chunk, file, |entry| entry.starts_with(&bytes))
        }
        Test::Compare(..) => None,
    };
    verdict() != Some(false)
}

/// Reads only the one block of the filter that the value falls in.
fn in_bloom_filter(chunk: &ColumnChunkMetaData, file: &OpenFile, value: &[u8]) -> Option<bool> {
    const BLOCK: u64 = 32;
    let (start, mut buffer) = (u64::try_from(chunk.bloom_filter_offset()?).ok()?, Vec::new());
    let (mut header, mut size) = (Thrift::new(read_range(file, start, BLOCK, &mut buffer).ok()?), 0);
    header.fields(|thrift, number, kind| match (number, kind) {
        (1, I32) => thrift.count().map(|count| size = u64::from(count)),
        // The algorithm, the hash and the compression each have one known choice.
        (2..=4, STRUCT) => thrift.fields(|thrift, choice, kind| thrift.skip(kind).filter(|()| choice == 1)),
        _ => None,
    })?;
    let header = header.at as u64;
    let agrees = chunk.bloom_filter_length().is_none_or(|len| len as u64 == header + size);
    let blocks = Some(size / BLOCK).filter(|blocks| agrees && *blocks > 0 && blocks * BLOCK == size)?;
    let block = ((twox_hash::XxHash64::oneshot(0, value) >> 32) * blocks) >> 32;
    Some(Sbbf::new(read_range(file, start + header + block * BLOCK, BLOCK, &mut buffer).ok()?).check(value))
}

/// `None` unless every page takes its values from the dictionary.
fn in_dictionary(chunk: &ColumnChunkMetaData, file: &OpenFile, fits: impl Fn(&[u8]) -> bool) -> Option<bool> {
    let used = chunk.page_encoding_stats_mask();
    if !chunk.encodings().any(is_keyed) || used.is_some_and(|used| !used.encodings().all(is_keyed)) {
        return None;
    }
    let mut pages = Pages::new(file, chunk).ok()?;
    // A dictionary that is most of its chunk would be read twice to save little.
    let size = i64::from(pages.dictionary_header().ok()??.stored_size);
    let dictionary = (size <= (chunk.compressed_size() / 4).max(1 << 14)).then(|| pages.dictionary())?.ok()?;
    if plain::entries(&pages.column, &dictionary.data, dictionary.header.values as usize)?.into_iter().any(fits) {
        return Some(true);
    }
    while used.is_none()
        && let Some(header) = pages.peek().ok()?
    {
        (header.kind == PageKind::Dictionary || is_keyed(header.encoding)).then(|| pages.pass(&header))?;
    }
    Some(false)
}
