//! One bit a row, in 64-bit words. Bits past the last row are zero.

use super::isa::vectorized;
use alloc::vec::Vec;

pub fn count_ones(words: &[u64]) -> usize {
    vectorized(
        words.len(),
        words,
        (),
        #[inline(always)]
        |words, ()| words.iter().map(|word| word.count_ones() as usize).sum(),
    )
}

/// Packs flags into a word, the first in the lowest bit.
#[inline(always)]
pub fn pack(flags: &[bool; 64]) -> u64 {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    let parts: [u64; 4] = core::array::from_fn(|part| {
        use core::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8, _mm_slli_epi16};
        // SAFETY: every x86-64 CPU has SSE2, and the 16 bytes lie inside `flags`.
        let bits: i32 =
            unsafe { _mm_movemask_epi8(_mm_slli_epi16::<7>(_mm_loadu_si128(flags.as_ptr().add(16 * part).cast()))) };
        bits as u64
    });
    #[cfg(not(all(target_arch = "x86_64", not(miri))))]
    let parts: [u64; 4] = core::array::from_fn(|part| pack_portable(&flags[16 * part..][..16]));
    parts[0] | parts[1] << 16 | parts[2] << 32 | parts[3] << 48
}

/// The multiplication moves the low bit of each of eight bytes into the top byte.
#[cfg(any(test, miri, not(target_arch = "x86_64")))]
#[inline(always)]
fn pack_portable(flags: &[bool]) -> u64 {
    flags.as_chunks::<8>().0.iter().rev().fold(0, |word, eight| {
        word << 8 | u64::from_le_bytes(eight.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// One bit for each item: whether it passes the test.
#[inline]
pub fn words_where<T: Copy>(items: &[T], test: impl Fn(T) -> bool) -> Vec<u64> {
    let (whole, rest) = items.as_chunks::<64>();
    let mut words = alloc::vec![0; items.len().div_ceil(64)];
    vectorized(
        items.len(),
        whole,
        &mut words,
        #[inline(always)]
        |whole, words| {
            for (word, items) in words.iter_mut().zip(whole) {
                let mut flags = [false; 64];
                flags.iter_mut().zip(items).for_each(|(flag, item)| *flag = test(*item));
                *word = pack(&flags);
            }
        },
    );
    for (at, item) in rest.iter().enumerate() {
        words[whole.len()] |= u64::from(test(*item)) << at;
    }
    words
}

/// Bits as Arrow holds them, from any place in their bytes.
#[derive(Clone, Copy)]
pub struct Bits<'a> {
    pub bytes: &'a [u8],
    pub start: usize,
}

impl Bits<'_> {
    /// The 64 bits from this row on. Those past the last byte are zero.
    #[inline(always)]
    pub fn word(self, row: usize) -> u64 {
        #[cold]
        fn padded(bytes: &[u8]) -> u128 {
            bytes.iter().rev().fold(0, |word, byte| word << 8 | u128::from(*byte))
        }
        let (rest, shift) = (&self.bytes[(self.start + row) / 8..], (self.start + row) % 8);
        let wide = if let Some(bytes) = rest.first_chunk() { u128::from_le_bytes(*bytes) } else { padded(rest) };
        (wide >> shift) as u64
    }

    /// Of the items for the rows from `first` on, overwrites those whose bit is clear.
    #[inline]
    pub fn mark_clear<T: Copy>(self, first: usize, items: &mut [T], mark: T) {
        for (items, row) in items.chunks_mut(64).zip((first..).step_by(64)) {
            let clear = [!self.word(row) & u64::MAX >> (64 - items.len())];
            Ones::new(&clear, 0).for_each(|at| items[at] = mark);
        }
    }
}

/// The positions of the set bits, in order.
#[derive(Clone)]
pub struct Ones<'a> {
    words: &'a [u64],
    /// The word that `rest` is left of.
    at: usize,
    rest: u64,
}

impl<'a> Ones<'a> {
    /// Starts after the first `skipped` set bits.
    pub fn new(words: &'a [u64], mut skipped: usize) -> Self {
        const LEAP: usize = 512;
        let mut at = 0;
        while skipped > LEAP
            && let Some(ones) = words.get(at..at + LEAP).map(count_ones).filter(|ones| *ones < skipped)
        {
            (at, skipped) = (at + LEAP, skipped - ones);
        }
        while skipped > 0 && at < words.len() && words[at].count_ones() as usize <= skipped {
            skipped -= words[at].count_ones() as usize;
            at += 1;
        }
        let mut rest = words.get(at).copied().unwrap_or(0);
        for _ in 0..skipped.min(64) {
            rest &= rest.wrapping_sub(1);
        }
        Self { words, at, rest }
    }

    /// Fills `out` with the next positions. There must be that many.
    pub fn fill(&mut self, out: &mut [usize]) {
        vectorized(
            out.len(),
            self,
            out,
            #[inline(always)]
            |ones, out| {
                let mut done = 0;
                // Four positions at a time, whether they exist or not: the next word overwrites the
                // surplus, and the loop has few branches to mispredict.
                while out.len() - done > ones.rest.count_ones() as usize + 4 {
                    let (base, count) = (64 * ones.at, ones.rest.count_ones() as usize);
                    let mut rest = ones.rest;
                    for four in out[done..].as_chunks_mut::<4>().0 {
                        for slot in four {
                            *slot = base + rest.trailing_zeros() as usize;
                            rest &= rest.wrapping_sub(1);
                        }
                        if rest == 0 {
                            break;
                        }
                    }
                    done += count;
                    ones.at += 1;
                    ones.rest = ones.words[ones.at];
                }
                for slot in &mut out[done..] {
                    *slot = ones.next().expect("the mask has that many rows");
                }
            },
        );
    }
}

impl Iterator for Ones<'_> {
    type Item = usize;
    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.rest == 0 {
            self.rest = *self.words.get(self.at + 1)?;
            self.at += 1;
        }
        let position = 64 * self.at + self.rest.trailing_zeros() as usize;
        self.rest &= self.rest - 1;
        Some(position)
    }
}

/// Keeps the n-th set bit of `words` if bit n of `kept` is set.
pub fn thin(words: &[u64], kept: &[u64]) -> Vec<u64> {
    // A second filter often keeps all that a coarser one has.
    if count_ones(kept) == count_ones(words) {
        return words.to_vec();
    }
    let mut thinned = words.to_vec();
    vectorized(
        words.len(),
        &mut thinned,
        kept,
        #[inline(always)]
        |thinned, kept| {
            let (at, mut used) = (|index: usize| u128::from(kept.get(index).copied().unwrap_or(0)), 0);
            for word in thinned {
                let flags = ((at(used / 64) | at(used / 64 + 1) << 64) >> (used % 64)) as u64;
                used += word.count_ones() as usize;
                *word = deposit(flags & !u64::MAX.unbounded_shl(word.count_ones()), *word);
            }
        },
    );
    thinned
}

/// The bits of `column` at the first `len` set bits of `places`. It is quickest where most are set.
#[cfg(feature = "arrow")]
pub fn extract(column: &[u64], places: &[u64], len: usize) -> Vec<u64> {
    let mut zeros: Vec<u64> = alloc::vec![0; len.div_ceil(64)];
    vectorized(
        len,
        &mut zeros,
        (),
        #[inline(always)]
        |zeros, ()| {
            let mut done = 0;
            for (word, places) in column.iter().zip(places) {
                let mut rest = !word & places;
                while rest != 0 {
                    let at = done + (places & !rest & (rest - 1)).count_ones() as usize;
                    if let Some(zeros) = zeros.get_mut(at / 64) {
                        *zeros |= 1 << (at % 64);
                    }
                    rest &= rest - 1;
                }
                done += places.count_ones() as usize;
            }
        },
    );
    let used = |word: usize| !u64::MAX.unbounded_shl((len - 64 * word).min(64) as u32);
    zeros.into_iter().enumerate().map(|(word, zeros)| !zeros & used(word)).collect()
}

/// Spreads the low bits of `flags` over the set bits of `places`, which are at least as many.
#[inline(always)]
fn deposit(mut flags: u64, mut places: u64) -> u64 {
    let mut out: u64 = 0;
    while flags != 0 {
        out |= places & places.wrapping_neg() & (flags & 1).wrapping_neg();
        places &= places - 1;
        flags >>= 1;
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_to_pack_give_the_word() {
        for word in [0, 1, u64::MAX, 1 << 63, 0x9e37_79b9_7f4a_7c15] {
            let flags = core::array::from_fn(|bit| word >> bit & 1 == 1);
            assert_eq!((pack(&flags), pack_portable(&flags)), (word, word));
        }
    }
}
