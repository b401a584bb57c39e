// The type of a record literal has no name. Select a tuple.
use pf::prelude::*;

#[derive(Record)]
struct Person {
    name: String,
    age: u32,
    tags: Vec<String>,
}

fn run(_: View<pf::selection!(&Table<Person> => { $name })>) {
    
}

fn main() {}
