//! Sorts and merges against std's.

use crate::pair::pair;
use criterion::Criterion;
use pf::prelude::*;
use pf_benches::{Four, ROWS};
use std::hint::black_box;

fn stable_order<K>(keys: impl Iterator<Item = K>, compare: impl Fn(&K, &K) -> std::cmp::Ordering) -> Vec<(K, u32)> {
    let mut pairs: Vec<(K, u32)> = keys.zip(0..).collect();
    pairs.sort_by(|a: &(K, u32), b: &(K, u32)| compare(&a.0, &b.0));
    pairs
}

pub fn large(criterion: &mut Criterion, xs: &Table<Four>) {
    let key = pf!(Four => $a + $c.powi(2));
    pair(
        criterion,
        "sortby / std's unstable sort of pairs",
        || xs.sortby(key),
        || {
            let keys = xs.column(pf!($a)).iter().zip(xs.column(pf!($c))).map(|(a, c)| a + c.powi(2));
            let mut pairs: Vec<(f64, u32)> = keys.zip(0..).collect();
            pairs.sort_unstable_by(|a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0));
            pairs
        },
    );

    let half = |limit: fn(&f64) -> bool| -> Table<Four> {
        xs.filterby(pf!(limit(&$b))).take(ROWS / 10).sortby(key).to_table()
    };
    let (left, right): (Table<Four>, Table<Four>) = (half(|b: &f64| *b < 0.5), half(|b: &f64| *b >= 0.5));
    let rows: [Vec<Four>; 2] = [left.to_vec(), right.to_vec()];
    pair(
        criterion,
        "mergeby / concatenating and std's unstable sort",
        || left.mergeby(&right, key),
        || {
            let mut all: Vec<Four> = rows.concat();
            all.sort_unstable_by(|x: &Four, y: &Four| (x.a + x.c.powi(2)).total_cmp(&(y.a + y.c.powi(2))));
            all
        },
    );
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OwnOrd(u64);

/// Small inputs take turns, so that no branch predictor learns one by heart.
pub fn shapes(criterion: &mut Criterion) {
    let shapes: [(&str, fn(usize, f64) -> f64); 7] = [
        ("random", |_: usize, random: f64| random),
        ("sorted", |row: usize, _: f64| row as f64),
        ("reversed", |row: usize, _: f64| -(row as f64)),
        ("constant", |_: usize, _: f64| 1.0),
        ("few-valued", |_: usize, random: f64| (4.0 * random).floor() / 3.0),
        ("skewed", |_: usize, random: f64| random.powi(-8)),
        ("nearly sorted", |row: usize, random: f64| if random < 0.01 { 1e8 * random } else { row as f64 }),
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for rows in [10, 1_000, 100_000, 2_000_000] {
        for (shape, value) in shapes {
            let input = |_: usize| -> Vec<f64> { (0..rows).map(|row| value(row, random.f64())).collect() };
            let inputs: Vec<Vec<f64>> = (0..100_000_usize.div_ceil(rows)).map(input).collect();
            let turns = || inputs.iter().cycle().map(black_box);
            let (mut ours, mut theirs) = (turns(), turns());
            pair(
                criterion,
                &format!("{shape} floats, {rows} rows / std's stable sort"),
                || ours.next().map(|keys| keys.sortby(|key: &f64| *key)),
                || theirs.next().map(|keys| stable_order(keys.iter().copied(), f64::total_cmp)),
            );
            let texts: Vec<String> = inputs[0].iter().map(|key| format!("{:016x}", key.abs().to_bits())).collect();
            let owns: Vec<OwnOrd> = inputs[0].iter().map(|key| OwnOrd(key.abs().to_bits())).collect();
            if rows == 100_000 {
                pair(
                    criterion,
                    &format!("{shape} text, {rows} rows / std's stable sort"),
                    || texts.sortby(String::as_str),
                    || stable_order(texts.iter().map(String::as_str), <&str>::cmp),
                );
                pair(
                    criterion,
                    &format!("{shape} own Ord, {rows} rows / std's stable sort"),
                    || pf::values(&owns).sortby(|key: &OwnOrd| *key),
                    || stable_order(owns.iter().copied(), OwnOrd::cmp),
                );
            }
        }
    }
}
