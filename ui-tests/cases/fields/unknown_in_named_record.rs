// `nmae` is no field of the record that the lambda names. Write `$name`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    let long = pf!(Person => $nmae.len() > 20);
    people.countby(long);
}

fn main() {}
