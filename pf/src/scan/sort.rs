//! The sort of a scan. Before a `take`, it holds only the rows that can still be among the first.

use super::chunk::{Chunk, Footprint, pick};
use super::join::join;
use super::stream::Stream;
use crate::arrow::__engine::Loads;
use crate::arrow::Error;
use crate::arrow::leaf::Leaf;
use crate::kernels::gather::permute;
use crate::kernels::order::Order;
use crate::kernels::rows::{Ids, Rows};
use crate::kernels::sort::{Permutation, sort_keys};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use arrow_array::ArrayRef;
use core::marker::PhantomData;

/// A step that needs all the rows before it: a sort, or `distinctby`.
pub trait SortStep: Send + Sync {
    /// Gathers a stream into one sorted chunk, which has at least the first `limit` rows.
    fn gather(&self, stream: &Arc<Stream<'_>>, limit: usize) -> Result<Chunk, Error>;
    fn reorder(&self, chunk: &mut Chunk, threads: usize) -> Result<(), Error>;
    fn reading(&self) -> &Footprint;
}

pub struct SortBy<'f, K, O> {
    pub reading: Footprint,
    pub keys: Box<dyn Fn(&Loads<'_>, &Rows) -> Result<Vec<K>, Error> + Send + Sync + 'f>,
    pub order: PhantomData<fn() -> O>,
}

/// Rows in the order of their arrival.
pub struct Pool<K> {
    pub keys: Vec<K>,
    /// The rows that the last cut left. In a sort, they are in key order.
    pub settled: usize,
    /// For each run of rows, an array for each leaf.
    pub runs: Vec<Vec<ArrayRef>>,
}

impl<K> Default for Pool<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), settled: 0, runs: Vec::new() }
    }
}

impl<K> Pool<K> {
    fn take_columns(&mut self, leaves: &[&Leaf]) -> Result<Vec<ArrayRef>, Error> {
        let mut runs = core::mem::take(&mut self.runs);
        // Each run's last array goes first, and is freed as soon as it is copied.
        let column = |leaf: &&Leaf| {
            let parts: Vec<_> = runs.iter_mut().filter_map(Vec::pop).collect();
            let len = parts.iter().map(|part| part.len()).sum();
            join(leaf, parts, len)
        };
        let mut columns = leaves.iter().rev().map(column).collect::<Result<Vec<_>, _>>()?;
        columns.reverse();
        Ok(columns)
    }

    /// Once the pool is well over `limit` rows, cuts it down to the first `limit`.
    fn trim<O: Order<K>>(&mut self, leaves: &[&Leaf], limit: usize) -> Result<(), Error> {
        if self.keys.len() < limit.saturating_mul(2).max(256) {
            return Ok(());
        }
        let order: Permutation = sort_keys::<O, K>(&self.keys, 1);
        permute(&mut self.keys, &order);
        self.keys.truncate(limit);
        self.settled = limit;
        self.keep(leaves, &Rows::listed(order.into_ids()).take(limit))
    }

    /// Leaves these rows of the columns, as one run.
    pub fn keep(&mut self, leaves: &[&Leaf], rows: &Rows) -> Result<(), Error> {
        // A fresh copy lets go of the pages that text views and dictionaries point into.
        let cut = |(column, leaf): (ArrayRef, &&Leaf)| leaf.unify(&[pick(&column, rows)?]);
        let run = self.take_columns(leaves)?.into_iter().zip(leaves).map(cut).collect::<Result<_, _>>()?;
        self.runs.push(run);
        Ok(())
    }

    /// Moves the columns into a chunk.
    pub fn chunk(&mut self, stream: &Stream<'_>) -> Result<Chunk, Error> {
        let leaves: Vec<&Leaf> = stream.wanted.iter().map(|number| &stream.dataset.leaves[*number]).collect();
        let mut chunk = Chunk::new(stream.dataset.leaves.len(), self.keys.len());
        for ((number, leaf), column) in stream.wanted.iter().zip(&leaves).zip(self.take_columns(&leaves)?) {
            chunk.leaves[*number] = Some(leaf.load(column)?);
        }
        Ok(chunk)
    }
}

impl<K: Send, O: Order<K>> SortStep for SortBy<'_, K, O> {
    fn gather(&self, stream: &Arc<Stream<'_>>, limit: usize) -> Result<Chunk, Error> {
        let numbers = &stream.wanted;
        let leaves: Vec<&Leaf> = numbers.iter().map(|number| &stream.dataset.leaves[*number]).collect();
        let offer = |pool: &mut Pool<K>, mut chunk: Chunk| -> Result<(), Error> {
            let mut keys: Vec<K> = (self.keys)(&chunk.loads(&self.reading), &chunk.rows)?;
            if let Some(worst) = pool.keys[..pool.settled].last() {
                let mut places: Vec<usize> = Vec::new();
                let mut positions: core::ops::RangeFrom<usize> = 0..;
                keys.retain(|key| {
                    let is_better = O::compare(key, worst).is_lt();
                    places.extend(positions.next().filter(|_| is_better));
                    is_better
                });
                chunk.rows = chunk.rows.pick(Ids::Wide(places));
            }
            if !keys.is_empty() {
                pool.keys.append(&mut keys);
                pool.runs.push(numbers.iter().map(|leaf| chunk.kept(*leaf)).collect::<Result<_, Error>>()?);
            }
            pool.trim::<O>(&leaves, limit)
        };
        let merge = |pool: &mut Pool<K>, mut later: Pool<K>| -> Result<(), Error> {
            pool.keys.append(&mut later.keys);
            pool.runs.append(&mut later.runs);
            pool.trim::<O>(&leaves, limit)
        };
        let mut pool = stream.fold(&Pool::default, &offer, &merge)?;
        let chunk = pool.chunk(stream)?;
        let order: Permutation = sort_keys::<O, K>(&pool.keys, threads_for(pool.keys.len(), stream.threads));
        Ok(Chunk { rows: Rows::listed(order.into_ids()), ..chunk })
    }

    fn reorder(&self, chunk: &mut Chunk, threads: usize) -> Result<(), Error> {
        let keys: Vec<K> = (self.keys)(&chunk.loads(&self.reading), &chunk.rows)?;
        chunk.rows = chunk.rows.pick(sort_keys::<O, K>(&keys, threads_for(keys.len(), threads)).into_ids());
        Ok(())
    }

    fn reading(&self) -> &Footprint {
        &self.reading
    }
}

fn threads_for(rows: usize, threads: usize) -> usize {
    (rows / crate::kernels::threads::SMALLEST_PIECE).clamp(1, threads)
}
