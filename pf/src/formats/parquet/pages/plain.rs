//! Rewrites the delta and split encodings as the plain one, so that the decoders need no other.
//!
//! The parquet crate allocates from the counts in a delta page unchecked, and refuses the 33-bit
//! deltas that DuckDB writes for 32-bit numbers. `None` is damage.

use crate::formats::parquet::thrift::Thrift;
use alloc::vec::Vec;
use parquet::basic::{Encoding, Type};
use parquet::schema::types::ColumnDescriptor;

pub fn is_rewritten(encoding: Encoding) -> bool {
    use Encoding::*;
    matches!(encoding, DELTA_BINARY_PACKED | DELTA_LENGTH_BYTE_ARRAY | DELTA_BYTE_ARRAY | BYTE_STREAM_SPLIT)
}

/// The bytes of each value, if they are all alike.
pub fn width(column: &ColumnDescriptor) -> Option<usize> {
    match column.physical_type() {
        Type::INT32 | Type::FLOAT => Some(4),
        Type::INT64 | Type::DOUBLE => Some(8),
        Type::INT96 => Some(12),
        Type::FIXED_LEN_BYTE_ARRAY => column.type_length().try_into().ok().filter(|width| *width > 0),
        Type::BOOLEAN | Type::BYTE_ARRAY => None,
    }
}

/// Appends the values of a page, of which there are at most `most`.
pub fn rewrite(
    encoding: Encoding,
    column: &ColumnDescriptor,
    data: &[u8],
    most: usize,
    out: &mut Vec<u8>,
) -> Option<()> {
    let mut reader = Thrift::new(data);
    match (encoding, column.physical_type()) {
        _ if data.is_empty() => {}
        (Encoding::BYTE_STREAM_SPLIT, _) => {
            let (width, start) = (width(column).filter(|width| data.len().is_multiple_of(*width))?, out.len());
            out.resize(start + data.len(), 0);
            for (byte, stream) in data.chunks_exact(data.len() / width).enumerate() {
                out[start..].chunks_exact_mut(width).zip(stream).for_each(|(value, part)| value[byte] = *part);
            }
        }
        (Encoding::DELTA_BINARY_PACKED, Type::INT32) => {
            let numbers = deltas(&mut reader, most)?;
            out.try_reserve(4 * numbers.len()).ok()?;
            out.extend(numbers.iter().flat_map(|number| (*number as u32).to_le_bytes()));
        }
        (Encoding::DELTA_BINARY_PACKED, Type::INT64) => {
            let numbers = deltas(&mut reader, most)?;
            out.try_reserve(8 * numbers.len()).ok()?;
            out.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
        }
        (Encoding::DELTA_LENGTH_BYTE_ARRAY, Type::BYTE_ARRAY)
        | (Encoding::DELTA_BYTE_ARRAY, Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) => {
            let shared = if encoding == Encoding::DELTA_BYTE_ARRAY { deltas(&mut reader, most)? } else { Vec::new() };
            let mut latest = 0..0;
            for (at, own) in deltas(&mut reader, most)?.into_iter().enumerate() {
                let shared = shared.get(at).map_or(0, |shared| *shared as u32 as usize);
                let own = reader.take(own as u32 as usize).filter(|_| shared <= latest.len())?;
                let len = shared + own.len();
                // No page is longer than this, so shared prefixes cannot expand without end.
                i32::try_from(out.len() + len + 4).ok().and(out.try_reserve(len + 4).ok())?;
                match width(column) {
                    None => out.extend((len as u32).to_le_bytes()),
                    Some(width) => (width == len).then_some(())?,
                }
                out.extend_from_within(latest.start..latest.start + shared);
                out.extend_from_slice(own);
                latest = out.len() - len..out.len();
            }
        }
        _ => return None,
    }
    Some(())
}

/// Blocks of differences above their least, each cut into runs of one width.
fn deltas(reader: &mut Thrift<'_>, most: usize) -> Option<Vec<u64>> {
    let mut size = || usize::try_from(reader.unsigned()?).ok();
    let (block, runs, count) = (size()?, size()?, size().filter(|count| *count <= most)?);
    let run = block.checked_div(runs).filter(|run| *run > 0 && run.is_multiple_of(8))?;
    let mut latest = reader.signed()? as u64;
    let mut numbers: Vec<u64> = Vec::from_iter((count > 0).then_some(latest));
    while numbers.len() < count {
        let least = reader.signed()? as u64;
        for width in reader.take(runs)?.iter().map(|width| usize::from(*width)) {
            let len = run.min(count - numbers.len());
            if len == 0 {
                break;
            }
            // The last run's padding may be left out at the end of a page.
            let whole = run.checked_mul(width).filter(|_| width <= 64)? / 8;
            let packed = reader.take(whole).or_else(|| reader.take((len * width).div_ceil(8)))?;
            numbers.try_reserve(len).ok()?;
            numbers.extend((0..len).map(|at| {
                let rest = &packed[at * width / 8..];
                let padded = || rest.iter().rev().fold(0, |word, byte| word << 8 | u128::from(*byte));
                let word = rest.first_chunk().map_or_else(padded, |bytes| u128::from_le_bytes(*bytes));
                let above = (word >> (at * width % 8) & ((1 << width) - 1)) as u64;
                latest = latest.wrapping_add(least).wrapping_add(above);
                latest
            }));
        }
    }
    Some(numbers)
}

/// The plain values of a dictionary, without their lengths.
pub fn entries<'d>(column: &ColumnDescriptor, mut data: &'d [u8], count: usize) -> Option<Vec<&'d [u8]>> {
    let width = width(column);
    let mut next = || {
        let len = width.or_else(|| Some(u32::from_le_bytes(*data.split_off(..4)?.first_chunk()?) as usize))?;
        data.split_off(..len)
    };
    (0..count).map(|_| next()).collect()
}
