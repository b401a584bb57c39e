// A member of the summary is no aggregator. Wrap it, as in `first($dest)`.
use pf::{agg::*, prelude::*};

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.aggregate(pf!({ n: count(), dest: $dest }));
}

fn main() {}
