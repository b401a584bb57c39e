//! A lambda, the reader of its arguments and the rows to run it on, split over threads.

use super::coded::{Coder, WORTH_CODING};
use super::isa::vectorized;
use super::reader::{Reader, STRIP};
use super::rows::{Cursor, Rows};
use super::threads::{Runs, Threading, Vouched, spread, threads_for};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// Marks a view that holds the first rows of its source, in their order.
#[derive(Clone, Copy, Debug)]
pub struct Dense;
/// Marks a view that holds some rows of its source, in any order.
#[derive(Clone, Copy, Debug)]
pub struct Chosen;

/// Known at compile time, so that a lambda is compiled for one kind of loop only.
pub trait Density: 'static {
    const DENSE: bool;
}
impl Density for Dense {
    const DENSE: bool = true;
}
impl Density for Chosen {
    const DENSE: bool = false;
}

/// A lambda that is fit to run as `X` says on the reader `Rd`.
pub struct Task<Rd, F, Out, X> {
    reader: Rd,
    lambda: F,
    /// Present only if `Rd` and `Out` are `Send + Sync` and `F` is `Send`.
    fork: Option<fn(&F) -> F>,
    marker: PhantomData<fn() -> (Out, X)>,
}

impl<Rd: Reader, F: FnMut(Rd::Out) -> Out, Out, X: Runs<F, (Rd, Out)>> Task<Rd, F, Out, X> {
    #[inline(always)]
    pub fn new(reader: Rd, lambda: F) -> Self {
        Self { reader, lambda, fork: X::FORK, marker: PhantomData }
    }
}

impl<Rd: Reader<Out = Out>, Out, X: Runs<(), (Rd, Out)>> Task<Rd, (), Out, X> {
    /// The task whose results are the reader's own values.
    pub fn copying(reader: Rd) -> Task<Rd, impl FnMut(Out) -> Out, Out, X> {
        fn task<Rd, F: Copy + Send, Out, X: Threading>(reader: Rd, lambda: F) -> Task<Rd, F, Out, X> {
            let fork: fn(&F) -> F = F::clone;
            Task { reader, lambda, fork: X::PARALLEL.then_some(fork), marker: PhantomData }
        }
        task(reader, core::convert::identity)
    }
}

impl<Rd, F, Out, X> Task<Rd, F, Out, X> {
    #[inline(always)]
    pub fn on<D>(self, rows: &Rows) -> Job<'_, Rd, F, Out, X, D> {
        Job { task: self, rows, density: PhantomData }
    }
}

pub struct Job<'r, Rd, F, Out, X, D> {
    task: Task<Rd, F, Out, X>,
    rows: &'r Rows,
    density: PhantomData<D>,
}

/// Rows that are decoded at a time from a mask or a list.
const DECODED: usize = 256;
/// Rows that lie further apart than this each need a cache line of their own.
const SPARSE: usize = 8;
/// Rows are asked for this far ahead.
const AHEAD: usize = 512;
/// Fewer rows than this are likely to be in the cache.
const WORTH_LOOKING_AHEAD: usize = 1 << 17;

/// Goes through one piece of a job's rows.
pub struct Worker<'r, Rd, F, D> {
    reader: Rd,
    lambda: F,
    cursor: Cursor<'r>,
    position: usize,
    end: usize,
    density: PhantomData<D>,
}

/// Gives the results for the next rows.
pub trait Rowwise {
    type Out;
    /// The position of the next row in the whole job.
    fn position(&self) -> usize;
    fn remaining(&self) -> usize;
    /// Asks for 64 rows that are read soon, and says whether that was worth doing. A filter needs
    /// it: `&&` turns into masked loads, which the CPU's own prefetcher does not follow.
    fn look_ahead(&self) -> bool;
    /// Runs the lambda on the next `out.len()` rows, and stores a result in each element. Unsafe code
    /// relies on that.
    #[inline(always)]
    fn fill<U>(&mut self, out: &mut [U], mut store: impl FnMut(&mut U, Self::Out)) {
        self.fill_any(
            out,
            #[inline(always)]
            move |slot, value| {
                store(slot, value);
                false
            },
        );
    }
    /// As [`fill`](Self::fill), and says whether `store` gave true for any row.
    fn fill_any<U>(&mut self, out: &mut [U], store: impl FnMut(&mut U, Self::Out) -> bool) -> bool;
    /// Runs the lambda on the next `count` rows, and folds the results.
    fn fold<A>(&mut self, count: usize, first: A, step: impl FnMut(A, Self::Out) -> A) -> A;
    /// Runs the lambda on the next row.
    fn next(&mut self) -> Self::Out;
    /// Appends the number that `find` has for each remaining row's result, if the rows have few
    /// [codes](super::coded). It asks once for each. Otherwise it does nothing, and gives false.
    fn number_by_code(&mut self, numbers: &mut Vec<u32>, find: &mut dyn FnMut(Self::Out) -> u32) -> bool;
}

impl<Rd: Reader, F: FnMut(Rd::Out) -> Out, Out, D: Density> Worker<'_, Rd, F, D> {
    /// Takes the next `count` rows, and returns the position of the first.
    #[inline(always)]
    fn advance(&mut self, count: usize) -> usize {
        assert!(count <= self.end - self.position, "a worker stays in its piece");
        self.position += count;
        self.position - count
    }
}

impl<Rd: Reader, F: FnMut(Rd::Out) -> Out, Out, D: Density> Rowwise for Worker<'_, Rd, F, D> {
    type Out = Out;

    #[inline(always)]
    fn position(&self) -> usize {
        self.position
    }

    #[inline(always)]
    fn remaining(&self) -> usize {
        self.end - self.position
    }

    #[inline(always)]
    fn look_ahead(&self) -> bool {
        let is_worth = D::DENSE && self.remaining() >= WORTH_LOOKING_AHEAD;
        if is_worth {
            for line in 0..64 / SPARSE {
                self.reader.prefetch(self.position + AHEAD + line * SPARSE);
            }
        }
        is_worth
    }

    #[inline]
    #[allow(clippy::needless_range_loop, reason = "one counter for both drops the bounds checks")]
    fn fill_any<U>(&mut self, out: &mut [U], mut store: impl FnMut(&mut U, Out) -> bool) -> bool {
        if const { !D::DENSE } {
            let len = out.len();
            let step = |(at, any): (usize, bool), value: Out| (at + 1, any | store(&mut out[at], value));
            return self.fold(len, (0, false), step).1;
        }
        let (reader, start): (Rd, usize) = (self.reader, self.advance(out.len()));
        vectorized(
            out.len(),
            &mut self.lambda,
            out,
            #[inline(always)]
            move |lambda, out| {
                let mut any = false;
                if const { Rd::HAS_STRIPS } {
                    for (at, out) in out.chunks_mut(STRIP).enumerate() {
                        let strip = reader.strip(start + at * STRIP, out.len());
                        for row in 0..out.len() {
                            any |= store(&mut out[row], lambda(strip.read(row)));
                        }
                    }
                } else {
                    let window = reader.window(start, out.len());
                    for row in 0..out.len() {
                        any |= store(&mut out[row], lambda(window.read(row)));
                    }
                }
                any
            },
        )
    }

    #[inline]
    fn fold<A>(&mut self, count: usize, first: A, mut step: impl FnMut(A, Out) -> A) -> A {
        let (reader, start): (Rd, usize) = (self.reader, self.advance(count));
        if const { D::DENSE } {
            return vectorized(
                count,
                &mut self.lambda,
                first,
                #[inline(always)]
                move |lambda, mut folded| {
                    if const { Rd::HAS_STRIPS } {
                        for done in (0..count).step_by(STRIP) {
                            let len = STRIP.min(count - done);
                            let strip = reader.strip(start + done, len);
                            for row in 0..len {
                                folded = step(folded, lambda(strip.read(row)));
                            }
                        }
                    } else {
                        let window = reader.window(start, count);
                        for row in 0..count {
                            folded = step(folded, lambda(window.read(row)));
                        }
                    }
                    folded
                },
            );
        }
        let mut folded: A = first;
        let mut decoded: [usize; DECODED] = [0; DECODED];
        for done in (0..count).step_by(DECODED) {
            let rows = &mut decoded[..DECODED.min(count - done)];
            self.cursor.fill(rows);
            // The CPU fetches neighbouring rows ahead by itself.
            if rows[rows.len() - 1].wrapping_sub(rows[0]) > SPARSE * rows.len() {
                rows.iter().for_each(|row| reader.prefetch(*row));
            }
            for row in rows {
                folded = step(folded, (self.lambda)(reader.read(*row)));
            }
        }
        folded
    }

    #[inline(always)]
    fn next(&mut self) -> Out {
        let mut row = [self.advance(1)];
        if const { !D::DENSE } {
            self.cursor.fill(&mut row);
        }
        (self.lambda)(self.reader.read(row[0]))
    }

    fn number_by_code(&mut self, numbers: &mut Vec<u32>, find: &mut dyn FnMut(Out) -> u32) -> bool {
        let (reader, len, mut columns) = (self.reader, self.remaining(), Vec::new());
        if len < WORTH_CODING || !reader.expose(&mut columns) {
            return false;
        }
        let Some(coder) = Coder::plan(columns, len) else { return false };
        let mut counting = Cursor::Counting(self.advance(len));
        let cursor = if D::DENSE { &mut counting } else { &mut self.cursor };
        coder.number(cursor, len, numbers, &mut |row| find((self.lambda)(reader.read(row))));
        true
    }
}

/// Pieces start at multiples of this, which suits mask words and the blocks of a sum.
pub const GRANULE: usize = 4096;

/// What the kernels need of a [`Job`].
pub trait Work: Sized {
    type Out;
    type Worker: Rowwise<Out = Self::Out>;
    type Threads: Threading;

    fn len(&self) -> usize;

    /// One worker for all the rows.
    fn alone(self) -> Self::Worker;

    /// Runs `work` on pieces of the rows and merges the results in order. `share` makes what goes
    /// with a piece of so many rows.
    ///
    /// # Safety
    /// `P` and `R` must be `Send`, and `work` must be `Sync`, whenever `Self::Out` is both.
    #[inline(always)]
    unsafe fn split<P, R>(
        self,
        share: impl FnMut(usize) -> P,
        work: impl Fn(&mut Self::Worker, P) -> R,
        merge: impl FnMut(R, R) -> R,
    ) -> R {
        // Several pieces a thread even out lambdas whose cost varies.
        let step = self.len().div_ceil(4 * threads_for::<Self::Threads>(self.len())).next_multiple_of(GRANULE);
        // SAFETY: the caller's promise.
        unsafe { self.split_every(step, share, work, merge) }
    }

    /// As [`split`](Self::split). On threads, each piece but the last has `step` rows.
    ///
    /// # Safety
    /// The same.
    unsafe fn split_every<P, R>(
        self,
        step: usize,
        share: impl FnMut(usize) -> P,
        work: impl Fn(&mut Self::Worker, P) -> R,
        merge: impl FnMut(R, R) -> R,
    ) -> R;
}

impl<'r, Rd: Reader, F: FnMut(Rd::Out) -> Out, Out, X: Threading, D: Density> Work for Job<'r, Rd, F, Out, X, D> {
    type Out = Out;
    type Worker = Worker<'r, Rd, F, D>;
    type Threads = X;

    #[inline(always)]
    fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    fn alone(self) -> Self::Worker {
        Worker {
            reader: self.task.reader,
            lambda: self.task.lambda,
            cursor: self.rows.cursor(0),
            position: 0,
            end: self.rows.len(),
            density: PhantomData,
        }
    }

    #[inline]
    unsafe fn split_every<P, R>(
        self,
        step: usize,
        mut share: impl FnMut(usize) -> P,
        work: impl Fn(&mut Self::Worker, P) -> R,
        merge: impl FnMut(R, R) -> R,
    ) -> R {
        let len = self.len();
        if const { X::PARALLEL }
            && let (Some(fork), 2..) = (self.task.fork, threads_for::<X>(len))
        {
            let piece = |position: usize| -> Vouched<(Self::Worker, P)> {
                let end = len.min(position + step);
                let worker: Self::Worker = Worker {
                    reader: self.task.reader,
                    lambda: fork(&self.task.lambda),
                    cursor: self.rows.cursor(position),
                    position,
                    end,
                    density: PhantomData,
                };
                // SAFETY: `fork` vouches for the worker, and the caller for the share.
                unsafe { Vouched::new((worker, share(end - position))) }
            };
            let pieces: Vec<Vouched<(Self::Worker, P)>> = (0..len).step_by(step).map(piece).collect();
            // SAFETY: the caller's promise.
            let work = unsafe { Vouched::new(work) };
            let results: Vec<Vouched<R>> = spread(pieces, &|piece| {
                let (mut worker, shared): (Self::Worker, P) = piece.into_inner();
                // SAFETY: the caller's promise.
                unsafe { Vouched::new(work.get()(&mut worker, shared)) }
            });
            return results.into_iter().map(Vouched::into_inner).reduce(merge).expect("there are rows");
        }
        work(&mut self.alone(), share(len))
    }
}
