// The property is declared as `u32`, and its value is `f64`. Declare `f64`.
use pf::prelude::*;

#[derive(Record)]
#[pf(computed(root: u32 = $a.sqrt()))]
struct Point {
    a: f64,
}

fn main() {}
