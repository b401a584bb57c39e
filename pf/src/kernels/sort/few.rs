//! Sorts words that take only a few values, however far apart, by counting each value.

use crate::kernels::buffer;
use crate::kernels::isa::vectorized;
use crate::kernels::rows::RowId;
use alloc::vec::Vec;

/// Each word is compared with this many at once.
const MOST_VALUES: usize = 8;
/// The values must all show in this many rows. So other inputs cost next to nothing here.
const SAMPLE: usize = 128;

pub fn sort<I: RowId>(words: &[u64]) -> Option<Vec<I>> {
    let (mut values, mut count): ([u64; MOST_VALUES], usize) = ([u64::MAX; MOST_VALUES], 0);
    for word in words.iter().step_by(words.len().div_ceil(SAMPLE)) {
        if !values[..count].contains(word) {
            *values.get_mut(count)? = *word;
            count += 1;
        }
    }
    values.sort_unstable();
    let mut next: [usize; MOST_VALUES] = [0; MOST_VALUES];
    vectorized(
        words.len(),
        words,
        &mut next,
        #[inline(always)]
        |words, counts| {
            for block in words.chunks(512) {
                for (count, value) in counts.iter_mut().zip(&values[..count]) {
                    *count += block.iter().filter(|word| *word == value).count();
                }
            }
        },
    );
    let total = next.iter_mut().fold(0, |start, next| start + core::mem::replace(next, start));
    if total < words.len() {
        return None;
    }
    let mut order: Vec<I> = buffer::zeroed(words.len());
    vectorized(
        words.len(),
        words,
        &mut order[..],
        #[inline(always)]
        |words, order| {
            for (row, word) in words.iter().enumerate() {
                let place = &mut next[values.iter().filter(|value| *value < word).count() % MOST_VALUES];
                order[*place] = I::new(row);
                *place += 1;
            }
        },
    );
    Some(order)
}
