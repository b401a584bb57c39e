// `b` is an `f64`. Fix it to `2.0`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run() {
    let sum = pf!(Point => $a + $b);
    sum.fix(record! { b: "two" });
}

fn main() {}
