//! Which rows of a row group may satisfy a condition: by its statistics, then by its Bloom filters
//! and dictionaries, then by the statistics of its pages. Whatever is absent or in doubt skips nothing.

mod members;
mod stored;

use super::file::ParquetFile;
use super::pages::Pages;
use super::pages::index::{Extremes, locations, page_extremes};
use crate::scan::condition::{Condition, Test};
use crate::scan::files::OpenFile;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::{ArrayRef, NullArray};
use core::ops::Range;
use stored::StoredColumn;

/// The ranges are in order, apart and not empty.
pub fn candidates(input: &ParquetFile, file: &OpenFile, group: usize, condition: &Condition) -> Vec<Range<usize>> {
    let rows = input.rows_in(group);
    let column = |leaf| StoredColumn::of(input, group, leaf);
    let by_statistics =
        |leaf, test: &Test| column(leaf).is_none_or(|column| column.may_pass(test, &[column.extremes()]) == [true]);
    let by_members = |leaf, test: &Test| column(leaf).is_none_or(|column| members::may_pass(&column, file, test));
    // Each step reads more than the one before, and is asked only about the tests that are left.
    let mut condition = condition.clone();
    for may_pass in [&by_statistics as &dyn Fn(usize, &Test) -> bool, &by_members] {
        condition = condition.given(&|leaf, test| (!may_pass(leaf, test)).then_some(false));
        if rows == 0 || !condition.may_hold(&mut |_, _| true) {
            return Vec::new();
        }
    }
    rows_of(&condition, rows, &|leaf, test| match column(leaf)? {
        column if column.chunk.column_index_offset().is_some() => by_page_index(&column, file, test, rows),
        column => by_page_headers(&column, file, test),
    })
}

/// pyarrow writes no page index unless it is asked to, but has statistics in each page's header.
fn by_page_headers(column: &StoredColumn<'_>, file: &OpenFile, test: &Test) -> Option<Vec<Range<usize>>> {
    let pages = Pages::new(file, column.chunk).ok()?.header_statistics()?;
    let extremes: Option<Vec<_>> =
        pages.iter().map(|(rows, statistics)| Extremes::parse(statistics, rows.len())).collect();
    let passing = pages.iter().zip(column.may_pass(test, &extremes?)).filter(|page| page.1);
    Some(union(passing.map(|((rows, _), _)| rows.clone()).collect()))
}

fn by_page_index(column: &StoredColumn<'_>, file: &OpenFile, test: &Test, rows: usize) -> Option<Vec<Range<usize>>> {
    let mut buffer = Vec::new();
    let extremes = page_extremes(file, column.chunk, &mut buffer)?;
    let passes = Some(column.may_pass(test, &extremes)).filter(|passes| passes.contains(&false))?;
    let pages = locations(file, column.chunk, rows).filter(|pages| pages.len() == passes.len())?;
    // Some writers call a page null when it has nothing but NaN, or when they kept no statistics.
    let is_sound = |at: usize| !extremes[at].is_all_null || extremes[at].nulls == Some(pages[at].rows.len() as u64);
    Some(union((0..pages.len()).filter(|at| passes[*at] || !is_sound(*at)).map(|at| pages[at].rows.clone()).collect()))
}

fn rows_of(
    condition: &Condition,
    rows: usize,
    passing: &dyn Fn(usize, &Test) -> Option<Vec<Range<usize>>>,
) -> Vec<Range<usize>> {
    let (all, of) = (Vec::from_iter(core::iter::once(0..rows)), |part| rows_of(part, rows, passing));
    match condition {
        Condition::On(leaf, test) => passing(*leaf, test).unwrap_or(all),
        Condition::Any(parts) => union(parts.iter().flat_map(of).collect()),
        Condition::All(parts) => parts.iter().fold(all, |kept, part| intersection(&kept, &of(part))),
    }
}

fn union(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        earlier.end = if touches { earlier.end.max(later.end) } else { earlier.end };
        touches
    });
    ranges
}

fn intersection(mut left: &[Range<usize>], mut right: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut shared = Vec::new();
    while let ([a, later_left @ ..], [b, later_right @ ..]) = (left, right) {
        shared.extend(Some(a.start.max(b.start)..a.end.min(b.end)).filter(|range| !range.is_empty()));
        if a.end < b.end { left = later_left } else { right = later_right }
    }
    shared
}

/// The leaf's value, if the statistics show that every row has the same.
pub fn constant(input: &ParquetFile, leaf: usize) -> Option<ArrayRef> {
    let mut columns = (0..input.footer.num_row_groups()).map(|group| StoredColumn::of(input, group, leaf));
    let first = columns.next()??;
    let value = |column: &StoredColumn<'_>| match column.extremes() {
        Extremes { is_all_null: true, .. } => Some(None),
        // The statistics of floats leave out NaN.
        Extremes { least: Some(least), greatest, nulls: Some(0), .. } if !column.data_type.is_floating() => {
            (greatest == Some(least)).then(|| Some(least.to_vec()))
        }
        _ => None,
    };
    let shared = value(&first)?;
    columns.all(|column| column.and_then(|column| value(&column)).as_ref() == Some(&shared)).then_some(())?;
    match shared {
        None => Some(Arc::new(NullArray::new(1))),
        Some(bytes) => first.array(&[Some(&bytes)]).filter(|array| array.null_count() == 0),
    }
}
