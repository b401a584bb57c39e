// An aggregator stands in a filter. Compute the summary first, and capture it.
use pf::{agg::*, prelude::*};

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.filterby(pf!($dist > mean($dist)));
}

fn main() {}
