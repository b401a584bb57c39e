//! Runs a job into a `Vec`, a slice, a bit mask or a count.

use super::job::{Rowwise, Work};
use super::rows::{FEW, Rows};
use super::threads::Threading;
use super::{bits, buffer};
use alloc::{vec, vec::Vec};
use core::mem::{MaybeUninit, needs_drop};

/// Hands out the front of a slice, one item for each `rows_per_item` rows.
pub fn front<'a, T>(mut rest: &'a mut [T], rows_per_item: usize) -> impl FnMut(usize) -> &'a mut [T] {
    move |rows: usize| rest.split_off_mut(..rows.div_ceil(rows_per_item)).expect("one item a row")
}

pub fn concatenate<T>(mut left: Vec<T>, mut right: Vec<T>) -> Vec<T> {
    left.append(&mut right);
    left
}

#[inline]
pub fn collect<W: Work>(job: W) -> Vec<W::Out> {
    if const { needs_drop::<W::Out>() } {
        // Pushing drops the earlier results if the lambda panics.
        let work = |worker: &mut W::Worker, (): ()| -> Vec<W::Out> {
            let mut results: Vec<W::Out> = buffer::with_capacity(worker.remaining());
            worker.fold(worker.remaining(), (), |(), result| results.push(result));
            results
        };
        // SAFETY: only results cross threads.
        return unsafe { job.split(|_| (), work, concatenate) };
    }
    // SAFETY: the same.
    unsafe { collect_as(job, |result| result) }
}

/// Collects a plain value for each result.
#[inline]
pub fn collect_words<W: Work>(job: W, word: impl Fn(W::Out) -> u64 + Sync) -> Vec<u64> {
    // SAFETY: `u64` is `Send`.
    unsafe { collect_as(job, word) }
}

/// # Safety
/// `U` must be `Send` whenever the job's results are.
#[inline]
unsafe fn collect_as<W: Work, U>(job: W, convert: impl Fn(W::Out) -> U + Sync) -> Vec<U> {
    let work = |worker: &mut W::Worker, out: &mut [MaybeUninit<U>]| {
        worker.fill(
            out,
            #[inline(always)]
            |slot, result| {
                slot.write(convert(result));
            },
        );
    };
    // SAFETY: the pieces cover the buffer and `fill` writes all of each. The caller vouches for `U`.
    unsafe { buffer::filled(job.len(), |out| job.split(front(out, 1), work, |(), ()| ())) }
}

/// Hands the results to `sink` in order, on the calling thread.
#[inline]
pub fn for_each<W: Work>(job: W, mut sink: impl FnMut(W::Out)) {
    let rows = job.len();
    if const { W::Threads::PARALLEL } {
        return collect(job).into_iter().for_each(sink);
    }
    job.alone().fold(rows, (), |(), result| sink(result));
}

/// Overwrites `out`, which has one element a row.
#[inline]
pub fn overwrite<W: Work>(job: W, out: &mut [W::Out]) {
    let work = |worker: &mut W::Worker, out: &mut [W::Out]| {
        worker.fill(
            out,
            #[inline(always)]
            |slot, result| *slot = result,
        );
    };
    // SAFETY: only results cross threads.
    unsafe { job.split(front(out, 1), work, |(), ()| ()) }
}

#[inline]
pub fn count<W: Work<Out = bool>>(job: W) -> usize {
    let work = |worker: &mut W::Worker, (): ()| -> usize {
        worker.fold(
            worker.remaining(),
            0,
            #[inline(always)]
            |count, kept| count + usize::from(kept),
        )
    };
    // SAFETY: only counts cross threads.
    unsafe { job.split(|_| (), work, |left, right| left + right) }
}

/// One bit a row.
#[inline]
pub fn mask<W: Work<Out = bool>>(job: W) -> Vec<u64> {
    /// Words that are evaluated at a time from the cache. Memory would idle while so many are packed.
    const WORDS: usize = 4;
    let work = |worker: &mut W::Worker, mut words: &mut [u64]| {
        let flags = &mut buffer::Aligned([[false; 64]; WORDS]).0;
        while !words.is_empty() {
            let count: usize = if worker.look_ahead() { 1 } else { WORDS.min(words.len()) };
            let block: &mut [u64] = words.split_off_mut(..count).expect("there are so many words");
            let rows = worker.remaining().min(64 * count);
            let (used, unused) = flags[..block.len()].as_flattened_mut().split_at_mut(rows);
            worker.fill(
                used,
                #[inline(always)]
                |flag, kept| *flag = kept,
            );
            if !unused.is_empty() {
                unused.fill(false);
            }
            for (word, flags) in block.iter_mut().zip(&*flags) {
                *word = bits::pack(flags);
            }
        }
    };
    let mut words: Vec<u64> = vec![0; job.len().div_ceil(64)];
    // SAFETY: only words cross threads.
    unsafe { job.split(front(&mut words, 64), work, |(), ()| ()) };
    words
}

/// Those of the job's rows, which are `rows`, that it keeps.
#[inline]
pub fn kept<W: Work<Out = bool>>(job: W, rows: &Rows) -> Rows {
    let Rows::First(len @ ..=FEW) = *rows else { return rows.keep(mask(job)) };
    let mut few: [u8; FEW] = [0; FEW];
    let (_, count): (u8, u8) = job.alone().fold(len, (0, 0), |(row, count), is_kept| {
        few[usize::from(count)] = row;
        (row + 1, count + u8::from(is_kept))
    });
    Rows::Few(few, count)
}

/// The first result that no other one beats.
#[inline]
pub fn best<W: Work>(job: W, beats: impl Fn(&W::Out, &W::Out) -> bool + Sync) -> Option<W::Out> {
    let better = |best: Option<W::Out>, next: Option<W::Out>| -> Option<W::Out> {
        match (best, next) {
            (Some(best), Some(next)) => Some(if beats(&next, &best) { next } else { best }),
            (best, next) => best.or(next),
        }
    };
    let work = |worker: &mut W::Worker, (): ()| -> Option<W::Out> {
        worker.fold(worker.remaining(), None, |best, next| better(best, Some(next)))
    };
    // SAFETY: only results cross threads, and `beats` is `Sync`.
    unsafe { job.split(|_| (), work, better) }
}
