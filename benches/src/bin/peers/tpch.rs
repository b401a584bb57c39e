//! TPC-H at scale 1, with the queries of the example.

#[path = "../../../../pf/examples/tpch/lineitem.rs"]
mod lineitem;
#[allow(dead_code, reason = "the example runs them all")]
#[path = "../../../../pf/examples/tpch/queries.rs"]
mod queries;
#[allow(dead_code, reason = "the example reads them all")]
#[path = "../../../../pf/examples/tpch/tables.rs"]
mod tables;

use crate::checksum::ordered;
use crate::measure::{Bench, timed, unchecked};
use crate::{Outcome, bare};
use lineitem::{Sale, YEAR_1994};
use pf::parquet::scan;
use pf::{agg::sum, prelude::*};
use std::ops::Range;

fn checksum(answer: impl queries::Answer) -> f64 {
    ordered(answer.try_into().expect("Arrow holds it"))
}

pub fn run(bench: &mut Bench) -> Outcome<()> {
    let file = bench.folder.join("lineitem.parquet");
    if !file.exists() {
        tables::generate(&bench.folder, 1.0)?;
    }
    let tables = tables::Tables::load(&bench.folder)?;
    bench.run("Q1", 2.0, timed(|| queries::q1(&tables), checksum))?;
    bench.run("Q3", 1.2, timed(|| queries::q3(&tables), checksum))?;

    let sales = scan::<Sale>(&file)?.to_table()?.to_table();
    let is_q6 =
        pf!(Sale => YEAR_1994.contains(&$l_shipdate) && (0.05..=0.07).contains(&$l_discount) && $l_quantity < 24.0);
    let revenue = pf!(Sale => $l_extendedprice * $l_discount);
    let (days, discounts) = (sales.column(pf!($l_shipdate)), sales.column(pf!($l_discount)));
    let (quantities, prices) = (sales.column(pf!($l_quantity)), sales.column(pf!($l_extendedprice)));
    let bits = |rows: Range<usize>| {
        let amounts = discounts[rows.clone()].iter().zip(&quantities[rows.clone()]).zip(&prices[rows.clone()]);
        days[rows].iter().zip(amounts).map(|(day, ((x, y), z))| *day as u64 ^ x.to_bits() ^ y.to_bits() ^ z.to_bits())
    };
    let beside = vec![
        ("~bare pass", unchecked(|| bare::read(sales.len(), bits))),
        ("~as one aggregator", timed(|| sales.par().aggregate(pf!(sum(is_q6(_).then_some(revenue(_))))), f64::from)),
    ];
    bench.run_beside("Q6", 2.0, timed(|| sales.par().filterby(is_q6).sumby(revenue), f64::from), beside)?;
    let from_file = || scan::<Sale>(&file)?.par().filterby(is_q6).sumby(revenue);
    bench.run("Q6 from Parquet", 1.0, timed(from_file, |sum| sum.expect("the file was just written")))
}
