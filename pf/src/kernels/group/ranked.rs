//! Numbers keys of one word that lie close together, with no hashing.

use crate::kernels::buffer::{self, Scratch};
use crate::kernels::isa::vectorized;
use alloc::{vec, vec::Vec};

/// A key may take this many bits of the range on average, which is 64 bytes.
const WIDEST_GAP: u64 = 256;

/// A bit for each word of a range. A word's rank among the set bits leads to its number.
pub struct RankedWords {
    least: u64,
    /// For each 64 words, their bits and one more than the count of those before. The last has no bit.
    marks: Vec<(u64, u64)>,
    /// After a zero, the number of each key in ascending order.
    numbers: Scratch<u32>,
}

impl RankedWords {
    /// With no key numbered yet. `None` if the words lie too far apart.
    pub fn new(words: &[u64]) -> Option<Self> {
        let (least, greatest) = (*words.iter().min()?, *words.iter().max()?);
        if (greatest - least) / WIDEST_GAP > u32::try_from(words.len()).ok()?.into() {
            return None;
        }
        let mut marks = vec![(0_u64, 0); usize::try_from((greatest - least) / 64).ok()? + 2];
        for offset in words.iter().map(|word| word - least) {
            marks[(offset / 64) as usize].0 |= 1 << (offset % 64);
        }
        let mut count = 1;
        for (bits, before) in &mut marks {
            (*before, count) = (count, count + u64::from(bits.count_ones()));
        }
        Some(Self { least, marks, numbers: Scratch(buffer::zeroed(count as usize)) })
    }

    pub fn len(&self) -> usize {
        self.numbers.len() - 1
    }

    /// A word that is no key.
    pub fn stranger(&self) -> u64 {
        self.least.wrapping_sub(1)
    }

    /// Numbers the words that it was made from, from one and in the order that they come.
    pub fn number_all(&mut self, words: &[u64], out: &mut Vec<u32>) {
        let (mut count, mut places) = (0, [0; 256]);
        for words in words.chunks(places.len()) {
            self.find_places(words, &mut places);
            out.extend(places[..words.len()].iter().map(|place| {
                let number = &mut self.numbers[*place as usize];
                if *number == 0 {
                    count = super::numbering::next_number(count as usize);
                    *number = count;
                }
                *number
            }));
        }
    }

    /// The number of each word, or zero.
    pub fn find_all(&self, words: &[u64], out: &mut [u32]) {
        self.find_places(words, out);
        let numbers = &self.numbers[..];
        out.iter_mut().for_each(|place| *place = numbers[*place as usize]);
    }

    fn find_places(&self, words: &[u64], places: &mut [u32]) {
        let (least, last) = (self.least, self.marks.len().saturating_sub(1) as u64);
        vectorized(
            words.len(),
            &self.marks[..],
            places,
            #[inline(always)]
            move |marks, places| {
                for (place, offset) in places.iter_mut().zip(words.iter().map(|word| word.wrapping_sub(least))) {
                    let (bits, before) = marks[last.min(offset / 64) as usize];
                    let from_here = bits << (63 - offset % 64);
                    let rank = before as u32 + from_here.count_ones() - 1;
                    *place = rank & (from_here.cast_signed() >> 63) as u32;
                }
            },
        );
    }
}
