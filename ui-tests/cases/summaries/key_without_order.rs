// The key cannot be grouped. Derive `Ord` for it.
use pf::{agg::*, prelude::*};

#[derive(Clone, Copy)]
enum Color {
    Red,
}

#[derive(Record)]
struct Car {
    color: Color,
}

fn run(cars: &Table<Car>) {
    cars.aggregateby(pf!($color), pf!({ n: count() }));
}

fn main() {}
