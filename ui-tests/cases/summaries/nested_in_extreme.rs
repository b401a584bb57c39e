// An aggregator stands inside another. Summarise twice.
use pf::{agg::*, prelude::*};

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.aggregate(pf!(max(count())));
}

fn main() {}
