//! Pairs the rows of a join's two sides, by the numbers of their keys.

use super::RowNumbers;
use crate::kernels::buffer;
use crate::kernels::rows::{Ids, RowId, fits_narrow};
use crate::kernels::threads::spread;
use alloc::{vec, vec::Vec};
use core::mem::MaybeUninit;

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

/// The positions on both sides of each row of a join.
pub struct RowPairs {
    /// `None` if each left row is there once.
    pub lefts: Option<Ids>,
    /// In an outer join these count from one, and zero stands for no match.
    pub rights: Ids,
}

pub fn pair(left: &[RowNumbers], (right, keys): (&[u32], usize), is_outer: bool) -> Result<RowPairs, TooManyRows> {
    let rows: usize = left.iter().map(|piece| piece.len()).sum();
    match fits_narrow(rows.max(right.len() + 1)) {
        true => pair_as::<u32>((left, rows), (right, keys), is_outer),
        false => pair_as::<usize>((left, rows), (right, keys), is_outer),
    }
}

fn pair_as<I: RowId>(
    (left, rows): (&[RowNumbers], usize),
    (right, keys): (&[u32], usize),
    is_outer: bool,
) -> Result<RowPairs, TooManyRows> {
    // Where each right row has a key of its own, numbered in order, a number is a position.
    let matches = (keys < right.len() || !right.is_sorted()).then(|| Matches::<I>::new(right, keys, is_outer));
    let counts: Vec<u128> = spread(left.iter().collect(), &|numbers| match &matches {
        Some(matches) => numbers.iter().map(|number| matches.of(*number).len() as u128).sum(),
        None if is_outer => numbers.len() as u128,
        None => numbers.iter().filter(|number| **number > 0).count() as u128,
    });
    let total: u128 = counts.iter().sum();
    let fits = |len: &usize| Vec::<[I; 2]>::new().try_reserve_exact(*len).is_ok();
    let len = usize::try_from(total).ok().filter(|len| *len <= rows || fits(len)).ok_or(TooManyRows(total))?;

    let keeps_rows = len == rows && (is_outer || matches.is_none());
    let fill = |(((numbers, first), lefts), rights): (((&RowNumbers, usize), Unwritten<'_, I>), Unwritten<'_, I>)| {
        match &matches {
            Some(matches) => write_matches(matches, (numbers, first), lefts, rights),
            None if keeps_rows => {
                for (right, number) in rights.iter_mut().zip(numbers.iter()) {
                    right.write(I::new((number - u32::from(!is_outer)) as usize));
                }
            }
            None => write_matched((numbers, first), lefts, rights),
        }
    };
    let firsts = left.iter().scan(0, |first, piece| Some(core::mem::replace(first, *first + piece.len())));
    let lengths = |is_wanted: bool| counts.iter().map(move |count| if is_wanted { *count as usize } else { 0 });
    let mut rights = Vec::new();
    // SAFETY: the pieces cover both buffers, and each gets as many rows as were counted for it.
    let lefts = unsafe {
        buffer::filled(if keeps_rows { 0 } else { len }, |lefts| {
            rights = buffer::filled(len, |rights| {
                let pieces = left.iter().zip(firsts).zip(buffer::split_lengths(lefts, lengths(!keeps_rows)));
                spread(pieces.zip(buffer::split_lengths(rights, lengths(true))).collect(), &fill);
            });
        })
    };
    Ok(RowPairs { lefts: (!keeps_rows).then(|| I::wrap(lefts)), rights: I::wrap(rights) })
}

type Unwritten<'a, I> = &'a mut [MaybeUninit<I>];

/// `lefts` is empty if it is not wanted.
fn write_matches<I: RowId>(
    matches: &Matches<I>,
    (numbers, first): (&[u32], usize),
    lefts: Unwritten<'_, I>,
    rights: Unwritten<'_, I>,
) {
    let mut done = 0;
    for (position, number) in (first..).zip(numbers) {
        for right in matches.of(*number) {
            if let Some(left) = lefts.get_mut(done) {
                left.write(I::new(position));
            }
            rights[done].write(*right);
            done += 1;
        }
    }
}

/// For the rows that have a match, where a number is one more than its position.
fn write_matched<I: RowId>((numbers, first): (&[u32], usize), lefts: Unwritten<'_, I>, rights: Unwritten<'_, I>) {
    const BLOCK: usize = 1024;
    let (mut done, mut block) = (0, [[I::default(); BLOCK]; 2]);
    for (numbers, first) in numbers.chunks(BLOCK).zip((first..).step_by(BLOCK)) {
        let mut len = 0;
        // A row with no match is overwritten, which needs no branch.
        for (at, number) in numbers.iter().enumerate() {
            block[0][len % BLOCK] = I::new(first + at);
            block[1][len % BLOCK] = I::new(number.wrapping_sub(1) as usize);
            len += usize::from(*number > 0);
        }
        lefts[done..][..len].write_copy_of_slice(&block[0][..len]);
        rights[done..][..len].write_copy_of_slice(&block[1][..len]);
        done += len;
    }
}
