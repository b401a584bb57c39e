//! The bits that a set of words really uses.

use crate::kernels::isa::vectorized;

pub fn bit_width(value: u64) -> u32 {
    64 - value.leading_zeros()
}

/// What a set of words has in common.
#[derive(Clone, Copy)]
pub struct Extent {
    pub least: u64,
    pub greatest: u64,
    /// The bits that are set in some word, and those that are set in all.
    any: u64,
    all: u64,
}

impl Extent {
    pub const EMPTY: Self = Self { least: u64::MAX, greatest: 0, any: 0, all: u64::MAX };

    pub fn of(words: &[u64]) -> Self {
        vectorized(
            words.len(),
            words,
            (),
            #[inline(always)]
            |words, ()| words.iter().copied().fold(Self::EMPTY, Self::with),
        )
    }

    #[inline(always)]
    pub fn with(self, word: u64) -> Self {
        self.joined(Self { least: word, greatest: word, any: word, all: word })
    }

    #[inline(always)]
    pub fn joined(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            any: self.any | other.any,
            all: self.all & other.all,
        }
    }

    pub fn varying(self) -> u64 {
        self.any & !self.all
    }

    pub fn scale(self) -> Scale {
        let shift = self.varying().trailing_zeros() % 64;
        Scale { least: self.least, shift, bits: bit_width(self.greatest.saturating_sub(self.least) >> shift) }
    }
}

/// Maps words, in order, onto the numbers of `bits` bits.
#[derive(Clone, Copy)]
pub struct Scale {
    pub least: u64,
    pub shift: u32,
    pub bits: u32,
}

impl Scale {
    #[inline(always)]
    pub fn apply(self, word: u64) -> u64 {
        (word - self.least) >> self.shift
    }
}
