// The combinators need a slice of records. Add `#[derive(Record)]` to `Person`.
use pf::prelude::*;

struct Person {
    age: u32,
}

fn run(people: &[Person]) {
    people.countby(pf!($age > 18));
}

fn main() {}
