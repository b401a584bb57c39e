//! The instructions of a lambda under a std adapter, against the closure that it replaces. It runs
//! itself under valgrind's callgrind.
//!
//! `cargo run --release -p pf-benches --bin instructions`

use pf::prelude::*;
use pf_benches::Four;
use std::error::Error;
use std::hint::black_box;
use std::process::{Command, Output};

type Case = fn(&mut [Four]) -> f64;

/// Each with a lambda, and then with a closure.
const CASES: [(&str, [Case; 2]); 6] = [
    (
        "filter, count",
        [
            |rows| rows.iter().filter(pf!($a + $c.powi(2) < 0.83)).count() as f64,
            |rows| rows.iter().filter(|row| row.a + row.c.powi(2) < 0.83).count() as f64,
        ],
    ),
    (
        "map, sum, through on_rows",
        [
            |rows| rows.iter().map(pf!(Four => $a + $c.powi(2)).on_rows()).sum(),
            |rows| rows.iter().map(|row| row.a + row.c.powi(2)).sum(),
        ],
    ),
    (
        "iter_mut, for_each",
        [
            |rows| {
                rows.iter_mut().for_each(pf!($b *= 2.0));
                rows[0].b
            },
            |rows| {
                rows.iter_mut().for_each(|row| row.b *= 2.0);
                rows[0].b
            },
        ],
    ),
    (
        "sort_by_key",
        [
            |rows| {
                rows.sort_by_key(pf!($a.to_bits()));
                rows[0].b
            },
            |rows| {
                rows.sort_by_key(|row| row.a.to_bits());
                rows[0].b
            },
        ],
    ),
    (
        "sort_by, with by!",
        [
            |rows| {
                rows.sort_by(pf::by!((Reverse($a > 0.5), $c.to_bits())));
                rows[0].b
            },
            |rows| {
                rows.sort_by(|x, y| (y.a > 0.5).cmp(&(x.a > 0.5)).then_with(|| x.c.to_bits().cmp(&y.c.to_bits())));
                rows[0].b
            },
        ],
    ),
    (
        "max_by of floats, with by!",
        [
            |rows| rows.iter().max_by(pf::by!($a)).map_or(0.0, |row| row.b),
            |rows| {
                let nan_last = |x: f64, y: f64| x.partial_cmp(&y).unwrap_or_else(|| x.is_nan().cmp(&y.is_nan()));
                rows.iter().max_by(|x, y| nan_last(x.a, y.a)).map_or(0.0, |row| row.b)
            },
        ],
    ),
];

#[inline(never)]
fn counted(case: Case, rows: &mut [Four]) -> f64 {
    black_box(black_box(case)(rows))
}

fn count(case: usize, side: usize) -> Result<f64, Box<dyn Error>> {
    let output: Output = Command::new("valgrind")
        .args(["--tool=callgrind", "--toggle-collect=*counted*", "--callgrind-out-file=/dev/null"])
        .arg(std::env::current_exe()?)
        .args([case.to_string(), side.to_string()])
        .output()
        .map_err(|fault| format!("cannot run valgrind: {fault}"))?;
    let log = String::from_utf8(output.stderr)?;
    let figure: Option<&str> = log.split("Collected :").nth(1).and_then(|rest| rest.split_whitespace().next());
    Ok(figure.ok_or_else(|| format!("callgrind gave no count:\n{log}"))?.parse()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    if let [case, side] = &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        counted(CASES[case.parse::<usize>()?].1[side.parse::<usize>()?], &mut Vec::from(Four::table(100_000)));
        return Ok(());
    }
    for (case, (name, _)) in CASES.iter().enumerate() {
        let (lambda, closure): (f64, f64) = (count(case, 0)?, count(case, 1)?);
        println!("{name}: {lambda} instructions against {closure}: {:.3}x", lambda / closure);
    }
    Ok(())
}
