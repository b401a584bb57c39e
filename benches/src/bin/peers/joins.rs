//! J1 to J5, in the shape of db-benchmark's `J1_1e7`. Each copies every column of its result.

use crate::Outcome;
use crate::measure::{Bench, timed};
use crate::text::rows;
use crate::text_data::label;
use fastrand::Rng;
use pf::parquet::{scan, write};
use pf::prelude::*;
use pf_benches::ROWS;
use std::path::Path;

#[derive(Record)]
struct Left {
    id1: i64,
    id2: i64,
    id3: i64,
    id4: String,
    id5: String,
    id6: String,
    v1: f64,
}

/// A key as a number and as text, and a value.
#[derive(Record)]
struct Right {
    number: i64,
    name: String,
    v2: f64,
}

const KEYS: [(&str, usize); 3] = [("small", 10), ("medium", 10_000), ("big", ROWS)];

fn generate(folder: &Path) -> Outcome<()> {
    let mut random = Rng::with_seed(4);
    for (name, keys) in KEYS {
        // Nine in ten of the left side's keys are here.
        let mut numbers: Vec<_> =
            (1..=keys).map(|number| if number % 10 == 0 { keys + number / 10 } else { number }).collect();
        random.shuffle(&mut numbers);
        let right = |number: usize| Right { number: number as i64, name: label(number, 0), v2: random.f64() };
        write(folder.join(name).with_extension("parquet"), numbers.into_iter().map(right).collect::<Table<_>>())?;
    }
    let mut unique: Vec<_> = (1..=ROWS).collect();
    random.shuffle(&mut unique);
    let left = |id3: usize| {
        let keys = [random.usize(1..=KEYS[0].1), random.usize(1..=KEYS[1].1), id3];
        let ([id1, id2, id3], [id4, id5, id6]) = (keys.map(|key| key as i64), keys.map(|key| label(key, 0)));
        Left { id1, id2, id3, id4, id5, id6, v1: random.f64() }
    };
    Ok(write(folder.join("left.parquet"), unique.into_iter().map(left).collect::<Table<_>>())?)
}

pub fn run(bench: &mut Bench) -> Outcome<()> {
    let file = |name: &str| bench.folder.join(name).with_extension("parquet");
    if !file("left").exists() {
        generate(&bench.folder)?;
    }
    let left = scan::<Left>(file("left"))?.par().to_batch()?;
    let [small, medium, big] = KEYS.map(|(name, _)| scan::<Right>(file(name))?.par().to_batch());
    let (x, small, medium, big) = (left.par(), small?, medium?, big?);
    bench.run("J1", 1.2, timed(|| x.joinby(&small, pf!($id1), pf!($number)).to_batch(), rows))?;
    bench.run("J2", 1.2, timed(|| x.joinby(&medium, pf!($id2), pf!($number)).to_batch(), rows))?;
    bench.run("J3", 1.2, timed(|| x.left_joinby(&medium, pf!($id2), pf!($number)).to_batch(), rows))?;
    bench.run("J4", 1.2, timed(|| x.joinby(&medium, pf!($id5), pf!($name)).to_batch(), rows))?;
    bench.run("J5", 1.2, timed(|| x.joinby(&big, pf!($id3), pf!($number)).to_batch(), rows))
}
