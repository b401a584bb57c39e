//! Groups rows by key. [`fold`] sums each group up, and [`join`] and [`pairs`] match two sides.
//!
//! Each thread numbers the keys of its own rows. One sort of the keys that they found then merges
//! their groups and puts them in order.

mod fold;
mod ids;
pub mod join;
pub mod numbering;
pub mod pairs;
#[cfg(feature = "scan")]
pub mod partial;
mod ranked;

pub use fold::{Folds, fold_all, fold_groups};
pub use ids::GroupIds;

use super::buffer::{self, Scratch};
use super::evaluate::concatenate;
use super::gather::permuted;
use super::job::{Rowwise, Work};
use super::order::{Order, prefetch_texts};
use super::rows::FEW;
use super::sort::sort_keys;
use super::threads::{Vouched, spread, threads_for};
use alloc::{vec, vec::Vec};
use core::borrow::Borrow;
use numbering::{Numbering, Packed, next_number};

/// The number of each row's key.
pub type RowNumbers = Scratch<u32>;

/// Rows between two looks at whether hashing still pays.
const STRETCH: usize = 1 << 14;
/// With more keys than this, each lookup misses the cache.
const WORTH_HASHING: usize = 1 << 20;
/// The text of a sorted key lies anywhere, so it is asked for this many keys ahead.
const AHEAD: usize = 16;

/// Whether so many of the latest rows were new that sorting all the rest costs less.
fn is_hashing_futile(keys: usize, new: usize, rows: usize) -> bool {
    keys >= WORTH_HASHING && 5 * new >= 4 * rows || keys >= WORTH_HASHING / 8 && 50 * new >= 49 * rows
}

/// Gives the keys that one piece of the rows has, and each row's position among those.
#[inline]
fn number_rows<O: Order<R::Out>, R: Rowwise>(worker: &mut R, is_fields: bool) -> (Vec<R::Out>, RowNumbers) {
    let (mut keys, mut ids) = (Vec::new(), Scratch(buffer::with_capacity(worker.remaining())));
    let mut numbering = Numbering::new(worker.remaining().min(WORTH_HASHING));
    // Otherwise each row starts a group, and the sort merges them.
    let mut is_hashing = !O::is_opaque();
    let mut find = |key| {
        let known = numbering.find::<O, _>(&key);
        known.unwrap_or_else(|| add_key::<O, _>(&mut keys, key, Some(&mut numbering)))
    };
    if is_fields && is_hashing && worker.number_by_code(&mut ids, &mut find) {
        return (keys, ids);
    }
    while let rows @ 1.. = worker.remaining().min(STRETCH) {
        let before = keys.len();
        if !is_hashing {
            numbering = Numbering::new(0);
            buffer::reserve(&mut keys, worker.remaining());
        }
        let keys = &mut keys;
        look_up_rows::<O, _, _, _>(
            (rows, worker, &mut ids),
            (&mut numbering, 0),
            &Some,
            #[inline(always)]
            |numbering, key| {
                let known = if is_hashing { numbering.find::<O, _>(&key) } else { None };
                known.unwrap_or_else(|| add_key::<O, _>(keys, key, is_hashing.then_some(numbering)))
            },
        );
        is_hashing &= !is_hashing_futile(keys.len(), keys.len() - before, rows);
    }
    (keys, ids)
}

/// Appends the number that `find` has for the key of each of the next rows, or zero if it has no key.
/// For a key that `numbering` has, that must be its number there plus `first`.
#[inline(always)]
fn look_up_rows<O: Order<K>, K, R: Rowwise, N: Borrow<Numbering>>(
    (rows, worker, out): (usize, &mut R, &mut Vec<u32>),
    (numbering, first): (&mut N, u32),
    key: &impl Fn(R::Out) -> Option<K>,
    mut find: impl FnMut(&mut N, K) -> u32,
) {
    const BATCH: usize = numbering::BATCH;
    let mut batch: Vec<Option<K>> = Vec::new();
    for rows in (0..rows).step_by(STRETCH).map(|done| STRETCH.min(rows - done)) {
        let numbers = buffer::grow(out, rows);
        if O::parts() > 2 || !(*numbering).borrow().outgrows_cache() {
            worker.fill(
                numbers,
                #[inline(always)]
                |number, value| *number = if let Some(key) = (*key)(value) { find(numbering, key) } else { 0 },
            );
            continue;
        }
        batch.resize_with(BATCH, || None);
        let (batch, mut packed) = (&mut batch[..BATCH], [Packed::UNKNOWN; BATCH]);
        for numbers in numbers.chunks_mut(BATCH) {
            let (keys, mut at) = (&mut *batch, 0);
            worker.fill(
                &mut packed[..numbers.len()],
                #[inline(always)]
                move |packed, value| {
                    let key = (*key)(value);
                    *packed = if let Some(key) = &key { Packed::of::<O, K>(key) } else { Packed::UNKNOWN };
                    (keys[at], at) = (key, at + 1);
                },
            );
            let mut missed = (*numbering).borrow().find_most(&packed, first, numbers);
            while missed != 0 {
                let at = missed.trailing_zeros() as usize;
                numbers[at] = batch[at].take().map_or(0, |key| find(numbering, key));
                missed &= missed - 1;
            }
        }
    }
}

#[inline(never)]
fn add_key<O: Order<K>, K>(keys: &mut Vec<K>, key: K, numbering: Option<&mut Numbering>) -> u32 {
    if let Some(numbering) = numbering {
        numbering.insert::<O, K>(&key);
    }
    keys.push(key);
    next_number(keys.len() - 1) - 1
}

/// Sorts the keys and drops all but the first of those that tie. Gives the new position of each.
pub fn rank<O: Order<K>, K>(keys: &mut Vec<K>, threads: usize) -> Vec<u32> {
    let order = sort_keys::<O, K>(keys, threads);
    *keys = permuted(core::mem::take(keys), &order, threads);
    let (order, repeats) = (order.into_ids(), find_repeats::<O, K>(keys, threads));
    let (mut ranks, mut count): (Vec<u32>, u32) = (buffer::zeroed(keys.len()), 0);
    for (at, is_repeat) in repeats.iter().enumerate() {
        count = if *is_repeat { count } else { next_number(count as usize) };
        ranks[order.get(at)] = count - 1;
    }
    if (count as usize) < keys.len() {
        let mut repeats = repeats.into_iter();
        keys.retain(|_| repeats.next() == Some(false));
    }
    ranks
}

/// For each key, whether it ties with the one before.
fn find_repeats<O: Order<K>, K>(keys: &[K], threads: usize) -> Vec<bool> {
    let mut repeats = vec![false; keys.len()];
    let step = keys.len().div_ceil(if O::is_opaque() { 1 } else { threads }).max(1);
    // SAFETY: opaque keys stay on this thread. Others are read as numbers and text, which are `Sync`.
    let keys = unsafe { Vouched::new(keys) };
    spread(repeats.chunks_mut(step).zip((0..).step_by(step)).collect(), &|(repeats, start): (&mut [bool], usize)| {
        for (is_repeat, at) in repeats.iter_mut().zip(start..) {
            prefetch_texts::<O, K>(keys.get().get(at + AHEAD));
            *is_repeat = at > 0 && O::compare(&keys.get()[at - 1], &keys.get()[at]).is_eq();
        }
    });
    repeats
}

/// Gives the distinct keys in order, and each row's position among them. If they are bare fields, their
/// codes may stand for them.
#[inline]
pub fn group<O: Order<W::Out>, W: Work>(job: W, is_fields: bool) -> (Vec<W::Out>, GroupIds) {
    let (len, threads) = (job.len(), threads_for::<W::Threads>(job.len()));
    if len <= FEW {
        return group_few::<O, _>(&mut job.alone());
    }
    let work = |worker: &mut W::Worker, (): ()| vec![number_rows::<O, _>(worker, is_fields)];
    // SAFETY: only keys and numbers cross threads.
    merge::<O, _>(unsafe { job.split_every(len.div_ceil(threads), |_| (), work, concatenate) }, threads)
}

/// Takes the keys in turn, for a caller that reads their text.
pub fn drain<O: Order<K>, K>(keys: Vec<K>) -> impl ExactSizeIterator<Item = K> {
    let mut keys = keys.into_iter();
    (0..keys.len()).map(move |_| {
        prefetch_texts::<O, K>(keys.as_slice().get(AHEAD));
        keys.next().expect("they were counted")
    })
}

/// Keeps the keys in order as they come, which costs less than a hash table's memory would.
#[inline]
fn group_few<O: Order<R::Out>, R: Rowwise>(worker: &mut R) -> (Vec<R::Out>, GroupIds) {
    let (len, mut ids) = (worker.remaining(), [0; FEW]);
    let mut keys: Vec<R::Out> = Vec::with_capacity(len);
    for row in 0..len {
        let key = worker.next();
        ids[row] = keys.binary_search_by(|known| O::compare(known, &key)).unwrap_or_else(|at| {
            keys.insert(at, key);
            ids = ids.map(|id| id + u32::from(id >= at as u32));
            at
        }) as u32;
    }
    (keys, GroupIds::Few(ids, len))
}

fn merge<O: Order<K>, K>(pieces: Vec<(Vec<K>, RowNumbers)>, threads: usize) -> (Vec<K>, GroupIds) {
    let (keys, pieces): (Vec<_>, _) = pieces.into_iter().unzip();
    let counts = keys.iter().map(Vec::len).collect();
    let join = |mut keys: Vec<K>, later: Vec<K>| {
        buffer::reserve(&mut keys, later.len());
        concatenate(keys, later)
    };
    let mut keys = keys.into_iter().reduce(join).unwrap_or_default();
    let threads = threads.min(keys.len() / STRETCH + 1);
    let ranks = rank::<O, K>(&mut keys, threads);
    (keys, GroupIds::InPieces { pieces, counts, ranks })
}
