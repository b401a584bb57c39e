// A lambda that names its record cannot return a `Vec<&str>`. Return owned text, or write it inline.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    let words = pf!(Person => $name.split(' ').collect::<Vec<_>>());
    people.map(words);
}

fn main() {}
