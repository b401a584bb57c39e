// One member of the key has no order. Derive `Ord` for `Color`.
use pf::prelude::*;

#[derive(Clone, Copy)]
enum Color {
    Red,
}

#[derive(Record)]
struct Car {
    color: Color,
    year: u16,
}

fn run(cars: &Table<Car>) {
    cars.sortby(pf!(($year, $color)));
}

fn main() {}
