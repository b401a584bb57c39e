// A property cannot share a name with a field. Rename one.
use pf::prelude::*;

#[derive(Record)]
#[pf(computed(a: f64 = $b * 2.0))]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.map(pf!($a));
}

fn main() {}
