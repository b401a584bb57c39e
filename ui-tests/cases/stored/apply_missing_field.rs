// The record has no field `b`. Add it.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run() {
    let sum = pf!(Point => $a + $b);
    sum.apply(&record! { a: 1.0 });
}

fn main() {}
