//! Decompresses a page. Its declared size is believed only as far as its bytes could expand.

use crate::formats::parquet::damage::{damaged, room};
use crate::formats::parquet::{Error, ErrorKind};
use alloc::{format, vec::Vec};
use parquet::basic::Compression;
use std::io::Read;

/// The most that Snappy or LZ4 expands. Past it, the other codecs get memory only as they fill it.
const MOST_GROWTH: usize = 256;

/// Makes `out` end with the `size` bytes that `input` holds, from `start` on.
pub fn decompress(codec: Compression, input: &[u8], size: usize, out: &mut Vec<u8>, start: usize) -> Result<(), Error> {
    let is_modest = size <= input.len().saturating_mul(MOST_GROWTH);
    let mut stream = |reader: &mut dyn Read| {
        out.truncate(start);
        reader.take(size as u64 + 1).read_to_end(out).ok()
    };
    let written = match codec {
        // A page of nothing but nulls may have no bytes at all.
        _ if size == 0 => Some(0),
        Compression::LZO => {
            return Err(Error::new(ErrorKind::Format, "it is compressed with LZO, which is not supported"));
        }
        Compression::GZIP(_) => stream(&mut flate2::bufread::MultiGzDecoder::new(input)),
        Compression::BROTLI(_) => stream(&mut brotli::Decompressor::new(input, 4096)),
        Compression::ZSTD(_) if !is_modest => zstd::Decoder::with_buffer(input).ok().and_then(|mut it| stream(&mut it)),
        Compression::LZ4 if input.starts_with(&[0x04, 0x22, 0x4d, 0x18]) => {
            stream(&mut lz4_flex::frame::FrameDecoder::new(input))
        }
        _ if !is_modest => None,
        _ => {
            let out = &mut room(out, start + size)?[start..];
            match codec {
                Compression::SNAPPY => snap::raw::Decoder::new().decompress(input, out).ok(),
                Compression::ZSTD(_) => zstd::bulk::decompress_to_buffer(input, out).ok(),
                Compression::LZ4 => hadoop_lz4(input, out).or_else(|| lz4_flex::decompress_into(input, out).ok()),
                Compression::LZ4_RAW => lz4_flex::decompress_into(input, out).ok(),
                _ => (input.len() == size).then(|| out.copy_from_slice(input)).map(|()| size),
            }
        }
    };
    out.truncate(start + size);
    match written == Some(size) {
        true => Ok(()),
        false => Err(damaged(format!("a page does not decompress to the {size} bytes that it declares"))),
    }
}

/// Blocks that each follow their two sizes.
fn hadoop_lz4(mut input: &[u8], out: &mut [u8]) -> Option<usize> {
    let mut written = 0;
    while let Some((sizes, rest)) = input.split_first_chunk::<8>() {
        let sizes = u64::from_be_bytes(*sizes);
        let (block, rest) = rest.split_at_checked(sizes as u32 as usize)?;
        let size = lz4_flex::decompress_into(block, &mut out[written..]).ok()?;
        (written, input) = (written + Some(size).filter(|size| *size as u64 == sizes >> 32)?, rest);
    }
    input.is_empty().then_some(written)
}
