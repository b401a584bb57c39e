// `$` marks a field, and this is a method. Write `_.full_name()`.
use pf::prelude::*;

#[derive(Record)]
struct Person {
    name: String,
    age: u32,
    tags: Vec<String>,
}

impl Person {
    fn full_name(&self) -> String {
        format!("{} ({})", self.name, self.age)
    }
}

fn run(people: &[Person]) {
    let _ = people.iter().map(pf!($full_name()));
}

fn main() {}
