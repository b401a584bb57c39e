// `pf!` takes no parameter. Drop `|person|`, and write `$age`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.countby(pf!(|person| person.age > 18));
}

fn main() {}
