//! Builds arrays of text with no allocation a value, and checks each value once.
//!
//! Arrow's safe constructors would check every value and key again, each time that arrays are joined.
#![allow(unsafe_code)]

use crate::kernels::buffer::reserve_likely;
use crate::kernels::isa::vectorized;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::builder::make_view;
use arrow_array::types::Int32Type;
use arrow_array::{Array, DictionaryArray, Int32Array, StringViewArray};
use arrow_buffer::{Buffer, NullBuffer, ToByteSlice};

/// A view of at most this many bytes holds them itself.
const INLINE: u32 = 12;
/// A buffer of long values is closed at this size, so none has to be moved when it is large.
const BUFFER: usize = 1 << 20;

/// Every view is of valid UTF-8: inline with zeros after it, or in one of `buffers`, where `open`
/// counts as the next one.
#[derive(Default)]
pub struct TextViews {
    views: Vec<u128>,
    buffers: Vec<Buffer>,
    open: Vec<u8>,
}

impl TextViews {
    pub fn len(&self) -> usize {
        self.views.len()
    }

    /// As [`reserve_likely`].
    pub fn reserve(&mut self, more: usize, likely: usize) {
        reserve_likely(&mut self.views, more, likely);
    }

    fn close_buffer(&mut self) {
        if !self.open.is_empty() {
            self.open.shrink_to_fit();
            self.buffers.push(core::mem::take(&mut self.open).into());
        }
    }

    fn next_buffer(&self) -> u32 {
        self.buffers.len().try_into().expect("an array has fewer than 2^32 buffers")
    }

    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        let (bytes, len) = (text.as_bytes(), text.len());
        // Overlapping loads cover a short text with no call.
        let inline = match (bytes.first_chunk(), bytes.first_chunk(), bytes.last_chunk()) {
            _ if len > INLINE as usize => return self.push_any(text),
            (Some(eight), _, Some(last)) => {
                u128::from(u64::from_le_bytes(*eight))
                    | u128::from(u64::from(u32::from_le_bytes(*last)) >> (8 * (12 - len))) << 64
            }
            (None, Some(first), Some(last)) => {
                (u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (len - 4))).into()
            }
            _ => bytes.iter().rev().fold(0, |word, byte| word << 8 | u32::from(*byte)).into(),
        };
        self.views.push(inline << 32 | len as u128);
    }

    #[inline]
    pub fn replace(&mut self, at: usize, text: &str) {
        self.push(text);
        self.views.swap_remove(at);
    }

    fn push_any(&mut self, text: &str) {
        assert!(u32::try_from(text.len()).is_ok(), "a value of text is shorter than 4 GiB");
        if self.open.len() >= BUFFER {
            self.close_buffer();
        }
        self.views.push(make_view(text.as_bytes(), self.next_buffer(), self.open.len() as u32));
        if text.len() > INLINE as usize {
            self.open.extend_from_slice(text.as_bytes());
        }
    }

    pub fn get(&self, at: usize) -> &[u8] {
        let view = &self.views[at];
        let (len, buffer, start) = (*view as u32, (view >> 64) as u32 as usize, (view >> 96) as usize);
        match self.buffers.get(buffer) {
            _ if len <= INLINE => &view.to_byte_slice()[4..][..len as usize],
            Some(buffer) => &buffer[start..][..len as usize],
            None => &self.open[start..][..len as usize],
        }
    }

    /// Appends values that each follow their length in four bytes. A start of zero gives empty text.
    /// The error is the place of the first value that is not UTF-8, or not within the bytes.
    pub fn extend_prefixed(&mut self, bytes: &[u8], starts: &[i32]) -> Result<(), usize> {
        let (first, mut is_whole) = (self.len(), true);
        let prefixed = |start: &i32| bytes.get((*start as usize).checked_sub(4)?..);
        self.views.extend(starts.iter().map(|start| {
            let view = prefixed(start).map_or(Some(0), ascii_view);
            is_whole &= view.is_some();
            view.unwrap_or(0)
        }));
        for (at, rest) in (first..).zip(starts.iter().map(prefixed)).take_while(|_| !is_whole) {
            let Some(rest) = rest.filter(|_| self.views[at] == 0) else { continue };
            let value = rest.split_first_chunk().and_then(|(len, rest)| rest.get(..u32::from_le_bytes(*len) as usize));
            self.replace(at, value.and_then(|value| simdutf8::basic::from_utf8(value).ok()).ok_or(at)?);
        }
        Ok(())
    }

    /// Shares the array's buffers, and gives what makes one of its views ours.
    fn adopt(&mut self, array: &StringViewArray) -> impl Fn(u128) -> u128 + use<> {
        let theirs = array.data_buffers();
        let is_shared = |ours: &[Buffer]| ours.iter().zip(theirs.iter()).all(|(ours, theirs)| ours.ptr_eq(theirs));
        if !self.buffers.len().checked_sub(theirs.len()).is_some_and(|first| is_shared(&self.buffers[first..])) {
            self.close_buffer();
            self.buffers.extend(theirs.iter().cloned());
        }
        let first = u128::from(self.next_buffer() - theirs.len() as u32) << 64;
        move |view| if view as u32 <= INLINE { view } else { view.wrapping_add(first) }
    }

    /// Long values are copied if sharing them would keep mostly others alive.
    pub fn extend(&mut self, array: &StringViewArray) {
        let held: usize = array.data_buffers().iter().map(Buffer::len).sum();
        if held == 0 {
            self.views.extend_from_slice(array.views());
        } else if held <= 2 * array.total_buffer_bytes_used() {
            let ours = self.adopt(array);
            self.views.extend(array.views().iter().copied().map(ours));
        } else {
            array.iter().for_each(|text| self.push(text.unwrap_or("")));
        }
    }

    /// A key that is out of range, as that of a null may be, gives empty text.
    pub fn extend_keyed(&mut self, values: &StringViewArray, keys: &[i32]) {
        let (ours, views) = (self.adopt(values), values.views());
        self.views.extend(keys.iter().map(|key| views.get(*key as usize).map_or(0, |view| ours(*view))));
    }

    pub fn finish(mut self, nulls: Option<NullBuffer>) -> StringViewArray {
        assert!(nulls.as_ref().is_none_or(|nulls| nulls.len() == self.len()));
        self.close_buffer();
        self.views.shrink_to_fit();
        // SAFETY: each view was made from a `str`, or from bytes that were checked to be ASCII, or is one
        // of a valid array whose buffers are among ours. The nulls have been checked for their length.
        unsafe { StringViewArray::new_unchecked(self.views.into(), self.buffers, nulls) }
    }
}

/// A length with short ASCII text after it is a view already, but for the bytes that follow.
#[inline(always)]
fn ascii_view(prefixed: &[u8]) -> Option<u128> {
    const HIGH_BITS: u128 = u128::from_le_bytes([0x80; 16]);
    const USED: [u128; INLINE as usize + 1] = {
        let (mut masks, mut len) = ([0; _], 0);
        while len <= INLINE {
            masks[len as usize] = u128::MAX >> (8 * (INLINE - len));
            len += 1;
        }
        masks
    };
    let word = u128::from_le_bytes(*prefixed.first_chunk()?);
    Some(word & USED.get(word as u32 as usize)?).filter(|view| view & HIGH_BITS == 0)
}

/// It panics unless every key, a null's too, is one of the values'.
pub fn keyed(keys: Vec<i32>, nulls: Option<NullBuffer>, values: Arc<StringViewArray>) -> DictionaryArray<Int32Type> {
    assert!(are_below(&keys, values.len()), "a key is beyond its dictionary");
    // SAFETY: no key is negative or beyond the values.
    unsafe { DictionaryArray::new_unchecked(Int32Array::new(keys.into(), nulls), values) }
}

pub fn are_below(keys: &[i32], bound: usize) -> bool {
    let greatest = vectorized(
        keys.len(),
        keys,
        (),
        #[inline(always)]
        |keys, ()| keys.iter().fold(0, |greatest, key| (*key as u32).max(greatest)),
    );
    keys.is_empty() || (greatest as usize) < bound.min(i32::MAX as usize)
}
