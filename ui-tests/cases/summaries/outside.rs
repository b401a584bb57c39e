// An aggregator stands outside a summary. Use `aggregate`.
use pf::{agg::*, prelude::*};

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.map(pf!(sum($dist)));
}

fn main() {}
