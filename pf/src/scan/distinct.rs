//! The `distinctby` of a scan. It holds the first row of each key, and about as many repeats.

use super::chunk::{Chunk, Footprint};
use super::sort::{Pool, SortStep};
use super::stream::Stream;
use crate::arrow::__engine::Loads;
use crate::arrow::Error;
use crate::arrow::leaf::Leaf;
use crate::kernels::order::Order;
use crate::kernels::rows::Rows;
use crate::kernels::sort::sort_keys;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::marker::PhantomData;

pub struct DistinctBy<'f, K, O> {
    pub reading: Footprint,
    /// The distinct keys in the order of their first rows, and one bit a row that marks those.
    pub firsts: Box<dyn Fn(&Loads<'_>, &Rows) -> (Vec<K>, Vec<u64>) + Send + Sync + 'f>,
    pub order: PhantomData<fn() -> O>,
}

fn drop_repeats<O: Order<K>, K>(pool: &mut Pool<K>, leaves: &[&Leaf]) -> Result<(), Error> {
    let (order, len) = (sort_keys::<O, K>(&pool.keys, 1).into_ids(), pool.keys.len());
    let mut words = vec![0; len.div_ceil(64)];
    for at in 0..len {
        let row = order.get(at);
        let is_first = at == 0 || O::compare(&pool.keys[order.get(at - 1)], &pool.keys[row]).is_ne();
        words[row / 64] |= u64::from(is_first) << (row % 64);
    }
    let mut bits = (0..len).map(|row| words[row / 64] >> (row % 64) & 1 == 1);
    pool.keys.retain(|_| bits.next() == Some(true));
    pool.settled = pool.keys.len();
    pool.keep(leaves, &Rows::First(len).keep(words))
}

impl<K: Send, O: Order<K>> SortStep for DistinctBy<'_, K, O> {
    fn gather(&self, stream: &Arc<Stream<'_>>, _: usize) -> Result<Chunk, Error> {
        let leaves: Vec<&Leaf> = stream.wanted.iter().map(|number| &stream.dataset.leaves[*number]).collect();
        let merge = |pool: &mut Pool<K>, mut later: Pool<K>| {
            pool.keys.append(&mut later.keys);
            pool.runs.append(&mut later.runs);
            if pool.keys.len() > 2 * pool.settled { drop_repeats::<O, K>(pool, &leaves) } else { Ok(()) }
        };
        let offer = |pool: &mut Pool<K>, mut chunk: Chunk| {
            let (keys, firsts) = (self.firsts)(&chunk.loads(&self.reading), &chunk.rows);
            chunk.rows = chunk.rows.keep(firsts);
            let run = stream.wanted.iter().map(|leaf| chunk.kept(*leaf)).collect::<Result<_, _>>()?;
            merge(pool, Pool { keys, settled: 0, runs: vec![run] })
        };
        let mut pool = stream.fold(&Pool::default, &offer, &merge)?;
        drop_repeats::<O, K>(&mut pool, &leaves)?;
        pool.chunk(stream)
    }

    fn reorder(&self, chunk: &mut Chunk, _: usize) -> Result<(), Error> {
        chunk.rows = chunk.rows.keep((self.firsts)(&chunk.loads(&self.reading), &chunk.rows).1);
        Ok(())
    }

    fn reading(&self) -> &Footprint {
        &self.reading
    }
}
