//! Reads consecutive rows of a column where they lie: numbers, nulls, and whether a text is a given one.

use super::lanes::Lanes;
use crate::kernels::bits::Bits;
use crate::kernels::cast::ErasedSlice;
use crate::kernels::lookahead::{Lookahead, Upcoming};
use crate::kernels::reader::{Backing, Exposed, TextView};
use alloc::{vec, vec::Vec};
use core::ops::Range;

pub struct InPlaceColumn<'a> {
    numbers: Option<Lanes<'a>>,
    /// Arrow's views of the rows, or with keys those of a dictionary.
    texts: Option<(&'a [TextView], Option<&'a [u32]>)>,
    valid: Option<Bits<'a>>,
}

/// The view that Arrow has for a text, if the text lies inside it.
pub fn short_view(text: &str) -> Option<TextView> {
    let mut bytes = [0; 16];
    bytes[4..].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
    Some((u128::from_le_bytes(bytes) | text.len() as u128).to_ne_bytes())
}

impl<'a> InPlaceColumn<'a> {
    pub fn new(column: Exposed<'a>, lend: fn(ErasedSlice<'a, 'a>) -> Option<Lanes<'a>>) -> Option<Self> {
        let (numbers, texts) = match column.stored {
            _ if !column.through.is_empty() => return None,
            Backing::Slice(slice) => (Some(lend(slice)?), None),
            Backing::Views(views) => (None, Some((views, None))),
            Backing::Keys { keys, count, views } if views.len() == count => (None, Some((views, Some(keys)))),
            Backing::Keys { .. } => return None,
        };
        Some(Self { numbers, texts, valid: column.valid })
    }

    pub fn numbers(&self, rows: Range<usize>) -> Option<Lanes<'_>> {
        Some(self.numbers.as_ref()?.lend(rows))
    }

    /// Whether each row has a value.
    pub fn present(&self, rows: Range<usize>) -> Vec<bool> {
        let mut flags = vec![true; rows.len()];
        if let Some(valid) = self.valid {
            valid.mark_clear(rows.start, &mut flags, false);
        }
        flags
    }

    /// Whether each row has the text of this [`short_view`]. That of a null means nothing.
    pub fn has_text(&self, rows: Range<usize>, wanted: TextView, ahead: &Lookahead) -> Option<Vec<bool>> {
        // Halves compare in vectors, and whole views would not.
        let half = |view: &TextView, at: usize| u64::from_ne_bytes(view.as_chunks().0[at]);
        let is_wanted =
            move |view: TextView| (half(&view, 0) == half(&wanted, 0)) & (half(&view, 1) == half(&wanted, 1));
        Some(match self.texts? {
            (views, None) => ahead.map(&views[rows.clone()], &views[rows], |view, _| is_wanted(view)),
            (views, Some(keys)) => {
                ahead.map(&keys[rows.clone()], &keys[rows], |key, _| views.get(key as usize) == Some(&wanted))
            }
        })
    }

    pub fn upcoming(&self, row: usize) -> Option<Upcoming> {
        match self.texts {
            Some((views, None)) => Some((views.as_ptr().wrapping_add(row).cast(), size_of::<TextView>())),
            Some((_, Some(keys))) => Some((keys.as_ptr().wrapping_add(row).cast(), size_of::<u32>())),
            None => self.numbers.as_ref()?.upcoming(row),
        }
    }
}
