// The source lacks the field that the bound names. Pass one with an `age`.
use pf::prelude::*;

#[derive(Record)]
struct Person {
    name: String,
    age: u32,
    tags: Vec<String>,
}

fn adults<'a>(people: impl pf::Has<'a, pf::field!(Person => $age)>) -> usize {
    people.countby(pf!($age > 18))
}

#[derive(Record)]
struct Pet {
    name: String,
}

fn run(pets: &Table<Pet>) {
    adults(pets);
}

fn main() {}
