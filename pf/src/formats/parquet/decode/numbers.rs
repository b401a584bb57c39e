//! Decodes a flat column of four- or eight-byte numbers from its pages.
//!
//! The parquet crate reads and decompresses the pages. Its own decoders spend most of a numeric
//! scan on dictionary keys and on applying a selection, so the two usual encodings are done here.

use super::hybrid::Hybrid;
use crate::formats::parquet::file::CountedFile;
use crate::kernels::rows::Rows;
use alloc::{sync::Arc, vec, vec::Vec};
use arrow_array::{Array, ArrayRef, PrimitiveArray, make_array, types::ArrowPrimitiveType};
use arrow_buffer::NullBufferBuilder;
use arrow_schema::DataType;
use bytes::Bytes;
use parquet::basic::{Encoding, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

/// Rows that are decoded at a time, in the first cache.
const BLOCK: usize = 1024;

/// The bytes of each number, if the column is one for this decoder.
pub fn width(column: &ColumnChunkMetaData, data_type: &DataType) -> Option<usize> {
    use {DataType::*, Encoding::*};
    let is_flat = column.column_path().parts().len() == 1 && column.column_descr().max_rep_level() == 0;
    let is_usual = column.encodings().all(|used| matches!(used, PLAIN | RLE | RLE_DICTIONARY | PLAIN_DICTIONARY));
    match (column.column_type(), data_type) {
        _ if !is_flat || !is_usual => None,
        (Type::INT32, Int32 | UInt32 | Date32) | (Type::FLOAT, Float32) => Some(4),
        (Type::INT64, Int64 | UInt64) | (Type::DOUBLE, Float64) => Some(8),
        _ => None,
    }
}

/// `u32` or `u64`, which stands for any number of its size.
pub trait Word: Copy + Default {
    fn copy_from(bytes: &[u8], out: &mut [Self]);
}

macro_rules! bits {
    ($($bits:ty),*) => {$(
        impl Word for $bits {
            fn copy_from(bytes: &[u8], out: &mut [Self]) {
                for (slot, bytes) in out.iter_mut().zip(bytes.as_chunks().0) {
                    *slot = Self::from_le_bytes(*bytes);
                }
            }
        }
    )*};
}
bits!(u32, u64);

enum PageValues {
    Plain(Bytes),
    Keys(Hybrid),
}

pub struct NumberDecoder<A: ArrowPrimitiveType> {
    pages: SerializedPageReader<CountedFile>,
    data_type: DataType,
    is_nullable: bool,
    dictionary: Vec<A::Native>,
    values: PageValues,
    flags: Option<Hybrid>,
    /// In the row group: the next row that `values` gives, and the end of its page.
    row: usize,
    page_end: usize,
}

fn damaged() -> ParquetError {
    ParquetError::General("a page is damaged, or ends too soon".into())
}

impl<A: ArrowPrimitiveType<Native: Word>> NumberDecoder<A> {
    pub fn new(file: CountedFile, column: &ColumnChunkMetaData, data_type: DataType, rows: usize) -> Result<Self> {
        Ok(Self {
            pages: SerializedPageReader::new(Arc::new(file), column, rows, None)?,
            data_type,
            is_nullable: column.column_descr().max_def_level() > 0,
            dictionary: Vec::new(),
            values: PageValues::Plain(Bytes::new()),
            flags: None,
            row: 0,
            page_end: 0,
        })
    }

    pub fn read(&mut self, start: usize, wanted: &Rows) -> Result<ArrayRef> {
        let len = wanted.len();
        let (mut out, mut nulls): (Vec<A::Native>, NullBufferBuilder) =
            (vec![A::Native::default(); len], NullBufferBuilder::new(len));
        if matches!(wanted, Rows::First(_)) && self.row == start {
            self.read_all(&mut out, &mut nulls)?;
        } else {
            let mut rows = wanted.to_vec();
            rows.iter_mut().for_each(|row| *row += start);
            self.read_some(&rows, &mut out, &mut nulls)?;
        }
        let bits: PrimitiveArray<A> = PrimitiveArray::new(out.into(), nulls.finish());
        Ok(make_array(bits.into_data().into_builder().data_type(self.data_type.clone()).build()?))
    }

    fn read_all(&mut self, mut out: &mut [A::Native], nulls: &mut NullBufferBuilder) -> Result<()> {
        let mut valid = [true; BLOCK];
        while !out.is_empty() {
            self.reach(self.row)?;
            let block: &mut [A::Native] =
                out.split_off_mut(..out.len().min(BLOCK).min(self.page_end - self.row)).ok_or_else(damaged)?;
            match self.read_block(block, &mut valid[..block.len()]).ok_or_else(damaged)? {
                0 => nulls.append_n_non_nulls(block.len()),
                _ => nulls.append_slice(&valid[..block.len()]),
            }
        }
        Ok(())
    }

    fn read_some(&mut self, rows: &[usize], out: &mut [A::Native], nulls: &mut NullBufferBuilder) -> Result<()> {
        let (mut block, mut valid): ([A::Native; BLOCK], [bool; BLOCK]) =
            ([A::Native::default(); BLOCK], [true; BLOCK]);
        let mut done: usize = 0;
        while let [next, .., last] | [next @ last] = rows[done..] {
            self.reach(next)?;
            let (start, end) = (self.row, (self.row + BLOCK).min(self.page_end).min(last + 1));
            self.read_block(&mut block[..end - start], &mut valid[..end - start]).ok_or_else(damaged)?;
            for row in rows[done..].iter().take_while(|row| **row < end) {
                out[done] = block[row - start];
                nulls.append(valid[row - start]);
                done += 1;
            }
        }
        Ok(())
    }

    /// Decodes the next rows of the page, and counts their nulls.
    fn read_block(&mut self, out: &mut [A::Native], valid: &mut [bool]) -> Option<usize> {
        let mut present = out.len();
        if let Some(flags) = &mut self.flags {
            flags.look_up(&[false, true], valid)?;
            present = valid.iter().map(|is_valid| u16::from(*is_valid)).sum::<u16>().into();
        }
        match &mut self.values {
            PageValues::Keys(keys) => keys.look_up(&self.dictionary, &mut out[..present])?,
            PageValues::Plain(bytes) => {
                let size = size_of_val(&out[..present]);
                Word::copy_from(bytes.get(..size)?, &mut out[..present]);
                bytes::Buf::advance(bytes, size);
            }
        }
        self.row += out.len();
        let nulls = out.len() - present;
        // Nulls take no room in the page, so the values move back to their rows.
        for row in (0..out.len()).rev().take(if nulls > 0 { BLOCK } else { 0 }) {
            present -= usize::from(valid[row]);
            out[row] = out[present];
        }
        Some(nulls)
    }

    /// Opens the page that has this row. Those before it are not read.
    fn reach(&mut self, row: usize) -> Result<()> {
        while self.page_end <= row {
            self.row = self.page_end;
            let next: PageMetadata = self.pages.peek_next_page()?.ok_or_else(damaged)?;
            if let Some(rows) = next.num_levels.filter(|rows| !next.is_dict && self.row + rows <= row) {
                self.pages.skip_next_page()?;
                self.page_end += rows;
                continue;
            }
            (self.values, self.flags) = (PageValues::Plain(Bytes::new()), None);
            let page = self.pages.get_next_page()?.ok_or_else(damaged)?;
            self.open(&page).ok_or_else(damaged)?;
        }
        Ok(())
    }

    fn open(&mut self, page: &Page) -> Option<()> {
        let (data, count): (&Bytes, usize) = (page.buffer(), page.num_values() as usize);
        let flags: core::ops::Range<usize> = match *page {
            Page::DictionaryPage { .. } => {
                let bytes: &[u8] = data.get(..count.checked_mul(size_of::<A::Native>())?)?;
                self.dictionary = vec![A::Native::default(); count];
                Word::copy_from(bytes, &mut self.dictionary);
                return Some(());
            }
            Page::DataPage { .. } if !self.is_nullable => 0..0,
            Page::DataPage { def_level_encoding: Encoding::RLE, .. } => {
                4..4 + u32::from_le_bytes(*data.first_chunk()?) as usize
            }
            Page::DataPage { .. } => return None,
            Page::DataPageV2 { rep_levels_byte_len: skipped, def_levels_byte_len: len, .. } => {
                skipped as usize..skipped as usize + len as usize
            }
        };
        let values: Bytes = data.slice_ref(data.get(flags.end..)?);
        self.values = match (page.encoding(), values.first()) {
            (Encoding::PLAIN, _) | (_, None) => PageValues::Plain(values),
            (Encoding::RLE_DICTIONARY | Encoding::PLAIN_DICTIONARY, Some(width)) => {
                PageValues::Keys(Hybrid::new(values.slice(1..), *width)?)
            }
            _ => return None,
        };
        self.flags = Hybrid::new(data.slice(flags), 1).filter(|_| self.is_nullable);
        self.page_end += count;
        Some(())
    }
}
