// Text has no sum. Use `count_distinct`, `min` or `first`.
use pf::{agg::*, prelude::*};

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.aggregate(pf!({ all: sum($dest) }));
}

fn main() {}
