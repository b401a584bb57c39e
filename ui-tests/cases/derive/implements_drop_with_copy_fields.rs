// A table would run this `Drop` for each row that it takes apart. Move it to the type of a field.
use pf::prelude::*;

#[derive(Record)]
struct Handle {
    descriptor: i32,
}

impl Drop for Handle {
    fn drop(&mut self) {}
}

fn main() {}
