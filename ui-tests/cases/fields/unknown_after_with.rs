// `summ` is no field, old or new. Write `$sum`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.with(pf!({ sum: $a + $b })).sortby(pf!($summ));
}

fn main() {}
