// The view borrows the table. Push after its last use.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &mut Table<Point>) {
    let view = xs.sortby(pf!($a));
    xs.push(Point { a: 0.0, b: 0.0 });
    view.len();
}

fn main() {}
