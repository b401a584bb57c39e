// `propsel` dropped `age`. Select it too, or filter first.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &Table<Person>) {
    people.propsel(pf!(($name,))).filterby(pf!($age > 18));
}

fn main() {}
