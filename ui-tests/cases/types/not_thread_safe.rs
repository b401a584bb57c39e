// An `Rc` cannot be shared with other threads. Use an `Arc`, or drop `par()`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>, limit: std::rc::Rc<f64>) {
    xs.par().countby(pf!(move $a > *limit));
}

fn main() {}
