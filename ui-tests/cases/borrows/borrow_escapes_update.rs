// Text that is lent to an update cannot outlive its row. Keep `$name.to_owned()`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &mut Table<Person>) {
    let mut names = Vec::new();
    people.update(pf!({ names.push($name); $age += 1; }));
}

fn main() {}
