// The lambda changes nothing. Assign: `$b *= 2.0`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &mut Table<Point>) {
    xs.update(pf!($b * 2.0));
}

fn main() {}
