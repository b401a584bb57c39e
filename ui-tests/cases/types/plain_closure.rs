// A table has no rows to lend to a plain closure. Write `pf!($age > 18)`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.countby(|person: &Person| person.age > 18);
}

fn main() {}
