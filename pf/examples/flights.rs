//! Answers queries from *R for Data Science* (Wickham, Çetinkaya-Rundel and Grolemund) on the CSV
//! files of nycflights13. docs/csv.md fetches them.
//!
//! `cargo run --release -p pf --features csv --example flights FOLDER`

use pf::prelude::*;
use std::{error::Error, path::PathBuf};

#[derive(Record)]
struct Flight {
    month: i32,
    day: i32,
    dep_delay: Option<i32>,
    carrier: String,
    dest: String,
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder: PathBuf = std::env::args_os().nth(1).ok_or("pass the folder that holds flights.csv")?.into();
    let options = pf::csv::Options::new().missing(&["NA"]);
    let flights = options.scan::<Flight>(folder.join("flights.csv"))?.to_batch()?;
    println!("flights: {}", flights.len());
    println!("over two hours late: {}", flights.countby(pf!($dep_delay > Some(120))));
    println!("on 1 January: {}", flights.countby(pf!($month == 1 && $day == 1)));
    println!("{}", flights.topby(6, pf!($dep_delay)));
    Ok(())
}
