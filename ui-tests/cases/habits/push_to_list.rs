// The method changes a field that is only read. Write `(&mut $tags)`.
use pf::prelude::*;

#[derive(Record)]
struct Person {
    name: String,
    age: u32,
    tags: Vec<String>,
}

fn run(people: &mut Table<Person>) {
    people.update(pf!($tags.push(String::new())));
}

fn main() {}
