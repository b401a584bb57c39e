// `map` only reads. Run the lambda under `update`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    let double = pf!($b *= 2.0);
    xs.map(double);
}

fn main() {}
