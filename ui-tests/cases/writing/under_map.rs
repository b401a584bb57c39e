// `map` only reads. Use `update`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &mut Table<Point>) {
    xs.map(pf!($b *= 2.0));
}

fn main() {}
