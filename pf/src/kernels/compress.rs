//! Copies the elements whose bit is set. Elements are plain numbers of four or eight bytes.

use super::bits::Ones;
#[cfg(target_arch = "x86_64")]
use super::isa::Isa;
use core::mem::MaybeUninit;

/// Fills all of `out` with the first selected elements of `values`. Panics if there are too few.
pub fn compress<T: PlainBits>(values: &[T], words: &[u64], out: &mut [MaybeUninit<T>]) {
    #[cfg(target_arch = "x86_64")]
    {
        let progress = match Isa::current() {
            // SAFETY: `current` has found AVX-512.
            Isa::Avx512 => Some(unsafe { x86::avx512(values, words, out) }),
            // SAFETY: `current` has found AVX2.
            Isa::Avx2 => Some(unsafe { x86::avx2(values, words, out) }),
            _ => None,
        };
        if let Some(progress) = progress {
            return finish(values, words, out, progress);
        }
    }
    compress_portably(values, words, out);
}

/// As [`compress`], for elements of any size.
pub fn compress_portably<T: Copy>(values: &[T], words: &[u64], out: &mut [MaybeUninit<T>]) {
    let progress = whole_words(values, words, out, |block, word, out| {
        let mut len = 0;
        for (bit, value) in block.iter().enumerate() {
            out[len % 64].write(*value);
            len += (word >> bit & 1) as usize;
        }
    });
    finish(values, words, out, progress);
}

/// Copies what [`whole_words`] has left.
fn finish<T: Copy>(values: &[T], words: &[u64], out: &mut [MaybeUninit<T>], (used, done): (usize, usize)) {
    let mut ones = Ones::new(&words[used..], 0);
    for slot in &mut out[done..] {
        slot.write(values[64 * used + ones.next().expect("the mask has that many rows")]);
    }
}

/// `u32` or `u64`. Unsafe code relies on that: it takes any lane for plain bits of one of those sizes.
pub trait PlainBits: Copy + Send + Sync {}
impl PlainBits for u32 {}
impl PlainBits for u64 {}

/// Compresses blocks of 64 while there is room for a whole one, so `block` may write past what it
/// keeps. Returns the number of words used and of elements written.
#[inline(always)]
fn whole_words<T: Copy>(
    values: &[T],
    words: &[u64],
    out: &mut [MaybeUninit<T>],
    block: impl Fn(&[T; 64], u64, &mut [MaybeUninit<T>; 64]),
) -> (usize, usize) {
    /// With fewer bits than this, visiting each one skips cache lines and wins.
    const SPARSE: u32 = 5;
    let (mut used, mut done): (usize, usize) = (0, 0);
    for (values, &word) in values.as_chunks::<64>().0.iter().zip(words) {
        let Some(room) = out[done..].first_chunk_mut::<64>() else { break };
        let count = word.count_ones();
        if count < SPARSE {
            let mut rest = word;
            for slot in &mut room[..count as usize] {
                slot.write(values[rest.trailing_zeros() as usize % 64]);
                rest &= rest - 1;
            }
        } else {
            block(values, word, room);
        }
        used += 1;
        done += count as usize;
    }
    (used, done)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{PlainBits, whole_words};
    use core::arch::x86_64::*;
    use core::mem::MaybeUninit;

    #[target_feature(enable = "avx512f,popcnt,bmi1,bmi2")]
    pub fn avx512<T: PlainBits>(values: &[T], words: &[u64], out: &mut [MaybeUninit<T>]) -> (usize, usize) {
        let lanes = 64 / size_of::<T>();
        whole_words(values, words, out, |block, word, out| {
            let mut len = 0;
            for first in (0..64).step_by(lanes) {
                let bits = word >> first & ((1 << lanes) - 1);
                // SAFETY: `len <= first` and `first + lanes <= 64`, so both vectors lie inside.
                unsafe {
                    let all: __m512i = _mm512_loadu_si512(block.as_ptr().add(first).cast());
                    let kept: __m512i = match lanes {
                        8 => _mm512_mask_compress_epi64(all, bits as u8, all),
                        _ => _mm512_mask_compress_epi32(all, bits as u16, all),
                    };
                    _mm512_storeu_si512(out.as_mut_ptr().add(len).cast(), kept);
                }
                len += bits.count_ones() as usize;
            }
        })
    }

    /// For each mask, the 32-bit lanes to move to the front. An element is `width` lanes.
    const fn shuffles<const MASKS: usize>(width: usize) -> [[u8; 8]; MASKS] {
        let mut table: [[u8; 8]; MASKS] = [[0; 8]; MASKS];
        let mut mask = 0;
        while mask < MASKS {
            let (mut lane, mut len): (usize, usize) = (0, 0);
            while lane < 8 {
                table[mask][len] = lane as u8;
                len += mask >> (lane / width) & 1;
                lane += 1;
            }
            mask += 1;
        }
        table
    }
    static NARROW: [[u8; 8]; 256] = shuffles(1);
    static WIDE: [[u8; 8]; 16] = shuffles(2);

    #[target_feature(enable = "avx2,popcnt,bmi1,bmi2")]
    pub fn avx2<T: PlainBits>(values: &[T], words: &[u64], out: &mut [MaybeUninit<T>]) -> (usize, usize) {
        let lanes = 32 / size_of::<T>();
        let table: &[[u8; 8]] = if lanes == 8 { &NARROW } else { &WIDE };
        whole_words(values, words, out, |block, word, out| {
            let mut len = 0;
            for first in (0..64).step_by(lanes) {
                let bits = (word >> first) as usize & ((1 << lanes) - 1);
                let shuffle: __m256i = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(i64::from_le_bytes(table[bits])));
                // SAFETY: `len <= first` and `first + lanes <= 64`, so both vectors lie inside.
                unsafe {
                    let all: __m256i = _mm256_loadu_si256(block.as_ptr().add(first).cast());
                    _mm256_storeu_si256(out.as_mut_ptr().add(len).cast(), _mm256_permutevar8x32_epi32(all, shuffle));
                }
                len += bits.count_ones() as usize;
            }
        })
    }
}
