// A table needs records. Write `pf!({ sum: $a + $b })`, or use `map`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.map_table(pf!($a + $b));
}

fn main() {}
