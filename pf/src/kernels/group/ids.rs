//! The group of each row.

use crate::kernels::rows::FEW;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// For each row, the position of its key among the distinct keys.
pub enum GroupIds {
    /// The first so many.
    Few([u32; FEW], usize),
    /// Each piece of `step` rows has numbered its own keys, of which it has so many. `ranks` has the
    /// positions of those, piece after piece.
    InPieces { numbers: Vec<u32>, step: usize, counts: Vec<usize>, ranks: Vec<u32> },
}

/// Ids that are looked up at a time, in the first cache.
const BLOCK: usize = 2048;

impl GroupIds {
    pub fn len(&self) -> usize {
        match self {
            Self::Few(_, len) => *len,
            Self::InPieces { numbers, .. } => numbers.len(),
        }
    }

    /// Visits the ids of these rows, in order.
    #[inline]
    pub fn each_block(&self, rows: Range<usize>, visit: &mut dyn FnMut(&[u32])) {
        match self {
            Self::Few(ids, _) => visit(&ids[rows]),
            Self::InPieces { numbers, step, counts, ranks } => look_up(numbers, *step, counts, ranks, rows, visit),
        }
    }

    /// For each of so many groups, the position of its first row.
    pub fn firsts(&self, groups: usize) -> Vec<usize> {
        let (mut firsts, mut position) = (vec![usize::MAX; groups], 0);
        self.each_block(0..self.len(), &mut |ids| {
            for id in ids {
                if firsts[*id as usize] == usize::MAX {
                    firsts[*id as usize] = position;
                }
                position += 1;
            }
        });
        firsts
    }
}

fn look_up(
    numbers: &[u32],
    step: usize,
    counts: &[usize],
    mut ranks: &[u32],
    rows: Range<usize>,
    visit: &mut dyn FnMut(&[u32]),
) {
    let mut block = [0; BLOCK];
    for (piece, count) in counts.iter().enumerate() {
        let ranks = ranks.split_off(..*count).expect("each key has a rank");
        let numbers = numbers.get(rows.start.max(piece * step)..rows.end.min((piece + 1) * step));
        for numbers in numbers.unwrap_or_default().chunks(BLOCK) {
            block.iter_mut().zip(numbers).for_each(|(id, number)| *id = ranks[*number as usize]);
            visit(&block[..numbers.len()]);
        }
    }
}
