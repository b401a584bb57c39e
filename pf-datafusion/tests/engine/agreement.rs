//! Seeded pipelines give the same rows on a table, a batch, a scan and a frame.

use crate::values::{Place, optional_struct};
use crate::*;
use datafusion::arrow::array::{ArrayRef, Int32Array};
use datafusion::common::Result;
use fastrand::Rng;
use pf::arrow::chrono::{DateTime, Utc};
use pf::arrow::{Batch, RecordBatch};
use std::sync::Arc;

#[derive(Record, Clone, Debug)]
pub struct Mixed {
    pub id: u32,
    pub n: Option<i64>,
    pub x: f64,
    pub text: Option<String>,
    pub at: Option<DateTime<Utc>>,
    #[pf(nested)]
    pub pos: Place,
}

pub const FLOATS: [f64; 8] = [f64::NAN, -f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, 1.5, -2.0];
pub const TEXTS: [&str; 8] = ["", "a", "a\0", "a%", "a_b", "ab", "é", "a text that is too long to be inline"];

/// The rows, and the same as a batch whose `pos` is null where `pos.x` is missing. Values come in
/// runs, so that some row groups have nothing but nulls or NaNs.
pub fn mixed(random: &mut Rng) -> (Table<Mixed>, RecordBatch) {
    let mut table = Table::new();
    while table.len() < 600 {
        let (seed, is_constant) = (random.u64(..), random.bool());
        for _ in 0..random.u32(1..150) {
            let mut random = Rng::with_seed(if is_constant { seed } else { random.u64(..) });
            let nanoseconds = random.i64(-3..3) * 1_000_000_000 + random.i64(0..2);
            table.push(Mixed {
                id: table.len() as u32,
                n: random.choice([None, Some(i64::MIN), Some(-1), Some(0), Some(2), Some(i64::MAX)]).unwrap(),
                x: random.choice(FLOATS).unwrap(),
                text: TEXTS.get(random.usize(..10)).map(|text| text.to_string()),
                at: (random.u8(..4) > 0).then(|| DateTime::from_timestamp_nanos(nanoseconds)),
                pos: Place { x: random.bool().then(|| random.i32(-3..3)) },
            });
        }
    }
    let hidden: ArrayRef = Arc::new(Int32Array::from(table.map(pf!($pos.x.unwrap_or(1)))));
    let flat = table.propsel(pf!({ $id, $n, $x, $text, $at })).to_record_batch();
    let columns = ["id", "n", "x", "text", "at"].map(|name| (name, flat[name].clone()));
    let pos = ("pos", optional_struct("x", hidden, table.map(pf!($pos.x.is_some()))));
    (table, RecordBatch::try_from_iter(columns.into_iter().chain([pos])).unwrap())
}

/// Three partitions of small batches. Odd seeds run filters inside the scan.
pub fn context(seed: u64) -> SessionContext {
    let config = SessionConfig::new().with_target_partitions(3).with_batch_size(64).with_repartition_file_min_size(1);
    SessionContext::new_with_config(config.set_bool("datafusion.execution.parquet.pushdown_filters", seed % 2 == 1))
}

/// A step, with the seed of its constants.
#[derive(Clone, Copy, Debug)]
struct Step(u8, u64);

/// Runs the steps on a source. The second macro turns each result back into the source's type.
macro_rules! run {
    ($source:expr, $steps:expr, $settle:ident) => {{
        let mut rows = $source;
        for Step(kind, seed) in $steps {
            let mut random = Rng::with_seed(*seed);
            let (n, x) = (random.choice([None, Some(-1), Some(0), Some(i64::MAX)]).unwrap(), random.choice(FLOATS).unwrap());
            let (text, at) = (random.choice(TEXTS).unwrap(), DateTime::from_timestamp_nanos(random.i64(-1..3)));
            rows = match kind {
                0 => $settle!(rows.filterby(pf!(move $n <= n || $x == x))),
                1 => $settle!(rows.filterby(pf!(move $x >= x || $text < Some(text)))),
                2 => $settle!(rows.filterby(pf!(move $at > Some(at) || $pos.x.is_none()))),
                3 => $settle!($settle!(rows.filterby(pf!($pos.x.is_some()))).filterby(pf!($pos.x.unwrap() != 0))),
                4 => $settle!(rows.sortby(pf!(($x, Reverse($text))))),
                5 => $settle!(rows.sortby_rev(pf!(($at, $pos.x, $n)))),
                _ => $settle!(rows.take(random.choice([0, 1, 70, 300, 300, 500, usize::MAX]).unwrap())),
            };
        }
        rows
    }};
}
macro_rules! viewed {
    ($rows:expr) => {
        $rows.view()
    };
}
macro_rules! as_it_is {
    ($rows:expr) => {
        $rows
    };
}
macro_rules! tried {
    ($rows:expr) => {
        $rows?
    };
}

#[tokio::test]
async fn four_sources_agree() -> Result<()> {
    let mut rows_seen = 0;
    for seed in 0..6 {
        let (mut random, context, folder) = (Rng::with_seed(seed), context(seed), tempfile::tempdir()?);
        let (table, arrow) = mixed(&mut random);
        let batch = Batch::<Mixed>::try_new(arrow.clone()).unwrap();
        let file = dropped::in_row_groups(&context, folder.path(), &arrow).await?;
        let scan = || pf::parquet::scan::<Mixed>(folder.path()).unwrap();
        for _ in 0..12 {
            let steps: Vec<_> = (0..random.u8(1..5)).map(|_| Step(random.u8(..7), random.u64(..))).collect();
            let expected = run!(table.view(), &steps, viewed).to_table();
            let (text, sum) = (format!("{expected:?}"), expected.sumby(pf!($pos.x.unwrap_or(7))));
            rows_seen += expected.len();
            assert!(format!("{:?}", run!(batch.view(), &steps, viewed).to_table()) == text, "{seed} {steps:?}");
            assert!(format!("{:?}", run!(scan(), &steps, as_it_is).to_table().unwrap()) == text, "{seed} {steps:?}");
            for source in [file.clone(), context.read_batch(arrow.clone())?] {
                // A frame has no order until it is given one.
                let frame = run!(Frame::<Mixed>::new(source)?.sortby(pf!($id))?, &steps, tried);
                assert!(format!("{:?}", frame.clone().to_table().await?) == text, "{seed} {steps:?}\n{frame:?}");
                assert_eq!(frame.sumby(pf!($pos.x.unwrap_or(7)))?.await?, sum, "{seed} {steps:?}");
            }
        }
    }
    assert!(rows_seen > 10_000, "{rows_seen}");
    Ok(())
}
