// Nothing gives `age` a type before its method is called. Write `pf!(Person => ..)`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    let capped = pf!($age.min(65));
    people.map(capped);
}

fn main() {}
