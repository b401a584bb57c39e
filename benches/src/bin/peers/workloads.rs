//! Each workload in pf, in the Rust peers and as a bare pass. `peers.py` has the same names.

use crate::bare;
use crate::data::lineitem::{Sale, YEAR_1994};
use crate::data::{Data, Flight, SoaRef, SoaVec};
use arrow_arith::numeric::{add, mul};
use arrow_ord::cmp::lt;
use arrow_ord::sort::{SortColumn, SortOptions, lexsort_to_indices, sort_to_indices};
use arrow_select::{filter::filter_record_batch, take::take_record_batch};
use pf::arrow::arrow_array::{ArrayRef, BooleanArray, Float64Array, RecordBatch, UInt32Array};
use pf::arrow::arrow_array::{cast::AsArray, types::Float64Type};
use pf::parquet::{Scan, scan};
use pf::prelude::*;
use pf_benches::{ROWS, Sixteen, time};
use std::ops::Range;

/// Runs once, and gives the milliseconds and a checksum of the answer.
pub type Contender<'d> = Box<dyn Fn() -> (f64, f64) + 'd>;

pub struct Workload<'d> {
    pub name: &'static str,
    /// How many times faster than the fastest peer pf should be.
    pub target: Option<f64>,
    pub pf: Contender<'d>,
    pub peers: Vec<(&'static str, Contender<'d>)>,
    pub bare: Option<Contender<'d>>,
}

fn timed<'d, T>(run: impl Fn() -> T + 'd, checksum: impl Fn(T) -> f64 + 'd) -> Contender<'d> {
    Box::new(move || {
        let (milliseconds, answer): (f64, T) = time(&run);
        (milliseconds, checksum(answer))
    })
}

/// A sum that depends on the order.
fn weigh(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().enumerate().map(|(at, value): (usize, f64)| (at % 7 + 1) as f64 * value).sum()
}

fn weigh_columns(columns: [&[f64]; 4]) -> f64 {
    columns.into_iter().map(|column: &[f64]| weigh(column.iter().copied())).sum()
}

fn floats(array: &ArrayRef) -> &[f64] {
    array.as_primitive::<Float64Type>().values()
}

fn weigh_batch(batch: RecordBatch) -> f64 {
    weigh_columns([0, 1, 2, 3].map(|column: usize| floats(batch.column(column))))
}

fn weigh_table<R: pf::arrow::ArrowRecord>(table: Table<R>) -> f64 {
    weigh_batch(table.into_record_batch())
}

fn weigh_rows(rows: Vec<usize>) -> f64 {
    weigh(rows.into_iter().map(|row: usize| row as f64))
}

fn listed(rows: UInt32Array) -> Vec<usize> {
    rows.values().iter().map(|row: &u32| *row as usize).collect()
}

/// Peers may order ties freely, so this weighs the keys and not the rows.
fn weigh_flights(flights: &Table<Flight>, rows: Vec<usize>) -> f64 {
    let (codes, delays): (&[String], &[Option<i32>]) = (flights.column(pf!($code)), flights.column(pf!($delay)));
    weigh(rows.into_iter().map(|row: usize| f64::from(delays[row].unwrap_or(-99)) + 1000.0 * codes[row].len() as f64))
}

fn arrow_key(batch: &RecordBatch) -> ArrayRef {
    add(&batch["a"], &mul(&batch["c"], &batch["c"]).expect("floats")).expect("floats")
}

fn arrow_mask(batch: &RecordBatch, limit: f64) -> BooleanArray {
    lt(&arrow_key(batch), &Float64Array::new_scalar(limit)).expect("floats")
}

fn soa_filter(rows: &SoaVec, limit: f64) -> SoaVec {
    let mut kept: SoaVec = SoaVec::new();
    for row in rows.iter().filter(|row: &SoaRef<'_>| row.a + row.c.powi(2) < limit) {
        kept.push(row.to_owned());
    }
    kept
}

fn soa_sort(rows: &SoaVec) -> SoaVec {
    let mut sorted: SoaVec = rows.as_slice().to_vec();
    sorted.as_mut_slice().sort_by(|x: SoaRef<'_>, y: SoaRef<'_>| (x.a + x.c.powi(2)).total_cmp(&(y.a + y.c.powi(2))));
    sorted
}

fn weigh_soa(rows: SoaVec) -> f64 {
    weigh_columns([&rows.a, &rows.b, &rows.c, &rows.d])
}

/// For a contender that is too slow to repeat: its first run stands for all.
fn once(contender: Contender<'_>) -> Contender<'_> {
    let first: std::cell::OnceCell<(f64, f64)> = std::cell::OnceCell::new();
    Box::new(move || *first.get_or_init(&contender))
}

/// `par()` on a pool of one thread runs on the calling thread, as the plain combinators do.
pub fn all(data: &Data) -> Vec<Workload<'_>> {
    let (xs, batch): (&Table<Sixteen>, &RecordBatch) = (&data.floats, &data.float_batch);
    let [a, b, c, d]: [&[f64]; 4] = [xs.column(pf!($a)), xs.column(pf!($b)), xs.column(pf!($c)), xs.column(pf!($d))];
    let key = pf!(Sixteen => $a + $c.powi(2));
    let four = pf!(Sixteen => { $a, $b, $c, $d });
    let read_two = move || -> Option<Contender<'_>> {
        let bits = |rows: Range<usize>| {
            a[rows.clone()].iter().zip(&c[rows]).map(|(a, c): (&f64, &f64)| a.to_bits() ^ c.to_bits())
        };
        Some(timed(move || bare::read(ROWS, bits), |_: u64| 0.0))
    };
    let filter = move |name: &'static str, limit: f64, target: Option<f64>| Workload {
        name,
        target,
        pf: timed(move || xs.par().filterby(pf!(key(_) < limit)).propsel(four).to_table(), weigh_table),
        peers: vec![
            (
                "arrow",
                timed(move || filter_record_batch(batch, &arrow_mask(batch, limit)).expect("one length"), weigh_batch),
            ),
            ("soa_derive", timed(move || soa_filter(&data.soa, limit), weigh_soa)),
        ],
        // It reads the four columns and writes half as much.
        bare: target.map(|_: f64| timed(move || [bare::add(a, c), bare::add(b, d)], |_: [Vec<f64>; 2]| 0.0)),
    };
    let order = move || sort_to_indices(&arrow_key(batch), None, None).expect("floats");
    let descending: SortOptions = SortOptions { descending: true, nulls_first: false };
    let is_q6 =
        pf!(Sale => YEAR_1994.contains(&$l_shipdate) && (0.05..=0.07).contains(&$l_discount) && $l_quantity < 24.0);
    let revenue = pf!(Sale => $l_extendedprice * $l_discount);
    let sale_bits = move |rows: Range<usize>| {
        let days: &[i32] = &data.sales.column(pf!($l_shipdate))[rows.clone()];
        let amounts =
            data.sales.column(pf!($l_discount))[rows.clone()].iter().zip(&data.sales.column(pf!($l_quantity))[rows]);
        days.iter().zip(amounts).map(|(day, (x, y)): (&i32, (&f64, &f64))| *day as u64 ^ x.to_bits() ^ y.to_bits())
    };
    let workload =
        |name: &'static str, target: Option<f64>, pf| Workload { name, target, pf, peers: Vec::new(), bare: None };
    vec![
        Workload {
            peers: vec![("arrow", timed(move || arrow_mask(batch, 0.83).true_count(), |count: usize| count as f64))],
            bare: read_two(),
            ..workload(
                "count",
                Some(2.0),
                timed(move || xs.par().countby(pf!(key(_) < 0.83)), |count: usize| count as f64),
            )
        },
        Workload {
            peers: vec![(
                "arrow",
                timed(move || arrow_key(batch), |keys: ArrayRef| weigh(floats(&keys).iter().copied())),
            )],
            bare: Some(timed(move || bare::add(a, c), |_: Vec<f64>| 0.0)),
            ..workload("map", Some(1.1), timed(move || xs.par().map(key), weigh))
        },
        filter("filter, copy 4", 0.83, Some(1.5)),
        Workload {
            peers: vec![("arrow", timed(order, |rows: UInt32Array| weigh_rows(listed(rows))))],
            ..workload(
                "sort, order only",
                Some(4.0),
                timed(move || xs.par().sortby(key), |view: View<_, _, _>| weigh_rows(view.indices())),
            )
        },
        Workload {
            peers: vec![
                ("arrow", timed(move || take_record_batch(batch, &order()).expect("in bounds"), weigh_batch)),
                ("soa_derive", once(timed(|| soa_sort(&data.soa), weigh_soa))),
            ],
            ..workload(
                "sort, copy 4",
                Some(2.5),
                timed(move || xs.par().sortby(key).propsel(four).to_table(), weigh_table),
            )
        },
        Workload {
            peers: vec![(
                "arrow",
                timed(
                    move || sort_to_indices(&arrow_key(batch), Some(descending), Some(100)).expect("floats"),
                    move |rows: UInt32Array| weigh(listed(rows).into_iter().map(|row: usize| a[row])),
                ),
            )],
            bare: read_two(),
            ..workload("top 100", Some(6.0), timed(move || xs.par().topby(100, key).map(pf!($a)), weigh))
        },
        Workload {
            peers: vec![(
                "arrow",
                once(timed(
                    move || {
                        let by = |name: &str, options: Option<SortOptions>| SortColumn {
                            values: data.flight_batch[name].clone(),
                            options,
                        };
                        lexsort_to_indices(&[by("code", None), by("delay", Some(descending))], None).expect("sortable")
                    },
                    |rows: UInt32Array| weigh_flights(&data.flights, listed(rows)),
                )),
            )],
            ..workload(
                "sort by text and option",
                Some(2.0),
                timed(
                    || data.flights.par().sortby(pf!(($code, Reverse($delay)))),
                    |view: View<_, _, _>| weigh_flights(&data.flights, view.indices()),
                ),
            )
        },
        Workload {
            bare: Some(timed(move || bare::read(data.sales.len(), sale_bits), |_: u64| 0.0)),
            ..workload(
                "Q6 in memory",
                Some(2.0),
                timed(move || data.sales.par().filterby(is_q6).sumby(revenue), f64::from),
            )
        },
        workload(
            "Q6 from Parquet",
            Some(1.0),
            timed(
                move || {
                    scan::<Sale>(&data.lineitem)
                        .and_then(|file: Scan<'_, Sale>| file.par().filterby(is_q6).sumby(revenue))
                },
                |sum: Result<f64, pf::parquet::Error>| sum.expect("the file was just written"),
            ),
        ),
        filter("filter 1%, copy 4", 0.06, None),
        filter("filter 99%, copy 4", 1.81, None),
        workload(
            "count, other expression",
            None,
            timed(|| xs.par().countby(pf!(($b - $d).abs() < 0.25 && $e * $f > 0.1)), |count: usize| count as f64),
        ),
        workload(
            "sort, skewed key",
            None,
            timed(|| xs.par().sortby(pf!($b / ($d * $d))), |view: View<_, _, _>| weigh_rows(view.indices())),
        ),
    ]
}
