//! One block as a part of a scan: it finds the cells, and converts those that are asked for.

use super::blocks::Block;
use super::grid;
use super::header::CsvHeader;
use super::options::{Options, is_like_formula};
use super::plain::{self, CellRange};
use super::split::{Row, excerpt, line_breaks, malformed, unescape};
use crate::arrow::error::quoted;
use crate::arrow::leaf::Leaf;
use crate::arrow::parse::{self, Syntax, syntax};
use crate::arrow::{Error, ErrorKind};
use crate::kernels::rows::Rows;
use crate::scan::format::{FilePart, Span};
use alloc::{borrow::Cow, format, string::String, sync::Arc, vec, vec::Vec};
use arrow_array::ArrayRef;
use arrow_array::types::{Float64Type, Int32Type, Int64Type, UInt32Type, UInt64Type};
use arrow_schema::DataType;
use core::ops::ControlFlow;

/// What all the parts of one file share.
pub struct CsvBinding {
    pub header: CsvHeader,
    pub leaves: Arc<[Leaf]>,
    pub options: Options,
}

pub struct Lines {
    binding: Arc<CsvBinding>,
    /// The leaves that may be read.
    wanted: Arc<[usize]>,
    block: Block,
    text: String,
    /// Where each row starts.
    starts: Vec<u32>,
    /// For each wanted leaf, its cell in each row.
    cells: Vec<Vec<CellRange>>,
}

impl Lines {
    pub fn new(binding: Arc<CsvBinding>, wanted: Arc<[usize]>, block: Block) -> Self {
        Self { binding, wanted, block, text: String::new(), starts: Vec::new(), cells: Vec::new() }
    }

    fn line_at(&self, place: usize) -> usize {
        self.block.line + line_breaks(&self.text.as_bytes()[..place])
    }

    fn find_cells(&mut self) -> Result<(), Error> {
        let (CsvBinding { header, leaves, .. }, text) = (&*self.binding, self.text.as_bytes());
        let columns: Vec<usize> =
            self.wanted.iter().map(|leaf| header.columns[*leaf].expect("a lacking leaf is not read")).collect();
        // An empty row is a row only for a record that can be all `None`.
        let keeps_empty = leaves.iter().zip(&header.columns).all(|(leaf, column)| leaf.nullable || column.is_none());
        let is_filler = |byte: &u8| {
            matches!(byte, b' ' | b'\t' | b'\r')
                || *byte == header.dialect.separator
                || (header.quotes_all && *byte == b'"')
        };
        let is_odd = |row: &[u8]| row.starts_with(b"\r") || row.iter().all(is_filler);
        if let Some(grid) = grid::find(text, (header.dialect.separator, header.width), &columns, is_odd) {
            (self.starts, self.cells) = grid;
            return Ok(());
        }
        let room = line_breaks(text).min(text.len() / header.width) + 1;
        let (mut starts, mut cells): (Vec<u32>, Vec<Vec<CellRange>>) =
            (Vec::with_capacity(room), columns.iter().map(|_| Vec::with_capacity(room)).collect());
        // With one column, an empty row is an empty line.
        let push_empty_lines = |starts: &mut Vec<u32>, cells: &mut [Vec<CellRange>], from: usize, to: usize| {
            for at in (from..to).filter(|at| text[*at] == b'\n').skip((from > 0).into()) {
                starts.push(at as u32);
                cells.iter_mut().for_each(|cells| cells.push([0, 0]));
            }
        };
        let (has_empty_lines, mut end) = (keeps_empty && header.width == 1, 0);
        let misfit = header.dialect.split(text, self.block.has_strays, |row: Row<'_>| {
            if has_empty_lines {
                push_empty_lines(&mut starts, &mut cells, end, row.start);
                end = row.end;
            }
            let fits = row.width() == header.width;
            if !(fits && keeps_empty) && text[row.start..row.end].iter().all(is_filler) {
                return ControlFlow::Continue(());
            } else if !fits {
                return ControlFlow::Break((row.start, row.width()));
            }
            starts.push(row.start as u32);
            for (cells, column) in cells.iter_mut().zip(&columns) {
                let cell = row.cell(*column);
                cells.push([cell.start as u32, cell.end as u32]);
            }
            ControlFlow::Continue(())
        });
        if let Some((start, width)) = misfit {
            let fix = match width > header.width {
                true => "put a cell that holds the separator in quotes",
                false => "add the cells that are missing, or remove the row",
            };
            let (expected, header, found) = (header.width, header.line, excerpt(&text[start..]));
            let cause = format!("expected {expected} cells, as on line {header}, found {width} in {found}; {fix}");
            return Err(malformed(self.line_at(start), cause));
        }
        if has_empty_lines {
            push_empty_lines(&mut starts, &mut cells, end, text.len());
        }
        (self.starts, self.cells) = (starts, cells);
        Ok(())
    }

    /// A row of totals would count twice in any query that does not touch the cell which gives it away.
    fn refuse_totals(&self) -> Result<(), Error> {
        const LABELS: [&str; 8] = ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "totaal"];
        let (CsvBinding { header, leaves, .. }, Some(&start)) = (&*self.binding, self.starts.last()) else {
            return Ok(());
        };
        let last = &self.text[start as usize..];
        let cells: Option<Vec<&str>> = header.dialect.split(last.as_bytes(), self.block.has_strays, |row| {
            ControlFlow::Break((0..row.width()).map(|column| &last[row.cell(column)]).collect())
        });
        let cells = cells.unwrap_or_default();
        let label =
            cells.iter().map(|cell| header.dialect.bare(cell).0).find(|text| !text.is_empty()).unwrap_or_default();
        if !LABELS.iter().any(|known| known.eq_ignore_ascii_case(label.trim_end_matches(':'))) {
            return Ok(());
        }
        for (leaf, cell) in
            leaves.iter().zip(&header.columns).filter_map(|(leaf, column)| Some((leaf, cells[(*column)?])))
        {
            let converted = match header.dialect.bare(cell) {
                ("", false) if !leaf.nullable => Err(absent(leaf, "")),
                _ => self.binding.convert(leaf, [cell].into_iter()),
            };
            if let Err(error) =
                converted.map_err(|error| error.in_column(&leaf.name())).and_then(|array| leaf.load(array))
            {
                let note = format!("or remove the row, since {} marks it as a row of totals", quoted(label));
                return Err(error.at_line(self.line_at(start as usize)).noting(&note));
            }
        }
        Ok(())
    }
}

impl FilePart for Lines {
    fn open(&mut self) -> Result<Span, Error> {
        self.text = self.block.charset.decode(core::mem::take(&mut self.block.bytes), self.block.line)?;
        self.find_cells()?;
        if self.block.is_last {
            self.refuse_totals()?;
        }
        Ok(Span::whole(self.starts.len()))
    }

    fn read(&mut self, leaf: usize, start: usize, rows: &Rows) -> Result<ArrayRef, Error> {
        let cells = &self.cells[self.wanted.binary_search(&leaf).expect("it was asked for")][start..];
        let cells: Cow<'_, [CellRange]> = match rows {
            Rows::First(len) => cells[..*len].into(),
            _ => rows.to_vec().into_iter().map(|row| cells[row]).collect(),
        };
        self.binding.read(&self.binding.leaves[leaf], &self.text, &cells)
    }

    fn locate(&self, error: Error) -> Error {
        match error.row().and_then(|row| self.starts.get(row)) {
            Some(start) => error.at_line(self.line_at(*start as usize)),
            None => error,
        }
    }
}

fn absent(leaf: &Leaf, text: &str) -> Error {
    let (expected, found) = ((leaf.type_name)(), if text.is_empty() { "an empty cell".into() } else { quoted(text) });
    Error::new(ErrorKind::Null, format!("expected `{expected}`, found {found}; declare it as `Option<{expected}>`"))
}

impl Options {
    #[inline]
    fn marks_missing(&self, text: &str) -> bool {
        self.missing.iter().any(|missing| missing == text)
    }
}

impl CsvBinding {
    fn read(&self, leaf: &Leaf, text: &str, extents: &[CellRange]) -> Result<ArrayRef, Error> {
        let (CsvHeader { dialect, conventions, .. }, options) = (&self.header, &self.options);
        let cell = |[from, to]: &CellRange| &text[*from as usize..*to as usize];
        let cells = extents.iter().map(cell);
        let others = &|rows: &[usize]| self.convert(leaf, rows.iter().map(|row| cell(&extents[*row])));
        let plain_text = |cell| {
            let (text, is_quoted) = dialect.bare(cell);
            (!(text.is_empty() || options.marks_missing(text) || is_quoted && text.contains('"'))).then_some(text)
        };
        let are_plain = !options.missing.iter().any(|missing| plain::float(missing, 0..missing.len()).is_some());
        let has_point = conventions.decimal_mark == Some(b'.');
        match leaf.data_type() {
            _ if leaf.format.is_some() => self.convert(leaf, cells),
            DataType::Utf8 if !options.is_for_spreadsheets => plain::texts(cells, plain_text, others),
            DataType::Int32 if are_plain => plain::numbers::<Int32Type>((text, extents), plain::integer, others),
            DataType::Int64 if are_plain => plain::numbers::<Int64Type>((text, extents), plain::integer, others),
            DataType::UInt32 if are_plain => plain::numbers::<UInt32Type>((text, extents), plain::integer, others),
            DataType::UInt64 if are_plain => plain::numbers::<UInt64Type>((text, extents), plain::integer, others),
            DataType::Float64 if are_plain && has_point => {
                plain::numbers::<Float64Type>((text, extents), plain::float, others)
            }
            _ => self.convert(leaf, cells),
        }
    }

    fn convert<'t>(&self, leaf: &Leaf, cells: impl ExactSizeIterator<Item = &'t str>) -> Result<ArrayRef, Error> {
        let (CsvHeader { dialect, conventions, quotes_all, .. }, options) = (&self.header, &self.options);
        let is_text = syntax(leaf) == Some(Syntax::Text);
        let mut escaped: Vec<(usize, String)> = Vec::new();
        let mut texts: Vec<Option<&str>> = vec![None; cells.len()];
        for (row, (cell, slot)) in cells.zip(&mut texts).enumerate() {
            let (mut text, is_quoted) = dialect.bare(cell);
            let is_missing = if is_text {
                (!is_quoted || *quotes_all) && if text.is_empty() { leaf.nullable } else { options.marks_missing(text) }
            } else if text.as_bytes().first().is_some_and(u8::is_ascii_digit)
                && text.as_bytes().last().is_some_and(u8::is_ascii_digit)
            {
                options.marks_missing(text)
            } else {
                text = text.trim();
                ["", "NA", "N/A", "null"].iter().any(|usual| usual.eq_ignore_ascii_case(text))
                    || options.marks_missing(text)
            };
            if is_missing && !leaf.nullable {
                return Err(absent(leaf, text).at_row(row));
            }
            if options.is_for_spreadsheets && is_text && is_like_formula(text) {
                text = text.strip_prefix('\'').unwrap_or(text);
            }
            if is_quoted && !is_missing && text.contains('"') {
                escaped.push((row, unescape(text)));
            }
            *slot = (!is_missing).then_some(text);
        }
        escaped.iter().for_each(|(row, text)| texts[*row] = Some(text));
        parse::column(leaf, &texts, conventions)
    }
}
