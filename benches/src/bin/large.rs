//! The time a row at 100M rows against that at 10M, on four columns and one thread. It needs 12 GB.
//!
//! `cargo run --release -p pf-benches --bin large`

use pf::prelude::*;
use pf_benches::{Four, ROWS, keep_freed_memory, median, time};

type Timed = fn(&Table<Four>) -> f64;

fn main() {
    let workloads: [(&str, Timed); 6] = [
        ("count", |xs: &Table<Four>| time(|| xs.countby(pf!($a + $c.powi(2) < 0.83))).0),
        ("map", |xs: &Table<Four>| time(|| xs.map(pf!($a + $c.powi(2)))).0),
        ("filter, copy 4", |xs: &Table<Four>| time(|| xs.filterby(pf!($a + $c.powi(2) < 0.83)).to_table()).0),
        ("sort, order only", |xs: &Table<Four>| time(|| xs.sortby(pf!($a + $c.powi(2)))).0),
        ("sort, copy 4", |xs: &Table<Four>| time(|| xs.sortby(pf!($a + $c.powi(2))).to_table()).0),
        ("top 100", |xs: &Table<Four>| time(|| xs.topby(100, pf!($a + $c.powi(2)))).0),
    ];
    let tables: [Table<Four>; 2] = [Four::table(ROWS), Four::table(10 * ROWS)];
    println!("The default allocator");
    compare(&workloads, &tables);
    if keep_freed_memory() {
        println!("\nFreed memory kept");
        compare(&workloads, &tables);
    }
}

fn compare(workloads: &[(&str, Timed)], tables: &[Table<Four>; 2]) {
    println!("| workload | ns a row at 10M | at 100M | ratio |\n| --- | --: | --: | --: |");
    for (name, run) in workloads {
        let round = |_: usize| tables.each_ref().map(|table| 1e6 * run(table) / table.len() as f64);
        // The first round warms up.
        let rounds: Vec<[f64; 2]> = (0..6).map(round).skip(1).collect();
        let [small, large]: [f64; 2] = [0, 1].map(|side| median(rounds.iter().map(|round| round[side]).collect()));
        println!("| {name} | {small:.2} | {large:.2} | {:.2}x |", large / small);
    }
}
