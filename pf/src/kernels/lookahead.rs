//! Loops over blocks that fetch the next block of some columns while they compute.
//!
//! A program of several loops reads each column in just one of them, and memory would idle in the
//! others. So each loop asks for an even share of every column.

use super::buffer;
use super::isa::{prefetch, vectorized};
use alloc::vec::Vec;
use core::{cell::Cell, mem::MaybeUninit};

/// The rows between two requests.
const STEP: usize = 128;
/// The binary places of a stride.
const FRACTION: u32 = 16;

/// Where some columns go on, and the bytes of one of their rows.
pub type Upcoming = (*const u8, usize);

#[derive(Default)]
pub struct Lookahead {
    /// Each with the bytes that it advances by in a step.
    columns: Vec<(*const u8, u64)>,
    steps: Cell<u64>,
}

impl Lookahead {
    /// For a program that calls [`map`](Self::map) so many times on each block.
    pub fn new(columns: impl Iterator<Item = Upcoming>, loops: usize) -> Self {
        let stride = |width: usize| (((STEP * width) as u64) << FRACTION) / loops.max(1) as u64;
        Self { columns: columns.map(|(start, width)| (start, stride(width))).collect(), steps: Cell::new(0) }
    }

    #[inline(always)]
    fn ask(&self, step: u64) {
        for (start, stride) in &self.columns {
            let (mut offset, end) =
                (((step * stride) >> FRACTION) as usize, (((step + 1) * stride) >> FRACTION) as usize);
            while offset < end {
                prefetch(start.wrapping_add(offset));
                prefetch(start.wrapping_add(offset + 64));
                offset += 128;
            }
        }
    }

    /// Maps two slices of one length.
    #[inline]
    pub fn map<A: Copy, U>(&self, left: &[A], right: &[A], apply: impl Fn(A, A) -> U) -> Vec<U> {
        assert_eq!(left.len(), right.len());
        let first = self.steps.replace(self.steps.get() + left.len().div_ceil(STEP) as u64);
        let fill = |out: &mut [MaybeUninit<U>]| {
            vectorized(
                left.len(),
                out,
                (left, right),
                #[inline(always)]
                |out, (left, right)| {
                    // A loop of a known length would be unrolled, and comparisons then get no vectors.
                    for (step, out) in out.chunks_mut(STEP).enumerate() {
                        let (left, right) = (&left[step * STEP..][..out.len()], &right[step * STEP..][..out.len()]);
                        self.ask(first + step as u64);
                        for at in 0..out.len() {
                            out[at].write(apply(left[at], right[at]));
                        }
                    }
                },
            );
        };
        // SAFETY: the three have one length, so `fill` writes every element.
        unsafe { buffer::filled(left.len(), fill) }
    }
}
