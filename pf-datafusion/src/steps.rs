//! A frame's plan with the record's type erased, so that one copy of the code builds it.

use crate::fence;
use crate::load::{self, external};
use crate::terms::{self, Stored};
use crate::udf::Udf;
use datafusion::arrow::array::StructArray;
use datafusion::common::Result;
use datafusion::common::tree_node::TreeNode;
use datafusion::functions::core::expr_ext::FieldAccessor;
use datafusion::functions::core::expr_fn::named_struct;
use datafusion::logical_expr::{Expr, ExprSchemable, LogicalPlan, ScalarUDF, SortExpr, ident, lit, when};
use datafusion::prelude::DataFrame;
use pf::arrow::__engine::{Leaf, Term};

#[derive(Clone)]
pub struct Steps {
    /// The rows, before `order` is applied.
    pub rows: DataFrame,
    /// For each leaf of the record, its expression on `rows`.
    pub leaves: Vec<Expr>,
    /// The keys of the sorts so far, the last one first. They wait until the order matters, so a
    /// later filter runs ahead of them and a later sort keeps them for its ties.
    pub order: Vec<SortExpr>,
}

impl Steps {
    pub fn new(rows: DataFrame, leaves: &[Leaf]) -> Result<Self> {
        let empty = StructArray::new_null(rows.schema().fields().clone(), 0);
        for leaf in leaves {
            let array = leaf.find(&empty).map_err(external)?;
            load::check(leaf, &array)?;
            leaf.load(array).map_err(external)?;
        }
        Ok(Self { rows, leaves: leaves.iter().map(column_of).collect(), order: Vec::new() })
    }

    pub fn call(&self, function: &ScalarUDF) -> Expr {
        Udf::call(function, &self.leaves)
    }

    /// `paths` names each of the record's `leaves` as the term does.
    pub fn filter(self, predicate: &ScalarUDF, term: &Term, paths: &[&str], leaves: &[Leaf]) -> Result<Self> {
        let stored = |path: &str| {
            let leaf = paths.iter().rposition(|known| *known == path)?;
            let column = Some(self.leaves[leaf].clone()).filter(|column| matches!(column, Expr::Column(_)))?;
            Some(Stored { data_type: column.get_type(self.rows.schema()).ok()?, column, leaf: &leaves[leaf] })
        };
        let (bounds, predicate) = (terms::predicate(term, &stored), self.call(predicate));
        Ok(Self { rows: fence::filter(self.rows, bounds, predicate)?, ..self })
    }

    pub fn sort(mut self, key: &ScalarUDF) -> Self {
        self.order.insert(0, self.call(key).sort(true, true));
        self
    }

    pub fn take(mut self, count: usize) -> Result<Self> {
        // The engine does arithmetic on a limit, and no table has this many rows.
        const ENDLESS: u64 = 1 << 60;
        if count as u64 >= ENDLESS {
            return Ok(self);
        }
        // The keys become columns. A cluster cannot decode a sort that repeats the call of the sort below it.
        for sort in self.order.iter_mut() {
            let key = fence::key(&self.rows, sort.expr.clone())?;
            (self.rows, sort.expr) = fence::with_column(self.rows, "key", key)?;
        }
        Ok(Self { rows: sorted(self.rows, &self.order)?.limit(0, Some(count))?, ..self })
    }

    pub fn select(self, leaves: &[usize]) -> Self {
        Self { leaves: leaves.iter().map(|leaf| self.leaves[*leaf].clone()).collect(), ..self }
    }

    /// The rows in their order, with the record's columns.
    pub fn finish(self, leaves: &[Leaf]) -> Result<DataFrame> {
        let pathed: Vec<_> = leaves.iter().map(|leaf| &leaf.path[..]).zip(&self.leaves).collect();
        sorted(self.rows, &self.order)?.select(nest(&pathed).into_iter().map(|(name, column)| column.alias(name)))
    }
}

/// A leaf among the columns that have the record's names. The engine's `get_field` forgets that the
/// struct was null. It drops the `CASE` again where no struct can be.
pub fn column_of(leaf: &Leaf) -> Expr {
    let mut column = ident(leaf.path[0]);
    let mut parents = Vec::new();
    for name in &leaf.path[1..] {
        parents.push(column.clone().is_not_null());
        column = column.field(*name);
    }
    match parents.into_iter().reduce(Expr::and) {
        Some(is_present) => when(is_present, column).end().expect("one branch has one type"),
        None => column,
    }
}

/// The engine does not know that a later step keeps the order of a function's key, and would deal
/// the sorted batches out to its threads.
fn sorted(rows: DataFrame, order: &[SortExpr]) -> Result<DataFrame> {
    let fenced = |sort: &SortExpr| Ok(sort.with_expr(fence::key(&rows, sort.expr.clone())?));
    let keys = order.iter().map(fenced).collect::<Result<Vec<_>>>()?;
    let (mut state, plan) = if keys.is_empty() { rows } else { rows.sort(keys)? }.into_parts();
    if plan.exists(|node| Ok(matches!(node, LogicalPlan::Sort(_))))? {
        state.config_mut().options_mut().optimizer.enable_round_robin_repartition = false;
    }
    Ok(DataFrame::new(state, plan))
}

/// Nests leaves, given with the rest of their paths, into named columns.
fn nest<'p>(leaves: &[(&'p [&'p str], &Expr)]) -> Vec<(&'p str, Expr)> {
    let runs = leaves.chunk_by(|a, b| a.0.len() > 1 && b.0.len() > 1 && a.0[0] == b.0[0]);
    runs.map(|run| {
        if let [([name], leaf)] = run {
            return (*name, (*leaf).clone());
        }
        let inner: Vec<_> = run.iter().map(|leaf| (&leaf.0[1..], leaf.1)).collect();
        let fields = nest(&inner).into_iter().flat_map(|(name, value)| [lit(name), value]);
        (run[0].0[0], named_struct(fields.collect()))
    })
    .collect()
}
