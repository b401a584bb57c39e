//! Splits text into rows and cells, with the simd-csv crate.
//!
//! That crate takes every quote to start or end quoted text. To us only a quote at the start of a
//! cell does, so that `5" disk` is text. [`Quotes`] tells the two apart, and finds where rows end.

use crate::arrow::error::quoted;
use crate::arrow::{Error, ErrorKind};
use alloc::{borrow::Cow, format, string::String, vec::Vec};
use core::ops::{ControlFlow, Range};
use memchr::{memchr, memchr_iter, memrchr};
use simd_csv::{ZeroCopyByteRecord, ZeroCopyReaderBuilder};
use std::io::Read;

pub const LONGEST_ROW: usize = 64 << 20;
pub const MOST_COLUMNS: usize = 100_000;

pub fn malformed(line: usize, cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Format, cause).at_line(line)
}

pub fn line_breaks(text: &[u8]) -> usize {
    memchr_iter(b'\n', text).count()
}

/// The rest of a line, for a message.
pub fn excerpt(text: &[u8]) -> String {
    let start = &text[..text.len().min(256)];
    quoted(String::from_utf8_lossy(start).lines().next().unwrap_or_default())
}

#[derive(Clone, Copy)]
pub struct Dialect {
    pub separator: u8,
    pub has_quotes: bool,
}

enum Quote {
    /// One that is part of its cell's text.
    Stray(usize),
    Pair(Range<usize>),
    /// One whose cell does not end in the text.
    Unclosed(usize),
    /// One whose cell goes on after the quote that closes it.
    Overrun(usize),
}

/// The quotes of a text that starts with a row.
struct Quotes<'t> {
    text: &'t [u8],
    next: usize,
    dialect: Dialect,
}

impl Iterator for Quotes<'_> {
    type Item = Quote;
    fn next(&mut self) -> Option<Quote> {
        let (text, separator) = (self.text, self.dialect.separator);
        let open = self.next + memchr(b'"', &text[self.next..])?;
        let is_padding = |byte: u8| matches!(byte, b' ' | b'\t') && byte != separator;
        let is_border = |byte: Option<&u8>| byte.is_none_or(|byte| *byte == separator || *byte == b'\n');
        self.next = open + 1;
        if !self.dialect.has_quotes || !is_border(text[..open].iter().rfind(|byte| !is_padding(**byte))) {
            return Some(Quote::Stray(open));
        }
        loop {
            let Some(length) = memchr(b'"', &text[self.next..]) else { return Some(Quote::Unclosed(open)) };
            self.next += length + 1;
            if text.get(self.next) != Some(&b'"') {
                break;
            }
            self.next += 1;
        }
        let mut after = text[self.next..].iter().skip_while(|byte| is_padding(**byte));
        let ends_cell = match after.next() {
            Some(b'\r') => after.find(|byte| **byte != b'\r').is_none_or(|byte| *byte == b'\n'),
            other => is_border(other),
        };
        Some(if ends_cell { Quote::Pair(open..self.next) } else { Quote::Overrun(open) })
    }
}

/// Some whole rows at the start of a text.
pub struct Cut {
    /// Zero if the first row does not end in the text.
    pub len: usize,
    pub has_strays: bool,
    /// Where a quote opens that is not closed.
    pub unclosed: Option<usize>,
}

impl Dialect {
    fn quotes(self, text: &[u8]) -> Quotes<'_> {
        Quotes { text, next: 0, dialect: self }
    }

    /// As many rows as end in the text, which starts on this line.
    pub fn whole_rows(self, text: &[u8], line: usize) -> Result<Cut, Error> {
        let (mut cut, mut pairs) = (Cut { len: 0, has_strays: false, unclosed: None }, Vec::new());
        for quote in self.quotes(text) {
            match quote {
                Quote::Stray(_) => cut.has_strays = true,
                Quote::Pair(pair) => pairs.push(pair),
                Quote::Unclosed(open) => {
                    cut.unclosed = Some(open);
                    break;
                }
                Quote::Overrun(open) => return Err(overrun(text, open, line)),
            }
        }
        let mut end = cut.unclosed.unwrap_or(text.len());
        for pair in pairs.into_iter().rev().chain(core::iter::once(0..0)) {
            if let Some(at) = memrchr(b'\n', &text[pair.end..end]) {
                return Ok(Cut { len: pair.end + at + 1, ..cut });
            }
            end = pair.start;
        }
        Ok(cut)
    }

    /// The first row alone. It is refused if it has too many cells.
    pub fn first_row(self, text: &[u8], line: usize) -> Result<Cut, Error> {
        let mut cut = Cut { len: 0, has_strays: false, unclosed: None };
        let (mut start, mut separators, mut quotes) = (0, 0, self.quotes(text));
        loop {
            let quote = quotes.next();
            let bare = match &quote {
                Some(Quote::Stray(at) | Quote::Unclosed(at) | Quote::Overrun(at)) => &text[start..*at],
                Some(Quote::Pair(pair)) => &text[start..pair.start],
                None => &text[start..],
            };
            let end = memchr(b'\n', bare);
            separators += memchr_iter(self.separator, &bare[..end.unwrap_or(bare.len())]).count();
            if separators >= MOST_COLUMNS {
                return Err(malformed(line, format!("the row has more than {MOST_COLUMNS} cells, which is the limit")));
            }
            match (end, quote) {
                (Some(end), _) => return Ok(Cut { len: start + end + 1, ..cut }),
                (None, None) => return Ok(cut),
                (None, Some(Quote::Unclosed(open))) => return Ok(Cut { unclosed: Some(open), ..cut }),
                (None, Some(Quote::Overrun(open))) => return Err(overrun(text, open, line)),
                (None, Some(Quote::Stray(at))) => (start, cut.has_strays) = (at + 1, true),
                (None, Some(Quote::Pair(pair))) => start = pair.end,
            }
        }
    }

    /// Visits each row of a [`Cut`]. Empty lines are no rows.
    #[inline]
    pub fn split<B>(
        self,
        text: &[u8],
        has_strays: bool,
        mut visit: impl FnMut(Row<'_>) -> ControlFlow<B>,
    ) -> Option<B> {
        let mut hidden = Cow::Borrowed(text);
        if has_strays {
            for quote in self.quotes(text) {
                if let Quote::Stray(at) = quote {
                    hidden.to_mut()[at] = b'q';
                }
            }
        }
        let mut builder = ZeroCopyReaderBuilder::with_capacity(text.len().clamp(1, 32 << 10));
        // The empty line keeps the crate from dropping a first letter that is a byte order mark.
        let mut reader =
            builder.delimiter(self.separator).has_headers(false).flexible(true).from_reader(b"\n".chain(&*hidden));
        let mut end = 0;
        while let Some(record) = reader.read_byte_record().expect("memory reads, and any width is allowed") {
            let start = end + text[end..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            end = start + record.as_slice().len();
            if let ControlFlow::Break(stop) = visit(Row { start, end, record }) {
                return Some(stop);
            }
        }
        None
    }

    /// A cell's text with no padding or outer quotes, and whether it had those quotes. Inner ones are still doubled.
    #[inline]
    pub fn bare(self, cell: &str) -> (&str, bool) {
        let is_plain = |byte: &u8| *byte > b'"';
        if cell.as_bytes().first().is_some_and(is_plain) && cell.as_bytes().last().is_some_and(is_plain) {
            return (cell, false);
        }
        let cell = cell.trim_matches([' ', '\t', '\r']);
        let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|_| self.has_quotes);
        (inner.unwrap_or(cell), inner.is_some())
    }
}

pub fn unescape(inner: &str) -> String {
    inner.replace("\"\"", "\"")
}

fn overrun(text: &[u8], open: usize, line: usize) -> Error {
    let fixes = "close the quote, double each quote inside the cell, or set `Options::ignore_quotes`";
    let cause =
        format!("the cell at {} starts with a quote, but does not end with it; {fixes}", excerpt(&text[open..]));
    malformed(line + line_breaks(&text[..open]), cause)
}

/// One row, as places in the text.
pub struct Row<'r> {
    pub start: usize,
    /// Before its line break.
    pub end: usize,
    record: ZeroCopyByteRecord<'r>,
}

impl Row<'_> {
    #[inline]
    pub fn width(&self) -> usize {
        self.record.len()
    }

    #[inline]
    pub fn cell(&self, column: usize) -> Range<usize> {
        let cell = self.record.get(column).expect("the row has this column");
        let start = self.start + (cell.as_ptr().addr() - self.record.as_slice().as_ptr().addr());
        start..start + cell.len()
    }
}
