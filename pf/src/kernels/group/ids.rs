//! The group of each row.

use super::RowNumbers;
use crate::kernels::rows::FEW;
use alloc::{vec, vec::Vec};
use core::mem::{replace, take};
use core::ops::Range;

/// For each row, the position of its key among the distinct keys.
pub enum GroupIds {
    /// The first so many.
    Few([u32; FEW], usize),
    /// Each piece of the rows has numbered its own keys, of which it has so many. `ranks` has the
    /// positions of those, piece after piece.
    InPieces { pieces: Vec<RowNumbers>, counts: Vec<usize>, ranks: Vec<u32> },
}

/// Rows that are visited at a time. Their ids fit the first cache.
const BLOCK: usize = 2048;

impl GroupIds {
    pub fn len(&self) -> usize {
        match self {
            Self::Few(_, len) => *len,
            Self::InPieces { pieces, .. } => pieces.iter().map(|numbers| numbers.len()).sum(),
        }
    }

    /// Visits the ids of these rows, in order.
    pub fn each_block(&self, rows: Range<usize>, visit: &mut dyn FnMut(&[u32])) {
        self.each_block_of::<()>(rows, &mut [], &mut |ids, _| visit(ids));
    }

    /// Visits these rows in order, each as the position of its group's state in the slice beside it.
    #[inline]
    pub fn each_block_of<State: Default>(
        &self,
        rows: Range<usize>,
        states: &mut [State],
        visit: &mut dyn FnMut(&[u32], &mut [State]),
    ) {
        let (pieces, counts, mut ranks, mut start) = match self {
            Self::Few(ids, _) => return visit(&ids[rows], states),
            Self::InPieces { pieces, counts, ranks } => (pieces, counts, &ranks[..], 0),
        };
        for (piece, count) in pieces.iter().zip(counts) {
            let ranks = ranks.split_off(..*count).expect("each key has a rank");
            let within = |row: usize| row.saturating_sub(start).min(piece.len());
            let numbers = &piece[within(rows.start)..within(rows.end)];
            start += piece.len();
            // To put the states in the piece's own order costs less than to look up so many rows.
            if (1..=numbers.len() / 16).contains(&states.len()) && are_distinct(ranks, states.len()) {
                let mut own: Vec<State> = ranks.iter().map(|rank| take(&mut states[*rank as usize])).collect();
                numbers.chunks(BLOCK).for_each(|numbers| visit(numbers, &mut own));
                ranks.iter().zip(own).for_each(|(rank, state)| states[*rank as usize] = state);
            } else {
                look_up(numbers, ranks, &mut |ids| visit(ids, states));
            }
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

/// A piece has a key twice if it stopped hashing, or if a dictionary has.
fn are_distinct(ranks: &[u32], groups: usize) -> bool {
    let mut is_seen = vec![false; groups];
    ranks.iter().all(|rank| !replace(&mut is_seen[*rank as usize], true))
}

fn look_up(numbers: &[u32], ranks: &[u32], visit: &mut dyn FnMut(&[u32])) {
    let mut block = [0; BLOCK];
    for numbers in numbers.chunks(BLOCK) {
        block.iter_mut().zip(numbers).for_each(|(id, number)| *id = ranks[*number as usize]);
        visit(&block[..numbers.len()]);
    }
}
