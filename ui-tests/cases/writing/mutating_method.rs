// `$name` reads as `&str`. Write `(&mut $name).push(..)`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &mut Table<Person>) {
    people.update(pf!($name.push('!')));
}

fn main() {}
