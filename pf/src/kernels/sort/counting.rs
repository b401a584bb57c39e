//! Sorts words of a narrow range by counting each value.

use super::extent::{Extent, Scale};
use crate::kernels::buffer;
use crate::kernels::isa::prefetch;
use crate::kernels::rows::RowId;
use crate::kernels::threads::spread;
use alloc::{vec, vec::Vec};
use core::mem::MaybeUninit;
use core::slice::IterMut;

/// The widest range that is counted.
const COUNTED_BITS: u32 = 11;
/// A range that is too wide nearly always shows in this many rows.
const GLANCE: usize = 64;

/// For each value, the places of one thread's rows.
type Regions<'a, I> = Vec<IterMut<'a, MaybeUninit<I>>>;

pub fn sort<I: RowId>(words: &[u64], threads: usize) -> Option<Vec<I>> {
    let is_narrow = |scale: &Scale| scale.bits <= COUNTED_BITS && 1 << scale.bits <= 4 * words.len();
    if !is_narrow(&Extent::of(&words[..GLANCE.min(words.len())]).scale()) {
        return None;
    }
    let step = words.len().div_ceil(threads);
    let extents: Vec<Extent> = spread(words.chunks(step).collect(), &Extent::of);
    let scale = Some(extents.into_iter().fold(Extent::EMPTY, Extent::joined).scale()).filter(is_narrow)?;
    let counts: Vec<Vec<usize>> = spread(words.chunks(step).collect(), &|words| {
        let mut counts: Vec<usize> = vec![0; 1 << scale.bits];
        words.iter().for_each(|word| counts[scale.apply(*word) as usize] += 1);
        counts
    });
    let place = |(index, mut regions): (usize, Regions<'_, I>)| {
        for (row, word) in (index * step..).zip(&words[index * step..words.len().min((index + 1) * step)]) {
            let slot: &mut MaybeUninit<I> = regions[scale.apply(*word) as usize].next().expect("the rows were counted");
            prefetch(slot.as_ptr().wrapping_byte_add(64));
            slot.write(I::new(row));
        }
    };
    let fill = |order: &mut [MaybeUninit<I>]| {
        spread(regions(order, &counts).into_iter().enumerate().collect(), &place);
    };
    // SAFETY: the regions cover the buffer, and each gets as many rows as were counted for it.
    Some(unsafe { buffer::filled(words.len(), fill) })
}

/// Cuts `order` into a region for each value and, inside that, for each thread.
fn regions<'a, I>(mut order: &'a mut [MaybeUninit<I>], counts: &[Vec<usize>]) -> Vec<Regions<'a, I>> {
    let values = counts[0].len();
    let mut regions: Vec<Regions<'a, I>> = counts.iter().map(|_| Vec::with_capacity(values)).collect();
    for value in 0..values {
        for (regions, counts) in regions.iter_mut().zip(counts) {
            regions.push(order.split_off_mut(..counts[value]).expect("the rows were counted").iter_mut());
        }
    }
    assert!(order.is_empty(), "every row was counted");
    regions
}
