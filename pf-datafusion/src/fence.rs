//! Keeps a lambda away from the rows that an earlier step drops.
//!
//! The engine joins filters with `AND`, which runs both sides on every row, and moves them below
//! joins and into scans. Its logical optimizer stops at a projection whose volatile column the
//! filter reads, and its physical one moves nothing volatile. One function serves for both.

use datafusion::arrow::datatypes::{DataType, FieldRef};
use datafusion::common::Result;
use datafusion::common::tree_node::TreeNode;
use datafusion::logical_expr::{
    ColumnarValue, Expr, LogicalPlan, ReturnFieldArgs, ScalarFunctionArgs, ScalarUDF, ScalarUDFImpl, Signature,
    Volatility, ident, lit,
};
use datafusion::prelude::DataFrame;

/// Gives its first argument.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Fence(Signature);

pub fn function() -> ScalarUDF {
    ScalarUDF::new_from_impl(Fence(Signature::variadic_any(Volatility::Volatile)))
}

impl ScalarUDFImpl for Fence {
    fn name(&self) -> &str {
        "pf_fence"
    }

    fn signature(&self) -> &Signature {
        &self.0
    }

    fn return_type(&self, arguments: &[DataType]) -> Result<DataType> {
        Ok(arguments[0].clone())
    }

    fn return_field_from_args(&self, args: ReturnFieldArgs<'_>) -> Result<FieldRef> {
        Ok(args.arg_fields[0].clone())
    }

    fn invoke_with_args(&self, mut args: ScalarFunctionArgs) -> Result<ColumnarValue> {
        Ok(args.args.swap_remove(0))
    }
}

/// Whether some row of a table may be missing from the result.
fn drops_rows(frame: &DataFrame) -> Result<bool> {
    frame.logical_plan().exists(|node| {
        Ok(match node {
            LogicalPlan::TableScan(scan) => {
                !scan.filters.is_empty() || scan.fetch.is_some() || scan.source.get_logical_plan().is_some()
            }
            LogicalPlan::Sort(sort) => sort.fetch.is_some(),
            LogicalPlan::Projection(_) | LogicalPlan::SubqueryAlias(_) | LogicalPlan::Union(_) => false,
            _ => true,
        })
    })
}

/// A key that runs on the rows of `frame` alone. A sort with a limit, or a join, would otherwise
/// hand it to the scan as a filter.
pub fn key(frame: &DataFrame, key: Expr) -> Result<Expr> {
    Ok(if !matches!(key, Expr::Column(_)) && drops_rows(frame)? { function().call(vec![key]) } else { key })
}

/// Filters by a predicate that runs on the rows of `frame` alone, and by `bounds`, which the engine
/// may move. The first filter needs no fence, so it can still run on partition columns or in the scan.
pub fn filter(mut frame: DataFrame, bounds: Option<Expr>, mut predicate: Expr) -> Result<DataFrame> {
    if drops_rows(&frame)? {
        let post;
        (frame, post) = with_column(frame, "fence", function().call(vec![lit(true)]))?;
        predicate = function().call(vec![predicate, post]);
    }
    frame.filter(bounds.into_iter().fold(predicate, |predicate, bounds| bounds.and(predicate)))
}

/// Adds a column under a name that no other has.
pub fn with_column(frame: DataFrame, stem: &str, value: Expr) -> Result<(DataFrame, Expr)> {
    let mut name = String::from(stem);
    while frame.schema().has_column_with_unqualified_name(&name) {
        name.push('\'');
    }
    let columns = frame.schema().columns().into_iter().map(Expr::Column);
    Ok((frame.select(columns.chain([value.alias(&name)]))?, ident(name)))
}
