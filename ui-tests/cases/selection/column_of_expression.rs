// `column` lends a stored field. Use `map` to compute values.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.column(pf!($a * 2.0));
}

fn main() {}
