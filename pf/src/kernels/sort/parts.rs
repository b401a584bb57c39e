//! Sorts keys that are longer than a word.
//!
//! Each part is cut down to the bits that really vary, and as many as fit are packed into one
//! word. Rows whose words tie go round again, where the parts that they share take no room.

use super::codes::{Survey, TEXT_BYTES, encode, shared_start};
use super::extent::{Extent, Scale};
use super::words;
use crate::kernels::buffer::{self, Scratch};
use crate::kernels::isa::vectorized;
use crate::kernels::order::{Order, prefetch_texts};
use crate::kernels::rows::RowId;
use crate::kernels::spare;
use crate::kernels::threads::{Vouched, spread};
use alloc::{vec, vec::Vec};

/// Up to this many keys, comparing beats packing.
const COMPARED: usize = 48;
/// After this many rounds the keys are long and alike, and comparing them costs less.
const MOST_ROUNDS: usize = 8;
/// Words are packed in blocks that stay in the first cache.
const BLOCK: usize = 512;

/// Sorts `order`, which counts from zero through the positions in `keys`.
pub fn sort<O: Order<K>, K, I: RowId>(keys: &[K], order: &mut Vec<I>, threads: usize) {
    if order.len() > COMPARED && keys.is_sorted_by(|a, b| O::compare(a, b).is_le()) {
        return;
    }
    if order.len() > COMPARED && keys.is_sorted_by(|a, b| O::compare(a, b).is_gt()) {
        return order.reverse();
    }
    if let Some((positions, ties)) = sort_by_word::<O, K, I>(keys, order, threads, 0) {
        spare::keep(core::mem::replace(order, positions));
        break_ties::<O, K, I>(keys, order, ties, threads, 1);
    }
}

fn break_ties<O: Order<K>, K, I: RowId>(keys: &[K], order: &mut [I], ties: Vec<I>, threads: usize, round: usize) {
    let (mut short, long): (Vec<&mut [I]>, usize) = (Vec::new(), keys.len() / 8);
    for run in buffer::split_lengths(order, ties.into_iter().map(I::get)).filter(|run| run.len() > 1) {
        match run.len() < long {
            true if threads > 1 && !O::is_opaque() => short.push(run),
            is_short => sort_run::<O, K, I>(keys, run, if is_short { 1 } else { threads }, round),
        }
    }
    // SAFETY: keys that are not opaque are read as numbers and text, which are `Sync`.
    let (keys, step) = (unsafe { Vouched::new(keys) }, short.len().div_ceil(4 * threads).max(1));
    spread(short.chunks_mut(step).collect(), &|runs| {
        runs.iter_mut().for_each(|run| sort_run::<O, K, I>(keys.get(), run, 1, round));
    });
}

fn sort_run<O: Order<K>, K, I: RowId>(keys: &[K], run: &mut [I], threads: usize, round: usize) {
    if let Some((mut positions, ties)) = sort_by_word::<O, K, I>(keys, run, threads, round) {
        positions.iter_mut().for_each(|position| *position = run[position.get()]);
        run.copy_from_slice(&positions);
        drop(positions);
        break_ties::<O, K, I>(keys, run, ties, threads, round + 1);
    }
}

/// The positions in `order` by their packed words, and the lengths of the runs that may still be
/// out of order. Or `None`, where it has sorted `order` itself.
fn sort_by_word<O: Order<K>, K, I: RowId>(
    keys: &[K],
    order: &mut [I],
    threads: usize,
    round: usize,
) -> Option<(Vec<I>, Vec<I>)> {
    let is_worth_packing = order.len() > COMPARED && round < MOST_ROUNDS;
    let (words, is_whole): (Vec<u64>, bool) =
        if is_worth_packing { pack::<O, K, I>(keys, order, threads) } else { (Vec::new(), false) };
    if words.is_empty() {
        if !is_whole {
            if order.len() <= COMPARED {
                order.iter().for_each(|id| prefetch_texts::<O, K>(keys.get(id.get())));
            }
            order.sort_by(|a, b| O::compare(&keys[a.get()], &keys[b.get()]));
        }
        return None;
    }
    if is_whole {
        return Some((words::sort(words.into(), threads), Vec::new()));
    }
    let positions: Vec<I> = words::sort((&words).into(), threads);
    let runs = positions.chunk_by(|a, b| words[a.get()] == words[b.get()]);
    let ties: Vec<I> = runs.map(|run| I::new(run.len())).collect();
    Some((positions, ties))
}

/// A word for each key, or none if nothing varies, and whether the words hold the whole keys.
fn pack<O: Order<K>, K, I: RowId>(keys: &[K], order: &[I], threads: usize) -> (Vec<u64>, bool) {
    let (mut words, mut codes) = (Vec::new(), Scratch(Vec::new()));
    let mut room: u32 = 64;
    for part in 0..O::parts() {
        let mut found: Survey = encode::<O, K, I>(keys, order, (part, 0), &mut codes, threads);
        let skipped: usize = if found.longest > TEXT_BYTES { shared_start::<O, K, I>(keys, order, part) } else { 0 };
        if skipped > 0 {
            found = encode::<O, K, I>(keys, order, (part, skipped), &mut codes, threads);
        }
        if found.is_opaque {
            return (words, false);
        }
        let mut fields: Vec<Scale> = varying_fields(found.extent);
        let is_cut = fields.iter().map(|field| field.bits).sum::<u32>() > room;
        for field in &mut fields {
            let dropped = field.bits.saturating_sub(room);
            (field.shift, field.bits) = (field.shift + dropped, field.bits - dropped);
            room -= field.bits;
        }
        fields.retain(|field| field.bits > 0);
        if !fields.is_empty() {
            append(&mut words, &codes, &fields, threads);
        }
        if is_cut || found.longest > TEXT_BYTES {
            return (words, false);
        }
    }
    (words, true)
}

/// The fewest bits that order the codes: their range, or each run of bits that varies, from the top.
fn varying_fields(extent: Extent) -> Vec<Scale> {
    let (range, mut varying): (Scale, u64) = (extent.scale(), extent.varying());
    if range.bits <= varying.count_ones() {
        return vec![range];
    }
    let mut fields: Vec<Scale> = Vec::new();
    while varying != 0 {
        let above = varying.leading_zeros();
        let bits = (varying << above).leading_ones();
        fields.push(Scale { least: 0, shift: 64 - above - bits, bits });
        varying &= u64::MAX.unbounded_shr(above + bits);
    }
    fields
}

/// Shifts the fields of each code into its word, from below.
fn append(words: &mut Vec<u64>, codes: &[u64], fields: &[Scale], threads: usize) {
    if words.is_empty() {
        *words = buffer::zeroed(codes.len());
    }
    let step = codes.len().div_ceil(threads);
    spread(words.chunks_mut(step).zip(codes.chunks(step)).collect(), &|(words, codes)| {
        vectorized(
            codes.len(),
            words,
            codes,
            #[inline(always)]
            |words, codes| {
                for (words, codes) in words.chunks_mut(BLOCK).zip(codes.chunks(BLOCK)) {
                    for &Scale { least, shift, bits } in fields {
                        let mask = u64::MAX >> (64 - bits);
                        // An absent part's code can be below the least. All of them get the same bits.
                        for (word, code) in words.iter_mut().zip(codes) {
                            *word = *word << 1 << (bits - 1) | code.wrapping_sub(least) >> shift & mask;
                        }
                    }
                }
            },
        );
    });
}
