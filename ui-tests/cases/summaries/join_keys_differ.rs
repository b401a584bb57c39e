// One key is an `i32`, and the other an `i64`. Convert one, as in `i64::from($owner)`.
use pf::prelude::*;

#[derive(Record)]
struct Pet {
    owner: i32,
}

#[derive(Record)]
struct Owner {
    id: i64,
}

fn run(pets: &Table<Pet>, owners: &Table<Owner>) {
    pets.joinby(owners, pf!($owner), pf!($id));
}

fn main() {}
