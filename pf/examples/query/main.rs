//! Queries a CSV or Parquet file of the flights of nycflights13, and shows which columns it read.
//! docs/expressions.md has the language.
//!
//! `cargo run --release -p pf --features csv,parquet,expr --example query -- --help`

#[cfg(test)]
mod tests;

use pf::Expr;
use pf::prelude::*;
use std::io::{self, Write};
use std::{env, error::Error, ffi::OsString, path::PathBuf, process::ExitCode};

const USAGE: &str = "\
usage: query FILE [options]

FILE is read as CSV if its name has .csv or .tsv, and otherwise as Parquet: a file, a folder or a glob.

  --where TEXT     keeps some rows, as in '$dep_delay > Some(120) && $origin == \"JFK\"'; it can repeat
  --sort TEXT      orders them, as in '($carrier, Reverse($dep_delay))'
  --columns NAMES  prints these, as in carrier,dest,dep_delay; the default is all
  --limit COUNT    prints at most so many rows; the default is 20";

#[derive(Record)]
struct Flight {
    year: i32,
    month: i32,
    day: i32,
    dep_time: Option<i32>,
    sched_dep_time: i32,
    dep_delay: Option<i32>,
    arr_time: Option<i32>,
    sched_arr_time: i32,
    arr_delay: Option<i32>,
    carrier: String,
    flight: i32,
    tailnum: Option<String>,
    origin: String,
    dest: String,
    air_time: Option<i32>,
    distance: i32,
}

#[derive(Default)]
struct Request {
    file: Option<PathBuf>,
    filters: Vec<Expr<Flight>>,
    key: Option<Expr<Flight>>,
    columns: Option<String>,
    limit: Option<usize>,
}

type Outcome<T> = Result<T, Box<dyn Error>>;

impl Request {
    fn parse(mut arguments: impl Iterator<Item = OsString>) -> Outcome<Self> {
        let mut request = Self::default();
        while let Some(argument) = arguments.next() {
            let word = argument.to_string_lossy();
            let (flag, attached) = word.split_once('=').map_or((&*word, None), |(flag, value)| (flag, Some(value)));
            let mut value = || {
                let value = attached.map(String::from).or_else(|| arguments.next()?.into_string().ok());
                value.ok_or(format!("{flag} needs a value"))
            };
            match flag {
                "--where" => request.filters.push(value()?.parse()?),
                "--sort" => request.key = Some(value()?.parse()?),
                "--columns" => request.columns = Some(value()?),
                "--limit" => request.limit = Some(value()?.parse().or(Err("--limit takes a number of rows"))?),
                _ if request.file.is_none() && !word.starts_with('-') => request.file = Some(argument.into()),
                _ => return Err(format!("unexpected `{word}`\n\n{USAGE}").into()),
            }
        }
        Ok(request)
    }

    fn answer(self, out: &mut impl Write) -> Outcome<()> {
        let file = self.file.ok_or(format!("no file was given\n\n{USAGE}"))?;
        let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut flights = match name.contains(".csv") || name.contains(".tsv") {
            true => pf::csv::Options::new().missing(&["NA"]).scan::<Flight>(&file)?,
            false => pf::parquet::scan::<Flight>(&file)?,
        };
        let all = flights.explain().columns.into_iter().map(|column| column.0).collect::<Vec<_>>().join(",");
        for filter in &self.filters {
            flights = flights.filterby_expr(filter)?;
        }
        if let Some(key) = &self.key {
            flights = flights.sortby_expr(key)?;
        }
        let picked = flights.take(self.limit.unwrap_or(20)).propsel_names(self.columns.unwrap_or(all).split(','))?;
        Ok(writeln!(out, "{:#}\n\nColumns read:\n{}", picked.load()?, picked.explain())?)
    }
}

fn run(arguments: Vec<OsString>, out: &mut impl Write) -> Outcome<()> {
    if arguments.iter().any(|argument| argument == "--help" || argument == "-h") {
        return Ok(writeln!(out, "{USAGE}")?);
    }
    Request::parse(arguments.into_iter())?.answer(out)
}

fn main() -> ExitCode {
    let is_closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match run(env::args_os().skip(1).collect(), &mut io::stdout().lock()) {
        Err(error) if !error.downcast_ref().is_some_and(is_closed_pipe) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
