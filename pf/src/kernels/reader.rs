//! Random access to the rows of one or more columns.

/// Reads rows by number. Loops take a window first, so that the compiler sees one length for all
/// the columns and drops the bounds checks.
pub trait Reader: Copy {
    type Out;
    /// Whether to read a row costs less than a branch around it, and is harmless where the row is null.
    const IS_CHEAP: bool = false;
    fn window(self, start: usize, len: usize) -> Self;
    fn read(self, row: usize) -> Self::Out;
    /// A hint that this row is read soon.
    #[inline(always)]
    fn prefetch(self, _row: usize) {}
    /// If each row has a [`code`](Self::code), as in a dictionary, a number above them all.
    #[inline(always)]
    fn codes(self) -> Option<usize> {
        None
    }
    /// Rows with one code read as equal.
    #[inline(always)]
    fn code(self, _row: usize) -> usize {
        0
    }
}

impl Reader for () {
    type Out = ();
    #[inline(always)]
    fn window(self, _: usize, _: usize) {}
    #[inline(always)]
    fn read(self, _: usize) {}
    #[inline(always)]
    fn codes(self) -> Option<usize> {
        Some(1)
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
}
