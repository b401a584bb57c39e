// `agee` is no field of the slice. Write `$age`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &[Person]) {
    people.sortby(pf!($agee)).indices();
}

fn main() {}
