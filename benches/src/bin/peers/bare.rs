//! Bare passes: they move a workload's bytes and compute next to nothing. That is the machine's limit.

use rayon::prelude::*;
use std::mem::MaybeUninit;
use std::ops::Range;

/// Runs `body` with the widest vectors that the CPU has.
#[inline(always)]
fn widest<T>(body: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn avx512<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        #[target_feature(enable = "avx2")]
        fn avx2<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the CPU has the feature.
            return unsafe { avx512(body) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the CPU has the feature.
            return unsafe { avx2(body) };
        }
    }
    body()
}

/// Reads the bits of each row, on the threads of the current pool.
pub fn read<I: Iterator<Item = u64>>(rows: usize, bits: impl Fn(Range<usize>) -> I + Sync) -> u64 {
    let step = rows.div_ceil(rayon::current_num_threads());
    let piece = |start: usize| {
        widest(
            #[inline(always)]
            || bits(start..rows.min(start + step)).fold(0, |all: u64, one: u64| all ^ one),
        )
    };
    (0..rows).into_par_iter().step_by(step).map(piece).reduce(|| 0, |a: u64, b: u64| a ^ b)
}

/// A new column of the sums of two.
pub fn add(left: &[f64], right: &[f64]) -> Vec<f64> {
    let mut sums: Vec<f64> = Vec::with_capacity(left.len());
    let out: &mut [MaybeUninit<f64>] = &mut sums.spare_capacity_mut()[..left.len()];
    #[cfg(target_os = "linux")]
    // SAFETY: the pages lie in the allocation, and the advice changes no contents.
    unsafe {
        let start: *mut u8 = out.as_mut_ptr().cast();
        libc::madvise(start.add(start.align_offset(4096)).cast(), size_of_val(out) - 4096, libc::MADV_HUGEPAGE);
    }
    let step = left.len().div_ceil(rayon::current_num_threads());
    let right = &right[..left.len()];
    out.par_chunks_mut(step).enumerate().for_each(|(piece, out)| {
        widest(
            #[inline(always)]
            || {
                for ((sum, a), b) in out.iter_mut().zip(&left[piece * step..]).zip(&right[piece * step..]) {
                    sum.write(a + b);
                }
            },
        );
    });
    // SAFETY: the pieces cover the buffer, and both inputs are as long as it.
    unsafe { sums.set_len(left.len()) };
    sums
}

/// Reads each column, and writes a new one of half its length.
pub fn halve<const N: usize>(columns: [&[f64]; N]) -> [Vec<f64>; N] {
    columns.map(|column| {
        let (front, back) = column.split_at(column.len() / 2);
        add(front, back)
    })
}
