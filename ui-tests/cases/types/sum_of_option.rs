// The sum of an `Option` is an `Option`. Write `$delay.unwrap_or(0)`.
use pf::prelude::*;

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &Table<Flight>) {
    let _total: i32 = flights.sumby(pf!($delay));
}

fn main() {}
