//! `groupby`: a view for each key.

use super::view::View;
use crate::kernels::job::Chosen;
use crate::kernels::order::Order;
use crate::kernels::rows::Rows;
use crate::kernels::sort::sort_keys;
use alloc::vec::{self, Vec};
use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

/// The groups of [`groupby`](crate::Query::groupby): each key with a view of its rows, in key order.
#[derive(Clone)]
#[must_use]
pub struct Groups<K, S, X> {
    store: S,
    sorted: Rows,
    groups: vec::IntoIter<(K, Range<usize>)>,
    threads: PhantomData<fn() -> X>,
}

impl<K, S: Clone, X> Groups<K, S, X> {
    pub(crate) fn new<O: Order<K>>(store: S, rows: &Rows, keys: Vec<K>, threads: usize) -> Self {
        let order = sort_keys::<O, K>(&keys, threads).into_ids();
        let is_first = |at: &usize| *at == 0 || O::compare(&keys[order.get(at - 1)], &keys[order.get(*at)]).is_ne();
        let starts: Vec<usize> = (0..keys.len()).filter(is_first).chain([keys.len()]).collect();
        // Each group takes the key of its first row. The keys can only be moved out in row order.
        let mut firsts: Vec<(usize, Range<usize>)> =
            starts.windows(2).map(|bounds| (order.get(bounds[0]), bounds[0]..bounds[1])).collect();
        firsts.sort_unstable_by_key(|first| first.0);
        let mut keys: core::iter::Enumerate<vec::IntoIter<K>> = keys.into_iter().enumerate();
        let mut groups: Vec<(K, Range<usize>)> = (firsts.into_iter())
            .filter_map(|(first, range)| Some((keys.find(|key| key.0 == first)?.1, range)))
            .collect();
        groups.sort_unstable_by_key(|group| group.1.start);
        Self { store, sorted: rows.pick(order), groups: groups.into_iter(), threads: PhantomData }
    }

    fn group(&self, (key, range): (K, Range<usize>)) -> (K, View<S, Chosen, X>) {
        let Rows::Listed(ids, _) = &self.sorted else { unreachable!("picked rows are listed") };
        (key, View::new(self.store.clone(), Rows::Listed(ids.clone(), range)))
    }
}

impl<K, S: Clone, X> Iterator for Groups<K, S, X> {
    type Item = (K, View<S, Chosen, X>);
    fn next(&mut self) -> Option<Self::Item> {
        self.groups.next().map(|group| self.group(group))
    }
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.groups.size_hint()
    }
}

impl<K, S: Clone, X> DoubleEndedIterator for Groups<K, S, X> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.groups.next_back().map(|group| self.group(group))
    }
}

impl<K, S, X> fmt::Debug for Groups<K, S, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Groups").field("len", &self.groups.len()).finish_non_exhaustive()
    }
}

impl<K, S: Clone, X> ExactSizeIterator for Groups<K, S, X> {}
impl<K, S: Clone, X> FusedIterator for Groups<K, S, X> {}
