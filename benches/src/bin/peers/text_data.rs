//! Tables in the shape of db-benchmark's `G1_1e7_1e2`, and the right side of their joins.

use crate::Outcome;
use fastrand::Rng;
use pf::arrow::{ArrowRecord, Batch};
use pf::{parquet, prelude::*};
use pf_benches::ROWS;
use std::path::Path;

macro_rules! record_of {
    ($name:ident: $text:ty, $integer:ty, $float:ty) => {
        #[derive(Record, Clone)]
        pub struct $name {
            pub id1: $text,
            pub id2: $text,
            pub id3: $text,
            pub id4: $integer,
            pub id5: $integer,
            pub id6: $integer,
            pub v1: $integer,
            pub v2: $integer,
            pub v3: $float,
        }
    };
}
record_of!(Event: String, i64, f64);
record_of!(Gappy: Option<String>, Option<i64>, Option<f64>);

#[derive(Record, Clone)]
pub struct Detail {
    pub number: i64,
    pub name: String,
    pub w: f64,
}

const FEW: usize = 100;
const MANY: usize = 100_000;

pub fn label(number: usize, digits: usize) -> String {
    format!("id{number:0digits$}")
}

/// Writes the files of a suite, unless they are there. Its name says how the keys lie.
fn write(folder: &Path, suite: &str) -> Outcome<()> {
    let mut random = Rng::with_seed(3);
    let labels = |count: usize, digits: usize| (0..=count).map(|number| label(number, digits)).collect::<Vec<_>>();
    let (short, long) = (labels(FEW, 3), labels(if suite == "distinct" { ROWS } else { MANY }, 10));
    let mut numbers = |count: usize, is_key: bool| {
        let mut number = |row: usize| match (suite, is_key) {
            ("distinct", true) if count == MANY => 1 + row * 7_654_321 % ROWS,
            // Zipf's law: a key is as common as one over its rank.
            ("skewed", true) => (count as f64 + 1.0).powf(random.f64()) as usize,
            ("sorted", true) => 1 + row * count / ROWS,
            _ => random.usize(1..=count),
        };
        let mut gaps = Rng::with_seed(number(0) as u64);
        (0..ROWS).map(|row| Some(number(row)).filter(|_| suite != "nulls" || gaps.f64() >= 0.05)).collect::<Vec<_>>()
    };
    fn texts(numbers: Vec<Option<usize>>, labels: &[String]) -> Vec<Option<&str>> {
        numbers.into_iter().map(|number| Some(&*labels[number?])).collect()
    }
    let integers =
        |numbers: Vec<Option<usize>>| numbers.into_iter().map(|number| Some(number? as i64)).collect::<Vec<_>>();
    let events = table! {
        id1: texts(numbers(FEW, true), &short),
        id2: texts(numbers(FEW, suite != "sorted"), &short),
        id3: texts(numbers(MANY, true), &long),
        id4: integers(numbers(FEW, true)),
        id5: integers(numbers(FEW, suite != "sorted")),
        id6: integers(numbers(MANY, true)),
        v1: integers(numbers(5, false)),
        v2: integers(numbers(15, false)),
        v3: numbers(100_000_000, false).into_iter().map(|number| Some(number? as f64 / 1e6)).collect::<Vec<_>>(),
    }?;

    // Nine in ten of the left side's keys are here.
    let mut numbers: Vec<_> = (1..=MANY).map(|number| if number % 10 == 0 { ROWS + number } else { number }).collect();
    random.shuffle(&mut numbers);
    let detail = |number: usize| Detail { number: number as i64, name: label(number, 10), w: random.f64() };
    parquet::write(folder.join("details.parquet"), numbers.into_iter().map(detail).collect::<Table<_>>())?;
    Ok(parquet::write(folder.join(suite).with_extension("parquet"), events)?)
}

pub fn load<R: ArrowRecord>(folder: &Path, suite: &str) -> Outcome<(Batch<R>, Batch<Detail>)> {
    let file = folder.join(suite).with_extension("parquet");
    if !file.exists() {
        write(folder, suite)?;
    }
    Ok((parquet::scan(file)?.par().to_batch()?, parquet::scan(folder.join("details.parquet"))?.to_batch()?))
}
