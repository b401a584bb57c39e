// The lambda reads `a` as `f64`, and this table has `f32`. Write another lambda.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

#[derive(Record)]
struct Single {
    a: f32,
}

fn run(xs: &Table<Single>) {
    let double = pf!(Point => $a * 2.0);
    xs.par().map(double);
}

fn main() {}
