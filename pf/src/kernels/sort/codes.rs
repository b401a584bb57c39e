//! Turns one part of each key into a word.

use super::extent::Extent;
use crate::kernels::buffer;
use crate::kernels::isa::prefetch;
use crate::kernels::order::{Order, Part};
use crate::kernels::rows::RowId;
use crate::kernels::threads::{Vouched, spread};
use alloc::vec::Vec;

/// The bytes of text in a word. The last byte of the word holds the length.
pub const TEXT_BYTES: usize = 7;
/// After the first round, keys lie anywhere, so each is asked for this far ahead.
const AHEAD: usize = 16;
/// Keys of up to this many bytes in all are in the cache already.
const CACHED: usize = 4 << 20;

/// What one part looks like over all the keys.
#[derive(Clone, Copy)]
pub struct Survey {
    pub extent: Extent,
    pub longest: usize,
    pub is_opaque: bool,
}

impl Survey {
    const EMPTY: Self = Self { extent: Extent::EMPTY, longest: 0, is_opaque: false };

    fn joined(self, other: Self) -> Self {
        Self {
            extent: self.extent.joined(other.extent),
            longest: self.longest.max(other.longest),
            is_opaque: self.is_opaque || other.is_opaque,
        }
    }
}

/// Writes a code for this part of each key in `order`, leaving out the first `skipped` bytes of
/// text. Texts with one code are equal, unless they are longer than the word.
pub fn encode<O: Order<K>, K, I: RowId>(
    keys: &[K],
    order: &[I],
    (part, skipped): (usize, usize),
    codes: &mut Vec<u64>,
    threads: usize,
) -> Survey {
    if codes.is_empty() {
        *codes = buffer::zeroed(order.len());
    }
    let looks_ahead = order.len() < keys.len() && size_of_val(keys) > CACHED;
    // SAFETY: `part` reads only numbers and text, which are `Sync`, and runs no code of the key's.
    let keys = unsafe { Vouched::new(keys) };
    let encode_piece = |(codes, order): (&mut [u64], &[I])| -> Survey {
        let (keys, mut survey): (&[K], Survey) = (keys.get(), Survey::EMPTY);
        for (at, (code, id)) in codes.iter_mut().zip(order).enumerate() {
            if looks_ahead && let Some(later) = order.get(at + AHEAD) {
                prefetch(keys.as_ptr().wrapping_add(later.get()));
            }
            *code = match O::part(&keys[id.get()], part) {
                Part::Word(word) => word,
                Part::Text { bytes, descending } => {
                    survey.longest = survey.longest.max(bytes.len() - skipped);
                    text_word(&bytes[skipped..]) ^ u64::from(descending).wrapping_neg()
                }
                Part::Absent => {
                    *code = 0;
                    continue;
                }
                Part::Opaque => return Survey { is_opaque: true, ..survey },
            };
            survey.extent = survey.extent.with(*code);
        }
        survey
    };
    let step = order.len().div_ceil(threads);
    let surveys: Vec<Survey> = spread(codes.chunks_mut(step).zip(order.chunks(step)).collect(), &encode_piece);
    surveys.into_iter().fold(Survey::EMPTY, Survey::joined)
}

#[inline(always)]
fn text_word(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    let at = |index: usize| -> u64 { u64::from(bytes[index]) << (56 - 8 * index) };
    // Overlapping loads cover a short text with no loop.
    match (bytes.first_chunk::<8>(), bytes.first_chunk::<4>(), bytes.last_chunk::<4>()) {
        (Some(eight), ..) => u64::from_be_bytes(*eight) & !0xff | (TEXT_BYTES as u64 + 1),
        (_, Some(first), Some(last)) if len > 4 => {
            u64::from(u32::from_be_bytes(*first)) << 32
                | u64::from(u32::from_be_bytes(*last)) << (64 - 8 * len)
                | len as u64
        }
        _ if len > 0 => at(0) | at((len - 1) / 2) | at(len / 2) | at(len - 1) | len as u64,
        _ => 0,
    }
}

/// The length of the start that all the texts of one part share.
pub fn shared_start<O: Order<K>, K, I: RowId>(keys: &[K], order: &[I], part: usize) -> usize {
    let mut shared: Option<&[u8]> = None;
    for id in order {
        if let Part::Text { bytes, .. } = O::part(&keys[id.get()], part) {
            let known: &[u8] = shared.get_or_insert(bytes);
            // A call would cost more than a few bytes do.
            if known.len() <= 8 || !bytes.starts_with(known) {
                shared = Some(&known[..known.iter().zip(bytes).take_while(|(a, b)| a == b).count()]);
            }
            if shared.is_some_and(<[u8]>::is_empty) {
                break;
            }
        }
    }
    shared.map_or(0, <[u8]>::len)
}
