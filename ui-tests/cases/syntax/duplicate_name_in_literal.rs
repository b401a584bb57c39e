// Two fields are named `a`. Rename one.
use pf::prelude::*;

fn run() {
    let row = record! { a: 1, a: 2 };
}

fn main() {}
