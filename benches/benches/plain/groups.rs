//! Summaries of small tables against a `HashMap`, and summaries and joins at ten times the rows.

use crate::pair::pair;
use criterion::Criterion;
use pf::{agg::sum, prelude::*};
use pf_benches::ROWS;
use std::{collections::HashMap, hash::Hash, hint::black_box};

#[derive(Record, Clone)]
struct Sale {
    number: i64,
    name: String,
    amount: f64,
}

fn sale(number: usize, amount: f64) -> Sale {
    Sale { number: number as i64, name: format!("id{number:010}"), amount }
}

fn sales(rows: usize, keys: usize) -> Table<Sale> {
    let mut random = fastrand::Rng::with_seed(5);
    (0..rows).map(|_| sale(random.usize(..keys), random.f64())).collect()
}

fn totals<K: Hash + Eq>(keys: impl Iterator<Item = K>, amounts: &[f64]) -> HashMap<K, f64> {
    let mut totals = HashMap::new();
    keys.zip(amounts).for_each(|(key, amount)| *totals.entry(key).or_default() += amount);
    totals
}

pub fn small(criterion: &mut Criterion) {
    for (rows, keys) in [(10, 5), (1_000, 30)] {
        let table = sales(rows, keys);
        let (table, amounts) = (|| black_box(&table), table.column(pf!($amount)));
        pair(
            criterion,
            &format!("aggregateby an integer, {rows} rows / HashMap"),
            || table().aggregateby(pf!($number), pf!(sum($amount))),
            || totals(table().column(pf!($number)).iter().copied(), amounts),
        );
        pair(
            criterion,
            &format!("aggregateby text, {rows} rows / HashMap"),
            || table().aggregateby(pf!($name), pf!(sum($amount))),
            || totals(table().column(pf!($name)).iter().map(String::as_str), amounts),
        );
    }
}

pub fn scaling(criterion: &mut Criterion) {
    const KEYS: usize = 100_000;
    let [short, long] = [ROWS / 10, ROWS].map(|rows| sales(rows, KEYS).to_batch());
    let right = (0..KEYS).map(|number| sale(number, 0.0)).collect::<Table<_>>().to_batch();
    let mut by_length = |name: &str, run: &dyn Fn(&pf::arrow::Batch<Sale>) -> usize| {
        let name = format!("{name}, 10M rows / 1M ten times");
        pair(criterion, &name, || run(&long), || (0..10).map(|_| run(black_box(&short))).sum::<usize>());
    };
    by_length("aggregateby an integer", &|rows| rows.aggregateby(pf!($number), pf!(sum($amount))).len());
    by_length("aggregateby text", &|rows| rows.aggregateby(pf!($name), pf!(sum($amount))).len());
    by_length("joinby an integer", &|rows| rows.joinby(&right, pf!($number), pf!($number)).len());
    by_length("joinby text", &|rows| rows.joinby(&right, pf!($name), pf!($name)).len());
}
