//! [`Total`]: a query with one value as its result.

use crate::function::data_type;
use crate::udf::external;
use datafusion::common::Result;
use datafusion::functions_aggregate::expr_fn::sum;
use datafusion::logical_expr::{Expr, cast};
use datafusion::prelude::DataFrame;
use pf::{Table, arrow::Value};
use std::{iter::Sum, marker::PhantomData, pin::Pin};

/// A planned sum, from [`Frame::sumby`](crate::Frame::sumby). Await it to run it.
#[derive(Clone, Debug)]
#[must_use = "a query runs when it is awaited"]
pub struct Total<T> {
    frame: DataFrame,
    value: PhantomData<fn() -> T>,
}

impl<T: Value> Total<T> {
    pub(crate) fn new(rows: DataFrame, value: Expr) -> Result<Self> {
        let summed: DataFrame = rows.aggregate(Vec::new(), vec![sum(value).alias("sum")])?;
        let narrowed: Expr = cast(datafusion::logical_expr::col("sum"), data_type::<T>());
        Ok(Self { frame: summed.select([narrowed.alias("0")])?, value: PhantomData })
    }
}

impl<T: Value + Sum> IntoFuture for Total<T> {
    type Output = Result<T>;
    type IntoFuture = Pin<Box<dyn Future<Output = Result<T>> + Send>>;
    fn into_future(self) -> Self::IntoFuture {
        // The engine's sum of no rows is null.
        Box::pin(async move {
            let mut rows: Vec<(Option<T>,)> = Vec::new();
            for batch in self.frame.collect().await? {
                rows.extend(Table::<(Option<T>,)>::try_from(batch).map_err(external)?);
            }
            Ok(rows.into_iter().filter_map(|row: (Option<T>,)| row.0).sum())
        })
    }
}

impl<T> TryFrom<Total<T>> for DataFrame {
    type Error = datafusion::common::DataFusionError;
    fn try_from(total: Total<T>) -> Result<Self> {
        Ok(total.frame)
    }
}
