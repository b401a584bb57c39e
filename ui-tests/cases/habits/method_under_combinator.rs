// A table has no row to call a method on. Declare a computed property.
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

fn run(people: &Table<Person>) {
    people.map(pf!($full_name()));
}

fn main() {}
