//! Decodes one leaf of one row group, for some of its rows.
//!
//! The parquet crate's decoders spend most of a scan on dictionary keys, on selections and on
//! copying text. So [`flat`] decodes numbers and text with one value a row, and [`general`] hands
//! the rest to the crate.

mod flat;
mod general;
mod hybrid;
mod numbers;
mod text;

use super::Error;
use super::file::ParquetFile;
use super::pages::Pages;
use crate::arrow::text::is_text;
use crate::kernels::rows::Rows;
use crate::scan::files::OpenFile;
use alloc::{boxed::Box, sync::Arc};
use arrow_array::{ArrayRef, NullArray};
use core::ops::Range;
use flat::FlatDecoder;
use general::GeneralDecoder;
use numbers::NumberValues;
use parquet::basic::{Encoding, Type};
use text::TextValues;

pub enum Decoder {
    Nulls,
    Narrow(Box<FlatDecoder<NumberValues<i32>>>),
    Wide(Box<FlatDecoder<NumberValues<i64>>>),
    Text(Box<FlatDecoder<TextValues>>),
    General(GeneralDecoder),
}

impl Decoder {
    /// No row outside `hull` will be asked for.
    pub fn new(
        input: &Arc<ParquetFile>,
        file: &OpenFile,
        group: usize,
        leaf: usize,
        hull: Range<usize>,
    ) -> Result<Self, Error> {
        let Some(binding) = &input.bindings[leaf] else { return Ok(Self::Nulls) };
        let general = || Ok(Self::General(GeneralDecoder::new(input, file, group, leaf, hull.clone())));
        let Some((column, data_type)) = binding.flat_column() else { return general() };
        let chunk = input.footer.row_group(group).column(column);
        // Levels were bit-packed in the first files.
        #[allow(deprecated)]
        if chunk.encodings_mask().is_set(Encoding::BIT_PACKED) && !chunk.encodings_mask().is_set(Encoding::RLE) {
            return general();
        }
        let mut pages = Pages::new(file, chunk)?;
        if hull.start > 0 {
            pages.use_index(chunk, input.rows_in(group));
        }
        let marks_missing = input.marks_missing_times(data_type);
        Ok(match (chunk.column_type(), numbers::width(chunk.column_type(), data_type)) {
            (_, Some(4)) => Self::Narrow(FlatDecoder::new(pages, NumberValues::new(data_type, marks_missing))),
            (_, Some(_)) => Self::Wide(FlatDecoder::new(pages, NumberValues::new(data_type, marks_missing))),
            (Type::BYTE_ARRAY, _) if is_text(data_type) => Self::Text(FlatDecoder::new(pages, TextValues::default())),
            _ => return general(),
        })
    }

    /// As [`FilePart::read`](crate::scan::format::FilePart::read).
    pub fn read(&mut self, start: usize, rows: &Rows) -> Result<ArrayRef, Error> {
        match self {
            Self::Nulls => Ok(Arc::new(NullArray::new(rows.len()))),
            Self::Narrow(decoder) => decoder.read(start, rows),
            Self::Wide(decoder) => decoder.read(start, rows),
            Self::Text(decoder) => decoder.read(start, rows),
            Self::General(decoder) => decoder.read(start, rows),
        }
    }
}
