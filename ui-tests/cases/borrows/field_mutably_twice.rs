// One field cannot be lent mutably twice. Name two different fields.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(rows: &mut [Point]) {
    rows.column_mut(pf!(($a, $a)));
}

fn main() {}
