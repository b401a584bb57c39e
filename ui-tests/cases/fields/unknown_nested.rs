// `z` is no field of the nested record. Write `$pos.x` or `$pos.y`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Pos {
    x: f64,
    y: f64,
}

#[derive(Record, Clone)]
#[pf(computed(radius: f64 = $pos.x.hypot($pos.y)))]
struct Particle {
    #[pf(nested)]
    pos: Pos,
}

fn run(particles: &Table<Particle>) {
    particles.map(pf!($pos.z * 2.0));
}

fn main() {}
