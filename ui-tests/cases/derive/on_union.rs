// A union has no columns. Make it a field of a struct.
use pf::prelude::*;

#[derive(Record)]
union Bits {
    float: f32,
    word: u32,
}

fn main() {}
