//! The steps of a summary, with the aggregators' types erased.

use crate::fence;
use crate::steps::Steps;
use crate::udf::Udf;
use datafusion::arrow::array::{ArrayRef, AsArray, StructArray};
use datafusion::arrow::datatypes::{DataType, Field, Fields};
use datafusion::common::Result;
use datafusion::functions_aggregate::expr_fn::first_value;
use datafusion::logical_expr::{Expr, SortExpr, ident};
use std::sync::Arc;

fn numbered<'t>(types: impl Iterator<Item = &'t DataType>) -> Fields {
    types.enumerate().map(|(at, data_type)| Field::new(at.to_string(), data_type.clone(), true)).collect()
}

/// The type of [`packed`] arrays.
pub fn packed_type(types: &[DataType]) -> DataType {
    DataType::Struct(numbered(types.iter()))
}

/// Several results of one function, as a struct.
pub fn packed(arrays: Vec<ArrayRef>, len: usize) -> Result<ArrayRef> {
    let fields = numbered(arrays.iter().map(|array| array.data_type()));
    Ok(Arc::new(StructArray::try_new_with_length(fields, arrays, None, len)?))
}

fn column(stem: &str, at: usize) -> Expr {
    ident(format!("{stem} {at}"))
}

/// The columns of a [`packed`] struct that is named `stem`. The engine would move its own `get_field`
/// below a filter, and the lambda with it.
fn unpacked(stem: &str, types: &[DataType]) -> impl Iterator<Item = Expr> {
    types.iter().enumerate().map(move |(at, data_type)| {
        let name = format!("field {at} as {data_type}");
        let field =
            Udf::apply(name, vec![ident(stem)], data_type.clone(), move |it| Ok(it[0].as_struct().column(at).clone()));
        field.alias(format!("{stem} {at}"))
    })
}

pub struct Plan {
    /// The number of the frame's sorts.
    sorts: usize,
    /// Of the columns that the lambda gives.
    values: Vec<DataType>,
    aggregates: Vec<Expr>,
    /// One for each aggregator, from the aggregates.
    results: Vec<Expr>,
}

impl Plan {
    pub fn new(sorts: usize) -> Self {
        Self { sorts, values: Vec::new(), aggregates: Vec::new(), results: Vec::new() }
    }

    /// The next column that the lambda gives.
    pub fn value(&mut self, data_type: DataType) -> Expr {
        self.values.push(data_type);
        column("value", self.values.len() - 1)
    }

    /// Adds one of the engine's aggregates, and gives its column.
    pub fn fold(&mut self, aggregate: Expr) -> Expr {
        self.aggregates.push(aggregate.alias(format!("folded {}", self.aggregates.len())));
        column("folded", self.aggregates.len() - 1)
    }

    pub fn give(&mut self, result: Expr) {
        self.results.push(result);
    }

    /// The order of the rows, for an aggregate.
    pub fn order(&self) -> Vec<SortExpr> {
        (0..self.sorts).map(|at| column("order", at).sort(true, true)).collect()
    }

    pub fn results(&self) -> usize {
        self.results.len()
    }

    pub fn values_type(&self) -> DataType {
        packed_type(&self.values)
    }

    /// Summarises the rows. `key` gives a struct of these types: the encoded key, then its leaves.
    pub fn finish(mut self, steps: Steps, values: Expr, key: Option<(Expr, &[DataType])>) -> Result<Steps> {
        let (key, key_types) = key.unzip();
        let key_types = key_types.unwrap_or_default();
        let (mut groups, mut leaves) = (Vec::new(), Vec::new());
        for (at, data_type) in key_types.iter().enumerate() {
            // Floats that tie are one key, whatever their bits.
            leaves.push(if data_type.is_floating() || data_type.is_nested() {
                self.fold(first_value(column("key", at), self.order()))
            } else {
                groups.push(column("key", at));
                column("key", at)
            });
        }

        // The fence also keeps the engine from calling a lambda once for each of its fields.
        let fenced = |call: Expr, name: String| fence::function().call(vec![call]).alias(name);
        let sorts = steps.order.into_iter().enumerate().map(|(at, sort)| fenced(sort.expr, format!("order {at}")));
        let calls = key.map(|key| fenced(key, "key".into())).into_iter().chain([fenced(values, "value".into())]);
        let columns = unpacked("key", key_types).chain(unpacked("value", &self.values));
        let rows = steps
            .rows
            .select(calls.chain(sorts))?
            .select(columns.chain(self.order().into_iter().map(|sort| sort.expr)))?;
        let rows = rows.aggregate(groups, self.aggregates)?;

        leaves.append(&mut self.results);
        let mut columns = (0..leaves.len()).map(|at| column("result", at));
        let rows = rows.select(leaves.into_iter().enumerate().map(|(at, leaf)| leaf.alias(format!("result {at}"))))?;
        let order = columns.by_ref().take(key_types.len().min(1)).map(|code| code.sort(true, true)).collect();
        Ok(Steps { rows, leaves: columns.collect(), order })
    }
}
