// The table has no field `age`. Run the lambda on a source that has one.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    let adult = pf!(Person => $age > 18);
    xs.countby(adult);
}

fn main() {}
