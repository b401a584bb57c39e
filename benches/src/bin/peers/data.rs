//! The data of the workloads, in each Rust library's own form and as files for the Python ones.

#[path = "../../../../pf/examples/tpch/lineitem.rs"]
pub mod lineitem;

use lineitem::Sale;
use pf::arrow::RecordBatch;
use pf::parquet::{Error, scan, write};
use pf::prelude::*;
use pf_benches::{ROWS, Sixteen};
use soa_derive::StructOfArray;
use std::path::{Path, PathBuf};

#[derive(Record, Clone)]
pub struct Flight {
    pub code: String,
    pub delay: Option<i32>,
}

#[derive(StructOfArray, Clone)]
#[soa_derive(Clone)]
pub struct Soa {
    pub a: f64,
    pub b: f64,
    pub c: f64,
    pub d: f64,
}

pub struct Data {
    pub floats: Table<Sixteen>,
    /// The first four columns.
    pub float_batch: RecordBatch,
    pub soa: SoaVec,
    pub flights: Table<Flight>,
    pub flight_batch: RecordBatch,
    pub sales: Table<Sale>,
    pub lineitem: PathBuf,
}

/// One of 100 codes of two to four letters, and a delay that is missing in 3% of the rows.
fn flights() -> Table<Flight> {
    let mut random: fastrand::Rng = fastrand::Rng::with_seed(2);
    let codes: Vec<String> =
        (0..100).map(|n: usize| (0..2 + n % 3).map(|_: usize| random.uppercase()).collect()).collect();
    let flight = |_: usize| Flight {
        code: codes[random.usize(..codes.len())].clone(),
        delay: (random.f64() > 0.03).then(|| random.i32(-60..1400)),
    };
    (0..ROWS).map(flight).collect()
}

impl Data {
    pub fn new(folder: &Path) -> Result<Self, Error> {
        let (floats, flights): (Table<Sixteen>, Table<Flight>) = (Sixteen::table(ROWS), flights());
        let lineitem: PathBuf = folder.join("lineitem.parquet");
        if !lineitem.exists() {
            write(folder.join("floats.parquet"), &floats)?;
            write(folder.join("flights.parquet"), &flights)?;
            write(&lineitem, lineitem::generate(1.0))?;
        }
        let four = floats.propsel(pf!({ $a, $b, $c, $d }));
        let (a, b, c, d): (Vec<f64>, Vec<f64>, Vec<f64>, Vec<f64>) =
            four.to_table().into_columns(pf!(($a, $b, $c, $d)));
        Ok(Self {
            float_batch: four.to_record_batch(),
            soa: SoaVec { a, b, c, d },
            flight_batch: flights.to_record_batch(),
            sales: scan::<Sale>(&lineitem)?.to_table()?.to_table(),
            floats,
            flights,
            lineitem,
        })
    }
}
