//! [`Options`]: what a file cannot say of itself.

use crate::arrow::{Error, ErrorKind};
use alloc::{format, string::String, vec::Vec};

/// The separators that are looked for, in the order of their likelihood.
pub const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// Settings for reading and writing. Most files need none.
///
/// ```
/// # use pf::prelude::*;
/// #[derive(Record)]
/// struct Sale { city: Option<String>, total: i64 }
///
/// let options = pf::csv::Options::new().missing(&["-"]).decimal_mark(b',');
/// let sales = options.scan_reader::<Sale>("city;total\n-;1.234\n".as_bytes())?;
/// assert_eq!(sales.map(pf!(($city.is_none(), $total)))?, [(true, 1234)]);
/// # Ok::<(), pf::csv::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) separator: Option<u8>,
    pub(super) missing: Vec<String>,
    pub(super) decimal_mark: Option<u8>,
    pub(super) day_first: Option<bool>,
    pub(super) encoding: Option<String>,
    pub(super) lacks_header: bool,
    pub(super) ignores_quotes: bool,
    pub(super) is_for_spreadsheets: bool,
}

impl Options {
    /// The defaults, which [`scan`](super::scan) and [`write`](super::write()) use.
    pub fn new() -> Self {
        Self::default()
    }

    /// The byte between cells. By default a comma, a semicolon, a tab or a bar is found, and a comma is written.
    pub fn separator(self, separator: u8) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// More texts that mean `None`, in every column. In a column of text, one in quotes stays text.
    pub fn missing(self, texts: &[&str]) -> Self {
        Self { missing: texts.iter().copied().map(String::from).collect(), ..self }
    }

    /// The mark before a fraction: `b'.'` or `b','`. The other then groups thousands, so it settles `1,234`.
    pub fn decimal_mark(self, mark: u8) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// Whether `03/04/2024` is read as 3 April, or else as 4 March. A field's `#[pf(format)]` overrides it.
    pub fn day_first(self, day_first: bool) -> Self {
        Self { day_first: Some(day_first), ..self }
    }

    /// The encoding to read, by its name on the web, such as `"windows-1251"` or `"shift_jis"`. By
    /// default UTF-8, UTF-16 and Windows-1252 are told apart. Files are always written as UTF-8.
    pub fn encoding(self, name: &str) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// The file has no row of names. The record's fields are its first columns, in their order.
    pub fn without_header(self) -> Self {
        Self { lacks_header: true, ..self }
    }

    /// Reads `"` as a letter like any other, as some files with tabs need.
    pub fn ignore_quotes(self) -> Self {
        Self { ignores_quotes: true, ..self }
    }

    /// Writes what Excel needs: a byte order mark, CRLF, and a space between date and time. Text
    /// that starts like a formula, such as `=1+1`, gets a `'` before it, and stays text.
    ///
    /// Reading with this option takes that `'` off again.
    pub fn for_spreadsheets(self) -> Self {
        Self { is_for_spreadsheets: true, ..self }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let cause = match (self.separator, self.decimal_mark) {
            (Some(byte), _) if !can_separate(byte) => format!("`{}` cannot be a separator", byte.escape_ascii()),
            (_, Some(mark)) if !b".,".contains(&mark) => "the decimal mark must be `b'.'` or `b','`".into(),
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Format, cause))
    }
}

pub fn can_separate(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte)
}

/// Whether a spreadsheet would run the text, or would once its leading `'`s were gone.
pub fn is_like_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}
