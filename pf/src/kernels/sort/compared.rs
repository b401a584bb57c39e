//! Sorts keys that have nothing to pack. Each travels with its row, so comparisons stay in the cache.

use crate::kernels::order::Order;
use alloc::vec::Vec;
use core::ops::Range;

/// Between these sizes in bytes, std's stable sort allocates as much again as it sorts.
const FULL_SCRATCH: Range<usize> = 4096..16_000_000;

/// Each position once, whatever the comparisons say. There must be at most `u32::MAX` keys.
pub fn sort<O: Order<K>, K>(keys: Vec<K>) -> Vec<u32> {
    let rows: Range<u32> = 0..keys.len() as u32;
    if keys.is_sorted_by(|a: &K, b: &K| O::compare(a, b).is_le()) {
        return rows.collect();
    }
    if keys.is_sorted_by(|a: &K, b: &K| O::compare(a, b).is_gt()) {
        return rows.rev().collect();
    }
    let mut pairs: Vec<(K, u32)> = keys.into_iter().zip(rows).collect();
    let middle: usize = if FULL_SCRATCH.contains(&size_of_val(&*pairs)) { pairs.len() / 2 } else { 0 };
    let (left, right): (&mut [(K, u32)], &mut [(K, u32)]) = pairs.split_at_mut(middle);
    for half in [&mut *left, &mut *right] {
        half.sort_by(|a: &(K, u32), b: &(K, u32)| O::compare(&a.0, &b.0));
    }
    merged::<O, K>(left, right)
}

fn merged<O: Order<K>, K>(mut left: &[(K, u32)], mut right: &[(K, u32)]) -> Vec<u32> {
    let mut order: Vec<u32> = Vec::with_capacity(left.len() + right.len());
    while let ([first, later_left @ ..], [second, later_right @ ..]) = (left, right) {
        if O::compare(&second.0, &first.0).is_lt() {
            order.push(second.1);
            right = later_right;
        } else {
            order.push(first.1);
            left = later_left;
        }
    }
    order.extend(left.iter().chain(right).map(|pair: &(K, u32)| pair.1));
    order
}
