// A computed member needs a name. Write `sum: $a + $b`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.map_table(pf!({ $a, $a + $b }));
}

fn main() {}
