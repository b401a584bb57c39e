// A lambda has one result. Put both in brackets.
use pf::prelude::*;

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.sortby(pf!($dest, $dist));
}

fn main() {}
