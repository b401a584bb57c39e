// A table takes its rows apart. Move the `Drop` to the type of a field.
use pf::prelude::*;

#[derive(Record)]
struct Guard {
    name: String,
}

impl Drop for Guard {
    fn drop(&mut self) {}
}

fn main() {}
