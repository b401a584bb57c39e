// The view borrows a table that is dropped. Keep the table, or copy with `to_table`.
use pf::prelude::*;

#[derive(Record, Clone)]
struct Point {
    a: f64,
    b: f64,
}

fn run(rows: Vec<Point>) {
    let view = {
        let xs = Table::from(rows);
        xs.filterby(pf!($a > 0.5))
    };
    view.len();
}

fn main() {}
