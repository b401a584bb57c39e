// A stored lambda takes fields. Pass `adult.on_rows()`, or write `pf!(&Person => ..)`.
use pf::prelude::*;

#[derive(Record)]
struct Person {
    name: String,
    age: u32,
    tags: Vec<String>,
}

fn run(people: &[Person]) {
    let adult = pf!($age > 18);
    let _ = people.iter().filter(adult);
}

fn main() {}
