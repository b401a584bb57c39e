//! Prints rows as an aligned table.

use super::cell::{tidy, unwrapped};
use crate::kernels::rows::Rows;
use crate::record::inspect::{Inspect, Visitor};
use crate::record::layout::{Leaves, Record, leaves};
use alloc::{format, string::String, vec::Vec};
use core::fmt::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A longer table shows half of this from each end.
const MOST_ROWS: usize = 20;
const WIDEST_CELL: usize = 40;

/// `{:#}` prints every row and cell in full, and a precision applies to the floats.
pub fn display<R: Record<Tree: Inspect<H> + Leaves<()>>, H>(
    handles: &H,
    rows: &Rows,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    display_columns(&leaves::<R>(), rows, &|row, visit| R::Tree::inspect(handles, row, true, visit), f)
}

/// As [`display`]. `inspect` visits a row's value in each of the named columns.
pub fn display_columns(
    names: &[&str],
    rows: &Rows,
    inspect: &dyn Fn(usize, &mut Visitor<'_>),
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let cells = |position: usize, precision: Option<usize>| -> Vec<String> {
        let mut cells: Vec<String> = Vec::new();
        inspect(rows.at(position), &mut |_, value| {
            let plain = format!("{value:?}");
            cells.push(match precision {
                // A precision would also cut `true` short.
                Some(precision) if plain.contains(|c: char| c.is_ascii_digit()) => format!("{value:.precision$?}"),
                _ => plain,
            });
        });
        cells
    };
    print(names, rows.len(), &cells, f)
}

fn print(
    names: &[&str],
    len: usize,
    cells: &dyn Fn(usize, Option<usize>) -> Vec<String>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let is_elided = len > MOST_ROWS && !f.alternate();
    let half = if is_elided { MOST_ROWS / 2 } else { len };
    let mut lines: Vec<Vec<String>> =
        (0..half).chain(half.max(len - half)..len).map(|at| cells(at, f.precision())).collect();
    let is_text: Vec<bool> =
        (0..names.len()).map(|column| lines.iter().any(|line| unwrapped(&line[column]).starts_with('"'))).collect();
    for cell in lines.iter_mut().flatten() {
        *cell = tidy(cell, if f.alternate() { usize::MAX } else { WIDEST_CELL });
    }
    if is_elided {
        lines.insert(half, alloc::vec![String::from("…"); names.len()]);
    }
    lines.insert(0, names.iter().map(|name| tidy(name, usize::MAX)).collect());
    // After a merge, a later column hides an earlier one of the same name.
    let shown: Vec<usize> = (0..names.len()).filter(|at| !names[at + 1..].contains(&names[*at])).collect();
    let widths: Vec<usize> =
        (0..names.len()).map(|column| lines.iter().map(|line| line[column].width()).max().unwrap_or(0)).collect();
    for line in lines.iter().filter(|_| !names.is_empty()) {
        let mut text = String::new();
        for &column in &shown {
            let (cell, gap) = (&line[column], " ".repeat(widths[column] - line[column].width()));
            if is_text[column] { write!(text, "{cell}{gap}  ")? } else { write!(text, "{gap}{cell}  ")? }
        }
        writeln!(f, "{}", text.trim_end())?;
    }
    write!(f, "({len} {})", if len == 1 { "row" } else { "rows" })
}
