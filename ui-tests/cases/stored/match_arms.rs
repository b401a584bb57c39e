// Each lambda has a type of its own. Sort in each arm.
use pf::prelude::*;

#[derive(Record)]
struct Person {
    name: String,
    age: u32,
    tags: Vec<String>,
}

fn run(people: &Table<Person>, by_age: bool) {
    let key = match by_age {
        true => pf!(Person => $age),
        false => pf!(Person => $name.len() as u32),
    };
    people.sortby(key);
}

fn main() {}
