// The new column has no name. Write `{ km: .. }`.
use pf::prelude::*;

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.with(pf!($dist * 1.6));
}

fn main() {}
