//! The first rows of a sort, in one pass with a running threshold.

use super::isa::vectorized;
use super::job::{Rowwise, Work};
use super::order::Order;
use super::rows::Ids;
use super::sort;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// Keeps the `count` least keys of those offered, each with what came with it.
/// Items that are offered earlier win ties.
pub struct Least<K, T> {
    count: usize,
    /// Up to `settled`, sorted. After that, in the order offered.
    items: Vec<(K, T)>,
    settled: usize,
}

impl<K, T> Least<K, T> {
    pub fn new(count: usize) -> Self {
        Self { count, items: Vec::new(), settled: 0 }
    }

    /// A key must be below this to matter.
    #[inline]
    fn threshold(&self) -> Option<&K> {
        (self.settled == self.count && self.count > 0).then(|| &self.items[self.count - 1].0)
    }

    #[inline]
    pub fn offer(&mut self, key: K, item: T, compare: impl Fn(&K, &K) -> Ordering) {
        if self.threshold().is_none_or(|worst: &K| compare(&key, worst).is_lt()) {
            self.items.push((key, item));
            if self.items.len() >= self.count.saturating_mul(2).max(32) {
                self.settle(compare);
            }
        }
    }

    fn settle(&mut self, compare: impl Fn(&K, &K) -> Ordering) {
        self.items.sort_by(|a: &(K, T), b: &(K, T)| compare(&a.0, &b.0));
        self.items.truncate(self.count);
        self.settled = self.items.len();
    }

    pub fn into_sorted(mut self, compare: impl Fn(&K, &K) -> Ordering) -> Vec<(K, T)> {
        self.settle(compare);
        self.items
    }

    fn merged(mut self, mut later: Self) -> Self {
        self.items.append(&mut later.items);
        self
    }
}

/// The positions of the `count` least keys, in order.
pub fn least<O: Order<W::Out>, W: Work>(job: W, count: usize) -> Ids {
    /// From this share of the rows on, the radix sort of them all is quicker.
    const SORT_FROM: usize = 64;
    let len: usize = job.len();
    if count > 16 && count > len / SORT_FROM {
        let sorted: Ids = sort::sort::<O, W>(job).into_ids();
        return Ids::collect(len, count.min(len), (0..count.min(len)).map(|at: usize| sorted.get(at)));
    }
    fn positions<K>(len: usize, items: Vec<(K, usize)>) -> Ids {
        Ids::collect(len, items.len(), items.into_iter().map(|item: (K, usize)| item.1))
    }
    if O::bits().is_some() {
        let work = |worker: &mut W::Worker, (): ()| -> Least<u64, usize> {
            let mut least: Least<u64, usize> = Least::new(count);
            let mut block: [u64; 128] = [0; 128];
            while let rows @ 1.. = worker.remaining().min(block.len()) {
                let first: usize = worker.position();
                worker.fill(
                    &mut block[..rows],
                    #[inline(always)]
                    |word: &mut u64, key: W::Out| *word = O::word(&key),
                );
                offer_words(&mut least, &block[..rows], first);
            }
            least
        };
        // SAFETY: only words and positions cross threads.
        let least: Least<u64, usize> = unsafe { job.split(|_: usize| (), work, Least::merged) };
        return positions(len, least.into_sorted(u64::cmp));
    }
    let work = |worker: &mut W::Worker, (): ()| -> Least<W::Out, usize> {
        let mut least: Least<W::Out, usize> = Least::new(count);
        worker.fold(worker.remaining(), worker.position(), |position: usize, key: W::Out| {
            least.offer(key, position, O::compare);
            position + 1
        });
        least
    };
    // SAFETY: only keys and positions cross threads.
    let least: Least<W::Out, usize> = unsafe { job.split(|_: usize| (), work, Least::merged) };
    positions(len, least.into_sorted(O::compare))
}

fn offer_words(least: &mut Least<u64, usize>, words: &[u64], first: usize) {
    let any_below = |threshold: &u64| -> bool {
        vectorized(
            words.len(),
            words,
            *threshold,
            #[inline(always)]
            |words: &[u64], threshold: u64| {
                words.iter().fold(u64::MAX, |least: u64, word: &u64| least.min(*word)) < threshold
            },
        )
    };
    if least.threshold().is_none_or(any_below) {
        for (position, word) in (first..).zip(words) {
            least.offer(*word, position, u64::cmp);
        }
    }
}
