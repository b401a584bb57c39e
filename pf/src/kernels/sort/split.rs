//! Sorts more words than fit the cache. Each tile is grouped by bucket where it lies. Each bucket
//! is then collected from the tiles and sorted in the cache.
//!
//! Memory a row: 8 bytes of words, 2 of offsets and 4 of result.

use super::bins::Bins;
use super::bucket::Sorter;
use crate::kernels::buffer::{self, Scratch, split_lengths};
use crate::kernels::rows::RowId;
use crate::kernels::threads::spread;
use crate::kernels::tile::{TILE, arrange, piece, prefetch_piece};
use alloc::borrow::ToOwned;
use alloc::{vec, vec::Vec};

/// Buckets aim at this many rows.
const USUAL_BUCKET: usize = 1 << 12;
/// They grow where a tile would have fewer rows than this in each.
const SHORTEST_PIECE: usize = 32;

/// Some rows of one tile. Those of one bucket are in ascending order.
struct Run<'a> {
    first_row: usize,
    words: &'a mut [u64],
    /// Each word's row, less `first_row`. They are set by the first grouping.
    offsets: &'a mut [u16],
    /// Where each bucket starts.
    starts: Vec<u32>,
}

/// What all the levels of one sort share.
#[derive(Clone, Copy)]
struct Limits {
    threads: usize,
    /// The rows that a bucket aims at.
    usual: usize,
    /// A bucket with more rows than this is split again.
    largest: usize,
}

/// The positions of the words in stable order. It leaves the words in no useful order.
pub fn sort<I: RowId>(words: &mut [u64], threads: usize) -> Vec<I> {
    let len = words.len();
    // Each thread has scratch room for this many rows, at 32 bytes each.
    let room = (len / (4 * threads)).max(USUAL_BUCKET);
    let tile = room.min(TILE);
    let usual = USUAL_BUCKET.max(len / (TILE / SHORTEST_PIECE));
    let limits = Limits { threads, usual, largest: room.min(TILE.max(4 * usual)).max(2 * usual) };

    let bins = Bins::sampled(words, len.div_ceil(usual));
    let mut offsets: Scratch<u16> = Scratch(buffer::zeroed(len));
    let mut runs: Vec<Run<'_>> = (words.chunks_mut(tile).zip(offsets.chunks_mut(tile)).enumerate())
        .map(|(index, (words, offsets))| Run { first_row: index * tile, words, offsets, starts: Vec::new() })
        .collect();
    group(&mut runs, &bins, true, threads);
    let mut order: Vec<I> = buffer::zeroed(len);
    finish(&mut runs, &mut order, limits);
    order
}

/// Groups each run by bucket.
fn group(runs: &mut [Run<'_>], bins: &Bins, is_first: bool, threads: usize) {
    let step = runs.len().div_ceil(threads);
    spread(runs.chunks_mut(step).collect(), &|runs| {
        let longest = runs.iter().map(|run| run.words.len()).max().unwrap_or(0);
        let (mut buckets, mut words, mut offsets): (Vec<u16>, Vec<u64>, Vec<u16>) =
            (vec![0; longest], Vec::with_capacity(longest), Vec::new());
        for run in runs {
            let buckets = &mut buckets[..run.words.len()];
            run.words.clone_into(&mut words);
            if !is_first {
                run.offsets.clone_into(&mut offsets);
            }
            bins.find_buckets(&words, buckets);
            run.starts = vec![0; bins.buckets + 1];
            let origins: &mut [u16] = run.offsets;
            arrange(buckets, &mut run.starts, |position, slot| origins[slot] = position as u16);
            for (word, origin) in run.words.iter_mut().zip(&*origins) {
                *word = words[usize::from(*origin)];
            }
            if !is_first {
                origins.iter_mut().for_each(|origin| *origin = offsets[usize::from(*origin)]);
            }
        }
    });
}

/// Sorts each bucket of the grouped runs into its part of `order`.
fn finish<I: RowId>(runs: &mut [Run<'_>], order: &mut [I], limits: Limits) {
    type Unit<'a, I> = (usize, &'a mut [I]);
    let mut lengths: Vec<usize> = vec![0; runs[0].starts.len() - 1];
    for run in &*runs {
        for (bucket, len) in lengths.iter_mut().enumerate() {
            *len += piece(&run.starts, bucket).len();
        }
    }
    let count: usize = if limits.threads > 1 { 8 * limits.threads } else { 1 };
    let (step, mut done): (usize, usize) = (order.len() / count + 1, 0);
    let mut batches: Vec<Vec<Unit<'_, I>>> = (0..count).map(|_| Vec::new()).collect();
    for (bucket, part) in split_lengths(order, lengths).enumerate() {
        let batch = done / step;
        done += part.len();
        batches[batch].push((bucket, part));
    }
    let crowded: Vec<Vec<Unit<'_, I>>> = spread(batches, &|mut batch| {
        let mut finisher: Finisher<I> = Finisher::default();
        batch.retain_mut(|(bucket, part)| !finisher.finish(runs, *bucket, part, limits.largest));
        batch
    });
    for (bucket, part) in crowded.into_iter().flatten() {
        let mut inner: Vec<Run<'_>> = runs.iter_mut().map(|run| run.narrowed(bucket)).collect();
        let words: Vec<&[u64]> = inner.iter().map(|run| &*run.words).collect();
        let bins = Bins::exact(&words, part.len().div_ceil(limits.usual));
        group(&mut inner, &bins, false, limits.threads);
        finish(&mut inner, part, limits);
    }
}

impl Run<'_> {
    /// The rows of one bucket.
    fn narrowed(&mut self, bucket: usize) -> Run<'_> {
        let slots = piece(&self.starts, bucket);
        let (words, offsets): (&mut [u64], &mut [u16]) = (&mut self.words[slots.clone()], &mut self.offsets[slots]);
        Run { first_row: self.first_row, words, offsets, starts: Vec::new() }
    }

    #[inline(always)]
    fn words_of(&self, bucket: usize) -> &[u64] {
        &self.words[piece(&self.starts, bucket)]
    }

    #[inline(always)]
    fn offsets_of(&self, bucket: usize) -> &[u16] {
        &self.offsets[piece(&self.starts, bucket)]
    }

    #[inline(always)]
    fn rows_of<I: RowId>(&self, bucket: usize) -> impl Iterator<Item = I> {
        let first_row = self.first_row;
        self.offsets_of(bucket).iter().map(move |offset| I::new(first_row + usize::from(*offset)))
    }
}

/// One thread's scratch room.
#[derive(Default)]
struct Finisher<I> {
    words: Vec<u64>,
    rows: Vec<I>,
    sorter: Sorter,
}

impl<I: RowId> Finisher<I> {
    /// Writes the bucket's rows in order, or gives false if it must be split again.
    fn finish(&mut self, runs: &[Run<'_>], bucket: usize, order: &mut [I], largest: usize) -> bool {
        /// Pieces are asked for this many runs before they are read.
        const AHEAD: usize = 6;
        if order.len() > largest {
            return write_if_tied(runs, bucket, order);
        }
        self.words.clear();
        self.rows.clear();
        self.words.reserve_exact(order.len());
        self.rows.reserve_exact(order.len());
        for (index, run) in runs.iter().enumerate() {
            if let Some(later) = runs.get(index + AHEAD) {
                let (words, offsets): (&[u64], &[u16]) = (later.words_of(bucket), later.offsets_of(bucket));
                prefetch_piece(words.as_ptr(), words.len());
                prefetch_piece(offsets.as_ptr(), offsets.len());
            }
            self.words.extend_from_slice(run.words_of(bucket));
            self.rows.extend(run.rows_of::<I>(bucket));
        }
        for (row, position) in order.iter_mut().zip(self.sorter.sort(&self.words)) {
            *row = self.rows[position];
        }
        true
    }
}

/// Writes the bucket's rows if all its words are equal, and says whether they are.
fn write_if_tied<I: RowId>(runs: &[Run<'_>], bucket: usize, mut order: &mut [I]) -> bool {
    let pieces = || runs.iter().map(|run| run.words_of(bucket));
    let first = pieces().flatten().next().copied().unwrap_or(0);
    if pieces().any(|words| words.iter().fold(0, |differing, word| differing | (word ^ first)) != 0) {
        return false;
    }
    for run in runs {
        let part: &mut [I] = order.split_off_mut(..run.words_of(bucket).len()).expect("the rows were counted");
        part.iter_mut().zip(run.rows_of::<I>(bucket)).for_each(|(slot, row)| *slot = row);
    }
    true
}
