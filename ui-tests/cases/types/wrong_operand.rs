// `age` is a number and no text. Compare it with `18`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.countby(pf!($age == "18"));
}

fn main() {}
