//! Looks the keys of one side up among those of the other, and pairs their rows.

use super::numbering::{Numbering, next_number};
use super::{look_up_rows, rank};
use crate::kernels::buffer;
use crate::kernels::evaluate::front;
use crate::kernels::job::{Rowwise, Work};
use crate::kernels::order::Order;
use crate::kernels::rows::{Ids, RowId, fits_narrow};
use crate::kernels::threads::spread;
use alloc::{vec, vec::Vec};
use core::marker::PhantomData;

/// The distinct keys of the right side, each with a number from one. Zero stands for no match.
pub struct KeyIndex<K, O> {
    numbering: Numbering,
    /// In order, for keys that only compare.
    sorted: Vec<K>,
    order: PhantomData<fn() -> O>,
}

impl<K, O: Order<K>> KeyIndex<K, O> {
    /// Also gives the number of each row's key, and zero for a row with none.
    pub fn new<W: Work>(job: W, key: impl Fn(W::Out) -> Option<K>) -> (Self, Vec<u32>) {
        let (mut numbering, mut sorted) = (Numbering::new(job.len()), Vec::new());
        let mut numbers: Vec<u32> = buffer::with_capacity(job.len());
        let rows = job.len();
        job.alone().fold(rows, (), |(), value| {
            numbers.push(key(value).map_or(0, |key| {
                if O::is_opaque() {
                    sorted.push(key);
                    return next_number(sorted.len() - 1);
                }
                1 + numbering.find::<O, K>(&key).unwrap_or_else(|| numbering.insert::<O, K>(&key))
            }));
        });
        if O::is_opaque() {
            let ranks = rank::<O, K>(&mut sorted, 1);
            numbers
                .iter_mut()
                .filter(|number| **number > 0)
                .for_each(|number| *number = 1 + ranks[*number as usize - 1]);
        }
        (Self { numbering, sorted, order: PhantomData }, numbers)
    }

    pub fn len(&self) -> usize {
        self.numbering.len() + self.sorted.len()
    }

    #[inline(always)]
    pub fn number(&self, key: Option<K>) -> u32 {
        if let Some(key) = key { self.number_of(key) } else { 0 }
    }

    #[inline(always)]
    fn number_of(&self, key: K) -> u32 {
        let found = match O::is_opaque() {
            true => self.sorted.binary_search_by(|known| O::compare(known, &key)).ok().map(|at| at as u32),
            false => self.numbering.find::<O, K>(&key),
        };
        found.map_or(0, |number| number + 1)
    }

    /// The number of each row's key. If the job gives bare fields, a dictionary's codes stand for them.
    #[inline]
    pub fn probe<W: Work>(&self, job: W, is_fields: bool, key: impl Fn(W::Out) -> Option<K> + Sync) -> Vec<u32>
    where
        K: Sync,
    {
        let mut numbers: Vec<u32> = buffer::zeroed(job.len());
        let work = |worker: &mut W::Worker, numbers: &mut [u32]| {
            if is_fields && worker.fill_by_code(numbers, |value| self.number(key(value))) {
                return;
            }
            look_up_rows::<O, K, _, _>(
                (worker, numbers),
                &mut &self.numbering,
                &key,
                #[inline(always)]
                |_, key| self.number_of(key),
            );
        };
        // SAFETY: only numbers cross threads, and the index and `key` are `Sync`.
        unsafe { job.split(front(&mut numbers, 1), work, |(), ()| ()) };
        numbers
    }
}

/// One bit a row: whether it has a match, or with `is_wanted` false whether it has none.
pub fn matched(numbers: &[u32], is_wanted: bool) -> Vec<u64> {
    let word = |numbers: &[u32]| {
        numbers.iter().rev().fold(0, |word, number| word << 1 | u64::from((*number > 0) == is_wanted))
    };
    numbers.chunks(64).map(word).collect()
}

/// The positions of the right side's rows, in order, for each number.
struct Matches<I> {
    starts: Vec<usize>,
    rows: Vec<I>,
}

impl<I: RowId> Matches<I> {
    /// Positions count from one in an outer join, where a row with no match has the match zero.
    fn new(numbers: &[u32], keys: usize, is_outer: bool) -> Self {
        let mut starts = vec![0; keys + 3];
        starts[2] = usize::from(is_outer);
        for number in numbers.iter().filter(|number| **number > 0) {
            starts[*number as usize + 2] += 1;
        }
        let total = starts.iter_mut().fold(0, |total, start| {
            *start += total;
            *start
        });
        let mut rows: Vec<I> = buffer::zeroed(total + 1);
        starts[1] = usize::from(is_outer);
        for (position, number) in numbers.iter().enumerate().filter(|row| *row.1 > 0) {
            let next = &mut starts[*number as usize + 1];
            rows[*next] = I::new(position + usize::from(is_outer));
            *next += 1;
        }
        Self { starts, rows }
    }

    #[inline(always)]
    fn of(&self, number: u32) -> &[I] {
        &self.rows[self.starts[number as usize]..self.starts[number as usize + 1]]
    }
}

/// The number of rows that a join would have, which is more than can be held.
pub struct TooManyRows(pub u128);

/// The positions on both sides of each row of the join. In an outer join the right ones count from
/// one, and zero stands for no match.
pub fn pair(
    left: &[u32],
    (right, keys): (&[u32], usize),
    is_outer: bool,
    threads: usize,
) -> Result<[Ids; 2], TooManyRows> {
    match fits_narrow(left.len().max(right.len() + 1)) {
        true => pair_as::<u32>(left, (right, keys), is_outer, threads),
        false => pair_as::<usize>(left, (right, keys), is_outer, threads),
    }
}

fn pair_as<I: RowId>(
    left: &[u32],
    (right, keys): (&[u32], usize),
    is_outer: bool,
    threads: usize,
) -> Result<[Ids; 2], TooManyRows> {
    // Where each right row has a key of its own, numbered in order, a number is a position.
    let is_direct = right.iter().enumerate().all(|(position, number)| *number as usize == position + 1);
    let matches = (!is_direct).then(|| Matches::<I>::new(right, keys, is_outer));
    let step = left.len().div_ceil(threads).max(1);
    let count = |numbers: &[u32]| match &matches {
        Some(matches) => numbers.iter().map(|number| matches.of(*number).len() as u128).sum(),
        None => numbers.iter().map(|number| usize::from(is_outer || *number > 0)).sum::<usize>() as u128,
    };
    let counts: Vec<u128> = spread(left.chunks(step).collect(), &count);
    let total: u128 = counts.iter().sum();
    let fits = |len: &usize| Vec::<[I; 2]>::new().try_reserve_exact(*len).is_ok();
    let len = usize::try_from(total).ok().filter(|len| *len <= left.len() || fits(len)).ok_or(TooManyRows(total))?;

    let (mut lefts, mut rights): (Vec<I>, Vec<I>) = (buffer::zeroed(len), buffer::zeroed(len));
    let lengths = || counts.iter().map(|count| *count as usize);
    let outputs = buffer::split_lengths(&mut lefts, lengths()).zip(buffer::split_lengths(&mut rights, lengths()));
    let fill = |((piece, numbers), (lefts, rights)): ((usize, &[u32]), (&mut [I], &mut [I]))| {
        let mut done = 0;
        for (position, number) in (piece * step..).zip(numbers) {
            if let Some(matches) = &matches {
                for right in matches.of(*number) {
                    (lefts[done], rights[done], done) = (I::new(position), *right, done + 1);
                }
            } else if let (Some(left), Some(right)) = (lefts.get_mut(done), rights.get_mut(done)) {
                // A row with no match is overwritten, which needs no branch.
                (*left, *right) = (I::new(position), I::new(number.saturating_sub(u32::from(!is_outer)) as usize));
                done += usize::from(is_outer || *number > 0);
            }
        }
    };
    spread(left.chunks(step).enumerate().zip(outputs).collect(), &fill);
    Ok([I::wrap(lefts), I::wrap(rights)])
}
