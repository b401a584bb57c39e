// `f(_)` needs a property function. Pass the field: `double($a)`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn double(a: f64) -> f64 {
    a * 2.0
}

fn run(xs: &Table<Point>) {
    xs.map(pf!($b * double(_)));
}

fn main() {}
