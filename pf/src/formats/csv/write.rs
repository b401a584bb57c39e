//! Writes rows as CSV.

use super::options::{Options, SEPARATORS, is_like_formula};
use super::print::{Printer, printer};
use super::split::LONGEST_ROW;
use crate::arrow::export::Export;
use crate::arrow::parse::{Syntax, syntax};
use crate::arrow::value::Form;
use crate::arrow::{Error, ErrorKind};
use crate::scan::Writable;
use crate::scan::files::{replace, unwritable};
use alloc::{format, string::String, vec::Vec};
use flate2::{Compression, write::GzEncoder};
use std::{io::Write, path::Path};

/// Text is handed to the writer in pieces of about this size.
const PIECE: usize = 1 << 16;

impl Options {
    /// As [`pf::csv::write`](super::write()), with these options.
    pub fn write(&self, path: impl AsRef<Path>, rows: impl Writable) -> Result<(), Error> {
        let is_packed = path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        replace(path.as_ref(), |file| {
            if !is_packed {
                return self.write_to(file, rows);
            }
            let mut packer = GzEncoder::new(file, Compression::default());
            self.write_to(&mut packer, rows)?;
            packer.try_finish().map_err(unwritable)
        })
    }

    /// Writes to a stream such as `std::io::stdout()`. After an error, some rows may have been written.
    pub fn write_to(&self, mut writer: impl Write, rows: impl Writable) -> Result<(), Error> {
        self.check()?;
        let mut sheet = Sheet { options: self, writer: &mut writer, text: String::new(), rows: None };
        rows.emit(Form::Compact, &mut |export| sheet.add(&export))?;
        sheet.hand_over()?;
        writer.flush().map_err(unwritable)
    }
}

struct Sheet<'s> {
    options: &'s Options,
    writer: &'s mut dyn Write,
    text: String,
    /// How many have been written. `None` before the header.
    rows: Option<usize>,
}

impl Sheet<'_> {
    fn add(&mut self, export: &Export) -> Result<(), Error> {
        let mut columns: Vec<(String, bool, Printer)> = Vec::new();
        let first = self.rows.unwrap_or(0);
        for (leaf, array) in export.leaves.iter().zip(&export.arrays) {
            let name = leaf.name();
            let print = printer(leaf, array, self.options)
                .map_err(|error| error.map_row(|row| first + row).in_column(&name))?;
            // After a merge, a later column hides an earlier one of the same name.
            columns.retain(|earlier| earlier.0 != name);
            columns.push((name, syntax(leaf) == Some(Syntax::Text), print));
        }
        if self.rows.replace(first + export.len).is_none() {
            self.start(&columns.iter().map(|column| &*column.0).collect::<Vec<&str>>())?;
        }
        let (separator, mut cell) = (char::from(self.separator()), String::new());
        for row in 0..export.len {
            let start = self.text.len();
            for (name, is_text, print) in &columns {
                cell.clear();
                if print(row, &mut cell).map_err(|error| error.at_row(first + row).in_column(name))? {
                    self.push(&cell, *is_text, columns.len() == 1);
                }
                self.text.push(separator);
            }
            self.end_line();
            if self.text.len() - start > LONGEST_ROW {
                let cause = format!("the row is longer than {} MiB, which is the limit", LONGEST_ROW >> 20);
                return Err(Error::new(ErrorKind::InvalidValue, cause).at_row(first + row));
            } else if self.text.len() >= PIECE {
                self.hand_over()?;
            }
        }
        Ok(())
    }

    fn separator(&self) -> u8 {
        self.options.separator.unwrap_or(b',')
    }

    fn start(&mut self, names: &[&str]) -> Result<(), Error> {
        if names.is_empty() {
            return Err(Error::new(ErrorKind::MissingColumn, "a CSV file needs a column to keep its rows"));
        }
        if self.options.is_for_spreadsheets {
            self.text.push('\u{feff}');
        }
        if !self.options.lacks_header {
            for name in names {
                self.push(name, true, true);
                self.text.push(self.separator().into());
            }
            self.end_line();
        }
        Ok(())
    }

    /// With `hides_all`, it quotes every separator that a reader might try.
    fn push(&mut self, cell: &str, is_text: bool, hides_all: bool) {
        let (options, separator) = (self.options, self.separator());
        let is_guarded = is_text && options.is_for_spreadsheets && is_like_formula(cell);
        let hides_all = hides_all || options.is_for_spreadsheets || options.lacks_header;
        let is_special = |byte: u8| {
            byte == separator || matches!(byte, b'"' | b'\r' | b'\n') || (hides_all && SEPARATORS.contains(&byte))
        };
        let is_edge = |letter: char| letter.is_whitespace() || letter == '\u{feff}';
        let would_change = || {
            cell.is_empty()
                || cell.starts_with(is_edge)
                || cell.ends_with(is_edge)
                || options.missing.iter().any(|missing| missing == cell)
        };
        if is_guarded || cell.bytes().any(is_special) || (is_text && would_change()) {
            self.text.push_str(if is_guarded { "\"'" } else { "\"" });
            cell.split_inclusive('"')
                .for_each(|piece| self.text.extend([piece, if piece.ends_with('"') { "\"" } else { "" }]));
            self.text.push('"');
        } else {
            self.text.push_str(cell);
        }
    }

    /// Puts a line break in place of the last separator.
    fn end_line(&mut self) {
        self.text.pop();
        self.text.push_str(if self.options.is_for_spreadsheets { "\r\n" } else { "\n" });
    }

    fn hand_over(&mut self) -> Result<(), Error> {
        self.writer.write_all(self.text.as_bytes()).map_err(unwritable)?;
        self.text.clear();
        Ok(())
    }
}
