//! Sorts words: split by the top bits of their range into buckets that fit the cache, then finish
//! each bucket on items that pack a key prefix with the row number.
//!
//! Memory a row: 8 bytes of words, 8 of items and 4 of result.

use super::bucket::Bucket;
use super::extent::{Extent, Scale, bit_width};
use super::few;
use crate::kernels::buffer::{self, split_lengths};
use crate::kernels::isa::{prefetch, vectorized};
use crate::kernels::rows::RowId;
use crate::kernels::threads::spread;
use alloc::{vec, vec::Vec};
use core::mem::MaybeUninit;
use core::ops::Range;
use core::slice::IterMut;

/// Up to this many rows are finished as one bucket: two copies fit the second cache.
const LARGEST_BUCKET: usize = 1 << 16;
/// Buckets aim at this size, as long as there are no more than `MOST_BUCKETS`.
const USUAL_BUCKET: usize = 1 << 13;
/// Beyond this, the places that the split writes to no longer stay in the cache.
const MOST_BUCKETS: usize = 2048;
/// The histogram has up to this many bits. Neighbouring bins join into buckets, evening out skew.
const BIN_BITS: u32 = 16;
/// Words of up to this many bits are sorted by counting.
const COUNTED_BITS: u32 = 11;

/// The rows to sort, in ascending order: a range, or a list.
#[derive(Clone)]
enum Subset<'a, I> {
    Range(Range<usize>),
    List(&'a [I]),
}

impl<I: RowId> Subset<'_, I> {
    fn pieces(&self, count: usize) -> Vec<Self> {
        match self {
            Self::Range(all) => {
                let step: usize = all.len().div_ceil(count);
                all.clone().step_by(step).map(|start: usize| Self::Range(start..all.end.min(start + step))).collect()
            }
            Self::List(all) => all.chunks(all.len().div_ceil(count)).map(Self::List).collect(),
        }
    }

    #[inline(always)]
    fn fold<A>(&self, words: &[u64], first: A, mut step: impl FnMut(A, usize, u64) -> A) -> A {
        let mut folded: A = first;
        match self {
            Self::Range(rows) => {
                for (row, word) in rows.clone().zip(&words[rows.clone()]) {
                    folded = step(folded, row, *word);
                }
            }
            Self::List(rows) => {
                for row in *rows {
                    folded = step(folded, row.get(), words[row.get()]);
                }
            }
        }
        folded
    }

    fn extent(&self, words: &[u64]) -> Extent {
        vectorized(
            words.len(),
            words,
            (),
            #[inline(always)]
            |words: &[u64], (): ()| {
                self.fold(words, Extent::EMPTY, |extent: Extent, _: usize, word: u64| extent.with(word))
            },
        )
    }
}

pub fn sort<I: RowId>(words: &[u64], threads: usize) -> Vec<I> {
    let len: usize = words.len();
    if let Some(order) = presorted(words) {
        return order;
    }
    let all: Subset<'_, I> = Subset::Range(0..len);
    let pieces: Vec<Subset<'_, I>> = if threads > 1 { all.pieces(threads) } else { Vec::new() };
    let scale: Scale = if threads > 1 { scale_of(words, &pieces) } else { all.extent(words).scale() };
    if scale.bits <= COUNTED_BITS && 1 << scale.bits <= 4 * len {
        return count_sort(words, scale, &all.pieces(threads));
    }
    if let Some(order) = few::sort(words) {
        return order;
    }
    if len <= LARGEST_BUCKET {
        let bucket: Bucket = Bucket::new(scale, 0, scale.bits, len);
        let mut items: Vec<u64> =
            words.iter().enumerate().map(|(row, word): (usize, &u64)| bucket.pack(scale.apply(*word), row)).collect();
        bucket.sort(words, &mut items, &mut vec![0; len]);
        let mut order: Vec<I> = vec![I::default(); len];
        bucket.unpack(&items, &mut order);
        return order;
    }
    let mut items: Vec<u64> = buffer::with_capacity(len);
    let items: &mut [MaybeUninit<u64>] = &mut items.spare_capacity_mut()[..len];
    let buckets: Vec<(Bucket, usize)> = split(words, scale, &all.pieces(threads), items);
    let mut order: Vec<I> = buffer::zeroed(len);
    finish_buckets(words, &buckets, items, &mut order, threads);
    order
}

/// The order of words that already ascend or descend.
fn presorted<I: RowId>(words: &[u64]) -> Option<Vec<I>> {
    let holds = |in_order: fn(&u64, &u64) -> bool| -> bool { words.is_sorted_by(in_order) };
    let len: usize = words.len();
    if words.is_sorted() {
        let mut order: Vec<I> = buffer::with_capacity(len);
        order.extend((0..len).map(I::new));
        return Some(order);
    }
    let strictly: bool = holds(|a: &u64, b: &u64| a > b);
    if !strictly && !holds(|a: &u64, b: &u64| a >= b) {
        return None;
    }
    let mut order: Vec<I> = buffer::with_capacity(len);
    if strictly {
        order.extend((0..len).rev().map(I::new));
        return Some(order);
    }
    let mut end: usize = len;
    for ties in words.chunk_by(u64::eq).rev() {
        order.extend((end - ties.len()..end).map(I::new));
        end -= ties.len();
    }
    Some(order)
}

fn scale_of<I: RowId>(words: &[u64], pieces: &[Subset<'_, I>]) -> Scale {
    let extents: Vec<Extent> = spread(pieces.to_vec(), &|piece: Subset<'_, I>| piece.extent(words));
    extents.into_iter().fold(Extent::EMPTY, Extent::joined).scale()
}

/// For each piece, how many of its scaled words have each value above the low `dropped` bits.
fn histograms<I: RowId>(words: &[u64], scale: Scale, dropped: u32, pieces: &[Subset<'_, I>]) -> Vec<Vec<I>> {
    spread(pieces.to_vec(), &|piece: Subset<'_, I>| {
        let mut counts: Vec<I> = vec![I::default(); 1 << (scale.bits - dropped)];
        let coarse: Scale = Scale { shift: scale.shift + dropped, ..scale };
        vectorized(
            words.len(),
            words,
            &mut counts[..],
            #[inline(always)]
            |words: &[u64], counts: &mut [I]| {
                piece.fold(words, (), |(): (), _: usize, word: u64| {
                    let count: &mut I = &mut counts[coarse.apply(word) as usize];
                    *count = I::new(count.get() + 1);
                });
            },
        );
        counts
    })
}

/// Cuts `out` into a region for each group of bins and, inside that, for each piece.
fn regions<'a, T, I: RowId>(
    mut out: &'a mut [T],
    groups: impl ExactSizeIterator<Item = Range<usize>>,
    counts: &[Vec<I>],
) -> Vec<Vec<IterMut<'a, T>>> {
    let mut regions: Vec<Vec<IterMut<'a, T>>> =
        counts.iter().map(|_: &Vec<I>| Vec::with_capacity(groups.len())).collect();
    for bins in groups {
        for (regions, counts) in regions.iter_mut().zip(counts) {
            let len: usize = counts[bins.clone()].iter().map(|count: &I| count.get()).sum();
            regions.push(out.split_off_mut(..len).expect("the rows were counted").iter_mut());
        }
    }
    assert!(out.is_empty(), "every row was counted");
    regions
}

/// Writes the next element of a region, and asks for the line after it.
#[inline(always)]
fn put<T>(region: &mut IterMut<'_, MaybeUninit<T>>, value: T) {
    let slot: &mut MaybeUninit<T> = region.next().expect("the rows were counted");
    prefetch(slot.as_ptr().wrapping_byte_add(64));
    slot.write(value);
}

fn count_sort<I: RowId>(words: &[u64], scale: Scale, pieces: &[Subset<'_, I>]) -> Vec<I> {
    type Regions<'a, I> = Vec<IterMut<'a, MaybeUninit<I>>>;
    let counts: Vec<Vec<I>> = histograms(words, scale, 0, pieces);
    let fill = |order: &mut [MaybeUninit<I>]| {
        let regions: Vec<Regions<'_, I>> = regions(order, (0..1 << scale.bits).map(|bin: usize| bin..bin + 1), &counts);
        spread(pieces.iter().zip(regions).collect(), &|(piece, mut regions): (&Subset<'_, I>, Regions<'_, I>)| {
            piece.fold(words, (), |(): (), row: usize, word: u64| {
                put(&mut regions[scale.apply(word) as usize], I::new(row))
            });
        });
    };
    // SAFETY: the regions cover the buffer, and each gets as many rows as were counted for it.
    unsafe { buffer::filled(words.len(), fill) }
}

/// Writes every one of `items`, bucket after bucket. Returns the buckets with their lengths.
fn split<I: RowId>(
    words: &[u64],
    scale: Scale,
    pieces: &[Subset<'_, I>],
    items: &mut [MaybeUninit<u64>],
) -> Vec<(Bucket, usize)> {
    type Regions<'a> = Vec<IterMut<'a, MaybeUninit<u64>>>;
    let bin_bits: u32 = BIN_BITS.min(bit_width(items.len() as u64) - 5);
    let dropped: u32 = scale.bits.saturating_sub(bin_bits);
    let counts: Vec<Vec<I>> = histograms(words, scale, dropped, pieces);

    let aim: usize = USUAL_BUCKET.max(items.len() / MOST_BUCKETS);
    let mut groups: Vec<(Range<usize>, usize)> = Vec::new();
    let mut bucket_of: Vec<u16> = vec![0; counts[0].len()];
    for (bin, bucket) in bucket_of.iter_mut().enumerate() {
        let rows: usize = counts.iter().map(|counts: &Vec<I>| counts[bin].get()).sum();
        match groups.last_mut() {
            _ if rows == 0 => continue,
            Some((bins, len)) if *len + rows <= aim => (bins.end, *len) = (bin + 1, *len + rows),
            _ => groups.push((bin..bin + 1, rows)),
        }
        *bucket = (groups.len() - 1) as u16;
    }
    let bucket = |(bins, _): &(Range<usize>, usize)| -> Bucket {
        Bucket::new(scale, (bins.start as u64) << dropped, dropped + bit_width(bins.len() as u64 - 1), words.len())
    };
    let buckets: Vec<Bucket> = groups.iter().map(bucket).collect();

    let regions: Vec<Regions<'_>> =
        regions(items, groups.iter().map(|group: &(Range<usize>, usize)| group.0.clone()), &counts);
    spread(pieces.iter().zip(regions).collect(), &|(piece, regions): (&Subset<'_, I>, Regions<'_>)| {
        type Target<'a> = (IterMut<'a, MaybeUninit<u64>>, u64, u32);
        let mut targets: Vec<Target<'_>> = (regions.into_iter().zip(&buckets))
            .map(|(region, bucket): (IterMut<'_, MaybeUninit<u64>>, &Bucket)| (region, bucket.base, bucket.dropped))
            .collect();
        let row_bits: u32 = buckets[0].row_bits;
        vectorized(
            words.len(),
            &bucket_of[..],
            &mut targets[..],
            #[inline(always)]
            |bucket_of: &[u16], targets: &mut [Target<'_>]| {
                piece.fold(words, (), |(): (), row: usize, word: u64| {
                    let scaled: u64 = scale.apply(word);
                    let (region, base, lost): &mut Target<'_> =
                        &mut targets[usize::from(bucket_of[(scaled >> dropped) as usize])];
                    put(region, (scaled - *base) >> *lost << row_bits | row as u64);
                });
            },
        );
    });
    buckets.into_iter().zip(groups.into_iter().map(|group: (Range<usize>, usize)| group.1)).collect()
}

/// Sorts each bucket of `items`, which [`split`] has just written, into its part of `order`.
fn finish_buckets<I: RowId>(
    words: &[u64],
    buckets: &[(Bucket, usize)],
    items: &mut [MaybeUninit<u64>],
    order: &mut [I],
    threads: usize,
) {
    type Unit<'a, I> = (Bucket, &'a mut [MaybeUninit<u64>], &'a mut [I]);
    let lengths = || buckets.iter().map(|bucket: &(Bucket, usize)| bucket.1);
    // Scratch copies of buckets this large add up to two bytes a row.
    let largest: usize = USUAL_BUCKET.max(words.len() / (4 * threads).min(MOST_BUCKETS));
    let mut batches: Vec<Vec<Unit<'_, I>>> =
        (0..if threads > 1 { 8 * threads } else { 1 }).map(|_: usize| Vec::new()).collect();
    let (total, count): (usize, usize) = (items.len(), batches.len());
    let mut done: usize = 0;
    for ((bucket, len), (items, order)) in
        buckets.iter().zip(split_lengths(items, lengths()).zip(split_lengths(order, lengths())))
    {
        batches[done / total.div_ceil(count)].push((*bucket, items, order));
        done += len;
    }
    spread(batches, &|batch: Vec<Unit<'_, I>>| {
        let mut scratch: Vec<u64> = Vec::new();
        for (bucket, room, order) in batch {
            // SAFETY: `split` has written every item.
            let items: &mut [u64] = unsafe { room.assume_init_mut() };
            // Where prefixes tie, whole words are fetched from all over. A large bucket has too many ties.
            if items.len() <= largest
                && (bucket.dropped == 0 || items.len() <= LARGEST_BUCKET.max(2 * total / MOST_BUCKETS))
            {
                if scratch.len() < items.len() {
                    drop(scratch);
                    scratch = buffer::zeroed(items.len().max(USUAL_BUCKET));
                }
                bucket.sort(words, items, &mut scratch);
                bucket.unpack(items, order);
                continue;
            }
            // One crowded bin: split it again by its own, narrower range.
            scratch = Vec::new();
            bucket.unpack(items, order);
            let pieces: Vec<Subset<'_, I>> = Subset::List(order).pieces(threads);
            let scale: Scale = if bucket.bits == 0 { continue } else { scale_of(words, &pieces) };
            if scale.bits > 0 {
                let inner: Vec<(Bucket, usize)> = split(words, scale, &pieces, room);
                finish_buckets(words, &inner, room, order, threads);
            }
        }
    });
}
