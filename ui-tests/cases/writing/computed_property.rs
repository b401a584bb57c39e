// `radius` has no column. Assign to `$pos.x` and `$pos.y`.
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

fn run(particles: &mut Table<Particle>) {
    particles.update(pf!($radius = 1.0));
}

fn main() {}
