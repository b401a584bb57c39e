//! Walks the pages of a column with one value a row: its nulls, and the rows that are wanted.

use super::hybrid::Hybrid;
use crate::formats::parquet::Error;
use crate::formats::parquet::damage::damaged;
use crate::formats::parquet::pages::header::PageKind;
use crate::formats::parquet::pages::{PageData, Pages, is_keyed, level_width};
use crate::kernels::rows::Rows;
use alloc::{boxed::Box, vec::Vec};
use arrow_array::ArrayRef;
use arrow_buffer::{NullBuffer, NullBufferBuilder};
use bytes::Bytes;
use parquet::basic::Encoding;

/// Rows that are decoded at a time, in the first cache.
const BLOCK: usize = 2048;

pub enum PageValues {
    /// With the offset of the next value.
    Plain(Bytes, usize),
    Keys(Hybrid),
}

/// What differs between numbers and text.
pub trait Assembler {
    /// Stands for a value. A null has the default.
    type Token: Copy + Default;
    fn set_dictionary(&mut self, page: &PageData) -> Result<(), Error>;
    /// Starts an array of this length.
    fn begin(&mut self, len: usize);
    /// Decodes the page's next values. `None` is damage.
    fn decode(&self, page: &mut PageValues, out: &mut [Self::Token]) -> Option<()>;
    /// Appends values of this page to the array.
    fn append(&mut self, page: &PageValues, tokens: &[Self::Token]) -> Result<(), Error>;
    fn finish(&mut self, nulls: Option<NullBuffer>) -> Result<ArrayRef, Error>;
}

pub struct FlatDecoder<A: Assembler> {
    pages: Pages,
    assembler: A,
    has_dictionary: bool,
    values: PageValues,
    levels: Option<Hybrid>,
    /// In the row group: the next row that `values` gives, and the end of its page.
    row: usize,
    page_end: usize,
    tokens: [A::Token; BLOCK],
    valid: [bool; BLOCK],
    places: Vec<usize>,
}

pub fn undecodable() -> Error {
    damaged("a page cannot be decoded, or ends too soon")
}

impl<A: Assembler> FlatDecoder<A> {
    pub fn new(pages: Pages, assembler: A) -> Box<Self> {
        Box::new(Self {
            pages,
            assembler,
            has_dictionary: false,
            values: PageValues::Plain(Bytes::new(), 0),
            levels: None,
            row: 0,
            page_end: 0,
            tokens: [A::Token::default(); BLOCK],
            valid: [true; BLOCK],
            places: Vec::new(),
        })
    }

    pub fn read(&mut self, start: usize, rows: &Rows) -> Result<ArrayRef, Error> {
        let (len, is_dense) = (rows.len(), matches!(rows, Rows::First(_)));
        if !is_dense {
            self.places.resize(len, 0);
            rows.cursor(0).fill(&mut self.places);
        }
        let end = start + if is_dense { len } else { self.places[len - 1] + 1 };
        let (mut nulls, mut done) = (NullBufferBuilder::new(len), 0);
        self.assembler.begin(len);
        while done < len {
            let first = start + if is_dense { done } else { self.places[done] };
            self.reach(first)?;
            let mut count = BLOCK.min(self.page_end.min(end) - first);
            let has_nulls = self.decode(count).ok_or_else(undecodable)?;
            if !is_dense {
                let places = &self.places[done..];
                let places = &places[..places.partition_point(|place| start + place < first + count)];
                keep(&mut self.tokens, places, first - start);
                if has_nulls {
                    keep(&mut self.valid, places, first - start);
                }
                count = places.len();
            }
            self.assembler.append(&self.values, &self.tokens[..count])?;
            if has_nulls {
                nulls.append_slice(&self.valid[..count])
            } else {
                nulls.append_n_non_nulls(count)
            }
            done += count;
        }
        self.assembler.finish(nulls.finish().filter(|nulls| nulls.null_count() > 0))
    }

    /// Decodes the page's next rows into `tokens`. If it gives true, `valid` tells their nulls.
    fn decode(&mut self, len: usize) -> Option<bool> {
        let (tokens, valid) = (&mut self.tokens[..len], &mut self.valid[..len]);
        let (most, mut present) = (self.pages.column.max_def_level() as u32, len);
        if let Some(levels) = &mut self.levels
            && !levels.pass_run(most, len)?
        {
            levels.decode(valid, |level| level == most)?;
            present = valid.iter().map(|is_valid| u16::from(*is_valid)).sum::<u16>().into();
        }
        self.assembler.decode(&mut self.values, &mut tokens[..present])?;
        self.row += len;
        if present == len {
            return Some(false);
        }
        // Nulls take no room in the page, so the values move back to their rows.
        for row in (0..len).rev() {
            present -= usize::from(valid[row]);
            tokens[row] = core::hint::select_unpredictable(valid[row], tokens[present], A::Token::default());
        }
        Some(true)
    }

    /// Goes on to a row. The pages before its own are not read.
    fn reach(&mut self, row: usize) -> Result<(), Error> {
        while self.page_end <= row {
            // With those gone, the next page can have this one's memory.
            (self.values, self.levels) = (PageValues::Plain(Bytes::new(), 0), None);
            self.row = self.pages.leap(self.page_end, row).unwrap_or(self.page_end);
            let header = self.pages.peek()?.ok_or_else(|| damaged("a column has fewer values than the footer says"))?;
            self.page_end = self.row + if header.kind == PageKind::Dictionary { 0 } else { header.values as usize };
            if self.page_end <= row {
                self.pages.pass(&header);
                continue;
            }
            if is_keyed(header.encoding) && !self.has_dictionary {
                self.assembler.set_dictionary(&self.pages.dictionary()?)?;
                self.has_dictionary = true;
            }
            let page = self.pages.read(&header)?;
            self.open(page).ok_or_else(undecodable)?;
        }
        while self.row < row {
            self.decode(BLOCK.min(row - self.row)).ok_or_else(undecodable)?;
        }
        Ok(())
    }

    fn open(&mut self, PageData { header, data, definitions }: PageData) -> Option<()> {
        let values = data.slice(definitions.end..);
        self.values = match (header.encoding, values.first()) {
            (Encoding::PLAIN, _) | (_, None) => PageValues::Plain(values, 0),
            (encoding, Some(width)) if is_keyed(encoding) => PageValues::Keys(Hybrid::new(values.slice(1..), *width)?),
            _ => return None,
        };
        if let most @ 1.. = self.pages.column.max_def_level() {
            let levels = Hybrid::new(data.slice(definitions), level_width(most));
            self.levels = Some(levels.filter(|_| header.level_encodings[1] == Encoding::RLE)?);
        }
        Some(())
    }
}

/// Moves the items at these places, less `first`, to the front.
fn keep<T: Copy>(block: &mut [T; BLOCK], places: &[usize], first: usize) {
    for (at, place) in places.iter().enumerate() {
        block[at % BLOCK] = block[(place - first) % BLOCK];
    }
}
