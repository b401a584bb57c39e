// `skip` is no attribute. Remove it.
use pf::prelude::*;

#[derive(Record)]
struct Point {
    #[pf(skip)]
    a: f64,
}

fn run(xs: &Table<Point>) {
    xs.map(pf!($a));
}

fn main() {}
