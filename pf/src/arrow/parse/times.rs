//! Dates, times and durations from text.

use super::{Conventions, Refusal};
use crate::arrow::time::SECOND;
use alloc::format;
use chrono::format::{Parsed, StrftimeItems};
use chrono::{DateTime, FixedOffset, Month, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

const NAME_THE_FORMAT: &str = "correct it, or give its spelling, as in `#[pf(format = \"%d/%m/%y %H:%M\")]`";

/// A date, with the time and the offset that its text had.
pub struct Moment {
    local: NaiveDateTime,
    offset: Option<FixedOffset>,
}

impl Moment {
    pub fn date(self) -> Result<NaiveDate, Refusal> {
        match self.local.time() == NaiveTime::MIN {
            true => Ok(self.local.date()),
            false => Err("it is not at midnight, so declare the field as `NaiveDateTime`".into()),
        }
    }

    pub fn naive(self) -> Result<NaiveDateTime, Refusal> {
        self.offset.map_or(Ok(self.local), |_| Err("it has a zone, so declare the field as `DateTime<Utc>`".into()))
    }

    pub fn zoned(self) -> Result<DateTime<FixedOffset>, Refusal> {
        let offset = self.offset.ok_or("it has no zone, so declare the field as `NaiveDateTime`")?;
        self.local.and_local_timezone(offset).single().ok_or("it is out of range".into())
    }

    /// The steps of so many nanoseconds since 1970.
    pub fn count(self, step: i128) -> Result<i64, Refusal> {
        let seconds =
            self.local.and_utc().timestamp() - i64::from(self.offset.map_or(0, |offset| offset.local_minus_utc()));
        let nanoseconds = SECOND * i128::from(seconds) + i128::from(self.local.nanosecond());
        let count = i64::try_from(nanoseconds / step).ok().filter(|_| nanoseconds % step == 0);
        count.filter(|_| i128::from(self.local.nanosecond()) < SECOND).ok_or("its unit cannot hold it".into())
    }
}

fn formatted<T>(text: &str, format: &str, read: impl Fn(&mut Parsed) -> chrono::ParseResult<T>) -> Result<T, Refusal> {
    let mut parsed = Parsed::new();
    chrono::format::parse(&mut parsed, text, StrftimeItems::new(format))
        .and_then(|()| read(&mut parsed))
        .map_err(|cause| format!("it does not fit `#[pf(format = {format:?})]`: {cause}").into())
}

pub fn moment(text: &str, format: Option<&str>, conventions: &Conventions) -> Result<Moment, Refusal> {
    if let Some(format) = format {
        return formatted(text, format, |parsed| {
            // What the format leaves out is at its start.
            if parsed.timestamp().is_none() {
                if parsed.month().is_some() && parsed.day().is_none() {
                    parsed.set_day(1)?;
                }
                if parsed.hour_mod_12().is_none() {
                    parsed.set_hour(0)?;
                }
                if parsed.minute().is_none() {
                    parsed.set_minute(0)?;
                }
            }
            let seconds = parsed.offset().or(parsed.timestamp().map(|_| 0));
            let local = parsed.to_naive_datetime_with_offset(seconds.unwrap_or(0))?;
            Ok(Moment { local, offset: seconds.and_then(FixedOffset::east_opt) })
        });
    }
    let mut rest = Rest(text);
    let date = rest.date(conventions.day_first)?;
    let mut time_and_offset = || -> Option<(NaiveTime, Option<FixedOffset>)> {
        if rest.0.is_empty() {
            return Some((NaiveTime::MIN, None));
        }
        rest.skip(&['T', 't', ' ', ',']).then_some(())?;
        let time = rest.time()?;
        let offset = if rest.0.is_empty() { None } else { Some(rest.offset()?) };
        rest.0.is_empty().then_some((time, offset))
    };
    let (time, offset) = time_and_offset().ok_or(NAME_THE_FORMAT)?;
    Ok(Moment { local: date.and_time(time), offset })
}

pub fn clock(text: &str, format: Option<&str>) -> Result<NaiveTime, Refusal> {
    if let Some(format) = format {
        return formatted(text, format, |parsed| parsed.to_naive_time());
    }
    let mut rest = Rest(text);
    rest.time().filter(|_| rest.0.is_empty()).ok_or(NAME_THE_FORMAT.into())
}

/// Reads `-1:30:00.5`, the same after days as in `2 days 01:30:00`, and ISO 8601 as in `PT90.5S`.
pub fn duration(text: &str) -> Result<TimeDelta, Refusal> {
    let read = || -> Option<TimeDelta> {
        let (mut rest, mut days) = (Rest(text), 0);
        if let Some((count, after)) = text.split_once(" day") {
            days = i128::from(count.parse::<i64>().ok()?);
            rest = Rest(after.trim_start_matches(['s', ',', ' ']));
        }
        let sign = rest.sign().unwrap_or(1);
        let nanoseconds = match rest.0 {
            "" if !text.is_empty() && text.contains(" day") => 0,
            iso if iso.starts_with('P') => rest.iso_duration()?,
            _ => {
                let hours = rest.number(1..=16)?;
                let minutes = rest.after(':', 2..=2).filter(|minutes| *minutes < 60)?;
                let seconds = rest.after(':', 2..=2).filter(|seconds| *seconds < 60)?;
                SECOND * (3600 * i128::from(hours) + i128::from(60 * minutes + seconds)) + i128::from(rest.fraction()?)
            }
        };
        let total = 86_400 * SECOND * days + i128::from(sign) * nanoseconds;
        TimeDelta::new(total.div_euclid(SECOND).try_into().ok()?, total.rem_euclid(SECOND) as u32)
            .filter(|_| rest.0.is_empty())
    };
    read().ok_or("write hours, minutes and seconds, as in 1:30:00".into())
}

/// The text that is still to be read.
struct Rest<'a>(&'a str);

/// One of the three parts of a date.
#[derive(Clone, Copy)]
enum DatePart {
    /// Of one or two digits.
    Short(u32),
    Year(i32),
    Month(u32),
}

impl<'a> Rest<'a> {
    fn take_while(&mut self, test: impl Fn(&u8) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.bytes().take_while(test).count());
        self.0 = rest;
        taken
    }

    /// Whether any of these letters came next.
    fn skip(&mut self, letters: &[char]) -> bool {
        !self.take_while(|letter| letters.contains(&char::from(*letter))).is_empty()
    }

    fn eat(&mut self, letter: char) -> bool {
        self.0.strip_prefix(letter).map(|rest| self.0 = rest).is_some()
    }

    fn sign(&mut self) -> Option<i32> {
        if self.eat('-') { Some(-1) } else { self.eat('+').then_some(1) }
    }

    fn number(&mut self, lengths: core::ops::RangeInclusive<usize>) -> Option<u64> {
        let digits = self.take_while(u8::is_ascii_digit);
        digits.parse().ok().filter(|_| lengths.contains(&digits.len()))
    }

    fn after(&mut self, letter: char, lengths: core::ops::RangeInclusive<usize>) -> Option<u64> {
        self.eat(letter).then(|| self.number(lengths))?
    }

    /// The nanoseconds of a fraction of a second, or zero if none comes next.
    fn fraction(&mut self) -> Option<u32> {
        if !self.eat('.') && !self.eat(',') {
            return Some(0);
        }
        let digits = self.take_while(u8::is_ascii_digit);
        let (kept, finer) = digits.split_at(digits.len().min(9));
        finer
            .bytes()
            .all(|digit| digit == b'0')
            .then_some(kept.parse::<u32>().ok()? * 10_u32.pow(9 - kept.len() as u32))
    }

    fn date_part(&mut self) -> Option<DatePart> {
        let digits = self.take_while(u8::is_ascii_digit);
        match digits.len() {
            0 => Some(DatePart::Month(
                self.take_while(u8::is_ascii_alphabetic).parse::<Month>().ok()?.number_from_month(),
            )),
            1 | 2 => digits.parse().ok().map(DatePart::Short),
            4..=6 => digits.parse().ok().map(DatePart::Year),
            _ => None,
        }
    }

    fn date(&mut self, day_first: Option<bool>) -> Result<NaiveDate, Refusal> {
        use DatePart::{Month, Short, Year};
        const MARKS: &[char] = &['-', '/', '.', ' ', ','];
        let real = |date: Option<NaiveDate>| date.ok_or(Refusal::from("there is no such day"));
        if self.0.bytes().take_while(u8::is_ascii_digit).count() == 8 {
            let digits = self.number(8..=8).unwrap_or(0) as u32;
            let date = NaiveDate::from_ymd_opt((digits / 10_000).cast_signed(), digits / 100 % 100, digits % 100);
            // With any other century, the year may as well come last.
            return date.filter(|_| (1400..2200).contains(&(digits / 10_000))).ok_or(NAME_THE_FORMAT.into());
        }
        let sign = self.sign();
        let mut parts = || -> Option<(bool, [DatePart; 3])> {
            let first = self.date_part()?;
            let has_dots = self.0.starts_with('.');
            let second = self.skip(MARKS).then(|| self.date_part())??;
            Some((has_dots, [first, second, self.skip(MARKS).then(|| self.date_part())??]))
        };
        match parts().ok_or(NAME_THE_FORMAT)? {
            (_, [Year(year), Short(month) | Month(month), Short(day)]) => {
                real(NaiveDate::from_ymd_opt(sign.unwrap_or(1) * year, month, day))
            }
            _ if sign.is_some() => Err(NAME_THE_FORMAT.into()),
            (_, [Short(day), Month(month), Year(year)] | [Month(month), Short(day), Year(year)]) => {
                real(NaiveDate::from_ymd_opt(year, month, day))
            }
            (has_dots, [Short(first), Short(second), Year(year)]) => {
                let (one, other) =
                    (NaiveDate::from_ymd_opt(year, second, first), NaiveDate::from_ymd_opt(year, first, second));
                // Where dates have dots, the day comes first.
                match (day_first.or(has_dots.then_some(true)), one, other) {
                    (Some(day_first), ..) => real(if day_first { one } else { other }),
                    (None, Some(one), Some(other)) if one != other => {
                        let fixes = "add `#[pf(format = \"%d/%m/%Y\")]` or the like, or set `Options::day_first`";
                        Err(format!("it could be {one} or {other}, so {fixes}").into())
                    }
                    (None, ..) => real(one.or(other)),
                }
            }
            _ => Err(NAME_THE_FORMAT.into()),
        }
    }

    fn time(&mut self) -> Option<NaiveTime> {
        let (mut hour, minute) = (self.number(1..=2)?, self.after(':', 2..=2)?);
        let (second, nanoseconds) =
            if self.0.starts_with(':') { (self.after(':', 2..=2)?, self.fraction()?) } else { (0, 0) };
        self.0 = self.0.trim_start();
        let half =
            ["am", "pm"].iter().position(|half| self.0.get(..2).is_some_and(|next| next.eq_ignore_ascii_case(half)));
        if let Some(half) = half {
            hour = (1..=12).contains(&hour).then_some(hour % 12 + 12 * half as u64)?;
            self.0 = self.0[2..].trim_start();
        }
        NaiveTime::from_hms_nano_opt(hour as u32, minute as u32, second as u32, nanoseconds)
    }

    fn offset(&mut self) -> Option<FixedOffset> {
        let name = self.take_while(u8::is_ascii_alphabetic);
        ["", "Z", "UTC", "GMT"].iter().any(|known| known.eq_ignore_ascii_case(name)).then_some(())?;
        let Some(sign) = self.sign() else { return FixedOffset::east_opt(0).filter(|_| !name.is_empty()) };
        let (hours, minutes) = match self.0.bytes().take_while(u8::is_ascii_digit).count() {
            4 => self.number(4..=4).map(|digits| (digits / 100, digits % 100))?,
            _ => (self.number(1..=2)?, if self.0.is_empty() { 0 } else { self.after(':', 2..=2)? }),
        };
        FixedOffset::east_opt(sign * (3600 * hours + 60 * minutes) as i32).filter(|_| minutes < 60)
    }

    fn iso_duration(&mut self) -> Option<i128> {
        let (mut total, mut is_in_time) = (None, false);
        self.eat('P');
        while !self.0.is_empty() {
            is_in_time |= self.eat('T');
            let nanoseconds = SECOND * i128::from(self.number(1..=18)?) + i128::from(self.fraction()?);
            let units = [('D', false, 86_400), ('H', true, 3600), ('M', true, 60), ('S', true, 1)];
            let (.., seconds) = units.into_iter().find(|unit| unit.1 == is_in_time && self.eat(unit.0))?;
            total = Some(total.unwrap_or(0_i128).checked_add(seconds * nanoseconds)?);
        }
        total
    }
}
