//! Turns a key of any type into an integer or into bytes that order as it does.

use super::evaluate::{Evaluated, Evaluation};
use super::lanes::{LaneItem, Lanes, ScalarType};
use super::program::{Operand, Program};
use crate::kernels::buffer;
use crate::kernels::order::{Natural, Order};
use crate::kernels::sort::{Permutation, sort_keys, sort_words};
use alloc::{vec, vec::Vec};

/// One number, boolean or text of a key.
struct KeyPart {
    register: usize,
    /// The register that says where it has a value. Elsewhere, all rows tie on it.
    present: Option<usize>,
    is_descending: bool,
    /// `None` for text.
    bits: Option<u32>,
}

pub struct KeyLayout(Vec<KeyPart>);

/// The narrowest form that holds a key.
#[derive(Clone, Copy)]
pub enum KeyWidth {
    Word,
    TwoWords,
    Bytes,
}

/// Calls `write` with each row's number as a word, or with two in turn for a number of 128 bits.
#[inline]
fn each_word<T>(lanes: &Lanes<'_>, out: &mut [T], write: impl Fn(&mut T, usize, u64)) {
    macro_rules! each {
        ($($variant:ident)*) => {
            match lanes {
                $(Lanes::$variant(values) => (out.iter_mut().zip(&**values).enumerate())
                    .for_each(|(row, (slot, value))| write(slot, row, Natural::word(value))),)*
                Lanes::I128(_) | Lanes::U128(_) | Lanes::Text(_) => {
                    for (row, slot) in out.iter_mut().enumerate() {
                        let wide = match lanes {
                            Lanes::I128(values) => (values[row] ^ i128::MIN).cast_unsigned(),
                            other => u128::of(other)[row],
                        };
                        write(slot, row, (wide >> 64) as u64);
                        write(slot, row, wide as u64);
                    }
                }
            }
        };
    }
    each!(Bool I8 I16 I32 I64 Isize U8 U16 U32 U64 Usize F32 F64);
}

impl KeyPart {
    /// The bits of each of its words.
    fn width(&self) -> u32 {
        self.bits.unwrap_or(0).min(64)
    }

    #[inline]
    fn words<T>(&self, registers: &[Lanes<'_>], out: &mut [T], write: impl Fn(&mut T, u64)) {
        let flip = if self.is_descending { u64::MAX >> (64 - self.width()) } else { 0 };
        match self.present.map(|present| bool::of(&registers[present])) {
            None => each_word(&registers[self.register], out, |slot, _, word| write(slot, word ^ flip)),
            Some(present) => each_word(&registers[self.register], out, |slot, row, word| {
                write(slot, (word ^ flip) * u64::from(present[row]));
            }),
        }
    }

    /// A zero becomes 0, 255 and the end is 0, 0, so no text's code starts another's.
    fn push_text(&self, text: &str, out: &mut Vec<u8>) {
        let start = out.len();
        if text.as_bytes().contains(&0) {
            text.bytes().for_each(|byte| out.extend([byte].into_iter().chain((byte == 0).then_some(u8::MAX))));
        } else {
            out.extend_from_slice(text.as_bytes());
        }
        out.extend_from_slice(&[0, 0]);
        if self.is_descending {
            out[start..].iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}

impl KeyLayout {
    pub fn new(program: &Program, is_descending: bool) -> Self {
        let (mut parts, mut pending) = (Vec::new(), vec![(&program.result, is_descending)]);
        while let Some((operand, is_descending)) = pending.pop() {
            let part = |register: usize, present| {
                let bits = match program.types[register] {
                    ScalarType::Bool => Some(1),
                    ScalarType::Char | ScalarType::Text => None,
                    number => Some(number.bits()),
                };
                KeyPart { register, present, is_descending, bits }
            };
            match operand {
                Operand::Single(value) => parts.push(part(*value, None)),
                Operand::Optional { present, value } => {
                    parts.extend([part(*present, None), part(*value, Some(*present))])
                }
                Operand::Tuple(members) => pending.extend(members.iter().rev().map(|member| (member, is_descending))),
                Operand::Reverse(inner) => pending.push((inner, !is_descending)),
            }
        }
        Self(parts)
    }

    pub fn width(&self) -> KeyWidth {
        match self.0.iter().map(|part| part.bits).sum() {
            Some(..=64_u32) => KeyWidth::Word,
            Some(..=128) => KeyWidth::TwoWords,
            _ => KeyWidth::Bytes,
        }
    }

    pub fn words(&self, evaluation: &Evaluation<'_, '_>) -> Evaluated<Vec<u64>> {
        evaluation.fill(1, |registers, keys: &mut [u64]| {
            for (at, part) in self.0.iter().enumerate() {
                let width = part.width();
                match at {
                    0 => part.words(registers, keys, |key, word| *key = word),
                    _ => part.words(registers, keys, |key, word| *key = *key << width | word),
                }
            }
        })
    }

    pub fn two_words(&self, evaluation: &Evaluation<'_, '_>) -> Evaluated<Vec<u128>> {
        evaluation.fill(1, |registers, keys: &mut [u128]| {
            for part in &self.0 {
                let width = part.width();
                part.words(registers, keys, |key, word| *key = *key << width | u128::from(word));
            }
        })
    }

    /// For each piece of the rows, its keys end to end, and where each ends.
    pub fn bytes(&self, evaluation: &Evaluation<'_, '_>) -> Evaluated<Vec<(Vec<u8>, Vec<usize>)>> {
        // Text is guessed to be as long as a large number.
        let guess: usize = self.0.iter().map(|part| part.bits.unwrap_or(128).div_ceil(8) as usize).sum();
        let start = |rows| (buffer::with_capacity(guess * rows), buffer::with_capacity(rows));
        evaluation.fold(start, |(bytes, ends): &mut (Vec<u8>, Vec<usize>), registers, block| {
            let numbers = |part: &KeyPart| {
                let mut numbers = vec![0_u128; if part.bits.is_some() { block.len() } else { 0 }];
                if part.bits.is_some() {
                    part.words(registers, &mut numbers, |number, word| *number = *number << 64 | u128::from(word));
                }
                numbers
            };
            let numbers: Vec<_> = self.0.iter().map(numbers).collect();
            for row in 0..block.len() {
                for (part, numbers) in self.0.iter().zip(&numbers) {
                    match part.bits {
                        Some(64) => bytes.extend_from_slice(&(numbers[row] as u64).to_be_bytes()),
                        Some(bits) => {
                            bytes.extend_from_slice(&numbers[row].to_be_bytes()[16 - bits.div_ceil(8) as usize..])
                        }
                        None if part.present.is_some_and(|present| !bool::of(&registers[present])[row]) => {}
                        None => part.push_text(registers[part.register].text()[row], bytes),
                    }
                }
                ends.push(bytes.len());
            }
        })
    }

    pub fn sort(&self, evaluation: &Evaluation<'_, '_>) -> Evaluated<Permutation> {
        Ok(match self.width() {
            KeyWidth::Word => sort_words(self.words(evaluation)?, evaluation.threads),
            KeyWidth::TwoWords => sort_keys::<Natural, u128>(&self.two_words(evaluation)?, evaluation.threads),
            KeyWidth::Bytes => {
                let (bytes, ends): (Vec<_>, Vec<_>) = self.bytes(evaluation)?.into_iter().unzip();
                let mut keys = buffer::with_capacity(evaluation.rows.len());
                bytes.iter().zip(ends).for_each(|(bytes, ends)| keys.extend(split(bytes, ends)));
                sort_keys::<Natural, &[u8]>(&keys, evaluation.threads)
            }
        })
    }
}

pub fn split(bytes: &[u8], ends: Vec<usize>) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    ends.into_iter().map(move |end| &bytes[core::mem::replace(&mut start, end)..end])
}
