// The method changes a field that is only read. Write `(&mut $delay).take()`.
use pf::prelude::*;

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(flights: &mut [Flight]) {
    let _: Vec<i32> = flights.iter_mut().filter_map(pf!($delay.take())).collect();
}

fn main() {}
