//! Writes TPC-H `lineitem` as Parquet, then answers Q6 and counts the groups of Q1 from the file.
//!
//! `cargo run --release -p pf --features parquet --example tpch [SCALE]`

mod lineitem;

use indicatif::ProgressBar;
use lineitem::{LineItem, Sale, YEAR_1994};
use pf::arrow::chrono::NaiveDate;
use pf::parquet::{Progress, Scan, scan};
use pf::prelude::*;
use std::error::Error;
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    let scale: f64 = match std::env::args().nth(1).map(|text: String| text.parse::<f64>()) {
        None => 1.0,
        Some(Ok(scale)) if scale >= 0.001 && scale.is_finite() => scale,
        Some(_) => return Err("the scale is a number from 0.001 up, such as 1".into()),
    };
    let folder: tempfile::TempDir = tempfile::tempdir()?;
    let path: PathBuf = folder.path().join("lineitem.parquet");
    println!("Writing lineitem at scale {scale}");
    pf::parquet::write(&path, lineitem::generate(scale))?;
    q6(&path)?;
    q1_groups(&path)
}

fn q6(path: &Path) -> Result<(), Box<dyn Error>> {
    let bar: ProgressBar = ProgressBar::no_length();
    let mut bytes_read: u64 = 0;
    let sales: Scan<'_, Sale> = scan::<Sale>(path)?
        .filterby(pf!(YEAR_1994.contains(&$l_shipdate) && (0.05..=0.07).contains(&$l_discount) && $l_quantity < 24.0))
        .on_progress(|progress: Progress| {
            bar.set_length(progress.rows_total);
            bar.set_position(progress.rows_done);
            bytes_read = progress.bytes_read;
        });
    println!("\n{}", sales.explain());
    let revenue: f64 = sales.sumby(pf!($l_extendedprice * $l_discount))?;
    drop(sales);
    bar.finish_and_clear();
    println!("\nQ6: {revenue:.2}, from {bytes_read} bytes");
    Ok(())
}

fn q1_groups(path: &Path) -> Result<(), Box<dyn Error>> {
    let last_day: NaiveDate =
        "1998-09-02".parse::<NaiveDate>().map_err(|fault: pf::arrow::chrono::ParseError| fault.to_string())?;
    let shipped: Table<_> = scan::<LineItem>(path)?
        .filterby(pf!($l_shipdate <= last_day))
        .propsel(pf!({ flag: $l_returnflag, status: $l_linestatus }))
        .to_table()?;
    for ((flag, status), group) in shipped.groupby(pf!(($flag, $status))) {
        println!("Q1: {flag} {status} has {} rows", group.len());
    }
    Ok(())
}
