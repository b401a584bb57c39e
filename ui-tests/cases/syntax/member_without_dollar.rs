// A member lacks its `$`. Write `$dist`.
use pf::prelude::*;

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    flights.propsel(pf!({ $dest, dist }));
}

fn main() {}
