// `filterby` only reads. Compare with `==`, or assign under `update`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.filterby(pf!($age = 18));
}

fn main() {}
