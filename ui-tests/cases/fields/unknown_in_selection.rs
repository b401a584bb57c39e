// `agee` is no field to select. Write `$age`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.propsel(pf!({ $name, $agee })).to_table();
}

fn main() {}
