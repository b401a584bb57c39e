//! Text, as the keys of the file's own dictionary while its pages have those, and else as views.

use super::flat::{Assembler, PageValues, undecodable};
use crate::formats::parquet::pages::PageData;
use crate::formats::parquet::{Error, ErrorKind};
use crate::scan::views::{TextViews, keyed};
use alloc::{sync::Arc, vec, vec::Vec};
use arrow_array::{Array, ArrayRef, StringViewArray};
use arrow_buffer::NullBuffer;

#[derive(Default)]
pub struct TextValues {
    dictionary: Option<Arc<StringViewArray>>,
    /// The array so far is the views, and then the keys.
    views: TextViews,
    keys: Vec<i32>,
    len: usize,
}

fn not_text() -> Error {
    Error::new(ErrorKind::InvalidValue, "expected text, found invalid UTF-8")
}

/// Notes where the bytes of each plain value start, after its length.
fn find_starts(bytes: &[u8], at: &mut usize, starts: &mut [i32]) -> Option<()> {
    let mut next = *at;
    for start in starts {
        let len = u32::from_le_bytes(*bytes.get(next..)?.first_chunk()?);
        *start = (next + 4) as i32;
        next = (next + 4).checked_add(len as usize)?;
    }
    *at = next;
    (next <= bytes.len()).then_some(())
}

impl TextValues {
    fn spell_keys(&mut self) {
        let left = self.len - self.views.len();
        self.views.reserve(left, left);
        if let Some(dictionary) = self.dictionary.as_ref().filter(|_| !self.keys.is_empty()) {
            self.views.extend_keyed(dictionary, &self.keys);
            self.keys.clear();
        }
    }
}

impl Assembler for TextValues {
    /// A key, or where a plain value starts.
    type Token = i32;

    fn set_dictionary(&mut self, page: &PageData) -> Result<(), Error> {
        let (mut starts, mut views) = (vec![0; page.header.values as usize], TextViews::default());
        find_starts(&page.data, &mut 0, &mut starts).ok_or_else(undecodable)?;
        views.extend_prefixed(&page.data, &starts).map_err(|_| not_text())?;
        self.dictionary = Some(Arc::new(views.finish(None)));
        Ok(())
    }

    fn begin(&mut self, len: usize) {
        self.len = len;
    }

    fn decode(&self, page: &mut PageValues, out: &mut [i32]) -> Option<()> {
        match page {
            PageValues::Plain(bytes, at) => find_starts(bytes, at, out),
            PageValues::Keys(keys) => keys.keys_below(self.dictionary.as_ref()?.len(), out),
        }
    }

    fn append(&mut self, page: &PageValues, tokens: &[i32]) -> Result<(), Error> {
        match page {
            PageValues::Keys(_) => {
                self.keys.reserve_exact(self.len - self.keys.len());
                self.keys.extend_from_slice(tokens);
                Ok(())
            }
            PageValues::Plain(bytes, _) => {
                self.spell_keys();
                self.views.extend_prefixed(bytes, tokens).map_err(|row| not_text().at_row(row))
            }
        }
    }

    fn finish(&mut self, nulls: Option<NullBuffer>) -> Result<ArrayRef, Error> {
        if let Some(dictionary) = self.dictionary.as_ref().filter(|it| self.views.len() == 0 && !it.is_empty()) {
            return Ok(Arc::new(keyed(core::mem::take(&mut self.keys), nulls, dictionary.clone())));
        }
        self.spell_keys();
        Ok(Arc::new(core::mem::take(&mut self.views).finish(nulls)))
    }
}
