// Each call borrows all the rows. Take both at once: `pf!(($a, $b))`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(rows: &mut [Point]) {
    let mut a = rows.column_mut(pf!($a));
    let b = rows.column_mut(pf!($b));
    a[0] = b[0];
}

fn main() {}
