//! Finishes one bucket, inside the cache. An item is a key prefix above a row number, so items
//! that are in order are in stable order.

use super::extent::{Extent, Scale, bit_width};
use crate::kernels::isa::vectorized;
use alloc::vec::Vec;

/// Room to sort in, which serves one bucket after another.
#[derive(Default)]
pub struct Sorter {
    items: Vec<u64>,
    scratch: Vec<u64>,
}

impl Sorter {
    /// The positions of the words, in stable order.
    pub fn sort<'s>(&'s mut self, words: &[u64]) -> impl Iterator<Item = usize> + use<'s> {
        for room in [&mut self.items, &mut self.scratch] {
            if room.len() < words.len() {
                *room = Vec::new();
                *room = alloc::vec![0; words.len()];
            }
        }
        let scale = Extent::of(words).scale();
        let bucket = Bucket::new(scale, 0, scale.bits, bit_width(words.len() as u64));
        let items = &mut self.items[..words.len()];
        vectorized(
            words.len(),
            words,
            &mut *items,
            #[inline(always)]
            move |words, items| {
                for (row, (item, word)) in items.iter_mut().zip(words).enumerate() {
                    *item = bucket.pack(*word, row);
                }
            },
        );
        bucket.sort(words, items, &mut self.scratch);
        items.iter().map(move |item| bucket.row(*item))
    }
}

/// The rows whose scaled words, less `base`, fit `bits` bits.
#[derive(Clone, Copy)]
struct Bucket {
    scale: Scale,
    base: u64,
    bits: u32,
    /// The low bits of the key that do not fit beside the row number.
    dropped: u32,
    row_bits: u32,
}

impl Bucket {
    fn new(scale: Scale, base: u64, bits: u32, row_bits: u32) -> Self {
        Self { scale, base, bits, dropped: (bits + row_bits).saturating_sub(64), row_bits }
    }

    #[inline(always)]
    fn pack(&self, word: u64, row: usize) -> u64 {
        (self.scale.apply(word) - self.base) >> self.dropped << self.row_bits | row as u64
    }

    #[inline(always)]
    fn row(&self, item: u64) -> usize {
        (item & ((1 << self.row_bits) - 1)) as usize
    }

    /// Sorts `items`, whose rows ascend. `scratch` is at least as long.
    fn sort(&self, words: &[u64], items: &mut [u64], scratch: &mut [u64]) {
        let row_bits = self.row_bits;
        sort_items(items, scratch, row_bits, self.bits - self.dropped);
        if self.dropped == 0 {
            return;
        }
        // Where prefixes tie, the dropped bits decide. They are the key of a smaller bucket.
        let mut from = 0;
        while let Some(start) = first_pair(items, from, |a, b| (a ^ b) >> row_bits == 0) {
            let prefix = items[start] >> row_bits;
            from = start + items[start..].iter().take_while(|item| **item >> row_bits == prefix).count();
            let inner = Self::new(self.scale, self.base + (prefix << self.dropped), self.dropped, row_bits);
            for item in &mut items[start..from] {
                *item = inner.pack(words[self.row(*item)], self.row(*item));
            }
            if !items[start..from].is_sorted() || inner.dropped > 0 {
                inner.sort(words, &mut items[start..from], scratch);
            }
        }
    }
}

/// The first position from `from` on whose item and the next one satisfy `test`.
#[inline(always)]
fn first_pair(items: &[u64], from: usize, test: impl Fn(u64, u64) -> bool + Copy) -> Option<usize> {
    const BLOCK: usize = 32;
    vectorized(
        items.len() - from,
        items,
        from,
        #[inline(always)]
        |items, mut at| {
            while let Some(block) = items[at..].first_chunk::<{ BLOCK + 1 }>() {
                if (0..BLOCK).fold(false, |any, lane| any | test(block[lane], block[lane + 1])) {
                    break;
                }
                at += BLOCK;
            }
            items[at..].windows(2).position(|pair| test(pair[0], pair[1])).map(|found| at + found)
        },
    )
}

/// Up to this many items, comparing beats counting.
const COMPARED: usize = 96;
const WIDEST_DIGIT: u32 = 11;
const BINS: usize = 1 << WIDEST_DIGIT;

/// Sorts items that differ only in their low `row_bits + bits` bits, and whose rows ascend.
///
/// Two counting passes order the top bits: so many that few items still tie there. Those few are
/// then put right where they are.
fn sort_items(items: &mut [u64], scratch: &mut [u64], row_bits: u32, bits: u32) {
    if bits == 0 {
        return;
    }
    if items.len() <= COMPARED {
        return items.sort_unstable();
    }
    let digit = (bit_width(items.len() as u64) + 7).min(bits).div_ceil(2).min(WIDEST_DIGIT);
    let low = row_bits + bits.saturating_sub(2 * digit);
    count_twice(items, &mut scratch[..items.len()], low, digit);
    if low == row_bits {
        return;
    }
    let mut from = 0;
    while let Some(descent) = first_pair(items, from, |a, b| a > b) {
        let top = items[descent] >> low;
        let ties = |item: &&u64| **item >> low == top;
        let start = descent - items[..descent].iter().rev().take_while(ties).count();
        from = descent + items[descent..].iter().take_while(ties).count();
        match &mut items[start..from] {
            [first, second] => core::mem::swap(first, second),
            run => {
                let differing = run.iter().fold(0, |differing, item| differing | (item ^ run[0]));
                sort_items(run, scratch, row_bits, bit_width(differing >> row_bits));
            }
        }
    }
}

/// Sorts stably by the two digits above bit `low`.
#[inline(never)]
fn count_twice(items: &mut [u64], scratch: &mut [u64], low: u32, digit: u32) {
    /// Small inputs get small tables, since clearing them would cost more than the sort.
    fn with_bins<const N: usize>(items: &mut [u64], scratch: &mut [u64], low: u32, digit: u32) {
        let mask = ((1 << digit) - 1) & (N - 1);
        let mut starts: [[u32; N]; 2] = [[0; N]; 2];
        vectorized(
            items.len(),
            items,
            scratch,
            #[inline(always)]
            |items, scratch| {
                for item in &*items {
                    starts[0][(item >> low) as usize & mask] += 1;
                    starts[1][(item >> (low + digit)) as usize & mask] += 1;
                }
                let mut sums: [u32; 2] = [0; 2];
                for bin in 0..=mask {
                    for (sum, starts) in sums.iter_mut().zip(&mut starts) {
                        *sum += core::mem::replace(&mut starts[bin], *sum);
                    }
                }
                scatter(items, scratch, &mut starts[0], low, mask);
                scatter(scratch, items, &mut starts[1], low + digit, mask);
            },
        );
    }
    assert!(u32::try_from(items.len()).is_ok(), "a bucket's counts fit 32 bits");
    match digit {
        ..=9 => with_bins::<512>(items, scratch, low, digit),
        _ => with_bins::<BINS>(items, scratch, low, digit),
    }
}

#[inline(always)]
fn scatter(from: &[u64], to: &mut [u64], starts: &mut [u32], shift: u32, mask: usize) {
    for item in from {
        let next: &mut u32 = &mut starts[(item >> shift) as usize & mask];
        to[*next as usize] = *item;
        *next += 1;
    }
}
