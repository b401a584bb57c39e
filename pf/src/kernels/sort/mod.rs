//! Stable sorts that give an order and move no data. This file is the policy.
//!
//! A key that fits a word is radix sorted (`words`). A longer key is packed into a word as far as
//! it goes (`parts`). What has no parts is `compared`.

mod bins;
mod bucket;
mod codes;
mod compared;
mod counting;
mod extent;
mod few;
mod parts;
mod split;
mod words;

use super::buffer::Scratch;
use super::job::{Rowwise, Work};
use super::order::{Order, Part};
use super::rows::{FEW, Ids, RowId, Rows, fits_narrow, with_ids};
use super::threads::threads_for;
use super::{buffer, evaluate};
use alloc::vec::Vec;
use core::{cell::OnceCell, mem::take};

/// Each position below some length, once.
pub struct Permutation {
    ids: Ids,
    is_checked: OnceCell<()>,
}

impl Permutation {
    fn new(ids: Ids) -> Self {
        Self { ids, is_checked: OnceCell::new() }
    }

    /// The positions, for unsafe code to rely on. The first call checks that each is there once.
    pub fn checked_ids(&self) -> &Ids {
        self.is_checked.get_or_init(|| {
            let len = self.ids.len();
            let mut seen: Vec<u64> = alloc::vec![0; len.div_ceil(64)];
            with_ids!(&self.ids, ids => for row in ids.iter().map(|id| id.get()).filter(|row| *row < len) {
                seen[row / 64] |= 1 << (row % 64);
            });
            assert_eq!(super::bits::count_ones(&seen), len, "a sort gives each row once");
        });
        &self.ids
    }

    pub fn into_ids(self) -> Ids {
        self.ids
    }
}

/// The job's rows, which are `rows`, in the order of their keys.
#[inline]
pub fn sorted<O: Order<W::Out>, W: Work>(job: W, rows: &Rows) -> Rows {
    match *rows {
        Rows::First(len @ ..=FEW) if O::bits().is_some() => {
            let mut words: [u64; FEW] = [0; FEW];
            job.alone().fill(&mut words[..len], |word, key| *word = O::word(&key));
            Rows::Few(rank(&words[..len]), len as u8)
        }
        _ => rows.pick(sort::<O, W>(job).into_ids()),
    }
}

/// Evaluates each key once, and sorts by them.
#[inline]
pub fn sort<O: Order<W::Out>, W: Work>(job: W) -> Permutation {
    let len = job.len();
    let threads = threads_for::<W::Threads>(len);
    if O::bits().is_none() {
        let mut keys = Scratch(evaluate::collect(job));
        return match O::is_opaque() && keys.first().is_some_and(|key| matches!(O::part(key, 0), Part::Opaque)) {
            true if fits_narrow(len) => Permutation::new(Ids::Narrow(compared::sort::<O, W::Out>(take(&mut keys)))),
            _ => sort_keys::<O, W::Out>(&keys, threads),
        };
    }
    sort_words(
        evaluate::collect_words(
            job,
            #[inline(always)]
            |key| O::word(&key),
        ),
        threads,
    )
}

/// Counts the words before each word, which has no branch to mispredict.
fn rank(words: &[u64]) -> [u8; FEW] {
    let mut order: [u8; FEW] = core::array::from_fn(|at| at as u8);
    if words.is_sorted_by(|a, b| a <= b) {
        return order;
    }
    if words.is_sorted_by(|a, b| a > b) {
        return order.map(|at| (words.len() as u8 - 1).saturating_sub(at));
    }
    for (at, word) in words.iter().enumerate() {
        let before = words[..at].iter().filter(|other| *other <= word).count()
            + words[at + 1..].iter().filter(|other| *other < word).count();
        order[before] = at as u8;
    }
    order
}

pub fn sort_words(words: Vec<u64>, threads: usize) -> Permutation {
    Permutation::new(match fits_narrow(words.len()) {
        _ if words.len() <= FEW => Ids::Narrow(rank(&words)[..words.len()].iter().copied().map(u32::from).collect()),
        true => Ids::Narrow(words::sort(words.into(), threads)),
        false => Ids::Wide(words::sort(words.into(), threads)),
    })
}

pub fn sort_keys<O: Order<K>, K>(keys: &[K], threads: usize) -> Permutation {
    fn sort<O: Order<K>, K, I: RowId>(keys: &[K], threads: usize) -> Permutation {
        let mut order: Vec<I> = buffer::with_capacity(keys.len());
        order.extend((0..keys.len()).map(I::new));
        parts::sort::<O, K, I>(keys, &mut order, threads);
        Permutation::new(I::wrap(order))
    }
    if O::bits().is_some() {
        let mut words: Vec<u64> = buffer::with_capacity(keys.len());
        words.extend(keys.iter().map(O::word));
        return sort_words(words, threads);
    }
    if fits_narrow(keys.len()) { sort::<O, K, u32>(keys, threads) } else { sort::<O, K, usize>(keys, threads) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::order::ByOrd;

    #[test]
    fn wide_row_numbers_sort_as_narrow_ones_do() {
        let words: Vec<u64> = (0..200_000u64).map(|n| (n % 70_001).wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
        let mut expected: Vec<usize> = (0..words.len()).collect();
        let mut by_parts = expected.clone();
        expected.sort_by_key(|row| words[*row]);
        parts::sort::<ByOrd, u64, usize>(&words, &mut by_parts, 1);
        assert_eq!(words::sort::<usize>(words.into(), 1), expected);
        assert_eq!(by_parts, expected);
    }
}
