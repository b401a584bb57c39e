// A second source is borrowed. Write `&ys`.
use pf::prelude::*;

#[derive(Record)]
struct Point {
    a: f64,
}

fn run(xs: &Table<Point>, ys: Table<Point>) {
    xs.innermerge(ys);
}

fn main() {}
