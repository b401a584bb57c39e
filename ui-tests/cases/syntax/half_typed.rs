// The method after the dot is missing. Finish the expression.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.map(pf!($a.));
}

fn main() {}
