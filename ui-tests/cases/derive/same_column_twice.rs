// Two fields are bound to the column `a`. Rename one.
use pf::prelude::*;

#[derive(Record)]
struct Point {
    a: f64,
    #[pf(rename = "a")]
    b: f64,
}

fn main() {}
