// A property needs its type. Write `double: f64 = ..`.
use pf::prelude::*;

#[derive(Record)]
#[pf(computed(double = $a * 2.0))]
struct Point {
    a: f64,
}

fn main() {}
