// `poss` is no field, so nothing lies below it. Write `$pos.x`.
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
    particles.map(pf!($poss.x * 2.0));
}

fn main() {}
