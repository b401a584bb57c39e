// A stored lambda takes fields and no rows. Pass `adult.on_rows()`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn any(people: &[Person], test: impl Fn(&Person) -> bool) -> bool {
    people.iter().any(test)
}

fn run(people: &[Person]) {
    let adult = pf!(Person => $age > 18);
    any(people, adult);
}

fn main() {}
