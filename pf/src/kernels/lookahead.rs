//! Loops over blocks that fetch the next block of some columns while they compute.
//!
//! A program of several loops reads each column in just one of them, and memory would idle in the
//! others. So each loop asks for an even share of every column.

use super::buffer;
use super::isa::{prefetch, vectorized};
use alloc::vec::Vec;
use core::{cell::Cell, mem::MaybeUninit};

/// The rows between two requests. Longer steps make bursts, which the CPU stalls on.
const STEP: usize = 32;
/// The bytes of a request.
const TWO_LINES: usize = 128;
/// The binary places of a stride.
const FRACTION: u32 = 16;

/// Where some columns go on, and the bytes of one of their rows.
pub type Upcoming = (*const u8, usize);

#[derive(Default)]
pub struct Lookahead {
    /// Where each request starts, and the bytes that it advances by in a step.
    requests: Vec<(*const u8, u64)>,
    steps: Cell<u64>,
}

impl Lookahead {
    /// For a program that calls [`map`](Self::map) so many times on each block.
    pub fn new(columns: impl Iterator<Item = Upcoming>, loops: usize) -> Self {
        let requests = columns.flat_map(|(start, width)| {
            let stride = (((STEP * width) as u64) << FRACTION) / loops.max(1) as u64;
            let offsets = (0..(STEP * width).div_ceil(loops.max(1))).step_by(TWO_LINES);
            offsets.map(move |offset| (start.wrapping_add(offset), stride))
        });
        Self { requests: requests.collect(), steps: Cell::new(0) }
    }

    /// Maps two slices of one length.
    #[inline]
    pub fn map<A: Copy, U: Copy + Default>(&self, left: &[A], right: &[A], apply: impl Fn(A, A) -> U) -> Vec<U> {
        assert_eq!(left.len(), right.len());
        let (first, requests) = (self.steps.replace(self.steps.get() + (left.len() / STEP) as u64), &self.requests[..]);
        let fill = |out: &mut [MaybeUninit<U>]| {
            vectorized(
                left.len(),
                out,
                (left, right),
                #[inline(always)]
                move |out, (left, right)| {
                    let ((outs, out), (lefts, left)) = (out.as_chunks_mut::<STEP>(), left.as_chunks::<STEP>());
                    let (rights, right) = right.as_chunks::<STEP>();
                    for (step, ((out, left), right)) in (first..).zip(outs.iter_mut().zip(lefts).zip(rights)) {
                        for (start, stride) in requests {
                            let line = start.wrapping_add(((step * stride) >> FRACTION) as usize);
                            prefetch(line);
                            prefetch(line.wrapping_add(TWO_LINES / 2));
                        }
                        // Comparisons get whole vectors only if their results are stored together.
                        let mut results = [U::default(); STEP];
                        for row in 0..STEP {
                            results[row] = apply(left[row], right[row]);
                        }
                        out.write_copy_of_slice(&results);
                    }
                    for (row, slot) in out.iter_mut().enumerate() {
                        slot.write(apply(left[row], right[row]));
                    }
                },
            );
        };
        // SAFETY: the three have one length, so `fill` writes every element.
        unsafe { buffer::filled(left.len(), fill) }
    }
}
