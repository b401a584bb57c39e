// The field is misspelt. Write `$dest`.
use pf::prelude::*;

#[derive(Record)]
struct Flight {
    dest: String,
    dist: f64,
    delay: Option<i32>,
}

fn run(scan: pf::csv::Scan<'_, Flight>) {
    scan.propsel(pf!({ $dset })).to_table();
}

fn main() {}
