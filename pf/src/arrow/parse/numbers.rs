//! Numbers from text, with a decimal point or comma, and with or without grouped thousands.

use super::{Conventions, Refusal};
use crate::arrow::exact::Scaled;
use alloc::{format, string::String};
use core::str::FromStr;

const OUT_OF_RANGE: &str = "it is out of range, so declare a wider type";

#[inline]
pub fn integer<T: FromStr + TryFrom<i128>>(text: &str, conventions: &Conventions) -> Result<T, Refusal> {
    text.parse().or_else(|_| T::try_from(rare_integer(text, conventions)?).map_err(|_| OUT_OF_RANGE.into()))
}

#[cold]
fn rare_integer(text: &str, conventions: &Conventions) -> Result<i128, Refusal> {
    // pandas writes this once a column has a gap.
    if let Some(whole) = text.strip_suffix(".0").and_then(|whole| whole.parse().ok()) {
        return Ok(whole);
    }
    // In a column of integers `1.000` is as likely to be a thousand.
    let conventions =
        Conventions { decimal_mark: conventions.decimal_mark.filter(|_| conventions.is_mark_certain), ..*conventions };
    let plain = plain_spelling(text, &conventions)?;
    if plain.contains('.') && text.contains("E+") {
        return Err("a spreadsheet has rounded it, so save that column as text, or declare the field as `f64`".into());
    }
    let number = scaled(&plain).ok_or(OUT_OF_RANGE)?;
    number
        .at_scale(0)
        .ok_or(if number.scale > 0 { "it has a fraction, so declare the field as `f64`" } else { OUT_OF_RANGE }.into())
}

/// Reads a number that has its file's decimal mark, and no other.
#[inline]
fn quickly<T>(text: &str, conventions: &Conventions, read: impl Fn(&str) -> Option<T>) -> Option<T> {
    if conventions.decimal_mark? == b'.' {
        return read(text);
    }
    let mut room = [0; 48];
    let plain = room.get_mut(..text.len()).filter(|_| !text.contains('.'))?;
    plain.iter_mut().zip(text.bytes()).for_each(|(slot, byte)| *slot = if byte == b',' { b'.' } else { byte });
    read(str::from_utf8(plain).ok()?)
}

#[inline]
pub fn float<T: FromStr + Into<f64> + Copy>(text: &str, conventions: &Conventions) -> Result<T, Refusal> {
    match quickly(text, conventions, |plain| plain.parse::<T>().ok()) {
        Some(number) if number.into().is_finite() => Ok(number),
        _ => rare_float(text, conventions),
    }
}

fn rare_float<T: FromStr + Into<f64> + Copy>(text: &str, conventions: &Conventions) -> Result<T, Refusal> {
    if !text.contains(|letter| narrowed(letter).is_ascii_digit()) {
        return text.parse().map_err(|_| Refusal::default());
    }
    let number: T = plain_spelling(text, conventions)?.parse().map_err(|_| Refusal::default())?;
    if number.into().is_finite() { Ok(number) } else { Err(OUT_OF_RANGE.into()) }
}

pub fn decimal(text: &str, scale: i32, conventions: &Conventions) -> Result<i128, Refusal> {
    let number = match quickly(text, conventions, scaled) {
        Some(number) => number,
        None => scaled(&plain_spelling(text, conventions)?).ok_or(OUT_OF_RANGE)?,
    };
    match number.at_scale(scale) {
        Some(digits) if digits.unsigned_abs() < 10_u128.pow(38) => Ok(digits),
        None if number.scale > scale => Err(format!("it has {} decimal places, so declare more", number.scale).into()),
        _ => Err(OUT_OF_RANGE.into()),
    }
}

/// Reads a number as Rust spells one.
fn scaled(text: &str) -> Option<Scaled> {
    let (number, exponent) = match text.split_once(['e', 'E']) {
        Some((number, exponent)) => (number, exponent.parse::<i16>().ok()?),
        None => (text, 0),
    };
    let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
    let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let fraction = places.trim_end_matches('0');
    let sign = if number.starts_with('-') { -1 } else { 1 };
    let append = |digits: i128, letter: u8| {
        digits.checked_mul(10)?.checked_add(sign * i128::from(char::from(letter).to_digit(10)?))
    };
    let digits = whole.bytes().chain(fraction.bytes()).try_fold(0, append)?;
    let scale = i32::from(i16::try_from(fraction.len()).ok()?) - i32::from(exponent);
    (whole.len() + places.len() > 0).then_some(Scaled { digits, scale })
}

/// Whether digits are grouped in thousands, or in the Indian way, which has pairs before the last three.
fn is_grouped(digits: &str, mark: char) -> bool {
    let Some((rest, last)) = digits.rsplit_once(mark) else { return false };
    let has_groups_of = |size: usize| {
        let mut groups = rest.split(mark);
        groups.next().is_some_and(|first| (1..=size).contains(&first.len()) && !first.starts_with('0'))
            && groups.all(|group| group.len() == size)
    };
    last.len() == 3
        && (has_groups_of(3) || has_groups_of(2))
        && digits.chars().all(|letter| letter == mark || letter.is_ascii_digit())
}

/// The number as Rust spells it, if the digits have `decimal` before their fraction.
fn respelled(digits: &str, decimal: char) -> Option<String> {
    let is_digits = |text: &str| text.bytes().all(|letter| letter.is_ascii_digit());
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let group_marks = [if decimal == '.' { ',' } else { '.' }, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
    let is_whole = is_digits(whole) || group_marks.into_iter().any(|mark| is_grouped(whole, mark));
    if !is_whole || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    Some(whole.chars().filter(char::is_ascii_digit).chain(point.chars()).chain(fraction.chars()).collect())
}

/// East Asian keyboards type digits and signs in a wide form.
fn narrowed(letter: char) -> char {
    if ('！'..='～').contains(&letter) { char::from((letter as u32 - 0xfee0) as u8) } else { letter }
}

/// Accounts also show a negative number as `(5)` or as `5-`.
fn sign_apart(text: &str) -> (&'static str, &str) {
    let in_brackets = || text.strip_prefix('(')?.strip_suffix(')');
    match text.strip_prefix(['-', '−']).or_else(|| text.strip_suffix(['-', '−'])).or_else(in_brackets) {
        Some(unsigned) => ("-", unsigned),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

/// The text's readings with a decimal point, and with a decimal comma.
fn readings(text: &str) -> [Option<String>; 2] {
    let text: String = text.chars().map(narrowed).collect();
    let (sign, unsigned) = sign_apart(&text);
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let is_exponent = exponent.is_empty() || exponent[1..].parse::<i32>().is_ok();
    // A number with an exponent has no groups.
    let fits =
        |mark: char| exponent.is_empty() || digits.chars().all(|letter| letter == mark || letter.is_ascii_digit());
    ['.', ',']
        .map(|mark| Some(format!("{sign}{}{exponent}", respelled(digits, mark).filter(|_| is_exponent && fits(mark))?)))
}

/// The decimal mark that a number proves its file to have.
#[cfg(feature = "csv")]
pub fn mark_shown(text: &str) -> Option<u8> {
    match readings(text) {
        [Some(_), None] => Some(b'.'),
        [None, Some(_)] => Some(b','),
        _ => None,
    }
}

#[cfg(feature = "csv")]
pub fn is_number(text: &str) -> bool {
    readings(text).iter().any(Option::is_some)
}

fn plain_spelling(text: &str, conventions: &Conventions) -> Result<String, Refusal> {
    let [with_point, with_comma] = readings(text);
    let mark = conventions.decimal_mark;
    match (with_point, with_comma) {
        (None, None) if text.contains(['$', '€', '£', '¥', '₹', '%']) => {
            Err("a number cannot keep its currency or unit, so remove that, or declare the field as `String`".into())
        }
        (None, None) => Err(Refusal::default()),
        (Some(one), Some(other)) if one == other => Ok(one),
        (Some(plain), _) if conventions.is_mark_certain && mark == Some(b'.') => Ok(plain),
        (_, Some(plain)) if conventions.is_mark_certain && mark == Some(b',') => Ok(plain),
        _ if conventions.is_mark_certain => Err("it does not have the mark that `decimal_mark` gave".into()),
        (Some(plain), None) | (None, Some(plain)) => Ok(plain),
        (Some(plain), Some(_)) if mark == Some(b'.') && text.contains('.') => Ok(plain),
        (Some(_), Some(plain)) if mark == Some(b',') && text.contains(',') => Ok(plain),
        (Some(one), Some(other)) => {
            let options = "`Options::decimal_mark(b'.')` for the first, or `decimal_mark(b',')` for the second";
            Err(format!("it could be {one} or {other}, so set {options}").into())
        }
    }
}
