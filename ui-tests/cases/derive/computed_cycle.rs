// `width` and `area` are made of each other. Compute one from stored fields.
use pf::prelude::*;

#[derive(Record)]
#[pf(computed(area: f64 = $width * $height, width: f64 = $area / $height))]
struct Plot {
    height: f64,
}

fn run(plots: &Table<Plot>) {
    plots.map(pf!($area));
}

fn main() {}
