// A bare lambda over text keeps its table borrowed. Write `pf!(Person => ..)`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Person {
    name: String,
    age: u32,
}

fn run(people: &mut Table<Person>) {
    let is_ada = pf!($name == "Ada");
    people.countby(is_ada);
    people.pop();
    people.countby(is_ada);
}

fn main() {}
