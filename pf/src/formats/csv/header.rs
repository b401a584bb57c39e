//! Finds a file's separator and header from the record's names, and its habits from the first rows.

use super::blocks::HEAD_LINES;
use super::options::{Options, SEPARATORS, can_separate};
use super::split::{Dialect, line_breaks, malformed, unescape};
use crate::arrow::leaf::{Leaf, suggestion};
use crate::arrow::parse::{self, Conventions, Syntax, mark_shown, syntax};
use crate::arrow::{Error, ErrorKind};
use alloc::{format, string::String, vec, vec::Vec};
use core::ops::ControlFlow;
use std::collections::HashMap;

/// How one file holds a record.
pub struct CsvHeader {
    pub dialect: Dialect,
    /// The header's own line, and the count of lines before the first row.
    pub line: usize,
    pub lines: usize,
    pub width: usize,
    /// For each leaf.
    pub columns: Vec<Option<usize>>,
    pub conventions: Conventions,
    /// Whether the file has numbers in quotes, and nothing without. Quotes then do not tell `""` from `None`.
    pub quotes_all: bool,
}

/// A row that may be the header.
struct Candidate<'h> {
    dialect: Dialect,
    cells: Vec<&'h str>,
    start: usize,
    end: usize,
}

impl<'h> Candidate<'h> {
    fn at(head: &'h str, start: usize, dialect: Dialect) -> Result<Self, Error> {
        let (rest, line) = (&head[start..], 1 + line_breaks(&head.as_bytes()[..start]));
        let cut = dialect.first_row(rest.as_bytes(), line)?;
        if cut.unclosed.is_some() {
            return Err(malformed(
                line,
                "a quote in the header is never closed; close it, or set `Options::ignore_quotes`",
            ));
        }
        let text = if cut.len == 0 { rest } else { &rest[..cut.len] };
        let cells = dialect.split(text.as_bytes(), cut.has_strays, |row| {
            ControlFlow::Break((0..row.width()).map(|column| &text[row.cell(column)]).collect())
        });
        Ok(Self { dialect, cells: cells.unwrap_or_default(), start, end: start + text.len() })
    }

    fn names(&self) -> Vec<String> {
        let name = |cell: &&str| match self.dialect.bare(cell) {
            (inner, true) => unescape(inner),
            (name, false) => name.into(),
        };
        self.cells.iter().map(name).collect()
    }

    fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| self.dialect.bare(cell).0.is_empty())
    }

    /// Whether the next row that holds anything is as wide, as it is not below a title.
    fn fits_next(&self, head: &'h str) -> bool {
        let mut start = self.end;
        for _ in 0..HEAD_LINES {
            match Self::at(head, start, self.dialect) {
                Ok(next) if next.is_blank() => start = next.end,
                Ok(next) => return next.cells.len() == self.cells.len(),
                Err(_) => return false,
            }
        }
        true
    }
}

/// A name without its case, spaces, dashes and underscores.
fn loosely(name: &str) -> String {
    name.chars()
        .filter(|letter| !letter.is_whitespace() && !"-_".contains(*letter))
        .flat_map(char::to_lowercase)
        .collect()
}

/// For each leaf, the columns that have its name: exactly, or else loosely.
fn matches(wanted: &[String], names: &[String]) -> Vec<Vec<usize>> {
    let mut similar: HashMap<String, Vec<usize>> = HashMap::new();
    names.iter().enumerate().for_each(|(column, name)| similar.entry(loosely(name)).or_default().push(column));
    let columns = |leaf: &String| {
        let similar = similar.get(&loosely(leaf)).map_or(&[][..], Vec::as_slice).iter().copied();
        let exact: Vec<usize> = similar.clone().filter(|column| names[*column] == *leaf).collect();
        // A column that another field names exactly is that field's.
        if exact.is_empty() { similar.filter(|column| !wanted.contains(&names[*column])).collect() } else { exact }
    };
    wanted.iter().map(columns).collect()
}

/// The separator that a first line such as `sep=;` tells Excel.
fn declared_separator(head: &str) -> Option<u8> {
    match head.lines().next()?.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if can_separate(*separator) => Some(*separator),
        _ => None,
    }
}

/// The first row with the most of the record's names, under the separator that gives it the most cells.
fn search<'h>(head: &'h str, wanted: &[String], options: &Options) -> Result<Candidate<'h>, Error> {
    let declared = declared_separator(head);
    let separators = options.separator.or(declared).map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
    let starts = head.split_inclusive('\n').scan(0, |next, line| Some(core::mem::replace(next, *next + line.len())));
    let mut best: Option<((usize, bool), Candidate<'h>)> = None;
    let mut fault = None;
    for start in starts.skip(declared.is_some().into()).take(HEAD_LINES) {
        let mut on_line = Vec::new();
        for &separator in separators.iter().rev() {
            match Candidate::at(head, start, Dialect { separator, has_quotes: !options.ignores_quotes }) {
                Ok(row) if row.is_blank() => {}
                Ok(row) => {
                    let found = matches(wanted, &row.names()).iter().filter(|columns| !columns.is_empty()).count();
                    on_line.push((if options.lacks_header { 0 } else { found }, row));
                }
                Err(error) if best.is_none() => fault = Some(error),
                Err(_) => {}
            }
        }
        let Some((found, row)) = on_line.into_iter().max_by_key(|(found, row)| (*found, row.cells.len())) else {
            continue;
        };
        let rank = (found, row.cells.len() > 1 && row.fits_next(head));
        if best.as_ref().is_none_or(|best| rank > best.0) {
            best = Some((rank, row));
        }
        if rank == (wanted.len(), true) || options.lacks_header {
            break;
        }
    }
    match (best, fault) {
        // No name was found, and the first row did not split. That is the likelier cause.
        (Some(((0, _), row)), Some(fault)) if row.cells.len() == 1 || row.start > 0 => Err(fault),
        (Some((_, row)), _) => Ok(row),
        (None, fault) => {
            Err(fault
                .unwrap_or_else(|| Error::new(ErrorKind::Format, "the file is empty, or starts with 100 empty lines")))
        }
    }
}

impl CsvHeader {
    /// Also gives the leaves that have no column, each with its error.
    pub fn find(head: &str, leaves: &[Leaf], options: &Options) -> Result<(Self, Vec<(usize, Error)>), Error> {
        let wanted: Vec<String> = leaves.iter().map(Leaf::name).collect();
        let row = search(head, &wanted, options)?;
        let (names, line) = (row.names(), 1 + line_breaks(&head.as_bytes()[..row.start]));
        let found = match options.lacks_header {
            true => (0..leaves.len()).map(|column| (column..names.len()).take(1).collect()).collect(),
            false => matches(&wanted, &names),
        };
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let mut lacking = Vec::new();
        for (number, (leaf, columns)) in leaves.iter().zip(&found).enumerate() {
            let missing =
                |cause: String| Error::new(ErrorKind::MissingColumn, cause).at_line(line).in_column(&wanted[number]);
            // A type that text cannot hold is refused before any row is read.
            leaf.parse(&[])?;
            match columns[..] {
                [] if options.lacks_header => {
                    lacking.push((number, missing(format!("the row has only {} cells", names.len()))))
                }
                [] => {
                    lacking.push((number, missing(format!("no such column; {}", suggestion(&names, &wanted[number])))))
                }
                [_] => {}
                [first, second, ..] => {
                    let (first, second) = (names[first], names[second]);
                    let fix =
                        if first == second { "rename one in the file" } else { "choose with `#[pf(rename = \"..\")]`" };
                    return Err(missing(format!("several columns have this name: `{first}` and `{second}`; {fix}")));
                }
            }
        }
        let rows = if options.lacks_header { row.start } else { row.end };
        let mut header = Self {
            dialect: row.dialect,
            line,
            lines: head[..rows].lines().count(),
            width: names.len(),
            columns: found.iter().map(|columns| columns.first().copied()).collect(),
            conventions: Conventions::default(),
            quotes_all: row.cells.iter().all(|cell| row.dialect.bare(cell).1),
        };
        header.learn(&head[rows..], leaves, options);
        Ok((header, lacking))
    }

    fn learn(&mut self, rows: &str, leaves: &[Leaf], options: &Options) {
        const MOST_SAMPLED: usize = 20_000;
        let is_number = |(leaf, _): &(&Leaf, &Option<usize>)| syntax(leaf) == Some(Syntax::Number);
        let numbers: Vec<usize> =
            leaves.iter().zip(&self.columns).filter(is_number).filter_map(|pair| *pair.1).collect();
        let (mut marks, mut has_number, mut sampled) = (Vec::new(), false, 0);
        // A fault in these rows is reported when they are read.
        let cut = self.dialect.whole_rows(rows.as_bytes(), 1).ok();
        let (len, has_strays) =
            cut.map_or((0, false), |cut| (cut.unclosed.map_or(rows.len(), |_| cut.len), cut.has_strays));
        self.dialect.split(&rows.as_bytes()[..len], has_strays, |row| {
            let cell = |column: usize| self.dialect.bare(&rows[row.cell(column)]);
            if row.width() == self.width {
                let marked = numbers.iter().map(|column| cell(*column).0).filter(|text| text.contains(['.', ',']));
                marks.extend(marked.filter_map(mark_shown));
                self.quotes_all = self.quotes_all && (0..row.width()).all(|column| cell(column).1);
                has_number =
                    has_number || (self.quotes_all && (0..row.width()).any(|column| parse::is_number(cell(column).0)));
            }
            sampled += row.width();
            if sampled < MOST_SAMPLED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        self.quotes_all &= has_number && !options.lacks_header;
        let shown = match (marks.contains(&b'.'), marks.contains(&b',')) {
            (true, true) => None,
            (false, true) => Some(b','),
            // Semicolons are the habit of countries that write a thousand as `1.000`.
            (false, false) if self.dialect.separator == b';' => None,
            _ => Some(b'.'),
        };
        let (decimal_mark, is_mark_certain) = (options.decimal_mark.or(shown), options.decimal_mark.is_some());
        self.conventions = Conventions { decimal_mark, is_mark_certain, day_first: options.day_first };
    }
}
