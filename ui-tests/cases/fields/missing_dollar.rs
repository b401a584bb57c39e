// `age` has no `$`, so it names a variable. Write `$age`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.countby(pf!(age > 18));
}

fn main() {}
