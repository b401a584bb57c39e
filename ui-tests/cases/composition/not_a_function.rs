// `f(_)` needs a property function, and `scale` is a number. Write `$b * scale`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>, scale: f64) {
    xs.map(pf!($b * scale(_)));
}

fn main() {}
