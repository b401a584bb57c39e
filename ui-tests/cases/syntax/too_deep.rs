// Brackets nest at most 64 deep. Move a part into a function.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(xs: &Table<Point>) {
    xs.map(pf!(
        (((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((
        $a
        )))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))
    ));
}

fn main() {}
