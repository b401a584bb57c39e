//! Converts the cells that are spelt in the plainest way, which are nearly all, in one short loop.

use crate::arrow::Error;
use crate::scan::views::TextViews;
use alloc::{sync::Arc, vec, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, PrimitiveArray};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer};
use core::ops::Range;

/// The start and the end of a cell in its block.
pub type CellRange = [u32; 2];

/// Converts the cells at these positions, however they are spelt.
pub type Others<'o> = &'o dyn Fn(&[usize]) -> Result<ArrayRef, Error>;

/// `read` gives `None` for a cell that it leaves to `others`.
#[inline]
pub fn numbers<A: ArrowPrimitiveType>(
    (text, extents): (&str, &[CellRange]),
    read: impl Fn(&str, Range<usize>) -> Option<A::Native>,
    others: Others<'_>,
) -> Result<ArrayRef, Error> {
    let (mut values, mut left) = (vec![A::Native::default(); extents.len()], Vec::new());
    for (row, (slot, [from, to])) in values.iter_mut().zip(extents).enumerate() {
        match read(text, *from as usize..*to as usize) {
            Some(value) => *slot = value,
            None => left.push(row),
        }
    }
    let nulls = finish(values.len(), &left, others, &mut |array| {
        left.iter().zip(array.as_primitive::<A>().values()).for_each(|(row, value)| values[*row] = *value);
    })?;
    Ok(Arc::new(PrimitiveArray::<A>::new(values.into(), nulls)))
}

/// As [`numbers`].
#[inline]
pub fn texts<'t>(
    cells: impl ExactSizeIterator<Item = &'t str>,
    read: impl Fn(&'t str) -> Option<&'t str>,
    others: Others<'_>,
) -> Result<ArrayRef, Error> {
    let (mut views, mut left) = (TextViews::default(), Vec::new());
    views.reserve(cells.len(), cells.len() + 1);
    for (row, cell) in cells.enumerate() {
        views.push(read(cell).unwrap_or_else(|| {
            left.push(row);
            ""
        }));
    }
    let nulls = finish(views.len(), &left, others, &mut |array| {
        left.iter().zip(array.as_string_view()).for_each(|(row, text)| views.replace(*row, text.unwrap_or("")));
    })?;
    Ok(Arc::new(views.finish(nulls)))
}

/// Hands the values of the rows that were left to `patch`, and gives the nulls of all the rows.
fn finish(
    len: usize,
    left: &[usize],
    others: Others<'_>,
    patch: &mut dyn FnMut(&ArrayRef),
) -> Result<Option<NullBuffer>, Error> {
    if left.is_empty() {
        return Ok(None);
    }
    let array = others(left).map_err(|error| error.map_row(|at| left[at]))?;
    patch(&array);
    Ok(array.nulls().map(|nulls| {
        let mut valid = BooleanBufferBuilder::new(len);
        valid.append_n(len, true);
        left.iter().zip(nulls).for_each(|(row, is_valid)| valid.set_bit(*row, is_valid));
        NullBuffer::new(valid.finish())
    }))
}

/// Whether a minus comes first, and the rest.
#[inline(always)]
fn signed<'t>(text: &'t str, cell: &Range<usize>) -> (bool, &'t [u8]) {
    let cell = &text.as_bytes()[cell.clone()];
    let is_negative = cell.first() == Some(&b'-');
    (is_negative, &cell[is_negative.into()..])
}

/// The number in the last `len` bytes, from one to eight digits, with no branch on the length.
#[inline(always)]
fn last_digits(bytes: &[u8; 8], len: usize) -> Option<i64> {
    const ONES: u64 = u64::MAX / 255;
    let digits = (u64::from_le_bytes(*bytes) ^ (ONES * u64::from(b'0'))) & u64::MAX << (64 - 8 * len);
    // Each step joins neighbours: into pairs, fours and all eight.
    let pairs = (digits.wrapping_mul(10).wrapping_add(digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100).wrapping_add(pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let are_digits = (digits | digits.wrapping_add(6 * ONES)) & (0xf0 * ONES) == 0;
    are_digits.then_some((fours & 0xffff) as i64 * 10_000 + (fours >> 32) as i64)
}

/// Up to 18 digits, perhaps after a minus.
#[inline(always)]
pub fn integer<T: TryFrom<i64>>(text: &str, cell: Range<usize>) -> Option<T> {
    let (is_negative, digits) = signed(text, &cell);
    let digit = |number: i64, byte: &u8| byte.is_ascii_digit().then(|| 10 * number + i64::from(byte & 15));
    let number = match (digits.len(), text.as_bytes()[..cell.end].last_chunk()) {
        (len @ 1..=8, Some(bytes)) => last_digits(bytes, len)?,
        (1..=18, _) => digits.iter().try_fold(0, digit)?,
        _ => return None,
    };
    T::try_from(if is_negative { -number } else { number }).ok()
}

/// A number that starts and ends with a digit, and has a decimal point or none.
#[inline(always)]
pub fn float(text: &str, cell: Range<usize>) -> Option<f64> {
    const POWERS: [f64; 15] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let (is_negative, digits) = signed(text, &cell);
    if !(digits.first()?.is_ascii_digit() && digits.last()?.is_ascii_digit()) {
        return None;
    }
    let (mut number, mut point) = (0_u64, None);
    let is_short = digits.len() <= POWERS.len()
        && digits.iter().enumerate().all(|(at, byte)| {
            if byte.is_ascii_digit() {
                number = 10 * number + u64::from(byte & 15);
                return true;
            }
            *byte == b'.' && point.replace(at).is_none()
        });
    if !is_short {
        return text[cell].parse::<f64>().ok().filter(|number| number.is_finite());
    }
    // Both are exact as floats, so their quotient is the nearest float to the text.
    let magnitude = number as i64 as f64 / POWERS[point.map_or(0, |at| digits.len() - 1 - at)];
    Some(if is_negative { -magnitude } else { magnitude })
}

#[cfg(test)]
mod tests {
    use alloc::format;

    fn float(cell: &str) -> Option<f64> {
        super::float(cell, 0..cell.len())
    }

    fn integer<T: TryFrom<i64>>(cell: &str) -> Option<T> {
        super::integer(&format!("9,é,7654,{cell}"), 10..10 + cell.len())
    }

    #[test]
    fn numbers_read_as_std_reads_them_or_are_left() {
        for n in (0..20_000_u64).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (n % 64)) {
            let (digits, sign) = (format!("{n}"), ["", "-"][n as usize % 2]);
            let (whole, fraction) = digits.split_at(1 + n as usize / 2 % digits.len());
            let text = format!("{sign}{whole}.{fraction}0");
            assert_eq!(float(&text).map(f64::to_bits), text.parse().ok().map(f64::to_bits), "{text}");
            let text = format!("{sign}{digits}");
            assert_eq!(integer::<i64>(&text), text.parse().ok().filter(|_| digits.len() <= 18), "{text}");
        }
        for odd in ["", "-", "1.2.3", "1,5", " 1", "1e999", "NaN", "1-1", "1:", "/1", "1é", "\"1\""] {
            assert_eq!((float(odd), integer::<i64>(odd)), (None, None), "{odd}");
        }
    }
}
