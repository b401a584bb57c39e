//! Random access to the rows of one or more columns.

use super::bits::Bits;
use super::cast::ErasedSlice;
use super::rows::Rows;
use alloc::vec::Vec;

/// The most rows in a [strip](Reader::strip).
pub const STRIP: usize = 64;

/// Reads rows by number. Loops take a window first, so that the compiler sees one length for all
/// the columns and drops the bounds checks.
pub trait Reader: Copy {
    type Out;
    /// Whether to read a row costs less than a branch around it, and is harmless where the row is null.
    const IS_CHEAP: bool = false;
    /// Whether a loop over consecutive rows should take them in strips.
    const HAS_STRIPS: bool = false;
    fn window(self, start: usize, len: usize) -> Self;
    /// A window of at most [`STRIP`] rows, which are then read in order.
    #[inline(always)]
    fn strip(self, start: usize, len: usize) -> Self {
        self.window(start, len)
    }
    fn read(self, row: usize) -> Self::Out;
    /// A hint that this row is read soon.
    #[inline(always)]
    fn prefetch(self, _row: usize) {}
    /// Adds its columns as they are stored, for a kernel that needs no lambda. Rows that are equal
    /// there read as equal. False if it cannot.
    fn expose<'s>(&'s self, _columns: &mut Vec<Exposed<'s>>) -> bool {
        false
    }
}

/// The bytes of one of Arrow's views of text.
pub type TextView = [u8; 16];

/// One column as it is stored.
pub struct Exposed<'a> {
    pub stored: Backing<'a>,
    /// Which rows are not null, if some are.
    pub valid: Option<Bits<'a>>,
    /// The renumberings that lead to its rows, innermost first.
    pub through: Vec<&'a Rows>,
}

#[cfg_attr(not(all(feature = "arrow", feature = "expr")), allow(dead_code))]
pub enum Backing<'a> {
    Slice(ErasedSlice<'a, 'a>),
    Views(&'a [TextView]),
    /// A dictionary of `count` values, with their views if they are those.
    Keys {
        keys: &'a [u32],
        count: usize,
        views: &'a [TextView],
    },
}

impl<'a> Backing<'a> {
    pub fn expose(self, columns: &mut Vec<Exposed<'a>>) -> bool {
        columns.push(Exposed { stored: self, valid: None, through: Vec::new() });
        true
    }
}

impl Reader for Bits<'_> {
    type Out = bool;
    #[inline(always)]
    fn window(self, start: usize, _: usize) -> Self {
        Self { start: self.start + start, ..self }
    }
    #[inline(always)]
    fn read(self, row: usize) -> bool {
        self.bytes[(self.start + row) / 8] >> ((self.start + row) % 8) & 1 == 1
    }
}

impl Reader for () {
    type Out = ();
    #[inline(always)]
    fn window(self, _: usize, _: usize) {}
    #[inline(always)]
    fn read(self, _: usize) {}
    fn expose(&self, _: &mut Vec<Exposed<'_>>) -> bool {
        true
    }
}

impl<'a, T> Reader for &'a [T] {
    type Out = &'a T;
    const IS_CHEAP: bool = true;
    #[inline(always)]
    fn window(self, start: usize, len: usize) -> Self {
        &self[start..][..len]
    }
    #[inline(always)]
    fn read(self, row: usize) -> &'a T {
        &self[row]
    }
    #[inline(always)]
    fn prefetch(self, row: usize) {
        super::isa::prefetch(self.as_ptr().wrapping_add(row));
    }
    fn expose<'s>(&'s self, columns: &mut Vec<Exposed<'s>>) -> bool {
        Backing::Slice(ErasedSlice::new(self)).expose(columns)
    }
}
