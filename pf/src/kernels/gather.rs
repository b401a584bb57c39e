//! Copies or moves the rows of one column.

use super::compress::{PlainBits, compress};
use super::isa::prefetch;
use super::route::Route;
use super::rows::{RowId, Rows, with_ids};
use super::sort::Permutation;
use super::threads::{Vouched, spread};
use super::{bits, buffer, cast};
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::mem::{ManuallyDrop, MaybeUninit};

/// Copies the same rows of one column after another.
pub struct Gather<'r> {
    pub rows: &'r Rows,
    threads: usize,
    /// Planned for the first column that can use it.
    route: OnceCell<Option<Route>>,
}

impl<'r> Gather<'r> {
    #[inline]
    pub fn new(rows: &'r Rows, threads: usize) -> Self {
        Self { rows, threads, route: OnceCell::new() }
    }

    /// The same threads, for other rows.
    #[cfg(feature = "arrow")]
    pub fn beside<'o>(&self, rows: &'o Rows) -> Gather<'o> {
        Gather::new(rows, self.threads)
    }

    /// Copies rows of a column of numbers. Gives `None` for other types.
    #[inline]
    pub fn copy_numbers<T>(&self, column: &[T]) -> Option<Vec<T>> {
        if !cast::is_float::<T>() && !cast::is_integer::<T>() {
            None
        } else if const { size_of::<T>() == 8 } {
            // SAFETY: `T` is a primitive number.
            Some(unsafe { self.copy_as::<T, u64>(column) })
        } else if const { size_of::<T>() == 4 } {
            // SAFETY: as above.
            Some(unsafe { self.copy_as::<T, u32>(column) })
        } else {
            None
        }
    }

    /// # Safety
    /// `T` must be a primitive number.
    unsafe fn copy_as<T, L: PlainBits>(&self, column: &[T]) -> Vec<T> {
        assert!(size_of::<T>() == size_of::<L>() && align_of::<T>() == align_of::<L>());
        // SAFETY: both are numbers of one layout, so each is valid as the other. `copy` writes all of `out`.
        unsafe {
            let lanes: &[L] = core::slice::from_raw_parts(column.as_ptr().cast(), column.len());
            buffer::filled(self.rows.len(), |out| {
                self.copy(lanes, core::slice::from_raw_parts_mut(out.as_mut_ptr().cast(), out.len()));
            })
        }
    }

    /// Copies rows of a column of plain values of any size.
    #[cfg(feature = "arrow")]
    pub fn copy_plain<T: Copy + Send + Sync>(&self, column: &[T]) -> Vec<T> {
        // SAFETY: `copy_with` writes all of `out`, as `compress_portably` does.
        self.copy_numbers(column).unwrap_or_else(|| unsafe {
            buffer::filled(self.rows.len(), |out| self.copy_with(column, out, super::compress::compress_portably))
        })
    }

    /// Copies rows of a column of one bit a row.
    #[cfg(feature = "arrow")]
    pub fn copy_bits(&self, column: &[u64]) -> Vec<u64> {
        if let Rows::Masked(words, len) = self.rows {
            return bits::extract(column, words, *len);
        }
        let (rows, mut out) = (self.rows, alloc::vec![0; self.rows.len().div_ceil(64)]);
        let step = out.len().div_ceil(self.threads).max(1);
        spread(out.chunks_mut(step).zip((0..).step_by(64 * step)).collect(), &|(out, start)| {
            let (mut cursor, mut block) = (rows.cursor(start), [0; 64]);
            for (word, start) in out.iter_mut().zip((start..).step_by(64)) {
                let block = &mut block[..64.min(rows.len() - start)];
                cursor.fill(block);
                *word = block.iter().rev().fold(0, |word, row| word << 1 | column[row / 64] >> (row % 64) & 1);
            }
        });
        out
    }

    fn copy<L: PlainBits>(&self, column: &[L], out: &mut [MaybeUninit<L>]) {
        self.copy_with(column, out, compress);
    }

    fn copy_with<L: Copy + Send + Sync>(&self, column: &[L], out: &mut [MaybeUninit<L>], compress: Compress<L>) {
        let plan = || -> Option<Route> {
            let Rows::Listed(ids, range) = self.rows else { return None };
            with_ids!(&**ids, ids => Route::if_quicker(&ids[range.clone()], column.len(), self.threads))
        };
        match self.route.get_or_init(plan) {
            Some(route) => route.copy(column, out, self.threads),
            None => copy_lanes(column, self.rows, self.threads, out, compress),
        }
    }
}

type Compress<L> = fn(&[L], &[u64], &mut [MaybeUninit<L>]);

/// With fewer rows than this to a word, most cache lines are skipped, and fetching each row wins.
const SPARSE: usize = 3;

fn fetch_sparse<L: Copy>(column: &[L], words: &[u64], out: &mut [MaybeUninit<L>]) {
    let (mut ones, mut decoded): (bits::Ones<'_>, [usize; 2048]) = (bits::Ones::new(words, 0), [0; 2048]);
    for out in out.chunks_mut(decoded.len()) {
        let rows = &mut decoded[..out.len()];
        ones.fill(rows);
        fetch(column, rows, out, |value| *value);
    }
}

fn copy_lanes<L: Copy + Send + Sync>(
    column: &[L],
    rows: &Rows,
    threads: usize,
    out: &mut [MaybeUninit<L>],
    compress: Compress<L>,
) {
    // `start` is a position, or for a mask the number of a word.
    let copy = |(start, out): (usize, &mut [MaybeUninit<L>])| match rows {
        Rows::First(_) => {
            out.write_copy_of_slice(&column[start..][..out.len()]);
        }
        Rows::Masked(words, len) if *len < SPARSE * words.len() => {
            fetch_sparse(&column[64 * start..], &words[start..], out)
        }
        Rows::Masked(words, _) => compress(&column[64 * start..], &words[start..], out),
        Rows::Few(..) => {
            for (at, slot) in out.iter_mut().enumerate() {
                slot.write(column[rows.at(start + at)]);
            }
        }
        Rows::Listed(ids, range) => with_ids!(&**ids, ids => {
            copy_listed(column, &ids[range.start + start..][..out.len()], out);
        }),
    };
    if threads == 1 {
        return copy((0, out));
    }
    // Several pieces a thread even out the waits for fresh pages.
    let (mut left, pieces) = (out.len(), 4 * threads);
    let (starts, lengths): (Vec<usize>, Vec<usize>) = match rows {
        Rows::Masked(words, _) => {
            let step = words.len().div_ceil(pieces);
            let piece = |(index, words): (usize, &[u64])| -> (usize, usize) {
                let len = bits::count_ones(words).min(left);
                left -= len;
                (index * step, len)
            };
            words.chunks(step).enumerate().map(piece).unzip()
        }
        _ => {
            let step = left.div_ceil(pieces);
            (0..left).step_by(step).map(|start| (start, step.min(left - start))).unzip()
        }
    };
    assert_eq!(lengths.iter().sum::<usize>(), out.len(), "the mask has that many rows");
    spread(starts.into_iter().zip(buffer::split_lengths(out, lengths)).collect(), &copy);
}

/// Writes all of `out`. Rows of a small column are in the cache, and the CPU fetches neighbours by itself.
fn copy_listed<L: Copy, I: RowId>(column: &[L], ids: &[I], out: &mut [MaybeUninit<L>]) {
    const CACHED: usize = 1 << 20;
    const BLOCK: usize = 1 << 14;
    assert_eq!(ids.len(), out.len());
    for (ids, out) in ids.chunks(BLOCK).zip(out.chunks_mut(BLOCK)) {
        let [first, middle, last] = [0, ids.len() / 2, ids.len() - 1].map(|at| ids[at].get());
        if size_of_val(column) <= CACHED || (first..=last).contains(&middle) && last - first <= 4 * ids.len() {
            out.iter_mut().zip(ids).for_each(|(slot, id)| _ = slot.write(column[id.get()]));
        } else {
            fetch(column, ids, out, |value| *value);
        }
    }
}

/// Writes all of `out`, asking for each row well before it is read.
#[inline]
fn fetch<T, I: RowId>(column: &[T], ids: &[I], out: &mut [MaybeUninit<T>], take: impl Fn(&T) -> T) {
    const AHEAD: usize = 64;
    assert_eq!(ids.len(), out.len());
    for (at, slot) in out.iter_mut().enumerate() {
        if let Some(later) = ids.get(at + AHEAD) {
            prefetch(column.as_ptr().wrapping_add(later.get()));
        }
        slot.write(take(&column[ids[at].get()]));
    }
}

/// Puts the elements in the given order. It clones nothing and runs no code of `T`.
pub fn permute<T>(column: &mut [T], order: &Permutation) {
    let moved = bitwise_copy(column, order, 1);
    // SAFETY: a permutation names each element once, so each has moved out once and comes back once.
    unsafe { core::ptr::copy_nonoverlapping(moved.as_ptr().cast(), column.as_mut_ptr(), column.len()) };
}

/// As [`permute`], into a new buffer.
pub fn permuted<T>(mut column: Vec<T>, order: &Permutation, threads: usize) -> Vec<T> {
    let mut moved = ManuallyDrop::new(bitwise_copy(&column, order, threads));
    // SAFETY: a permutation names each element once, so the new buffer owns each, and the old one none.
    unsafe {
        column.set_len(0);
        Vec::from_raw_parts(moved.as_mut_ptr().cast(), moved.len(), moved.capacity())
    }
}

fn bitwise_copy<T>(column: &[T], order: &Permutation, threads: usize) -> Vec<MaybeUninit<T>> {
    let (ids, step) = (order.checked_ids(), column.len().div_ceil(threads).max(1));
    assert_eq!(column.len(), ids.len(), "a permutation of the whole column");
    let mut moved: Vec<MaybeUninit<T>> = buffer::with_capacity(column.len());
    moved.resize_with(column.len(), MaybeUninit::uninit);
    // SAFETY: the threads copy bytes and run no code of `T`, and the copies are never dropped.
    unsafe {
        let (column, pieces) = (Vouched::new(column), moved.chunks_mut(step).map(|out| Vouched::new(out)));
        spread(pieces.zip((0..).step_by(step)).collect(), &|(out, start)| {
            let out = out.into_inner();
            with_ids!(ids, ids => fetch(column.get(), &ids[start..][..out.len()], out, |value| core::ptr::read(value)));
        });
    }
    moved
}
