//! Finds the cells of a block that has no quote and no odd row, with no loop over a row's cells.

use super::plain::CellRange;
use super::split::line_breaks;
use crate::kernels::bits::{Ones, count_ones, words_where};
use alloc::{vec, vec::Vec};

/// Where each row starts, and for each wanted column its cell in each row.
pub type Grid = (Vec<u32>, Vec<Vec<CellRange>>);

/// `None` unless the text has no quote, and is whole lines of `width` cells of which none `is_odd`.
pub fn find(
    text: &[u8],
    (separator, width): (u8, usize),
    columns: &[usize],
    is_odd: impl Fn(&[u8]) -> bool,
) -> Option<Grid> {
    /// Cells that are found at a time, in the first cache.
    const CELLS: usize = 2048;
    if !text.ends_with(b"\n") || memchr::memchr(b'"', text).is_some() {
        return None;
    }
    let (rows, borders) = (line_breaks(text), words_where(text, move |byte| (byte == separator) | (byte == b'\n')));
    if rows.checked_mul(width) != Some(count_ones(&borders)) {
        return None;
    }
    let (mut starts, mut cells): Grid =
        (Vec::with_capacity(rows), columns.iter().map(|_| Vec::with_capacity(rows)).collect());
    let (mut borders, step) = (Ones::new(&borders, 0), CELLS.div_ceil(width));
    // The border before the first cell, and then that after each.
    let mut ends = vec![usize::MAX; 1 + step * width];
    for len in (0..rows).step_by(step).map(|done| step.min(rows - done) * width) {
        borders.fill(&mut ends[1..=len]);
        let lines = || ends[..=len].windows(width + 1).step_by(width);
        for line in lines() {
            let (start, end) = (line[0].wrapping_add(1), line[width]);
            if text[end] != b'\n' || is_odd(&text[start..end]) {
                return None;
            }
            starts.push(start as u32);
        }
        for (cells, &column) in cells.iter_mut().zip(columns) {
            let first = cells.len();
            cells.extend(lines().map(|line| [line[column].wrapping_add(1) as u32, line[column + 1] as u32]));
            if column + 1 == width {
                let has_return = |start: u32, end: u32| start < end && text[end as usize - 1] == b'\r';
                cells[first..].iter_mut().for_each(|[start, end]| *end -= u32::from(has_return(*start, *end)));
            }
        }
        ends[0] = ends[len];
    }
    Some((starts, cells))
}

#[cfg(test)]
mod tests {
    use alloc::{format, string::String, vec::Vec};

    fn cells(text: &str, width: usize) -> Option<Vec<Vec<&str>>> {
        let (_, columns) = super::find(text.as_bytes(), (b',', width), &[0, width - 1], <[u8]>::is_empty)?;
        let cell = |[start, end]: &[u32; 2]| &text[*start as usize..*end as usize];
        Some(columns.iter().map(|cells| cells.iter().map(cell).collect()).collect())
    }

    #[test]
    fn whole_lines_of_one_width_are_found_and_others_are_left() {
        assert_eq!(cells("é,b,c\r\n,,\n1,2,\r\n", 3).unwrap(), [["é", "", "1"], ["c", "", ""]]);
        let long: String = (0..3000).map(|row| format!("{row},,{}\n", row + 1)).collect();
        let found = cells(&long, 3).unwrap();
        assert!(found[0].iter().map(|cell| cell.parse()).eq((0..3000).map(Ok)) && found[0][1..] == found[1][..2999]);
        for odd in ["a,b,c\nd\n", "a,b\nc,d", "a,\"b\"\n", "a,b\n\n"] {
            assert_eq!(cells(odd, 2), None, "{odd}");
        }
        assert_eq!(cells("a\n\nb\n", 1), None);
    }
}
