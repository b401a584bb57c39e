//! Folds rows into states: all into one, or each into that of its group.

use super::GroupIds;
use crate::kernels::buffer;
use crate::kernels::evaluate::concatenate;
use crate::kernels::isa::prefetch;
use crate::kernels::job::{Rowwise, Work};
use crate::kernels::stretches::{comes_in_stretches, stretches};
use crate::kernels::threads::threads_for;
use alloc::vec::Vec;
use core::mem::{needs_drop, take};

/// What folds the results of a job.
pub trait Folds: Sized {
    type State: Default + Send;
    fn add(self, state: &mut Self::State);
    fn merge(state: &mut Self::State, later: Self::State);
}

/// Rows are folded in runs of this length, each into states of its own. It depends on the data
/// alone, so the threads do not change a float sum.
fn run_len<State>(rows: usize, groups: usize) -> usize {
    let most = |rows_a_group: usize| (rows / groups.saturating_mul(rows_a_group).max(1 << 16)).clamp(1, 64);
    // A state that owns memory costs far more to make and to merge.
    let runs = if needs_drop::<State>() { most(256).max(most(32).min(2)) } else { most(32) };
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
    let run = run_len::<<W::Out as Folds>::State>(len, groups);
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

#[inline]
fn add_all<R: Rowwise<Out: Folds<State = State>>, State>(worker: &mut R, rows: usize, state: State) -> State {
    worker.fold(
        rows,
        state,
        #[inline(always)]
        |mut state, value| {
            value.add(&mut state);
            state
        },
    )
}

/// Folds all the rows into one state.
#[inline]
pub fn fold_all<W: Work<Out: Folds>>(job: W) -> <W::Out as Folds>::State {
    fold_runs(job, 1, |worker, rows| add_all(worker, rows, Default::default()), W::Out::merge)
}

/// Folds each of the next rows into the state that its id names.
#[inline]
pub fn add_rows<R: Rowwise<Out: Folds>>(worker: &mut R, ids: &[u32], states: &mut [<R::Out as Folds>::State]) {
    const AHEAD: usize = 24;
    const CACHED: usize = 1 << 18;
    if comes_in_stretches(ids) {
        // In memory, each row would wait for the store of the one before.
        for (id, len) in stretches(ids) {
            let state = &mut states[id as usize];
            *state = add_all(worker, len, take(state));
        }
        return;
    }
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
pub fn fold_groups<W: Work<Out: Folds>>(job: W, ids: &GroupIds, groups: usize) -> Vec<<W::Out as Folds>::State> {
    let fold = |worker: &mut W::Worker, rows: usize| {
        let mut states: Vec<<W::Out as Folds>::State> = buffer::with_capacity(groups);
        states.resize_with(groups, Default::default);
        let start = worker.position();
        ids.each_block_of(start..start + rows, &mut states, &mut |ids, states| add_rows(worker, ids, states));
        states
    };
    fold_runs(job, groups, fold, |states, later| states.iter_mut().zip(later).for_each(|(a, b)| W::Out::merge(a, b)))
}
