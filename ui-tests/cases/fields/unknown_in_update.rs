// `agee` is no field to assign to. Write `$age`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &mut Table<Person>) {
    people.update(pf!($agee += 1));
}

fn main() {}
