//! Sorts words, by the cheapest method that their values allow.

use super::bucket::Sorter;
use super::{counting, few, split};
use crate::kernels::buffer::{self, Scratch};
use crate::kernels::rows::RowId;
use crate::kernels::tile::TILE;
use alloc::{borrow::Cow, vec::Vec};

/// The positions of the words in stable order. Borrowed words are copied if they must move.
pub fn sort<I: RowId>(words: Cow<'_, [u64]>, threads: usize) -> Vec<I> {
    // `few` is the quicker of the two, but uses one thread.
    let counted = || match threads {
        1 => few::sort(&words).or_else(|| counting::sort(&words, threads)),
        _ => counting::sort(&words, threads).or_else(|| few::sort(&words)),
    };
    if let Some(order) = presorted(&words).or_else(counted) {
        return order;
    }
    if words.len() > TILE {
        return split::sort(&mut Scratch(words.into_owned()), threads);
    }
    let mut sorter = Sorter::default();
    let positions = sorter.sort(&words);
    drop(words);
    positions.map(I::new).collect()
}

/// The order of words that already ascend or descend.
fn presorted<I: RowId>(words: &[u64]) -> Option<Vec<I>> {
    let holds = |in_order: fn(&u64, &u64) -> bool| words.is_sorted_by(in_order);
    let len = words.len();
    if words.is_sorted() {
        let mut order: Vec<I> = buffer::with_capacity(len);
        order.extend((0..len).map(I::new));
        return Some(order);
    }
    let strictly = holds(|a, b| a > b);
    if !strictly && !holds(|a, b| a >= b) {
        return None;
    }
    let mut order: Vec<I> = buffer::with_capacity(len);
    if strictly {
        order.extend((0..len).rev().map(I::new));
        return Some(order);
    }
    let mut end = len;
    for ties in words.chunk_by(u64::eq).rev() {
        order.extend((end - ties.len()..end).map(I::new));
        end -= ties.len();
    }
    Some(order)
}
