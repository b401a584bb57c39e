//! Copies a long, scattered list of rows without jumping about in memory.
//!
//! The source is cut into regions and the result into tiles, which both fit the cache. First each
//! region deals its rows out to the tiles. Then each tile puts its own rows in order.

use super::buffer::{self, Scratch};
use super::isa::prefetch;
use super::rows::RowId;
use super::threads::{Vouched, spread};
use super::tile::{TILE, arrange, piece, prefetch_piece};
use alloc::{vec, vec::Vec};
use core::mem::MaybeUninit;
use core::ops::Range;

/// A shorter source fits the largest cache, where jumps are cheap.
const SHORTEST_SOURCE: usize = 1 << 22;
/// With more regions than this, a tile gets too few rows from each.
const MOST_REGIONS: usize = 1 << 12;

/// The way of each row. It takes 4 bytes a row, and serves every column of a source.
pub struct Route {
    source_len: usize,
    /// For each tile, the slot where each region's rows start.
    starts: Vec<Vec<u32>>,
    /// For each slot, its row's offset in the region.
    offsets: Scratch<u16>,
    /// For each position of the result, the slot of its tile that the row is dealt to.
    slots: Scratch<u16>,
}

impl Route {
    /// Plans a route, if that is quicker than fetching each row.
    pub fn if_quicker<I: RowId>(ids: &[I], source_len: usize, threads: usize) -> Option<Self> {
        const SAMPLED: usize = 64;
        let jumps = |block: &&[I]| block[0].get().abs_diff(block[1].get()) > 8;
        let pays = (SHORTEST_SOURCE..=MOST_REGIONS * TILE).contains(&source_len)
            && ids.len() >= source_len / 4
            && ids.chunks_exact(ids.len() / SAMPLED).filter(jumps).count() > SAMPLED / 2;
        pays.then(|| Self::new(ids, source_len, threads))
    }

    fn new<I: RowId>(ids: &[I], source_len: usize, threads: usize) -> Self {
        type Share<'a, I> = ((&'a [I], &'a mut [u16]), &'a mut [u16]);
        let [mut offsets, mut slots] = [(); 2].map(|()| Scratch(buffer::zeroed(ids.len())));
        let step = ids.len().div_ceil(threads).next_multiple_of(TILE).max(TILE);
        let plan = |((ids, offsets), slots): Share<'_, I>| -> Vec<Vec<u32>> {
            // Jumps go to `warm`, which stays in the cache from tile to tile.
            let (mut regions, mut warm): (Vec<u16>, Vec<u16>) = (Vec::with_capacity(TILE), vec![0; TILE]);
            let tile = |((ids, offsets), slots): Share<'_, I>| -> Vec<u32> {
                regions.clear();
                regions.extend(ids.iter().map(|id| (id.get() / TILE) as u16));
                let mut starts: Vec<u32> = vec![0; source_len.div_ceil(TILE) + 1];
                arrange(&regions, &mut starts, |position, slot| {
                    (warm[slot], slots[position]) = ((ids[position].get() % TILE) as u16, slot as u16);
                });
                offsets.copy_from_slice(&warm[..offsets.len()]);
                starts
            };
            ids.chunks(TILE).zip(offsets.chunks_mut(TILE)).zip(slots.chunks_mut(TILE)).map(tile).collect()
        };
        let shares: Vec<Share<'_, I>> =
            ids.chunks(step).zip(offsets.chunks_mut(step)).zip(slots.chunks_mut(step)).collect();
        let starts: Vec<Vec<u32>> = spread(shares, &plan).into_iter().flatten().collect();
        Self { source_len, starts, offsets, slots }
    }

    /// Writes all of `out`.
    pub fn copy<L: Copy + Send + Sync>(&self, column: &[L], out: &mut [MaybeUninit<L>], threads: usize) {
        assert_eq!((column.len(), out.len()), (self.source_len, self.slots.len()), "the route is for this column");
        self.deal(column, out, threads);
        let step = out.len().div_ceil(threads).next_multiple_of(TILE).max(TILE);
        let settle = |(out, slots): (&mut [MaybeUninit<L>], &[u16])| {
            let mut dealt: Vec<MaybeUninit<L>> = vec![MaybeUninit::uninit(); TILE];
            let dealt: &mut [MaybeUninit<L>; TILE] = dealt.first_chunk_mut().expect("it is a tile long");
            for (tile, slots) in out.chunks_mut(TILE).zip(slots.chunks(TILE)) {
                dealt[..tile.len()].copy_from_slice(tile);
                let next: *const MaybeUninit<L> = tile.as_ptr().wrapping_add(TILE);
                for (line, (values, slots)) in tile.chunks_mut(8).zip(slots.chunks(8)).enumerate() {
                    prefetch(next.wrapping_add(8 * line));
                    for (value, slot) in values.iter_mut().zip(slots) {
                        *value = dealt[usize::from(*slot)];
                    }
                }
            }
        };
        spread(out.chunks_mut(step).zip(self.slots.chunks(step)).collect(), &settle);
    }

    /// The slots, counted from the start of the result, that a tile keeps for a region.
    #[inline(always)]
    fn slots_of(&self, tile: usize, region: usize) -> Range<usize> {
        let slots = piece(&self.starts[tile], region);
        tile * TILE + slots.start..tile * TILE + slots.end
    }

    /// Writes every slot of every tile.
    fn deal<L: Copy + Send + Sync>(&self, column: &[L], out: &mut [MaybeUninit<L>], threads: usize) {
        /// Pieces are asked for this many tiles before they are written.
        const AHEAD: usize = 4;
        // SAFETY: `L` is `Send`, and each thread writes only the slots of its own regions.
        let out = unsafe { Vouched::new(out.as_mut_ptr()) };
        let deal = |regions: Range<usize>| {
            let mut values: Vec<L> = Vec::with_capacity(TILE);
            for region in regions {
                // One pass in order brings the region into the cache sooner than jumps would.
                values.clear();
                values.extend_from_slice(&column[region * TILE..column.len().min((region + 1) * TILE)]);
                for tile in 0..self.starts.len() {
                    if tile + AHEAD < self.starts.len() {
                        let later = self.slots_of(tile + AHEAD, region);
                        prefetch_piece(out.get().wrapping_add(later.start), later.len());
                        prefetch_piece(self.offsets.as_ptr().wrapping_add(later.start), later.len());
                    }
                    let slots = self.slots_of(tile, region);
                    let offsets = &self.offsets[slots.clone()];
                    // SAFETY: `out` is as long as `self.offsets`, and no other region has these slots.
                    let out: &mut [MaybeUninit<L>] =
                        unsafe { core::slice::from_raw_parts_mut(out.get().add(slots.start), offsets.len()) };
                    for (value, offset) in out.iter_mut().zip(offsets) {
                        value.write(values[usize::from(*offset)]);
                    }
                }
            }
        };
        let regions = column.len().div_ceil(TILE);
        let step = regions.div_ceil(threads).max(1);
        spread((0..regions).step_by(step).map(|first| first..regions.min(first + step)).collect(), &deal);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_copies_what_indexing_gives() {
        let cases = [(1, 5), (TILE + 9, 70), (2 * TILE, TILE), (3 * TILE - 1, 2 * TILE + 3), (TILE / 2, 3 * TILE)];
        for (source_len, len) in cases.into_iter().take(if cfg!(miri) { 2 } else { 5 }) {
            let column: Vec<u32> = (0..source_len as u32).map(|row| !row).collect();
            let ids: Vec<usize> = (0..len).map(|at| at * 7919 % source_len).collect();
            for threads in [1, 3] {
                let route = Route::new(&ids, source_len, threads);
                // SAFETY: `copy` writes all of it.
                let copied = unsafe { buffer::filled(len, |out| route.copy(&column, out, threads)) };
                assert!(copied.iter().eq(ids.iter().map(|id| &column[*id])));
            }
        }
    }
}
