// `propsel` only picks columns. Use `map_table` to compute one.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.propsel(pf!({ $a, sum: $a + $b })).to_table();
}

fn main() {}
