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
    /// A thread has returned early. The others follow, so that all start again.
    is_pausing: bool,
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
    let merging =
        Mutex::new(Merging { total: Some(Ok(start)), merged: 0, waiting: BTreeMap::new(), is_pausing: false });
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
        state.is_pausing |= state.waiting.len() > MOST_WAITING * threads;
        if has_failed || state.is_pausing {
            return has_failed;
        }
    };
    while !spread(vec![(); threads], &worker).contains(&true) {
        lock(&merging).is_pausing = false;
    }
    lock(&merging).total.take().expect("no thread is merging")
}

#[cfg(all(test, feature = "rayon"))]
mod tests {
    use super::*;
    use alloc::vec::Vec;
    use std::{thread, time::Duration};

    #[test]
    fn a_thread_that_ran_ahead_comes_back() {
        let work = |item: u64| {
            thread::sleep(Duration::from_millis(if item == 0 { 100 } else { 2 }));
            Ok::<_, ()>(vec![(item, thread::current().id())])
        };
        let merge = |all: &mut Vec<_>, later| {
            all.extend(later);
            Ok(())
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let all = pool.install(|| fold_in_order(0..200, 2, Vec::new(), &work, &merge)).unwrap();
        assert!(all.iter().map(|done| done.0).eq(0..200));
        assert!(all[20..].iter().any(|done| done.1 != all[20].1));
    }
}
