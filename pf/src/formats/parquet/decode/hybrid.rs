//! Parquet's hybrid of repeated and bit-packed runs, which holds dictionary keys and null flags.

use crate::kernels::isa::vectorized;
use crate::scan::views::are_below;
use bytes::Bytes;

pub struct Hybrid {
    data: Bytes,
    width: usize,
    /// The offset of the next run's header.
    next_run: usize,
    /// The values that the current run has left.
    left: usize,
    run: Stretch,
}

enum Stretch {
    Repeated(u32),
    /// With the offset of the next value, in bits.
    Packed(usize),
}

impl Hybrid {
    pub fn new(data: Bytes, width: u8) -> Option<Self> {
        (width <= 32).then_some(Self { data, width: width.into(), next_run: 0, left: 0, run: Stretch::Repeated(0) })
    }

    fn start_run(&mut self) -> Option<()> {
        let rest: &[u8] = self.data.get(self.next_run..)?;
        let header = &rest[..=rest.iter().take(5).position(|byte| *byte < 128)?];
        let number = header.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 127));
        let (count, start): (usize, usize) = ((number >> 1).try_into().ok()?, self.next_run + header.len());
        if number & 1 == 1 {
            (self.left, self.run) = (count.checked_mul(8)?, Stretch::Packed(8 * start));
            self.next_run = start.checked_add(count.checked_mul(self.width)?)?;
        } else {
            self.next_run = start + self.width.div_ceil(8);
            (self.left, self.run) =
                (count, Stretch::Repeated(little_endian(self.data.get(start..self.next_run)?) as u32));
        }
        Some(())
    }

    /// Passes over `len` numbers if they all are `number`, in one run. `None` if the data is damaged.
    pub fn pass_run(&mut self, number: u32, len: usize) -> Option<bool> {
        while self.left == 0 {
            self.start_run()?;
        }
        let is_run = len <= self.left && matches!(self.run, Stretch::Repeated(repeated) if repeated == number);
        self.left -= if is_run { len } else { 0 };
        Some(is_run)
    }

    /// Fills `out` with what `convert` makes of the next numbers. `None` if the data is damaged.
    #[inline(always)]
    pub fn decode<T: Copy>(&mut self, out: &mut [T], convert: impl Fn(u32) -> T) -> Option<()> {
        vectorized(
            out.len(),
            self,
            out,
            #[inline(always)]
            |hybrid, mut out| {
                while !out.is_empty() {
                    while hybrid.left == 0 {
                        hybrid.start_run()?;
                    }
                    let part = out.split_off_mut(..hybrid.left.min(out.len()))?;
                    hybrid.left -= part.len();
                    match &mut hybrid.run {
                        Stretch::Repeated(number) => part.fill(convert(*number)),
                        Stretch::Packed(bit) => {
                            unpack(&hybrid.data, hybrid.width, *bit, part, &convert)?;
                            *bit += hybrid.width * part.len();
                        }
                    }
                }
                Some(())
            },
        )
    }

    /// Fills `out` with the next numbers, which must be below `bound`.
    pub fn keys_below(&mut self, bound: usize, out: &mut [i32]) -> Option<()> {
        self.decode(out, |number| number as i32)?;
        are_below(out, bound).then_some(())
    }

    /// Fills `out` with the entries of `table` that the next numbers name.
    pub fn look_up<T: Copy>(&mut self, table: &[T], out: &mut [T]) -> Option<()> {
        let mut keys = [0; 1024];
        for out in out.chunks_mut(keys.len()) {
            let keys = &mut keys[..out.len()];
            self.keys_below(table.len(), keys)?;
            // The least of two spares a branch for each key.
            let last = table.len().checked_sub(1)?;
            out.iter_mut().zip(keys).for_each(|(slot, key)| *slot = table[last.min(*key as u32 as usize)]);
        }
        Some(())
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().take(8).rev().fold(0, |word, byte| word << 8 | u64::from(*byte))
}

#[inline(always)]
fn unpack<T: Copy>(data: &[u8], width: usize, first: usize, out: &mut [T], convert: &impl Fn(u32) -> T) -> Option<()> {
    if first + width * out.len() > 8 * data.len() {
        return None;
    }
    let singly = |first: usize, out: &mut [T]| {
        for (at, slot) in out.iter_mut().enumerate() {
            let bit = first + at * width;
            *slot = convert((little_endian(&data[bit / 8..]) >> (bit % 8) & ((1 << width) - 1)) as u32);
        }
    };
    // From the first number that starts a byte, every eight take `width` bytes.
    let (head, rest) =
        out.split_at_mut((0..out.len()).take_while(|at| !(first + at * width).is_multiple_of(8)).count());
    singly(first, head);
    let first = first + head.len() * width;
    let room = (data.len() - first / 8).saturating_sub(WINDOW).checked_div(width).filter(|_| width <= 25).unwrap_or(0);
    let (middle, tail) = rest.split_at_mut(8 * room.min(rest.len() / 8));
    let (bytes, eights) = (&data[first / 8..], middle.as_chunks_mut().0);
    match width {
        ..=8 => unpack_eights::<T, 4>(bytes, width, eights, convert),
        9..=13 => unpack_eights::<T, 2>(bytes, width, eights, convert),
        _ => unpack_eights::<T, 1>(bytes, width, eights, convert),
    }?;
    singly(first + middle.len() * width, tail);
    Some(())
}

/// The bytes that eight numbers are loaded from.
const WINDOW: usize = 36;

/// Each load of 32 bits serves `N` numbers, and one vector shift then serves all eight.
#[inline(always)]
fn unpack_eights<T: Copy, const N: usize>(
    data: &[u8],
    width: usize,
    out: &mut [[T; 8]],
    convert: &impl Fn(u32) -> T,
) -> Option<()> {
    let starts: [usize; 8] = core::array::from_fn(|at| at / N * N * width / 8);
    // If the compiler saw how the shifts follow from each other, it would not make a vector of them.
    let shifts: [u32; 8] = core::hint::black_box(core::array::from_fn(|at| (at * width - 8 * starts[at]) as u32));
    let mask = !u32::MAX.unbounded_shl(width as u32);
    for (at, eight) in out.iter_mut().enumerate() {
        let bytes: &[u8; WINDOW] = data.get(at * width..)?.first_chunk()?;
        let word = |start: usize| u32::from_le_bytes(*bytes[start % 32..].first_chunk().expect("it is in the window"));
        let words: [u32; 8] = core::array::from_fn(|at| word(starts[at]));
        *eight = core::array::from_fn(|at| convert(words[at] >> (shifts[at] % 32) & mask));
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{vec, vec::Vec};

    #[test]
    fn every_width_unpacks_from_any_offset() {
        for width in 0..=32 {
            let numbers: Vec<u32> =
                (0..504_u32).map(|n| n.wrapping_mul(0x9e37_79b9).unbounded_shr(32 - width)).collect();
            let bits: Vec<u8> = numbers.iter().flat_map(|n| (0..width).map(move |bit| (n >> bit & 1) as u8)).collect();
            let bytes = bits.chunks(8).map(|eight| eight.iter().rev().fold(0, |byte, bit| byte << 1 | bit));
            let data: Bytes = [63 << 1 | 1].into_iter().chain(bytes).collect();
            for split in [0, 3, 50] {
                let (mut hybrid, mut out) = (Hybrid::new(data.clone(), width as u8).unwrap(), vec![0; 504]);
                hybrid.decode(&mut out[..split], |n| n).and(hybrid.decode(&mut out[split..], |n| n)).unwrap();
                assert_eq!(out, numbers);
                assert_eq!(hybrid.decode(&mut [0], |n| n), None);
            }
        }
    }
}
