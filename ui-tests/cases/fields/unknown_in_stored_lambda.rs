// `agee` is no field of the table that the lambda later runs on. Write `$age`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    let adult = pf!($agee > 18);
    people.countby(adult);
}

fn main() {}
