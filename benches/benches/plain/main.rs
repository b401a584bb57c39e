//! pf against plain Rust, on one thread. Each benchmark is named `ours / theirs`, and prints that ratio.
//!
//! `cargo bench -p pf-benches [-- PART_OF_A_NAME]`

mod groups;
#[path = "../../../pf/examples/spline/interpolate.rs"]
mod interpolate;
mod pair;
mod sorts;

use criterion::Criterion;
use interpolate::interpolate;
use pair::pair;
use pf::prelude::*;
use pf_benches::{Four, ROWS, SixtyFour};
use std::cell::{RefCell, RefMut};
use std::hint::black_box;
use std::time::Duration;

const SAMPLES: usize = 15;

fn against_zips(criterion: &mut Criterion, xs: &Table<Four>) {
    let rows = xs.len();
    let keys = || black_box(xs).column(pf!($a)).iter().zip(xs.column(pf!($c))).map(|(a, c)| a + c.powi(2));
    let key = pf!(Four => $a + $c.powi(2));
    pair(criterion, &format!("map, {rows} rows / zip"), || black_box(xs).map(key), || keys().collect::<Vec<f64>>());
    pair(
        criterion,
        &format!("countby, {rows} rows / zip"),
        || black_box(xs).countby(pf!(key(_) < 0.83)),
        || keys().filter(|key| *key < 0.83).count(),
    );
    // Both sides share one table, since its place in memory moves the time by several percent.
    let shared: RefCell<Table<Four>> = RefCell::new(xs.to_table());
    pair(
        criterion,
        &format!("update, {rows} rows / zip"),
        || black_box(&shared).borrow_mut().update(pf!($c = $a + $b)),
        || {
            let mut table: RefMut<'_, Table<Four>> = black_box(&shared).borrow_mut();
            let (a, b, c): (&mut [f64], &mut [f64], &mut [f64]) = table.column_mut(pf!(($a, $b, $c)));
            c.iter_mut().zip(a.iter().zip(&*b)).for_each(|(c, (a, b))| *c = a + b);
        },
    );
    pair(
        criterion,
        &format!("filterby, {rows} rows / zip that lists the rows"),
        || black_box(xs).filterby(pf!(key(_) < 0.83)),
        || keys().enumerate().filter_map(|(row, key)| (key < 0.83).then_some(row)).collect::<Vec<usize>>(),
    );
}

fn against_other_tables(criterion: &mut Criterion, xs: &Table<Four>) {
    let (wide, short): (Table<SixtyFour>, Table<Four>) = (SixtyFour::table(ROWS), Four::table(1_000));
    let (key, test) = (pf!(Four => $a + $c.powi(2)), pf!(Four => $a + $c.powi(2) < 0.83));
    pair(criterion, "map, 64 columns / 4", || wide.map(key), || xs.map(key));
    pair(criterion, "countby, 64 columns / 4", || wide.countby(test), || xs.countby(test));
    let mut by_length = |name: &str, run: fn(&Table<Four>) -> usize| {
        pair(criterion, &format!("{name}, 10M rows / 1k"), || run(black_box(xs)), || run(black_box(&short)));
    };
    by_length("propsel", |table: &Table<Four>| black_box(table.propsel(pf!({ $c, e: $a }))).len());
    by_length("innermerge", |table: &Table<Four>| {
        black_box(table.innermerge(table)).map_or(0, |both: View<_, _>| both.len())
    });
    by_length("column", |table: &Table<Four>| black_box(table.column(pf!($a))).len());
}

#[derive(Record, Clone)]
struct Integers {
    a: i64,
    b: i64,
}

/// A total that never wraps, against one that may.
fn against_wrapping_sums(criterion: &mut Criterion) {
    for rows in [1_000, 100_000, ROWS] {
        let xs = table! { narrow: vec![1_i32; rows], wide: vec![1_i64; rows] }.expect("one length");
        let (narrow, wide) = (xs.column(pf!($narrow)), xs.column(pf!($wide)));
        let name = |kind: &str| format!("sumby of {kind}, {rows} rows / wrapping sum");
        pair(criterion, &name("i32"), || black_box(&xs).sumby(pf!($narrow)), || black_box(narrow).iter().sum::<i32>());
        pair(criterion, &name("i64"), || black_box(&xs).sumby(pf!($wide)), || black_box(wide).iter().sum::<i64>());
    }
}

fn against_structs(criterion: &mut Criterion) {
    let mut rows: Vec<Integers> = (0..1_000_000).map(|n| Integers { a: n, b: n }).collect();
    let mut table: Table<Integers> = rows.to_table();
    pair(
        criterion,
        "update / loop over structs",
        || table.update(pf!($b *= 2)),
        || {
            black_box(&mut rows).iter_mut().for_each(|row| row.b *= 2);
        },
    );

    for len in [1_000, 1_000_000] {
        let samples: Vec<Four> = Four::table(len).sortby(pf!($a)).to_vec();
        fn curve(t: impl Column<f64>, x: impl Column<f64>) -> f64 {
            (1..100).filter_map(|step| interpolate(&t, &x, f64::from(step) / 100.0)).sum()
        }
        let copied = |field: fn(&Four) -> f64| -> Vec<f64> { black_box(&samples).iter().map(field).collect() };
        pair(
            criterion,
            &format!("spline at 99 times through column views, {len} rows / copying the fields out"),
            || curve(black_box(&samples).column(pf!($a)), samples.column(pf!($b))),
            || curve(copied(|row: &Four| row.a), copied(|row: &Four| row.b)),
        );
    }
}

fn main() {
    let mut criterion: Criterion = Criterion::default()
        .sample_size(SAMPLES)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(200))
        .nresamples(2_000)
        .configure_from_args();
    for rows in [10, 1_000, 100_000] {
        against_zips(&mut criterion, &Four::table(rows));
    }
    let xs: Table<Four> = Four::table(ROWS);
    against_zips(&mut criterion, &xs);
    against_other_tables(&mut criterion, &xs);
    against_structs(&mut criterion);
    against_wrapping_sums(&mut criterion);
    groups::small(&mut criterion);
    groups::scaling(&mut criterion);
    sorts::large(&mut criterion, &xs);
    sorts::shapes(&mut criterion);
}
