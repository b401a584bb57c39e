// This form gets fields, and no row. Write `pf!(&Person => ..)`.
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
    people.map(pf!(Person => _.full_name()));
}

fn main() {}
