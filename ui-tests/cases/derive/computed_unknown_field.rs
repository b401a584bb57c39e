// `c` is no field to compute from. Write `$b`.
use pf::prelude::*;

#[derive(Record)]
#[pf(computed(sum: f64 = $a + $c))]
struct Point {
    a: f64,
    b: f64,
}

fn main() {}
