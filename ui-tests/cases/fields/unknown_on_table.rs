// `agee` is no field of the table. Write `$age`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.filterby(pf!($agee > 18)).to_table();
}

fn main() {}
