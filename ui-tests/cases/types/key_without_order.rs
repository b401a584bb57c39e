// `Color` has no order. Derive `Ord` for it.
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
    cars.sortby(pf!($color));
}

fn main() {}
