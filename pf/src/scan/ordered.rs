//! Works on a sequence of unknown length on several threads, and merges the results in order.

use super::lock;
use crate::kernels::threads::spread;
use alloc::{collections::BTreeMap, vec};
use std::sync::Mutex;

/// Results that wait for their turn, for each thread.
const MOST_WAITING: usize = 2;

struct Merging<A, E> {
    /// Absent while a thread merges into it, which it does with no lock held.
    total: Option<Result<A, E>>,
    merged: usize,
    waiting: BTreeMap<usize, Result<A, E>>,
}

/// Gives what one thread would, the first error included, and holds a few items for each thread.
pub fn fold_in_order<T, A: Send, E: Send>(
    items: impl Iterator<Item = T> + Send,
    threads: usize,
    start: A,
    work: &(dyn Fn(T) -> Result<A, E> + Sync),
    merge: &(dyn Fn(&mut A, A) -> Result<(), E> + Sync),
) -> Result<A, E> {
    let items = Mutex::new(items.fuse().enumerate());
    let merging = Mutex::new(Merging { total: Some(Ok(start)), merged: 0, waiting: BTreeMap::new() });
    // Gives whether it is all over. A thread that is far ahead returns rather than waits, since rayon
    // may have started it inside the very job that it would wait for.
    let worker = |()| loop {
        let Some((at, item)) = lock(&items).next() else { return true };
        let result = work(item);
        let has_failed = result.is_err();
        let mut state = lock(&merging);
        state.waiting.insert(at, result);
        while state.total.is_some()
            && let next = state.merged
            && let Some(later) = state.waiting.remove(&next)
            && let Some(total) = state.total.take()
        {
            drop(state);
            let total = total.and_then(|mut total| merge(&mut total, later?).map(|()| total));
            state = lock(&merging);
            (state.total, state.merged) = (Some(total), next + 1);
        }
        let has_failed = has_failed || matches!(state.total, Some(Err(_)));
        if has_failed || state.waiting.len() > MOST_WAITING * threads {
            return has_failed;
        }
    };
    while !spread(vec![(); threads], &worker).contains(&true) {}
    lock(&merging).total.take().expect("no thread is merging")
}
