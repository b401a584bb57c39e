//! The groups of rows that come a batch at a time, whose keys must outlive their batch.

use super::numbering::Numbering;
use super::{Folds, fold::add_rows, group, look_up_rows, rank};
use crate::kernels::job::{Rowwise, Work};
use crate::kernels::order::Order;
use alloc::vec::Vec;

/// Owned keys, each with a state. A key may be there several times, in the order of its rows.
pub struct Partial<K, State> {
    pub keys: Vec<K>,
    pub states: Vec<State>,
    /// Gives each hashed key its position, until the keys are moved.
    numbering: Option<Numbering>,
    /// The number of keys when their repeats were last merged.
    distinct: usize,
}

impl<K, State> Default for Partial<K, State> {
    fn default() -> Self {
        Self { keys: Vec::new(), states: Vec::new(), numbering: None, distinct: 0 }
    }
}

impl<K, State: Default> Partial<K, State> {
    /// The position of each row's key. Only a new key is made owned.
    #[inline]
    pub fn number<O: Order<W::Out>, W: Work>(
        &mut self,
        job: W,
        is_fields: bool,
        own: impl Fn(W::Out) -> K,
    ) -> Vec<u32> {
        const EXPECTED_KEYS: usize = 1 << 16;
        let (rows, keys) = (job.len(), &mut self.keys);
        if O::is_opaque() {
            let ((found, ids), earlier, mut all) = (group::<O, W>(job, is_fields), keys.len() as u32, Vec::new());
            keys.extend(found.into_iter().map(own));
            ids.each_block(0..rows, &mut |ids| all.extend(ids.iter().map(|id| earlier + id)));
            return all;
        }
        let numbering = self.numbering.get_or_insert_with(|| Numbering::new(EXPECTED_KEYS));
        assert_eq!(numbering.len(), keys.len(), "rows are added before any merge");
        let (mut ids, worker) = (Vec::with_capacity(rows), &mut job.alone());
        let mut add = |numbering: &mut Numbering, key: W::Out| {
            let number = numbering.insert::<O, _>(&key);
            keys.push(own(key));
            number
        };
        // Only an argument can have the attribute.
        let mut find = core::convert::identity(
            #[inline(always)]
            |numbering: &mut Numbering, key| numbering.find::<O, _>(&key).unwrap_or_else(|| add(numbering, key)),
        );
        if !(is_fields && worker.number_by_code(&mut ids, &mut |key| find(numbering, key))) {
            look_up_rows::<O, _, _, _>((rows, worker, &mut ids), (numbering, 0), &Some, find);
        }
        ids
    }

    /// Folds each row into the state at its position.
    #[inline]
    pub fn add<W: Work<Out: Folds<State = State>>>(&mut self, job: W, ids: &[u32]) {
        self.states.resize_with(self.keys.len(), State::default);
        add_rows(&mut job.alone(), ids, &mut self.states);
    }

    /// Adds the groups of some later rows.
    pub fn append(&mut self, mut later: Self) {
        self.numbering = None;
        self.keys.append(&mut later.keys);
        self.states.append(&mut later.states);
    }

    /// Merges repeats once they may be half of the keys.
    pub fn trim<O: Order<K>>(&mut self, merge: fn(&mut State, State)) {
        if self.numbering.is_none() && self.keys.len() > 2 * self.distinct {
            self.merge_repeats::<O>(merge);
        }
    }

    /// Leaves each key once, in order.
    pub fn merge_repeats<O: Order<K>>(&mut self, merge: fn(&mut State, State)) {
        let ranks = rank::<O, K>(&mut self.keys, 1);
        let mut merged: Vec<Option<State>> = self.keys.iter().map(|_| None).collect();
        for (rank, later) in ranks.into_iter().zip(self.states.drain(..)) {
            match &mut merged[rank as usize] {
                Some(state) => merge(state, later),
                first => *first = Some(later),
            }
        }
        self.states.extend(merged.into_iter().flatten());
        (self.numbering, self.distinct) = (None, self.keys.len());
    }
}
