// A computed property has no column to pick. Use `map_table`.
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
    particles.propsel(pf!({ $radius }));
}

fn main() {}
