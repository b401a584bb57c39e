//! [`Mask`]: one bit a row.

use crate::error::{LengthError, or_panic};
use crate::kernels::bits::{self, Ones};
use alloc::vec::Vec;
use core::fmt;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

/// One bit a row, from [`mask`](crate::Query::mask) or from `bool`s, for
/// [`select`](crate::Query::select).
///
/// `&`, `|` and `^` panic if the lengths differ, and state both. The `try_` methods return that.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Mask {
    /// The bits past `len` are zero.
    pub(crate) words: Vec<u64>,
    pub(crate) len: usize,
}

impl Mask {
    /// The number of rows, set or not.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of rows that are set.
    pub fn count_ones(&self) -> usize {
        bits::count_ones(&self.words)
    }

    /// The bit of a row, if there is such a row.
    pub fn get(&self, row: usize) -> Option<bool> {
        (row < self.len).then(|| self.bit(row))
    }

    fn bit(&self, row: usize) -> bool {
        self.words[row / 64] >> (row % 64) & 1 == 1
    }

    /// Iterates over the bits.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator {
        (0..self.len).map(|row| self.bit(row))
    }

    /// The rows that are set.
    pub fn indices(&self) -> Vec<usize> {
        Ones::new(&self.words, 0).collect()
    }

    fn combine(&mut self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Result<(), LengthError> {
        LengthError::check(("the left mask", self.len), ("the right mask", other.len))?;
        for (word, other) in self.words.iter_mut().zip(&other.words) {
            *word = operation(*word, *other);
        }
        Ok(())
    }
}

macro_rules! operator {
    ($Op:ident $op:ident, $Assign:ident $assign:ident, $checked:ident, $symbol:literal) => {
        impl Mask {
            #[doc = concat!("`self ", $symbol, " other`, or an error if the lengths differ.")]
            pub fn $checked(&self, other: &Self) -> Result<Self, LengthError> {
                let mut result: Self = self.clone();
                result.combine(other, u64::$op)?;
                Ok(result)
            }
        }
        operator!(@with Mask, $Op $op, $Assign $assign);
        operator!(@with &Mask, $Op $op, $Assign $assign);
    };
    (@with $other:ty, $Op:ident $op:ident, $Assign:ident $assign:ident) => {
        impl $Assign<$other> for Mask {
            #[track_caller]
            fn $assign(&mut self, other: $other) {
                or_panic(self.combine(&other, u64::$op));
            }
        }
        impl $Op<$other> for Mask {
            type Output = Mask;
            #[track_caller]
            fn $op(mut self, other: $other) -> Mask {
                self.$assign(other);
                self
            }
        }
        impl $Op<$other> for &Mask {
            type Output = Mask;
            #[track_caller]
            fn $op(self, other: $other) -> Mask {
                self.clone().$op(other)
            }
        }
    };
}
operator!(BitAnd bitand, BitAndAssign bitand_assign, try_and, "&");
operator!(BitOr bitor, BitOrAssign bitor_assign, try_or, "|");
operator!(BitXor bitxor, BitXorAssign bitxor_assign, try_xor, "^");

impl Not for Mask {
    type Output = Self;
    fn not(mut self) -> Self {
        self.words.iter_mut().for_each(|word| *word = !*word);
        if let Some(last) = self.words.last_mut() {
            *last &= u64::MAX >> (self.len.wrapping_neg() % 64);
        }
        self
    }
}

impl Not for &Mask {
    type Output = Mask;
    fn not(self) -> Mask {
        !self.clone()
    }
}

impl FromIterator<bool> for Mask {
    fn from_iter<I: IntoIterator<Item = bool>>(flags: I) -> Self {
        let mut mask = Self::default();
        for flag in flags {
            mask.words.resize(mask.len / 64 + 1, 0);
            mask.words[mask.len / 64] |= u64::from(flag) << (mask.len % 64);
            mask.len += 1;
        }
        mask
    }
}

impl fmt::Debug for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
