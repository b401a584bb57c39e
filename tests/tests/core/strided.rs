use pf::prelude::*;
use pf_tests::*;
use std::ops::Bound;

#[derive(Record, Clone, Debug, PartialEq)]
struct Padded {
    flag: u8,
    wide: u64,
    text: String,
    unit: (),
}

fn padded() -> Vec<Padded> {
    (0..6).map(|n| Padded { flag: n, wide: 10 * u64::from(n), text: n.to_string(), unit: () }).collect()
}

#[test]
fn indexing_reaches_the_structs_own_fields() {
    let rows = padded();
    let (flag, text) = (rows.column(pf!($flag)), rows.column(pf!($text)));
    assert!((0..6).all(|at| std::ptr::eq(&flag[at], &rows[at].flag) && std::ptr::eq(&text[at], &rows[at].text)));
    assert_eq!((flag.get(5), flag.get(6), flag.get(usize::MAX)), (Some(&5), None, None));
    assert_eq!(panic_message(|| flag[6]), "index out of bounds: the len is 6 but the index is 6");
    assert_eq!(rows.column(pf!($unit)).iter().count(), 6);
    assert_eq!(format!("{flag:?}"), "[0, 1, 2, 3, 4, 5]");
    assert_eq!(particles().to_vec().column(pf!($pos.y)), [8.0, 4.0, 12.0]);
}

#[test]
fn ranges_work_as_on_a_slice() {
    let rows = padded();
    let wide = rows.column(pf!($wide));
    let model = wide.to_vec();
    let bounds = || (0..8).flat_map(|at| [Bound::Included(at), Bound::Excluded(at)]).chain([Bound::Unbounded]);
    for range in bounds().flat_map(|start| bounds().map(move |end| (start, end))) {
        match model.get(range) {
            Some(expected) => assert_eq!(wide.slice(range), expected),
            None => assert!(panic_message(|| wide.slice(range)).contains("a column of length 6")),
        }
    }
    assert_eq!(wide.slice(1..).slice(..3).slice(1..), [20, 30]);
    assert!(panic_message(|| wide.slice(..=usize::MAX)).contains("out of bounds"));
}

#[test]
fn iterators_are_double_ended_and_exact() {
    let mut rows = padded();
    let mut values = rows.column(pf!($flag)).iter();
    assert_eq!((values.next(), values.next_back(), values.len()), (Some(&0), Some(&5), 4));
    assert_eq!((values.nth(1), values.nth_back(1), values.len()), (Some(&2), Some(&3), 0));
    assert_eq!((values.next(), values.next_back()), (None, None));
    let mut values = rows.column(pf!($flag)).iter();
    assert_eq!((values.nth(usize::MAX), values.next()), (None, None));

    let mut flag = rows.column_mut(pf!($flag));
    let mut slots = flag.iter_mut();
    while let (Some(front), Some(back)) = (slots.next(), slots.next_back()) {
        std::mem::swap(front, back);
    }
    for slot in &mut flag {
        *slot += 1;
    }
    assert_eq!(flag, vec![6, 5, 4, 3, 2, 1]);
}

#[test]
fn writes_change_one_field_and_no_other() {
    let (mut rows, mut model) = (padded(), padded());
    let mut text = rows.column_mut(pf!($text));
    text.slice_mut(2..4).fill("filled".into());
    text[0].push('!');
    text.get_mut(5).unwrap().clear();
    assert!(text.get_mut(6).is_none());
    assert_eq!(text.to_vec(), ["0!", "1", "filled", "filled", "4", ""]);
    model.iter_mut().zip(&text).for_each(|(row, text)| row.text = text.clone());
    assert!(panic_message(|| text[6].clear()).contains("the len is 6 but the index is 6"));
    assert_eq!(rows, model);
}

#[test]
fn two_fields_are_written_at_once_from_two_threads() {
    let mut rows = padded();
    let (mut flag, wide) = rows[1..].column_mut(pf!(($flag, $wide)));
    std::thread::scope(|scope| {
        scope.spawn(move || flag.fill(9));
        scope.spawn(move || wide.into_iter().for_each(|wide| *wide += 1));
    });
    assert_eq!(rows[..3].map(pf!(($flag, $wide))), [(0, 0), (9, 11), (9, 21)]);
}

#[test]
fn an_empty_slice_has_empty_columns() {
    let mut rows: Vec<Padded> = Vec::new();
    assert_eq!(rows.column(pf!($wide)).slice(..).iter().next_back(), None);
    let mut text = rows.column_mut(pf!($text));
    text.fill("none".into());
    assert!(text.is_empty() && text.to_vec().is_empty());
}
