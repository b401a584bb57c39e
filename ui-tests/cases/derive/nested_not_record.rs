// A nested field must be a record. Derive `Record` for `Pos`, or drop `nested`.
use pf::prelude::*;

struct Pos {
    x: f64,
}

#[derive(Record)]
struct Particle {
    #[pf(nested)]
    pos: Pos,
}

fn main() {}
