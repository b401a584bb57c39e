//! Sorts keys that are longer than a word.
//!
//! Each part is cut down to the range that it really has, and as many as fit are packed into one
//! word. Rows whose words tie go round again, where the parts that they share take no room.

use super::words::{self, Extent, Scale};
use crate::kernels::buffer;
use crate::kernels::order::{Order, Part};
use crate::kernels::rows::RowId;
use alloc::vec::Vec;

/// Up to this many keys, comparing beats packing.
const COMPARED: usize = 48;
/// After this many rounds the keys are long and alike, and comparing them costs less.
const MOST_ROUNDS: usize = 8;
/// The bytes of text in a word. The last byte of the word holds the length.
const TEXT_BYTES: usize = 7;
/// Keys are taken in blocks that stay in the first cache while each part is read.
const BLOCK: usize = 256;

/// Sorts `order`, which lists positions in `keys`.
pub fn sort<O: Order<K>, K, I: RowId>(keys: &[K], order: &mut [I], threads: usize) {
    if order.len() > COMPARED && keys.is_sorted_by(|a: &K, b: &K| O::compare(a, b).is_le()) {
        return;
    }
    if order.len() > COMPARED && keys.is_sorted_by(|a: &K, b: &K| O::compare(a, b).is_gt()) {
        return order.reverse();
    }
    round::<O, K, I>(keys, order, threads, 0);
}

fn round<O: Order<K>, K, I: RowId>(keys: &[K], order: &mut [I], threads: usize, rounds: usize) {
    let by_comparing = |order: &mut [I]| order.sort_by(|a: &I, b: &I| O::compare(&keys[a.get()], &keys[b.get()]));
    if order.len() <= COMPARED || rounds == MOST_ROUNDS {
        return by_comparing(order);
    }
    let (fields, is_whole): (Vec<Packed>, bool) = plan::<O, K, I>(keys, order);
    if fields.is_empty() {
        return if !is_whole {
            by_comparing(order)
        };
    }
    let mut words: Vec<u64> = buffer::with_capacity(order.len());
    for block in order.chunks(BLOCK) {
        let start: usize = words.len();
        words.resize(start + block.len(), 0);
        for field in &fields {
            for (word, id) in words[start..].iter_mut().zip(block) {
                let code: u64 = code(O::part(&keys[id.get()], field.part), field.skipped)
                    .map_or(0, |code: u64| field.scale.apply(code) >> field.dropped);
                *word = word.unbounded_shl(field.scale.bits - field.dropped) | code;
            }
        }
    }
    let positions: Vec<I> = words::sort(&words, if order.len() < keys.len() / 8 { 1 } else { threads });
    if rounds == 0 {
        order.copy_from_slice(&positions);
    } else {
        let sorted: Vec<I> = positions.iter().map(|position: &I| order[position.get()]).collect();
        order.copy_from_slice(&sorted);
    }
    if is_whole {
        return;
    }
    let ties: Vec<usize> =
        positions.chunk_by(|a: &I, b: &I| words[a.get()] == words[b.get()]).map(<[I]>::len).collect();
    drop((words, positions));
    for run in buffer::split_lengths(order, ties).filter(|run: &&mut [I]| run.len() > 1) {
        round::<O, K, I>(keys, run, threads, rounds + 1);
    }
}

/// One part's place in the word.
struct Packed {
    part: usize,
    /// The bytes at the start of a text that all the keys share.
    skipped: usize,
    scale: Scale,
    /// The low bits that do not fit.
    dropped: u32,
}

/// A part as a word. Texts that tie here are equal, unless they are longer than the word.
#[inline(always)]
fn code(part: Part<'_>, skipped: usize) -> Option<u64> {
    match part {
        Part::Word(word) => Some(word),
        Part::Text { bytes, descending } => {
            let word: u64 = text_word(&bytes[skipped..]);
            Some(if descending { !word } else { word })
        }
        Part::Absent | Part::Opaque => None,
    }
}

#[inline(always)]
fn text_word(bytes: &[u8]) -> u64 {
    let len: usize = bytes.len();
    let at = |index: usize| -> u64 { u64::from(bytes[index]) << (56 - 8 * index) };
    // Overlapping loads cover a short text with no loop.
    match (bytes.first_chunk::<8>(), bytes.first_chunk::<4>(), bytes.last_chunk::<4>()) {
        (Some(eight), ..) => u64::from_be_bytes(*eight) & !0xff | (TEXT_BYTES as u64 + 1),
        (_, Some(first), Some(last)) => {
            u64::from(u32::from_be_bytes(*first)) << 32
                | u64::from(u32::from_be_bytes(*last)) << (64 - 8 * len)
                | len as u64
        }
        _ if len > 0 => at(0) | at(len / 2) | at(len - 1) | len as u64,
        _ => 0,
    }
}

/// What one part looks like over all the keys.
#[derive(Clone, Copy)]
struct Survey {
    extent: Extent,
    longest: usize,
    is_opaque: bool,
}

fn survey<O: Order<K>, K, I: RowId>(keys: &[K], order: &[I], part: usize, skipped: usize) -> Survey {
    let mut survey: Survey = Survey { extent: Extent::EMPTY, longest: 0, is_opaque: false };
    for id in order {
        let value: Part<'_> = O::part(&keys[id.get()], part);
        match value {
            Part::Text { bytes, .. } => survey.longest = survey.longest.max(bytes.len()),
            Part::Opaque => return Survey { is_opaque: true, ..survey },
            Part::Word(_) | Part::Absent => {}
        }
        if let Some(code) = code(value, skipped) {
            survey.extent = survey.extent.with(code);
        }
    }
    survey
}

/// The length of the start that all the texts of one part share.
fn shared_start<O: Order<K>, K, I: RowId>(keys: &[K], order: &[I], part: usize) -> usize {
    let mut shared: Option<&[u8]> = None;
    for id in order {
        if let Part::Text { bytes, .. } = O::part(&keys[id.get()], part) {
            let known: &[u8] = shared.unwrap_or(bytes);
            let len: usize = known.iter().zip(bytes).take_while(|(a, b): &(&u8, &u8)| a == b).count();
            shared = Some(&known[..len]);
            if len == 0 {
                break;
            }
        }
    }
    shared.map_or(0, <[u8]>::len)
}

/// Chooses the parts to pack, and tells whether the word then holds the whole key.
fn plan<O: Order<K>, K, I: RowId>(keys: &[K], order: &[I]) -> (Vec<Packed>, bool) {
    let mut fields: Vec<Packed> = Vec::new();
    let mut room: u32 = 64;
    for part in 0..O::parts() {
        let mut found: Survey = survey::<O, K, I>(keys, order, part, 0);
        let mut skipped: usize = 0;
        if found.longest > TEXT_BYTES {
            skipped = shared_start::<O, K, I>(keys, order, part);
        }
        if skipped > 0 {
            found = survey::<O, K, I>(keys, order, part, skipped);
        }
        if found.is_opaque {
            return (fields, false);
        }
        let scale: Scale = found.extent.scale();
        let dropped: u32 = scale.bits.saturating_sub(room);
        if scale.bits > dropped {
            fields.push(Packed { part, skipped, scale, dropped });
            room -= scale.bits - dropped;
        }
        if dropped > 0 || found.longest - skipped > TEXT_BYTES {
            return (fields, false);
        }
    }
    (fields, true)
}
