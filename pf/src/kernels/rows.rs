//! Which rows of a source a view holds, and in which order.

use super::bits::{self, Ones};
use super::{buffer, spare};
use alloc::{sync::Arc, vec::Vec};
use core::ops::Range;

/// A row number: `u32` where all the numbers fit, and `usize` beyond.
pub trait RowId: Copy + Default + Send + Sync + 'static {
    fn new(row: usize) -> Self;
    fn get(self) -> usize;
    fn wrap(ids: Vec<Self>) -> Ids;
}

macro_rules! row_id {
    ($id:ty, $variant:ident) => {
        impl RowId for $id {
            #[inline(always)]
            fn new(row: usize) -> Self {
                debug_assert!(Self::try_from(row).is_ok());
                row as Self
            }
            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
            fn wrap(ids: Vec<Self>) -> Ids {
                Ids::$variant(ids)
            }
        }
    };
}
row_id!(u32, Narrow);
row_id!(usize, Wide);

#[derive(Debug)]
pub enum Ids {
    Narrow(Vec<u32>),
    Wide(Vec<usize>),
}

/// Runs an expression on the `Vec` inside [`Ids`], whichever it is.
macro_rules! with_ids {
    ($ids:expr, $name:ident => $body:expr) => {
        match $ids {
            $crate::kernels::rows::Ids::Narrow($name) => $body,
            $crate::kernels::rows::Ids::Wide($name) => $body,
        }
    };
}
pub(crate) use with_ids;

impl Drop for Ids {
    fn drop(&mut self) {
        with_ids!(self, ids => spare::keep(core::mem::take(ids)));
    }
}

pub fn fits_narrow(bound: usize) -> bool {
    u32::try_from(bound).is_ok()
}

impl Ids {
    /// Collects rows that are all below `bound`.
    pub fn collect(bound: usize, len: usize, rows: impl Iterator<Item = usize>) -> Self {
        fn collect<I: RowId>(len: usize, rows: impl Iterator<Item = usize>) -> Ids {
            let mut ids: Vec<I> = buffer::with_capacity(len);
            ids.extend(rows.map(I::new));
            I::wrap(ids)
        }
        if fits_narrow(bound) { collect::<u32>(len, rows) } else { collect::<usize>(len, rows) }
    }

    pub fn len(&self) -> usize {
        with_ids!(self, ids => ids.len())
    }

    #[inline(always)]
    pub fn get(&self, at: usize) -> usize {
        with_ids!(self, ids => ids[at].get())
    }
}

/// Cloning is O(1).
#[derive(Clone, Debug)]
pub enum Rows {
    /// The first so many.
    First(usize),
    /// The first so many of those whose bit is set.
    Masked(Arc<Vec<u64>>, usize),
    /// A range of a list.
    Listed(Arc<Ids>, Range<usize>),
    /// The first so many of a list that needs no allocation.
    Few([u8; FEW], u8),
}

/// The most rows that [`Rows::Few`] holds. A tiny source's view costs less than an allocation would.
pub const FEW: usize = 24;

impl Rows {
    pub fn listed(ids: Ids) -> Self {
        let len = ids.len();
        Self::Listed(Arc::new(ids), 0..len)
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::First(len) | Self::Masked(_, len) => *len,
            Self::Listed(_, range) => range.len(),
            Self::Few(_, len) => usize::from(*len),
        }
    }

    /// A number above every row.
    fn bound(&self) -> usize {
        match self {
            Self::First(len) => *len,
            Self::Masked(words, _) => 64 * words.len(),
            Self::Listed(ids, _) if matches!(**ids, Ids::Narrow(_)) => u32::MAX as usize,
            Self::Listed(..) => usize::MAX,
            Self::Few(..) => FEW,
        }
    }

    pub fn take(&self, count: usize) -> Self {
        let len = count.min(self.len());
        match self {
            Self::First(_) => Self::First(len),
            Self::Masked(words, _) => Self::Masked(words.clone(), len),
            Self::Listed(ids, range) => Self::Listed(ids.clone(), range.start..range.start + len),
            Self::Few(rows, _) => Self::Few(*rows, len as u8),
        }
    }

    pub fn skip(&self, count: usize) -> Self {
        let (len, count) = (self.len(), count.min(self.len()));
        match self {
            Self::Listed(ids, range) => Self::Listed(ids.clone(), range.start + count..range.end),
            _ => {
                let below = |end: usize, word: usize| -> u64 {
                    !u64::MAX.unbounded_shl(end.saturating_sub(64 * word).min(64) as u32)
                };
                self.keep((0..len.div_ceil(64)).map(|word| below(len, word) & !below(count, word)).collect())
            }
        }
    }

    /// The same rows, in a form where [`Rows::at`] is O(1).
    pub fn indexed(&self) -> Self {
        match self {
            Self::Masked(words, len) => Self::listed(Ids::collect(self.bound(), *len, Ones::new(words, 0).take(*len))),
            other => other.clone(),
        }
    }

    /// The row at a position.
    #[inline]
    pub fn at(&self, position: usize) -> usize {
        assert!(position < self.len(), "position {position} is beyond {} rows", self.len());
        match self {
            Self::First(_) => position,
            Self::Masked(words, _) => Ones::new(words, position).next().expect("it was counted"),
            Self::Listed(ids, range) => ids.get(range.start + position),
            Self::Few(rows, _) => rows[position].into(),
        }
    }

    /// Turns each position into its row.
    pub fn look_up(&self, positions: &mut [usize]) {
        match self.narrow_list() {
            Some(rows) => positions.iter_mut().for_each(|at| *at = rows[*at] as usize),
            None => positions.iter_mut().for_each(|at| *at = self.at(*at)),
        }
    }

    /// Keeps the positions whose bit is set.
    pub fn keep(&self, kept: Vec<u64>) -> Self {
        let len = bits::count_ones(&kept);
        match self {
            Self::First(_) => Self::Masked(Arc::new(kept), len),
            Self::Masked(words, _) => Self::Masked(Arc::new(bits::thin(words, &kept)), len),
            Self::Listed(..) | Self::Few(..) => {
                let rows = Ones::new(&kept, 0).map(|position| self.at(position));
                Self::listed(Ids::collect(self.bound(), len, rows))
            }
        }
    }

    /// The rows at these positions.
    pub fn pick(&self, positions: Ids) -> Self {
        let len = positions.len();
        let each = (0..len).map(|at| positions.get(at));
        match self {
            Self::First(_) => Self::listed(positions),
            Self::Masked(words, _) if len < self.len() / 4 && each.clone().is_sorted() => {
                let (mut word, mut before) = (0, 0);
                let row = |position: usize| {
                    assert!(position < self.len(), "position {position} is beyond {} rows", self.len());
                    while before + words[word].count_ones() as usize <= position {
                        (before, word) = (before + words[word].count_ones() as usize, word + 1);
                    }
                    64 * word + Ones::new(&words[word..], position - before).next().expect("it was counted")
                };
                Self::listed(Ids::collect(self.bound(), len, each.map(row)))
            }
            // A few positions are found sooner than every row is listed.
            Self::Masked(..) if len > 8 => self.indexed().pick(positions),
            _ => Self::listed(Ids::collect(self.bound(), len, each.map(|at| self.at(at)))),
        }
    }

    /// As [`pick`](Self::pick), with positions and rows that count from one. A zero stays.
    pub fn pick_from_one(&self, positions: Ids) -> Ids {
        if matches!(self, Self::First(_)) {
            return positions;
        }
        let (rows, len) = (self.indexed(), positions.len());
        let row = |at: usize| positions.get(at).checked_sub(1).map_or(0, |position| rows.at(position) + 1);
        Ids::collect(self.bound().saturating_add(1), len, (0..len).map(row))
    }

    /// These rows, taken as positions among the rows `below`.
    #[cfg(feature = "arrow")]
    pub fn among(&self, below: &Self) -> Self {
        match self {
            Self::First(len) => below.take(*len),
            _ => below.pick(Ids::Wide(self.to_vec())),
        }
    }

    pub fn narrow_list(&self) -> Option<&[u32]> {
        let Self::Listed(ids, range) = self else { return None };
        if let Ids::Narrow(ids) = &**ids { Some(&ids[range.clone()]) } else { None }
    }

    #[inline]
    pub fn cursor(&self, position: usize) -> Cursor<'_> {
        match self {
            Self::First(_) => Cursor::Counting(position),
            Self::Masked(words, _) => Cursor::Masked(Ones::new(words, position)),
            Self::Listed(ids, range) => Cursor::Listed(ids, range.start + position),
            Self::Few(rows, _) => Cursor::Few(rows[position..].iter()),
        }
    }

    pub fn to_vec(&self) -> Vec<usize> {
        let mut rows: Vec<usize> = buffer::zeroed(self.len());
        self.cursor(0).fill(&mut rows);
        rows
    }
}

/// Walks through rows.
pub enum Cursor<'a> {
    Counting(usize),
    Masked(Ones<'a>),
    Listed(&'a Ids, usize),
    Few(core::slice::Iter<'a, u8>),
}

/// Some rows that are read together.
#[derive(Clone, Copy)]
pub enum BlockRows<'r> {
    /// From this one on.
    Consecutive(usize),
    Scattered(&'r [usize]),
}

impl BlockRows<'_> {
    pub fn row(self, at: usize) -> usize {
        match self {
            Self::Consecutive(first) => first + at,
            Self::Scattered(rows) => rows[at],
        }
    }
}

impl Cursor<'_> {
    /// The next `room.len()` rows. They are written there unless they are consecutive.
    pub fn block<'r>(&mut self, room: &'r mut [usize]) -> BlockRows<'r> {
        if let Self::Counting(next) = self {
            return BlockRows::Consecutive(core::mem::replace(next, *next + room.len()));
        }
        self.fill(room);
        BlockRows::Scattered(room)
    }

    /// Fills `out` with the next rows. There must be that many.
    pub fn fill(&mut self, out: &mut [usize]) {
        match self {
            Self::Counting(next) => {
                out.iter_mut().zip(*next..).for_each(|(slot, row)| *slot = row);
                *next += out.len();
            }
            Self::Masked(ones) => ones.fill(out),
            Self::Few(rows) => out.iter_mut().zip(rows).for_each(|(slot, row)| *slot = (*row).into()),
            Self::Listed(ids, next) => {
                let range = *next..*next + out.len();
                *next = range.end;
                with_ids!(ids, ids => for (slot, id) in out.iter_mut().zip(&ids[range]) {
                    *slot = id.get();
                });
            }
        }
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::*;

    #[test]
    fn rows_beyond_u32_widen() {
        let far = (1 << 32) + 5;
        let mut words = alloc::vec![0; far / 64 + 1];
        words[0] = 0b100;
        words[far / 64] = 1 << (far % 64);
        let rows = Rows::Masked(Arc::new(words), 2).indexed();
        let reversed = rows.pick(Ids::Narrow(alloc::vec![1, 0]));
        assert_eq!(reversed.to_vec(), [far, 2]);
        assert_eq!(reversed.keep(alloc::vec![1]).to_vec(), [far]);
    }
}
