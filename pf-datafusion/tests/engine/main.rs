//! One binary, since each takes long to link.

mod agreement;
#[cfg(feature = "ballista")]
mod cluster;
mod dropped;
mod frames;
mod joins;
#[cfg(feature = "ballista")]
#[path = "../../examples/cluster/nodes.rs"]
mod nodes;
mod skipping;
mod summaries;
mod values;

use datafusion::prelude::*;
use pf::arrow::chrono::NaiveDate;
use pf::prelude::*;
use pf_datafusion::Frame;

#[derive(Record, Clone, Debug, PartialEq)]
struct Pos {
    x: i32,
    y: i32,
}

#[derive(Record, Clone, Debug, PartialEq)]
struct Row {
    id: u32,
    value: f64,
    delay: Option<i64>,
    #[pf(rename = "Odd. Name")]
    name: Option<String>,
    day: NaiveDate,
    #[pf(nested)]
    pos: Pos,
}

fn rows() -> Table<Row> {
    let mut random = fastrand::Rng::with_seed(6);
    let values = [f64::NAN, -f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, 1.5, -2.0];
    let names = ["", "a", "a\0", "a\0b", "ab", "é", "a name that is too long to be inline"];
    let row = |id| Row {
        id,
        value: values[random.usize(..values.len())],
        delay: random.bool().then(|| random.i64(-5..5)),
        name: names.get(random.usize(..=names.len())).map(|name| name.to_string()),
        day: NaiveDate::from_epoch_days(random.i32(-400..400)).unwrap(),
        pos: Pos { x: random.i32(-9..9), y: random.i32(..) },
    };
    (0..3000).map(row).collect()
}

/// The rows as three files, so that the engine has partitions.
async fn files(context: &SessionContext, folder: &std::path::Path) -> Frame<Row> {
    let folder = folder.join("rows");
    std::fs::create_dir(&folder).unwrap();
    for part in 0..3 {
        pf::parquet::write(folder.join(format!("{part}.parquet")), rows().filterby(pf!($id % 3 == part))).unwrap();
    }
    Frame::new(context.read_parquet(folder.to_str().unwrap(), ParquetReadOptions::new()).await.unwrap()).unwrap()
}
