// `c` is no field, however often it is used. Write `$b`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.sortby(pf!($a + $c.powi(2) + $c));
}

fn main() {}
