// A float method makes `a` an `f64`. Write `pf!(Single => ..)`.
use pf::prelude::*;

#[derive(Record)]
struct Single {
    a: f32,
}

fn run(xs: &Table<Single>) {
    let root = pf!($a.sqrt());
    xs.map(root);
}

fn main() {}
