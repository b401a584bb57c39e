// `sortby` gives a view, and leaves the table as it is. Keep the view, or use `sortby_in_place`.
#![deny(unused_must_use)]
use pf::prelude::*;

#[derive(Record)]
struct Point {
    a: f64,
}

fn run(xs: &mut Table<Point>) {
    xs.sortby(pf!($a));
}

fn main() {
    run(&mut Table::new());
}
