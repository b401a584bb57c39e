//! TPC-H Q1, Q3, Q5, Q12 and Q14.

use super::tables::Tables;
use pf::arrow::{RecordBatch, chrono::NaiveDate};
use pf::{agg::*, prelude::*};
use std::{fmt::Display, ops::Range};

/// A table, whatever its columns are.
pub trait Answer: Display + TryInto<RecordBatch, Error = pf::arrow::Error> {}
impl<T: Display + TryInto<RecordBatch, Error = pf::arrow::Error>> Answer for T {}

const fn day(year: i32, month: u32, day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(year, month, day).expect("a real date")
}

const IN_1994: Range<NaiveDate> = day(1994, 1, 1)..day(1995, 1, 1);

pub fn q1(tables: &Tables) -> impl Answer + use<> {
    const LAST: NaiveDate = day(1998, 9, 2);
    tables.items.par().filterby(pf!($l_shipdate <= LAST)).aggregateby(
        pf!(($l_returnflag, $l_linestatus)),
        pf!({
            sum_qty: sum($l_quantity),
            sum_base_price: sum($l_extendedprice),
            sum_disc_price: sum($l_extendedprice * (1.0 - $l_discount)),
            sum_charge: sum($l_extendedprice * (1.0 - $l_discount) * (1.0 + $l_tax)),
            avg_qty: mean($l_quantity),
            avg_price: mean($l_extendedprice),
            avg_disc: mean($l_discount),
            count_order: count(),
        }),
    )
}

pub fn q3(tables: &Tables) -> impl Answer + use<> {
    const TODAY: NaiveDate = day(1995, 3, 15);
    let builders = tables.customers.par().filterby(pf!($c_mktsegment == "BUILDING"));
    let orders = tables.orders.par().filterby(pf!($o_orderdate < TODAY));
    let orders = orders.semi_joinby(&builders, pf!($o_custkey), pf!($c_custkey));
    (tables.items.par().filterby(pf!($l_shipdate > TODAY)))
        .joinby(&orders, pf!($l_orderkey), pf!($o_orderkey))
        .aggregateby(
            pf!(($l_orderkey, $o_orderdate, $o_shippriority)),
            pf!({ revenue: sum($l_extendedprice * (1.0 - $l_discount)) }),
        )
        .bottomby(10, pf!((Reverse($revenue), $o_orderdate)))
        .propsel(pf!({ $l_orderkey, $revenue, $o_orderdate, $o_shippriority }))
        .to_table()
}

pub fn q5(tables: &Tables) -> impl Answer + use<> {
    let asia = tables.regions.filterby(pf!($r_name == "ASIA"));
    let nations = tables.nations.semi_joinby(&asia, pf!($n_regionkey), pf!($r_regionkey));
    let customers = tables.customers.joinby(&nations, pf!($c_nationkey), pf!($n_nationkey));
    let orders = tables.orders.par().filterby(pf!(IN_1994.contains(&$o_orderdate)));
    (tables.items.par())
        .joinby(&orders.joinby(&customers, pf!($o_custkey), pf!($c_custkey)), pf!($l_orderkey), pf!($o_orderkey))
        .semi_joinby(&tables.suppliers, pf!(($l_suppkey, $c_nationkey)), pf!(($s_suppkey, $s_nationkey)))
        .aggregateby(pf!($n_name), pf!({ revenue: sum($l_extendedprice * (1.0 - $l_discount)) }))
        .sortby_rev(pf!($revenue))
        .to_table()
}

pub fn q12(tables: &Tables) -> impl Answer + use<> {
    let is_high = |priority: &str| ["1-URGENT", "2-HIGH"].contains(&priority);
    (tables.items.par().filterby(pf!(IN_1994.contains(&$l_receiptdate))))
        .filterby(pf!(["MAIL", "SHIP"].contains(&$l_shipmode) && $l_shipdate < $l_commitdate && $l_commitdate < $l_receiptdate))
        .joinby(&tables.orders, pf!($l_orderkey), pf!($o_orderkey))
        .aggregateby(
            pf!($l_shipmode),
            pf!({ high: count_if(is_high($o_orderpriority)), low: count_if(!is_high($o_orderpriority)) }),
        )
}

pub fn q14(tables: &Tables) -> impl Answer + use<> {
    const MONTH: Range<NaiveDate> = day(1995, 9, 1)..day(1995, 10, 1);
    let (promoted, all) = (tables.items.par().filterby(pf!(MONTH.contains(&$l_shipdate))))
        .joinby(&tables.parts, pf!($l_partkey), pf!($p_partkey))
        .with(pf!({ revenue: $l_extendedprice * (1.0 - $l_discount) }))
        .aggregate(pf!((sum($p_type.starts_with("PROMO").then_some($revenue)), sum($revenue))));
    Table::from([record! { promo_revenue: 100.0 * promoted / all }])
}
