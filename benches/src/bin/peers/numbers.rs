//! The table of sixteen floats, in pf, in the Rust peers and as bare passes.

use crate::checksum::{ordered, weigh};
use crate::measure::{Bench, timed, unchecked};
use crate::{Outcome, bare};
use arrow_arith::numeric::{add, mul};
use arrow_ord::{cmp::lt, sort::sort_to_indices};
use arrow_select::{filter::filter_record_batch, take::take_record_batch};
use pf::arrow::arrow_array::{ArrayRef, BooleanArray, Float64Array, RecordBatch};
use pf::arrow::arrow_array::{cast::AsArray, types::Float64Type};
use pf::{Expr, parquet::write, prelude::*};
use pf_benches::{ROWS, Sixteen};
use soa_derive::StructOfArray;
use std::ops::Range;

#[derive(Record, Clone)]
struct Flight {
    code: String,
    delay: Option<i32>,
}

#[derive(StructOfArray, Clone)]
pub struct Soa {
    a: f64,
    b: f64,
    c: f64,
    d: f64,
}

/// One of 100 codes of two to four letters, and a delay that is missing in 3% of the rows.
fn flights() -> Table<Flight> {
    let mut random = fastrand::Rng::with_seed(2);
    let codes: Vec<String> = (0..100).map(|n| (0..2 + n % 3).map(|_| random.uppercase()).collect()).collect();
    let flight = |_| Flight {
        code: codes[random.usize(..codes.len())].clone(),
        delay: (random.f64() > 0.03).then(|| random.i32(-60..1400)),
    };
    (0..ROWS).map(flight).collect()
}

fn weigh_table<R: pf::arrow::ArrowRecord>(table: Table<R>) -> f64 {
    ordered(table.into_record_batch())
}

fn weigh_batch<R: pf::arrow::ArrowRecord>(batch: pf::arrow::Batch<R>) -> f64 {
    ordered(batch.into_record_batch())
}

fn weigh_rows<S, D, X>(view: View<S, D, X>) -> f64 {
    weigh(view.indices().into_iter().map(|row| row as f64))
}

fn counted(count: usize) -> f64 {
    count as f64
}

fn arrow_key(batch: &RecordBatch) -> ArrayRef {
    add(&batch["a"], &mul(&batch["c"], &batch["c"]).expect("floats")).expect("floats")
}

fn arrow_mask(batch: &RecordBatch, limit: f64) -> BooleanArray {
    lt(&arrow_key(batch), &Float64Array::new_scalar(limit)).expect("floats")
}

fn soa_filter(rows: &SoaVec, limit: f64) -> SoaVec {
    let mut kept = SoaVec::new();
    rows.iter().filter(|row| row.a + row.c.powi(2) < limit).for_each(|row| kept.push(row.to_owned()));
    kept
}

pub fn run(bench: &mut Bench) -> Outcome<()> {
    let (xs, flights) = (Sixteen::table(ROWS), flights());
    if !bench.folder.join("flights.parquet").exists() {
        write(bench.folder.join("floats.parquet"), &xs)?;
        write(bench.folder.join("flights.parquet"), &flights)?;
    }
    let (key, four) = (pf!(Sixteen => $a + $c.powi(2)), pf!(Sixteen => { $a, $b, $c, $d }));
    let (batch, xs) = (&xs.propsel(four).to_record_batch(), &xs.par());
    let [a, b, c, d] = [xs.column(pf!($a)), xs.column(pf!($b)), xs.column(pf!($c)), xs.column(pf!($d))];
    let soa = &SoaVec { a: a.to_vec(), b: b.to_vec(), c: c.to_vec(), d: d.to_vec() };
    let bits = |rows: Range<usize>| a[rows.clone()].iter().zip(&c[rows]).map(|(a, c)| a.to_bits() ^ c.to_bits());
    let read_two = || ("~bare pass", unchecked(|| bare::read(ROWS, bits)));
    let halve_four = || ("~bare pass", unchecked(|| bare::halve([a, b, c, d])));

    let count = || timed(|| xs.countby(pf!(key(_) < 0.83)), counted);
    let arrow = timed(|| arrow_mask(batch, 0.83).true_count(), counted);
    bench.run_beside("count", 2.0, count(), vec![("arrow", arrow), read_two()])?;
    let is_other = pf!(Sixteen => ($b - $d).abs() < 0.25 && $e * $f > 0.1);
    bench.run("count, another predicate", None, timed(|| xs.countby(is_other), counted))?;
    let arrow = timed(|| arrow_key(batch), |keys| weigh(keys.as_primitive::<Float64Type>().values().iter().copied()));
    let beside = vec![("arrow", arrow), ("~bare pass", unchecked(|| bare::add(a, c)))];
    bench.run_beside("map", 1.1, timed(|| xs.map(key), weigh), beside)?;

    let filter = |limit: f64| timed(move || xs.filterby(pf!(key(_) < limit)).propsel(four).to_table(), weigh_table);
    for (name, limit, target) in [
        ("filter, copy 4", 0.83, Some(1.5)),
        ("filter 1%, copy 4", 0.06, None),
        ("filter 99%, copy 4", 1.81, Some(1.0)),
    ] {
        let arrow = timed(|| filter_record_batch(batch, &arrow_mask(batch, limit)).expect("one length"), ordered);
        let weigh_soa =
            |rows: SoaVec| [&rows.a, &rows.b, &rows.c, &rows.d].map(|column| weigh(column.clone())).iter().sum();
        let mut peers = vec![("arrow", arrow), ("soa_derive", timed(|| soa_filter(soa, limit), weigh_soa))];
        peers.extend((limit == 0.83).then(halve_four));
        bench.run_beside(name, target, filter(limit), peers)?;
    }
    let other = timed(|| xs.filterby(is_other).propsel(four).to_table(), weigh_table);
    bench.run("filter, copy 4, another predicate", 1.5, other)?;
    let to_batch = || timed(|| xs.filterby(pf!(key(_) < 0.83)).propsel(four).to_batch(), weigh_batch);
    bench.run("filter, copy 4, to a batch", None, to_batch())?;

    let (sort, order) =
        (|| timed(|| xs.sortby(key), weigh_rows), || sort_to_indices(&arrow_key(batch), None, None).expect("floats"));
    let arrow = timed(order, |rows| weigh(rows.values().iter().copied().map(f64::from)));
    bench.run_beside("sort, order only", 4.0, sort(), vec![("arrow", arrow)])?;
    let arrow = timed(|| take_record_batch(batch, &order()).expect("in bounds"), ordered);
    let copied = timed(|| xs.sortby(key).propsel(four).to_table(), weigh_table);
    bench.run_beside("sort, copy 4", 2.5, copied, vec![("arrow", arrow)])?;
    bench.run_beside("top 100", 6.0, timed(|| xs.topby(100, key).map(pf!($a)), weigh), vec![read_two()])?;
    // Peers may order ties freely, so this weighs the keys and not the rows.
    let weight = pf!(Flight => f64::from($delay.unwrap_or(-99)) + 1000.0 * $code.len() as f64);
    let by_text = timed(|| flights.par().sortby(pf!(($code, Reverse($delay)))), |view| weigh(view.map(weight)));
    bench.run("sort by text and option", 2.0, by_text)?;

    if bench.setting.keeps_memory {
        return Ok(());
    }
    let (cut, by) = (Expr::<Sixteen>::parse("$a + $c.powi(2) < 0.83")?, Expr::<Sixteen>::parse("$a + $c.powi(2)")?);
    let compiled = |contender| vec![("~compiled", contender)];
    bench.run_beside(
        "count, by `Expr`",
        1.0,
        timed(|| xs.countby_expr(&cut).expect("it fits"), counted),
        compiled(count()),
    )?;
    let kept = || xs.filterby_expr(&cut).expect("it fits").propsel(four);
    let beside = vec![("~compiled", filter(0.83)), halve_four()];
    bench.run_beside("filter, copy 4, by `Expr`", 1.0, timed(|| kept().to_table(), weigh_table), beside)?;
    let by_text = timed(|| kept().to_batch(), weigh_batch);
    bench.run_beside("filter, copy 4, to a batch, by `Expr`", 1.0, by_text, compiled(to_batch()))?;
    let sorted = timed(|| xs.sortby_expr(&by).expect("it fits"), weigh_rows);
    bench.run_beside("sort, order only, by `Expr`", 1.0, sorted, compiled(sort()))
}
