// Nothing gives `name` a type before its method is called. Write `pf!(Person => ..)`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    let long = pf!($name.len() > 20);
    people.countby(long);
}

fn main() {}
