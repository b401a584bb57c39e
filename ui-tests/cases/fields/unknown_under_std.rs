// `agee` is no field of the struct. Write `$age`.
use pf::prelude::*;

struct Person {
    age: u32,
}

fn run(people: &[Person]) {
    people.iter().filter(pf!($agee > 18)).count();
}

fn main() {}
