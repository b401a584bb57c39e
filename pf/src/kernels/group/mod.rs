//! Groups rows by key, and folds each group. [`join`] looks keys up.
//!
//! Each thread numbers the keys of its own rows. One sort of the keys that they found then merges
//! their groups and puts them in order.

pub mod join;
pub mod numbering;
#[cfg(feature = "scan")]
pub mod partial;

use super::evaluate::{concatenate, front};
use super::gather::permute;
use super::isa::prefetch;
use super::job::{Rowwise, Work};
use super::order::Order;
use super::sort::sort_keys;
use super::threads::{spread, threads_for};
use super::{buffer, rows::Ids};
use alloc::{vec, vec::Vec};
use numbering::{Numbering, next_number};

/// Rows between two looks at whether hashing still pays.
const STRETCH: usize = 1 << 14;
/// With more keys than this, each lookup misses the cache.
const WORTH_HASHING: usize = 1 << 20;

/// The keys that one piece of the rows has, each with the position of its first row.
struct Found<K> {
    keys: Vec<K>,
    firsts: Vec<usize>,
    rows: usize,
}

#[inline]
fn number_rows<O: Order<R::Out>, R: Rowwise>(worker: &mut R, ids: &mut [u32], is_fields: bool) -> Found<R::Out> {
    let mut found = Found { keys: Vec::new(), firsts: Vec::new(), rows: ids.len() };
    if is_fields && worker.fill_by_code(ids, |key, position| found.add::<O>(key, position, None)) {
        return found;
    }
    let mut numbering = Numbering::new(ids.len().min(WORTH_HASHING));
    // Otherwise each row starts a group, and the sort merges them.
    let mut is_hashing = !O::is_opaque();
    for ids in ids.chunks_mut(STRETCH) {
        let (start, before) = (worker.position(), found.keys.len());
        worker.fold(
            ids.len(),
            0,
            #[inline(always)]
            |at, key| {
                let known = if is_hashing { numbering.find::<O, _>(&key) } else { None };
                ids[at] =
                    known.unwrap_or_else(|| found.add::<O>(key, start + at, is_hashing.then_some(&mut numbering)));
                at + 1
            },
        );
        is_hashing &= found.keys.len() < WORTH_HASHING || 5 * (found.keys.len() - before) < 4 * ids.len();
    }
    found
}

impl<K> Found<K> {
    #[inline(never)]
    fn add<O: Order<K>>(&mut self, key: K, position: usize, numbering: Option<&mut Numbering>) -> u32 {
        if let Some(numbering) = numbering {
            numbering.insert::<O, K>(&key);
        }
        self.keys.push(key);
        self.firsts.push(position);
        next_number(self.keys.len() - 1) - 1
    }
}

/// Sorts the keys and drops all but the first of those that tie. Gives the new position of each.
pub fn rank<O: Order<K>, K>(keys: &mut Vec<K>, threads: usize) -> Vec<u32> {
    let order = sort_keys::<O, K>(keys, threads);
    permute(keys, &order);
    let order: Ids = order.into_ids();
    let (mut ranks, mut at, mut rank) = (vec![0; keys.len()], 0, 0);
    keys.dedup_by(|key, kept| {
        let ties = O::compare(key, kept).is_eq();
        (at, rank) = (at + 1, if ties { rank } else { next_number(rank as usize) });
        ranks[order.get(at)] = rank;
        ties
    });
    ranks
}

pub struct Grouping<K> {
    /// In order.
    pub keys: Vec<K>,
    /// For each key, the position of its first row.
    pub firsts: Vec<usize>,
    /// For each row, the position of its key.
    pub ids: Vec<u32>,
}

/// Groups the rows by their keys. If those are bare fields, a dictionary's codes stand for them.
#[inline]
pub fn group<O: Order<W::Out>, W: Work>(job: W, is_fields: bool) -> Grouping<W::Out> {
    let (len, threads) = (job.len(), threads_for::<W::Threads>(job.len()));
    let mut ids: Vec<u32> = buffer::zeroed(len);
    let work = |worker: &mut W::Worker, ids: &mut [u32]| vec![number_rows::<O, _>(worker, ids, is_fields)];
    // SAFETY: only keys and numbers cross threads.
    let pieces = unsafe { job.split_every(len.div_ceil(threads), front(&mut ids, 1), work, concatenate) };
    merge::<O, _>(pieces, ids, threads)
}

fn merge<O: Order<K>, K>(pieces: Vec<Found<K>>, mut ids: Vec<u32>, threads: usize) -> Grouping<K> {
    let sizes: Vec<(usize, usize)> = pieces.iter().map(|piece| (piece.rows, piece.keys.len())).collect();
    let found = pieces.into_iter().map(|piece| (piece.keys, piece.firsts));
    let (mut keys, positions) = found.reduce(|a, b| (concatenate(a.0, b.0), concatenate(a.1, b.1))).unwrap_or_default();
    let threads = threads.min(keys.len() / STRETCH + 1);
    let ranks = rank::<O, K>(&mut keys, threads);
    let mut firsts = vec![0; keys.len()];
    for (rank, position) in ranks.iter().zip(positions).rev() {
        firsts[*rank as usize] = position;
    }
    renumber(&mut ids, &ranks, &sizes);
    Grouping { keys, firsts, ids }
}

/// Turns each piece's own numbers into ranks. `sizes` has its count of rows and of keys.
fn renumber(ids: &mut [u32], mut ranks: &[u32], sizes: &[(usize, usize)]) {
    let ranks = sizes.iter().map(|size| ranks.split_off(..size.1).expect("each key has a rank"));
    let pieces = buffer::split_lengths(ids, sizes.iter().map(|size| size.0)).zip(ranks).collect();
    spread(pieces, &|(ids, ranks): (&mut [u32], &[u32])| ids.iter_mut().for_each(|id| *id = ranks[*id as usize]));
}

/// What folds the results of a job.
pub trait Folds: Sized {
    type State: Default + Send;
    fn add(self, state: &mut Self::State);
    fn merge(state: &mut Self::State, later: Self::State);
}

/// Rows are folded in runs of this length, each into states of its own. It depends on the data
/// alone, so the threads do not change a float sum.
fn run_len(rows: usize, groups: usize) -> usize {
    let runs = (rows / groups.saturating_mul(32).max(1 << 16)).clamp(1, 64);
    rows.div_ceil(1 << runs.ilog2()).max(1)
}

#[inline]
fn fold_runs<W: Work<Out: Folds>, T: Send>(
    job: W,
    groups: usize,
    fold: impl Fn(&mut W::Worker, usize) -> T + Sync,
    mut merge: impl FnMut(&mut T, T),
) -> T {
    let (len, threads) = (job.len(), threads_for::<W::Threads>(job.len()));
    let run = run_len(len, groups);
    if run >= len {
        return fold(&mut job.alone(), len);
    }
    let work = |worker: &mut W::Worker, (): ()| -> Vec<T> {
        let rows = worker.remaining();
        (0..rows).step_by(run).map(|done| fold(worker, run.min(rows - done))).collect()
    };
    // SAFETY: only states cross threads, and `fold` is `Sync`.
    let mut runs =
        unsafe { job.split_every(run * len.div_ceil(run).div_ceil(threads), |_| (), work, concatenate) }.into_iter();
    let mut total = runs.next().expect("there are rows");
    runs.for_each(|later| merge(&mut total, later));
    total
}

/// Folds all the rows into one state.
#[inline]
pub fn fold_all<W: Work<Out: Folds>>(job: W) -> <W::Out as Folds>::State {
    let fold = |worker: &mut W::Worker, rows: usize| {
        worker.fold(
            rows,
            Default::default(),
            #[inline(always)]
            |mut state, value: W::Out| {
                value.add(&mut state);
                state
            },
        )
    };
    fold_runs(job, 1, fold, W::Out::merge)
}

/// Folds each of the next rows into the state that its id names.
#[inline(always)]
fn add_rows<R: Rowwise<Out: Folds>>(worker: &mut R, ids: &[u32], states: &mut [<R::Out as Folds>::State]) {
    const AHEAD: usize = 24;
    const CACHED: usize = 1 << 18;
    let looks_ahead = size_of_val(states) > CACHED;
    worker.fold(
        ids.len(),
        0,
        #[inline(always)]
        move |at, value| {
            if looks_ahead && let Some(later) = ids.get(at + AHEAD) {
                prefetch(states.as_ptr().wrapping_add(*later as usize));
            }
            value.add(&mut states[ids[at] as usize]);
            at + 1
        },
    );
}

/// Folds each row into the state of its group.
#[inline]
pub fn fold_groups<W: Work<Out: Folds>>(job: W, ids: &[u32], groups: usize) -> Vec<<W::Out as Folds>::State> {
    let fold = |worker: &mut W::Worker, rows: usize| {
        let mut states: Vec<<W::Out as Folds>::State> = buffer::with_capacity(groups);
        states.resize_with(groups, Default::default);
        add_rows(worker, &ids[worker.position()..][..rows], &mut states);
        states
    };
    fold_runs(job, groups, fold, |states, later| states.iter_mut().zip(later).for_each(|(a, b)| W::Out::merge(a, b)))
}
