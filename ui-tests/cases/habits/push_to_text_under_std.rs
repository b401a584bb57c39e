// The method changes a field that is only read. Write `(&mut $name)`.
use pf::prelude::*;

#[derive(Record)]
struct Person {
    name: String,
    age: u32,
    tags: Vec<String>,
}

fn run(people: &mut [Person]) {
    people.iter_mut().for_each(pf!($name.push_str("!")));
}

fn main() {}
