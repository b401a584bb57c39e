//! Parquet's hybrid of repeated and bit-packed runs, which holds dictionary keys and null flags.

use crate::kernels::isa::vectorized;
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
    Repeated(usize),
    /// With the offset of the next value, in bits.
    Packed(usize),
}

impl Hybrid {
    pub fn new(data: Bytes, width: u8) -> Option<Self> {
        (width <= 32).then_some(Self { data, width: width.into(), next_run: 0, left: 0, run: Stretch::Repeated(0) })
    }

    fn start_run(&mut self) -> Option<()> {
        let rest: &[u8] = self.data.get(self.next_run..)?;
        let header: &[u8] = &rest[..=rest.iter().take(5).position(|byte| *byte < 128)?];
        let number = header.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 127));
        let (count, start): (usize, usize) = ((number >> 1).try_into().ok()?, self.next_run + header.len());
        if number & 1 == 1 {
            (self.left, self.run) = (count.checked_mul(8)?, Stretch::Packed(8 * start));
            self.next_run = start.checked_add(count.checked_mul(self.width)?)?;
        } else {
            self.next_run = start + self.width.div_ceil(8);
            (self.left, self.run) =
                (count, Stretch::Repeated(little_endian(self.data.get(start..self.next_run)?) as usize));
        }
        Some(())
    }

    /// Fills `out` with the entries of `table` that the next numbers name. `None` if the data is damaged.
    pub fn look_up<T: Copy>(&mut self, table: &[T], mut out: &mut [T]) -> Option<()> {
        while !out.is_empty() {
            while self.left == 0 {
                self.start_run()?;
            }
            let part: &mut [T] = out.split_off_mut(..self.left.min(out.len()))?;
            self.left -= part.len();
            match &mut self.run {
                Stretch::Repeated(number) => part.fill(*table.get(*number)?),
                Stretch::Packed(bit) => {
                    let (data, width, first): (&[u8], usize, usize) = (&self.data, self.width, *bit);
                    *bit += width * part.len();
                    vectorized(
                        part.len(),
                        table,
                        part,
                        #[inline(always)]
                        |table, part| unpack(data, width, first, table, part),
                    )?;
                }
            }
        }
        Some(())
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().take(8).rev().fold(0, |word, byte| word << 8 | u64::from(*byte))
}

#[inline(always)]
fn unpack<T: Copy>(data: &[u8], width: usize, first: usize, table: &[T], out: &mut [T]) -> Option<()> {
    /// Takes `N` numbers from each load, which has 57 bits after the shift.
    #[inline(always)]
    fn by<T: Copy, const N: usize>(
        data: &[u8],
        width: usize,
        mut bit: usize,
        table: &[T],
        out: &mut [T],
    ) -> Option<()> {
        for group in out.as_chunks_mut::<N>().0 {
            let rest: &[u8] = data.get(bit / 8..)?;
            let word = rest.first_chunk().copied().map_or_else(|| little_endian(rest), u64::from_le_bytes);
            let mut numbers = word >> (bit % 8);
            for slot in group {
                *slot = *table.get((numbers & ((1 << width) - 1)) as usize)?;
                numbers >>= width;
            }
            bit += N * width;
        }
        Some(())
    }
    if first + width * out.len() > 8 * data.len() {
        return None;
    }
    let (eights, rest): (&mut [T], &mut [T]) = out.split_at_mut(out.len() / 8 * 8);
    match width {
        ..=7 => by::<T, 8>(data, width, first, table, eights),
        8..=14 => by::<T, 4>(data, width, first, table, eights),
        _ => by::<T, 1>(data, width, first, table, eights),
    }?;
    by::<T, 1>(data, width, first + width * eights.len(), table, rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{vec, vec::Vec};

    #[test]
    fn every_width_unpacks_from_any_offset() {
        let table: Vec<u32> = (0..1 << 17).collect();
        for width in 0..=17 {
            let numbers: Vec<u32> =
                (0..104_u32).map(|n| n.wrapping_mul(0x9e37_79b9).unbounded_shr(32 - width)).collect();
            let bits: Vec<u8> = numbers.iter().flat_map(|n| (0..width).map(move |bit| (n >> bit & 1) as u8)).collect();
            let bytes = bits.chunks(8).map(|eight| eight.iter().rev().fold(0, |byte, bit| byte << 1 | bit));
            let data: Bytes = [13 << 1 | 1].into_iter().chain(bytes).collect();
            for split in [0, 3, 50] {
                let (mut hybrid, mut out) = (Hybrid::new(data.clone(), width as u8).unwrap(), vec![0; 104]);
                hybrid.look_up(&table, &mut out[..split]).and(hybrid.look_up(&table, &mut out[split..])).unwrap();
                assert_eq!(out, numbers);
                assert_eq!(hybrid.look_up(&table, &mut [0]), None);
            }
        }
    }
}
