// `clone` gives the borrow back, which is a warning. Call `to_owned()`.
#![deny(deprecated)]
use pf::prelude::*;

#[derive(Record)]
struct Person {
    name: String,
    age: u32,
    tags: Vec<String>,
}

fn run(people: &Table<Person>) {
    people.map(pf!($name.clone()));
}

fn main() {}
