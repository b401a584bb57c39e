// Text has no sum. Add a number, such as `$dest.len()`.
use pf::prelude::*;

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.sumby(pf!($dest));
}

fn main() {}
