//! Numbers rows by their stored keys, a column at a time, where those take few values.
//!
//! Each column gives a row one digit: a dictionary's key, or an integer's place in a small range.
//! The digits make a code, which indexes a table. So the lambda runs once for each code.

use super::bits::Bits;
use super::buffer;
use super::cast::Integers;
use super::isa::vectorized;
use super::reader::{Backing, Exposed, Reader};
use super::rows::{BlockRows, Cursor};
use super::stretches::{comes_in_stretches, stretches};
use alloc::{vec, vec::Vec};

/// With fewer rows than this, planning costs more than it saves.
pub const WORTH_CODING: usize = 2048;
/// Rows that are coded at a time, in the first cache.
const BLOCK: usize = 1024;
/// With more codes than this, the table misses the cache as a hash table would.
const MOST_CODES: usize = 1 << 20;
const MOST_SAMPLED: usize = 1024;
/// The number of a code that has not come yet.
const UNKNOWN: u32 = u32::MAX;

/// Runs an expression on the slice inside [`Integers`], whichever it is.
macro_rules! with_integers {
    ($integers:expr, $name:ident => $body:expr) => {
        match $integers {
            Integers::One($name) => $body,
            Integers::Two($name) => $body,
            Integers::Four($name) => $body,
            Integers::Eight($name) => $body,
        }
    };
}

/// The digit of a value is its distance from `least`. That of any value out of range is `count`,
/// and that of a null is one more.
struct KeyDigit<'a> {
    column: Exposed<'a>,
    values: Integers<'a>,
    least: u64,
    count: u32,
}

pub struct Coder<'a> {
    digits: Vec<KeyDigit<'a>>,
    codes: usize,
}

impl<'a> Coder<'a> {
    /// `None` unless so many rows have far fewer codes.
    pub fn plan(columns: Vec<Exposed<'a>>, rows: usize) -> Option<Self> {
        let digits: Vec<_> = columns.into_iter().map(|column| KeyDigit::plan(column, rows)).collect::<Option<_>>()?;
        let codes = digits.iter().try_fold(1_usize, |codes, digit| codes.checked_mul(digit.radix() as usize))?;
        (codes <= MOST_CODES.min(rows / 2)).then_some(Self { digits, codes })
    }

    /// Appends a number for each of the next `len` rows. It asks `find` about the first row of each
    /// code, and about each row that is out of range.
    pub fn number(&self, cursor: &mut Cursor<'_>, len: usize, out: &mut Vec<u32>, find: &mut dyn FnMut(usize) -> u32) {
        let mut known: Vec<u32> = vec![UNKNOWN; self.codes.next_power_of_two()];
        let (mut codes, mut digits, mut rows) = ([0; BLOCK], [0; BLOCK], [0; BLOCK]);
        for len in (0..len).step_by(BLOCK).map(|done| BLOCK.min(len - done)) {
            let (codes, digits, block) = (&mut codes[..len], &mut digits[..len], cursor.block(&mut rows[..len]));
            for (at, digit) in self.digits.iter().enumerate() {
                digit.read(block, if at == 0 { codes } else { digits });
                if at > 0 {
                    append(codes, digits, digit.radix());
                }
            }
            if self.digits.is_empty() {
                codes.fill(0);
            }
            self.translate(codes, &mut known, out, &mut |at| find(block.row(at)));
        }
    }

    /// Appends the number of each code. `find` takes a position among them.
    fn translate(&self, codes: &[u32], known: &mut [u32], out: &mut Vec<u32>, find: &mut dyn FnMut(usize) -> u32) {
        let first = out.len();
        let mut learn = |at: usize, entry: &mut u32| {
            let number = find(at);
            if self.is_in_range(codes[at]) {
                *entry = number;
            }
            number
        };
        if comes_in_stretches(codes) {
            for (code, len) in stretches(codes) {
                let (entry, end) = (&mut known[code as usize], out.len() + len);
                while *entry == UNKNOWN && out.len() < end {
                    out.push(learn(out.len() - first, entry));
                }
                out.resize(end, *entry);
            }
            return;
        }
        look_up(codes, known, out);
        if out[first..].contains(&UNKNOWN) {
            for (at, number) in out[first..].iter_mut().enumerate().filter(|(_, number)| **number == UNKNOWN) {
                let entry = &mut known[codes[at] as usize];
                *number = if *entry == UNKNOWN { learn(at, entry) } else { *entry };
            }
        }
    }

    fn is_in_range(&self, mut code: u32) -> bool {
        self.digits.iter().rev().all(|digit| {
            let last = code % digit.radix();
            code /= digit.radix();
            last != digit.count
        })
    }
}

fn append(codes: &mut [u32], digits: &[u32], radix: u32) {
    vectorized(
        codes.len(),
        codes,
        digits,
        #[inline(always)]
        |codes, digits| codes.iter_mut().zip(digits).for_each(|(code, digit)| *code = *code * radix + digit),
    );
}

/// The length of `known` is a power of two, so a mask spares the check of each code.
#[inline(never)]
fn look_up(codes: &[u32], known: &[u32], out: &mut Vec<u32>) {
    let Some(mask) = known.len().checked_sub(1) else { return };
    for (number, code) in buffer::grow(out, codes.len()).iter_mut().zip(codes) {
        *number = known[..=mask][*code as usize & mask];
    }
}

impl<'a> KeyDigit<'a> {
    fn plan(column: Exposed<'a>, rows: usize) -> Option<Self> {
        let (values, (least, count)) = match &column.stored {
            Backing::Keys { keys, count, .. } => (Integers::Four(keys), (0, *count as u64)),
            Backing::Slice(slice) => {
                let values = slice.integers()?;
                (values, with_integers!(values, values => likely_range(values, column.valid, rows))?)
            }
            Backing::Views(_) => return None,
        };
        (count <= MOST_CODES as u64).then_some(Self { column, values, least, count: count as u32 })
    }

    fn radix(&self) -> u32 {
        self.count + 1 + u32::from(self.column.valid.is_some())
    }

    fn read(&self, block: BlockRows<'_>, digits: &mut [u32]) {
        let mut below: [usize; BLOCK];
        let mut block = block;
        if !self.column.through.is_empty() {
            below = core::array::from_fn(|at| if at < digits.len() { block.row(at) } else { 0 });
            self.column.through.iter().rev().for_each(|rows| rows.look_up(&mut below[..digits.len()]));
            block = BlockRows::Scattered(&below[..digits.len()]);
        }
        with_integers!(self.values, values => self.place(values, block, digits));
        let (Some(valid), null) = (self.column.valid, self.count + 1) else { return };
        match block {
            BlockRows::Consecutive(first) => valid.mark_clear(first, digits, null),
            BlockRows::Scattered(rows) => {
                for (digit, row) in digits.iter_mut().zip(rows) {
                    *digit = core::hint::select_unpredictable(valid.read(*row), *digit, null);
                }
            }
        }
    }

    fn place<T: Copy + Into<u64>>(&self, values: &[T], block: BlockRows<'_>, digits: &mut [u32]) {
        let (least, count, mask) = (self.least, u64::from(self.count), u64::MAX >> (64 - 8 * size_of::<T>()));
        // Narrow values stay in narrow lanes.
        let digit = move |value: T| match size_of::<T>() {
            ..=4 => ((value.into() as u32).wrapping_sub(least as u32) & mask as u32).min(count as u32),
            _ => value.into().wrapping_sub(least).min(count) as u32,
        };
        match block {
            BlockRows::Consecutive(first) => vectorized(
                digits.len(),
                digits,
                &values[first..],
                #[inline(always)]
                move |digits, values| digits.iter_mut().zip(values).for_each(|(slot, value)| *slot = digit(*value)),
            ),
            BlockRows::Scattered(rows) => {
                digits.iter_mut().zip(rows).for_each(|(slot, row)| *slot = digit(values[*row]))
            }
        }
    }
}

/// The first and the count of some values that take in a sample of the column, with a margin. They
/// may wrap around, so the sign does not matter.
fn likely_range<T: Copy + Into<u64>>(values: &[T], valid: Option<Bits<'_>>, rows: usize) -> Option<(u64, u64)> {
    let (step, unused) = (values.len().div_ceil(MOST_SAMPLED.min(rows / 64)), 64 - 8 * size_of::<T>());
    // The uneven steps keep the sample from following a period of the data.
    let places = (0..values.len()).step_by(step.max(1)).map(|row| row + (row.wrapping_mul(0x9e37_79b9) >> 8) % step);
    let is_present = |row: &usize| *row < values.len() && valid.is_none_or(|valid| valid.read(*row));
    let mut sample = places.filter(is_present).map(|row| values[row].into());
    let first = sample.next()?;
    let distances = sample.map(|value| (value.wrapping_sub(first) << unused).cast_signed() >> unused);
    let (below, above) = distances.fold((0, 0), |(below, above), far| (far.min(below), far.max(above)));
    let margin = above.abs_diff(below) / 8 + 2;
    Some((first.wrapping_add_signed(below).wrapping_sub(margin), above.abs_diff(below).checked_add(2 * margin + 1)?))
}
