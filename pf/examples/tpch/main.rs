//! Writes the tables of TPC-H as Parquet, and answers Q6 from the file and five more queries in
//! memory. At scale 1 it checks each against the answer that the `tpchgen` crate carries.
//!
//! `cargo run --release -p pf --features parquet,rayon --example tpch [SCALE]`

mod lineitem;
mod queries;
mod tables;

use indicatif::ProgressBar;
use lineitem::{Sale, YEAR_1994};
use pf::prelude::*;
use queries::Answer;
use std::{error::Error, path::Path};
use tables::Tables;

fn main() -> Result<(), Box<dyn Error>> {
    let scale = match std::env::args().nth(1).map(|text| text.parse::<f64>()) {
        None => 1.0,
        Some(Ok(scale)) if scale >= 0.001 && scale.is_finite() => scale,
        Some(_) => return Err("the scale is a number from 0.001 up, such as 1".into()),
    };
    let folder = tempfile::tempdir()?;
    println!("Writing the tables at scale {scale}");
    tables::generate(folder.path(), scale)?;
    show(6, q6(&folder.path().join("lineitem.parquet"))?, scale)?;

    let tables = Tables::load(folder.path())?;
    show(1, queries::q1(&tables), scale)?;
    show(3, queries::q3(&tables), scale)?;
    show(5, queries::q5(&tables), scale)?;
    show(12, queries::q12(&tables), scale)?;
    show(14, queries::q14(&tables), scale)
}

fn q6(path: &Path) -> Result<impl Answer + use<>, Box<dyn Error>> {
    let bar = ProgressBar::no_length();
    let sales = pf::parquet::scan::<Sale>(path)?
        .filterby(pf!(YEAR_1994.contains(&$l_shipdate) && (0.05..=0.07).contains(&$l_discount) && $l_quantity < 24.0))
        .on_progress(|progress| {
            bar.set_length(progress.rows_total);
            bar.set_position(progress.rows_done);
        });
    println!("\n{}", sales.explain());
    let revenue = sales.sumby(pf!($l_extendedprice * $l_discount))?;
    bar.finish_and_clear();
    Ok(Table::from([record! { revenue: revenue }]))
}

fn show(query: i32, answer: impl Answer, scale: f64) -> Result<(), Box<dyn Error>> {
    let printed = format!("{answer:.2}");
    println!("\nQ{query}\n{printed}");
    if scale == 1.0 {
        let published = tpchgen::q_and_a::answers_sf1::answer(query).ok_or("no such query")?;
        let ours = printed.rsplit_once('\n').map_or("", |(rows, _count)| rows);
        if !cells(ours).eq(cells(published)) {
            return Err(format!("the published answer to Q{query} is{published}").into());
        }
        println!("It is the published answer.");
    }
    Ok(())
}

/// The cells of a printed table, without its header.
fn cells(table: &str) -> impl Iterator<Item = &str> {
    table.trim().lines().skip(1).flat_map(|line| line.split(['|', ' ', '"'])).filter(|cell| !cell.is_empty())
}
