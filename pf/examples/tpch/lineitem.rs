//! The `lineitem` table of TPC-H, from the `tpchgen` crate.

use pf::arrow::chrono::NaiveDate;
use pf::prelude::*;
use tpchgen::dates::TPCHDate;
use tpchgen::generators::{self, LineItemGenerator};

#[derive(Record, Clone, Debug)]
pub struct LineItem {
    pub l_orderkey: i64,
    pub l_partkey: i64,
    pub l_suppkey: i64,
    pub l_linenumber: i32,
    pub l_quantity: f64,
    pub l_extendedprice: f64,
    pub l_discount: f64,
    pub l_tax: f64,
    pub l_returnflag: String,
    pub l_linestatus: String,
    pub l_shipdate: NaiveDate,
    pub l_commitdate: NaiveDate,
    pub l_receiptdate: NaiveDate,
    pub l_shipinstruct: String,
    pub l_shipmode: String,
    pub l_comment: String,
}

/// The columns of Q6. A date read as `i32` is its days since 1970, and needs no conversion.
#[derive(Record, Clone, Debug)]
pub struct Sale {
    pub l_quantity: f64,
    pub l_extendedprice: f64,
    pub l_discount: f64,
    pub l_shipdate: i32,
}

/// The days of 1994.
pub const YEAR_1994: std::ops::Range<i32> = 8766..9131;

pub fn date(date: TPCHDate) -> NaiveDate {
    NaiveDate::from_epoch_days(date.to_unix_epoch()).expect("in the 1990s")
}

pub fn generate(scale: f64) -> Table<LineItem> {
    let row = |item: generators::LineItem<'_>| LineItem {
        l_orderkey: item.l_orderkey,
        l_partkey: item.l_partkey,
        l_suppkey: item.l_suppkey,
        l_linenumber: item.l_linenumber,
        l_quantity: item.l_quantity as f64,
        l_extendedprice: item.l_extendedprice.as_f64(),
        l_discount: item.l_discount.as_f64(),
        l_tax: item.l_tax.as_f64(),
        l_returnflag: item.l_returnflag.into(),
        l_linestatus: item.l_linestatus.into(),
        l_shipdate: date(item.l_shipdate),
        l_commitdate: date(item.l_commitdate),
        l_receiptdate: date(item.l_receiptdate),
        l_shipinstruct: item.l_shipinstruct.into(),
        l_shipmode: item.l_shipmode.into(),
        l_comment: item.l_comment.into(),
    };
    LineItemGenerator::new(scale, 1, 1).iter().map(row).collect()
}
