// A predicate returns `bool`. Compare: `$age > 0`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.filterby(pf!($age + 1));
}

fn main() {}
