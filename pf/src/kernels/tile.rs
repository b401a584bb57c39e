//! Groups rows a tile at a time. A tile fits the cache, so its rows can jump about cheaply, and
//! memory only sees runs of neighbours.

use super::isa::prefetch;
use core::ops::Range;

/// The most rows in a tile. A row's offset in its tile is a `u16`.
pub const TILE: usize = 1 << 16;

/// Gives each position in `groups` a slot, so that the slots ascend by group and then by position.
/// `starts` comes in as zeros, one more than there are groups, and then serves [`piece`].
#[inline(always)]
pub fn arrange(groups: &[u16], starts: &mut [u32], mut place: impl FnMut(usize, usize)) {
    let next = &mut starts[1..];
    for group in groups {
        next[usize::from(*group)] += 1;
    }
    next.iter_mut().fold(0, |start, next| start + core::mem::replace(next, start));
    for (position, group) in groups.iter().enumerate() {
        let slot = next[usize::from(*group)];
        next[usize::from(*group)] = slot + 1;
        place(position, slot as usize);
    }
}

/// The slots of one group.
#[inline(always)]
pub fn piece(starts: &[u32], group: usize) -> Range<usize> {
    starts[group] as usize..starts[group + 1] as usize
}

/// Asks for the start of a piece. The CPU goes on by itself through a long one.
#[inline(always)]
pub fn prefetch_piece<T>(start: *const T, len: usize) {
    const LINE: usize = 64;
    for offset in (0..(len * size_of::<T>()).min(16 * LINE) + LINE - 1).step_by(LINE) {
        prefetch(start.wrapping_byte_add(offset));
    }
}
