//! Sorts keys that have nothing to pack. Each travels with its row, so comparisons stay in the cache.

use super::words;
use crate::kernels::buffer;
use crate::kernels::isa::vectorized;
use crate::kernels::order::Order;
use alloc::vec::Vec;
use core::{hint::select_unpredictable, ops::Range};

/// Between these sizes in bytes, std's stable sort allocates as much again as it sorts.
const FULL_SCRATCH: Range<usize> = 4096..16_000_000;

/// Each position once, whatever the comparisons say. There must be at most `u32::MAX` keys.
pub fn sort<O: Order<K>, K>(keys: Vec<K>) -> Vec<u32> {
    let rows = 0..keys.len() as u32;
    if keys.is_sorted_by(|a, b| O::compare(a, b).is_le()) {
        return rows.collect();
    }
    if keys.is_sorted_by(|a, b| O::compare(a, b).is_gt()) {
        return rows.rev().collect();
    }
    if let Some(ranks) = few_ranks::<O, K>(&keys) {
        drop(keys);
        return words::sort(ranks.into(), 1);
    }
    let mut pairs: Vec<(K, u32)> = keys.into_iter().zip(rows).collect();
    let middle: usize = if FULL_SCRATCH.contains(&size_of_val(&*pairs)) { pairs.len() / 2 } else { 0 };
    let (left, right): (&mut [(K, u32)], &mut [(K, u32)]) = pairs.split_at_mut(middle);
    for half in [&mut *left, &mut *right] {
        half.sort_by(|a, b| O::compare(&a.0, &b.0));
    }
    merged::<O, K>(left, right)
}

fn merged<O: Order<K>, K>(left: &[(K, u32)], right: &[(K, u32)]) -> Vec<u32> {
    let mut order: Vec<u32> = Vec::with_capacity(left.len() + right.len());
    let (mut on_left, mut on_right): (usize, usize) = (0, 0);
    while let (Some(first), Some(second)) = (left.get(on_left), right.get(on_right)) {
        let is_second = O::compare(&second.0, &first.0).is_lt();
        order.push(select_unpredictable(is_second, second.1, first.1));
        on_left += usize::from(!is_second);
        on_right += usize::from(is_second);
    }
    order.extend(left[on_left..].iter().chain(&right[on_right..]).map(|pair| pair.1));
    order
}

/// The rank of each key among the distinct ones, if those are few and all show in a sample.
fn few_ranks<O: Order<K>, K>(keys: &[K]) -> Option<Vec<u64>> {
    const MOST_VALUES: usize = 8;
    const SAMPLE: usize = 128;
    if keys.len() < 8 * SAMPLE {
        return None;
    }
    let mut distinct: Vec<&K> = Vec::with_capacity(MOST_VALUES);
    for key in keys.iter().step_by(keys.len() / SAMPLE) {
        match distinct.binary_search_by(|known| O::compare(known, key)) {
            Ok(_) => {}
            Err(_) if distinct.len() == MOST_VALUES => return None,
            Err(at) => distinct.insert(at, key),
        }
    }
    let mut ranks: Vec<u64> = buffer::zeroed(keys.len());
    let are_known = |(ranks, keys): (&mut [u64], &[K])| -> bool {
        vectorized(
            keys.len(),
            ranks,
            keys,
            #[inline(always)]
            |ranks, keys| {
                let mut found = 0;
                for (own, value) in (0..).zip(&distinct) {
                    for (rank, key) in ranks.iter_mut().zip(keys) {
                        let is_equal = O::compare(value, key).is_eq();
                        *rank = select_unpredictable(is_equal, own, *rank);
                        found += usize::from(is_equal);
                    }
                }
                found == keys.len()
            },
        )
    };
    ranks.chunks_mut(512).zip(keys.chunks(512)).all(are_known).then_some(ranks)
}
