// `$(..)` holds a path and no call. Write `f($a)`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.map(pf!($(f(a))));
}

fn main() {}
