// Two members are named `a`. Rename one.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.propsel(pf!({ $a, a: $b }));
}

fn main() {}
