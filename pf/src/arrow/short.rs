//! Reads the text that lies inside a view, with no look at the layout or the buffers of its array.
#![allow(unsafe_code, reason = "Arrow has checked the text")]

use crate::kernels::reader::{Reader, TextView};
use arrow_array::StringViewArray;
use arrow_buffer::ToByteSlice;

/// Views of a valid array of text.
#[derive(Clone, Copy, Default)]
pub struct ShortTexts<'a>(&'a [u128]);

impl<'a> ShortTexts<'a> {
    pub fn new(array: &'a StringViewArray) -> Self {
        Self(array.views())
    }

    pub fn views(self) -> &'a [TextView] {
        self.0.to_byte_slice().as_chunks().0
    }

    #[inline(always)]
    pub fn skip(self, rows: usize) -> Self {
        Self(self.0.get(rows..).unwrap_or_default())
    }

    /// `None` for longer text, and past the end.
    #[inline(always)]
    pub fn get(self, row: usize) -> Option<&'a str> {
        let view = self.0.get(row)?;
        let bytes = view.to_byte_slice()[4..].get(..*view as u32 as usize)?;
        // SAFETY: these are the bytes that `StringViewArray::value` gives for any row, null or not.
        Some(unsafe { str::from_utf8_unchecked(bytes) })
    }

    #[inline(always)]
    pub fn prefetch(self, row: usize) {
        self.0.prefetch(row);
    }
}
