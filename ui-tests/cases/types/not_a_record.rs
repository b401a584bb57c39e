// `Person` has no derive. Add `#[derive(Record)]`.
use pf::prelude::*;

struct Person {
    age: u32,
}

fn run() {
    let adult = pf!(Person => $age > 18);
}

fn main() {}
