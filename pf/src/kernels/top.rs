//! The first rows of a sort, in one pass with a running threshold.

use super::bits;
use super::buffer::Aligned;
use super::isa::vectorized;
use super::job::{Rowwise, Work};
use super::order::Order;
use super::rows::Ids;
use super::sort;
use super::threads::threads_for;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::mem::{MaybeUninit, needs_drop};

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
        if self.threshold().is_none_or(|worst| compare(&key, worst).is_lt()) {
            self.items.push((key, item));
            if self.items.len() >= self.count.saturating_mul(2).max(32) {
                self.settle(compare);
            }
        }
    }

    fn settle(&mut self, compare: impl Fn(&K, &K) -> Ordering) {
        self.items.sort_by(|a, b| compare(&a.0, &b.0));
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
    let len = job.len();
    if count > 16 && count > len / SORT_FROM {
        let sorted = sort::sort::<O, W>(job).into_ids();
        return Ids::collect(len, count.min(len), (0..count.min(len)).map(|at| sorted.get(at)));
    }
    fn positions<K>(len: usize, items: Vec<(K, usize)>) -> Ids {
        Ids::collect(len, items.len(), items.into_iter().map(|item| item.1))
    }
    let work = |worker: &mut W::Worker, (): ()| -> Least<W::Out, usize> {
        let mut least = Least::new(count);
        while const { !needs_drop::<W::Out>() && size_of::<W::Out>() <= 16 } && worker.remaining() >= BLOCK {
            offer_block::<O, W::Worker>(&mut least, worker);
        }
        offer_each::<O, W::Worker>(&mut least, worker, worker.remaining());
        least
    };
    // Each piece must find a threshold of its own, so they are few.
    let step = len.div_ceil(threads_for::<W::Threads>(len));
    // SAFETY: only keys and positions cross threads.
    let least = unsafe { job.split_every(step, |_| (), work, Least::merged) };
    positions(len, least.into_sorted(O::compare))
}

/// Keys that are evaluated at a time. With more, few blocks are without a candidate.
const BLOCK: usize = 512;

/// Most blocks have no key that beats the threshold, and vector instructions show that.
#[inline(always)]
fn offer_block<O: Order<R::Out>, R: Rowwise>(least: &mut Least<R::Out, usize>, worker: &mut R) {
    let first = worker.position();
    let block: &mut [MaybeUninit<R::Out>; BLOCK] = &mut Aligned([const { MaybeUninit::uninit() }; BLOCK]).0;
    let Some(worst) = least.threshold() else { return offer_each::<O, R>(least, worker, BLOCK) };
    let has_candidates = worker.fill_any(
        block,
        #[inline(always)]
        move |slot, key| O::may_precede(slot.write(key), worst),
    );
    if !has_candidates {
        return;
    }
    // SAFETY: `fill_any` has written every key.
    let keys: &[R::Out] = unsafe { block.assume_init_ref() };
    let mut flags = [[false; 64]; BLOCK / 64];
    vectorized(
        BLOCK,
        keys,
        flags.as_flattened_mut(),
        #[inline(always)]
        |keys, flags| {
            flags.iter_mut().zip(keys).for_each(|(flag, key)| *flag = O::may_precede(key, worst));
        },
    );
    for (start, flags) in (0..BLOCK).step_by(64).zip(&flags) {
        let mut candidates = bits::pack(flags);
        while candidates != 0 {
            let at = start + candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            // SAFETY: each key is moved out at most once, and the block drops none.
            least.offer(unsafe { block[at].assume_init_read() }, first + at, O::compare);
        }
    }
}

#[inline]
fn offer_each<O: Order<R::Out>, R: Rowwise>(least: &mut Least<R::Out, usize>, worker: &mut R, rows: usize) {
    worker.fold(rows, worker.position(), |position, key| {
        least.offer(key, position, O::compare);
        position + 1
    });
}
