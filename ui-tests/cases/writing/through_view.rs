// A view only reads. Use `filterby_mut`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &mut Table<Point>) {
    xs.filterby(pf!($a > 0.5)).update(pf!($b = 0.0));
}

fn main() {}
