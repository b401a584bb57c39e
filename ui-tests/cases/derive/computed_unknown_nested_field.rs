// `z` is no field of `Pos`. Write `$pos.x`.
use pf::prelude::*;

#[derive(Record)]
struct Pos {
    x: f64,
}

#[derive(Record)]
#[pf(computed(height: f64 = $pos.z))]
struct Particle {
    #[pf(nested)]
    pos: Pos,
}

fn main() {}
