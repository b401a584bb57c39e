//! The tables of TPC-H, from the `tpchgen` crate. Those beside `lineitem` have only the columns that the queries need.

use super::lineitem::{self, LineItem, date};
use pf::arrow::{ArrowRecord, Batch, Error, chrono::NaiveDate};
use pf::parquet::{scan, write};
use pf::prelude::*;
use std::path::Path;
use tpchgen::generators;

#[derive(Record)]
pub struct Order {
    pub o_orderkey: i64,
    pub o_custkey: i64,
    pub o_orderdate: NaiveDate,
    pub o_orderpriority: String,
    pub o_shippriority: i32,
}

#[derive(Record)]
pub struct Customer {
    pub c_custkey: i64,
    pub c_nationkey: i64,
    pub c_mktsegment: String,
}

#[derive(Record)]
pub struct Supplier {
    pub s_suppkey: i64,
    pub s_nationkey: i64,
}

#[derive(Record)]
pub struct Part {
    pub p_partkey: i64,
    pub p_type: String,
}

#[derive(Record)]
pub struct Nation {
    pub n_nationkey: i64,
    pub n_name: String,
    pub n_regionkey: i64,
}

#[derive(Record)]
pub struct Region {
    pub r_regionkey: i64,
    pub r_name: String,
}

pub struct Tables {
    pub items: Batch<LineItem>,
    pub orders: Batch<Order>,
    pub customers: Batch<Customer>,
    pub suppliers: Batch<Supplier>,
    pub parts: Batch<Part>,
    pub nations: Batch<Nation>,
    pub regions: Batch<Region>,
}

impl Tables {
    pub fn load(folder: &Path) -> Result<Self, Error> {
        fn load<R: ArrowRecord>(folder: &Path, name: &str) -> Result<Batch<R>, Error> {
            scan(folder.join(name).with_extension("parquet"))?.par().to_batch()
        }
        Ok(Self {
            items: load(folder, "lineitem")?,
            orders: load(folder, "orders")?,
            customers: load(folder, "customer")?,
            suppliers: load(folder, "supplier")?,
            parts: load(folder, "part")?,
            nations: load(folder, "nation")?,
            regions: load(folder, "region")?,
        })
    }
}

/// Writes one Parquet file a table, `lineitem` last.
pub fn generate(folder: &Path, scale: f64) -> Result<(), Error> {
    macro_rules! write_table {
        ($name:literal, $generator:ident, |$row:ident| { $($field:ident $(: $value:expr)?),* }) => {
            let generator = generators::$generator::new(scale, 1, 1);
            let rows = generator.iter().map(|$row| record! { $($field: ($($value,)? $row.$field,).0),* });
            write(folder.join(concat!($name, ".parquet")), rows.collect::<Table<_>>())?;
        };
    }
    write_table!("region", RegionGenerator, |row| { r_regionkey, r_name });
    write_table!("nation", NationGenerator, |row| { n_nationkey, n_name, n_regionkey });
    write_table!("part", PartGenerator, |row| { p_partkey, p_type });
    write_table!("supplier", SupplierGenerator, |row| { s_suppkey, s_nationkey });
    write_table!("customer", CustomerGenerator, |row| { c_custkey, c_nationkey, c_mktsegment });
    write_table!("orders", OrderGenerator, |row| {
        o_orderkey, o_custkey, o_orderdate: date(row.o_orderdate), o_orderpriority, o_shippriority
    });
    write(folder.join("lineitem.parquet"), lineitem::generate(scale))
}
