//! Filters, sorts and selects the Palmer penguins, and shows which columns each step reads.
//!
//! Run it with `cargo run -p pf --features csv --example penguins [path of a CSV file]`.

#[cfg(test)]
mod tests;

use pf::Trace;
use pf::prelude::*;
use std::io::{self, Write};
use std::{env, error::Error, ffi::OsString, process::ExitCode};

/// See `CREDIT.md`.
const SHIPPED: &[u8] = include_bytes!("penguins.csv");

/// A misspelt species is an error. As text, it would drop out of the filter with no sign.
#[derive(pf::arrow::Value, Clone, Copy, Debug, PartialEq)]
enum Species {
    Adelie,
    Chinstrap,
    Gentoo,
}

#[derive(Record, Clone, Debug, PartialEq)]
struct Penguin {
    species: Species,
    island: String,
    bill_length_mm: Option<f64>,
    bill_depth_mm: Option<f64>,
    flipper_length_mm: Option<u32>,
    body_mass_g: Option<u32>,
    sex: Option<String>,
    year: u16,
}

fn report(penguins: &Table<Penguin>, out: &mut impl Write) -> io::Result<()> {
    // The same steps run on `penguins` itself. The trace only notes the columns that they open.
    let trace: Trace<&Table<Penguin>> = Trace::new(penguins);
    let mut log = |step: &str, rows: usize| -> io::Result<()> {
        let columns: Vec<&str> = trace.take_columns();
        let columns: String = if columns.is_empty() { "nothing".into() } else { columns.join(", ") };
        writeln!(out, "{step:<10} {rows:>4} rows, reads {columns}")
    };

    let gentoo: View<_> = trace.view().filterby(pf!($species == Species::Gentoo));
    log("filterby", gentoo.len())?;

    let by_mass: View<_> = gentoo.sortby_rev(pf!($body_mass_g));
    log("sortby_rev", by_mass.len())?;

    let heaviest: View<_> = by_mass.take(4).propsel(pf!({ $sex, $year, bill: $bill_length_mm, mass: $body_mass_g }));
    log("propsel", heaviest.len())?;

    let table: Table<_> = heaviest.to_table();
    log("to_table", table.len())?;

    writeln!(out, "\nThe heaviest of {} Gentoo, among {} penguins:\n\n{table}", gentoo.len(), penguins.len())
}

fn options() -> pf::csv::Options {
    pf::csv::Options::new().missing(&["NA"])
}

fn run(arguments: &[OsString]) -> Result<(), Box<dyn Error>> {
    let scan = match arguments {
        [] => options().scan_reader::<Penguin>(SHIPPED)?,
        [path] => options().scan::<Penguin>(path)?,
        _ => return Err("give at most one argument, the path of a CSV file".into()),
    };
    Ok(report(&scan.to_table()?, &mut io::stdout())?)
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
