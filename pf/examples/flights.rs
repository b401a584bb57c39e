//! Converts `flights.csv` of nycflights13 to Parquet, and answers three queries from *R for Data
//! Science* (Wickham, Çetinkaya-Rundel and Grolemund) on the file. docs/files.md fetches the CSV.
//!
//! `cargo run --release -p pf --features parquet --example flights flights.csv`

use pf::parquet::{Scan, scan};
use pf::prelude::*;
use serde::{Deserialize, Deserializer, de};
use std::error::Error;
use std::path::PathBuf;

#[derive(Record, Deserialize)]
struct Flight {
    month: i32,
    day: i32,
    #[serde(deserialize_with = "number_or_missing")]
    dep_delay: Option<i32>,
    carrier: String,
    dest: String,
}

fn number_or_missing<'de, D: Deserializer<'de>>(cell: D) -> Result<Option<i32>, D::Error> {
    match <&str>::deserialize(cell)? {
        "NA" | "" => Ok(None),
        text => text.parse().map(Some).map_err(|_| de::Error::custom(format!("`{text}` is no whole number or NA"))),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let csv_path: String = std::env::args().nth(1).ok_or("pass the path of flights.csv")?;
    let read = || -> csv::Result<Table<Flight>> { csv::Reader::from_path(&csv_path)?.deserialize().collect() };
    let table: Table<Flight> = read().map_err(|fault: csv::Error| format!("{csv_path}: {fault}"))?;
    let folder: tempfile::TempDir = tempfile::tempdir()?;
    let path: PathBuf = folder.path().join("flights.parquet");
    pf::parquet::write(&path, table)?;

    let flights: Scan<'_, Flight> = scan(&path)?;
    println!("flights: {}", flights.count()?);
    println!("over two hours late: {}", flights.countby(pf!($dep_delay > Some(120)))?);
    println!("on 1 January: {}", flights.countby(pf!($month == 1 && $day == 1))?);
    println!("{}", flights.topby(6, pf!($dep_delay)).to_table()?);
    Ok(())
}
