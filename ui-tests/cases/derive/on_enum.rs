// An enum has no columns. Make it a field of a struct.
use pf::prelude::*;

#[derive(Record)]
enum Shape {
    Circle(f64),
}

fn main() {}
