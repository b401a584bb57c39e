//! TPC-H Q6 in pf lambdas.

use crate::lineitem::{Sale, YEAR_1994};
use datafusion::common::Result;
use pf::prelude::*;
use pf_datafusion::{Frame, Total};

pub fn q6(sales: Frame<Sale>) -> Result<Total<f64>> {
    sales
        .filterby(pf!(YEAR_1994.contains(&$l_shipdate) && (0.05..=0.07).contains(&$l_discount) && $l_quantity < 24.0))?
        .sumby(pf!($l_extendedprice * $l_discount))
}
