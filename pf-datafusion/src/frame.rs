//! [`Frame`]: a `DataFrame` typed by a record.

use crate::function::{columns_of, of_values, owned_results};
use crate::key;
use crate::total::Total;
use crate::udf::{Body, Udf, external, name_for};
use datafusion::arrow::array::{BooleanArray, StructArray};
use datafusion::arrow::buffer::{BooleanBuffer, Buffer};
use datafusion::arrow::datatypes::DataType;
use datafusion::common::{DataFusionError, Result};
use datafusion::execution::SessionState;
use datafusion::functions::core::expr_fn::named_struct;
use datafusion::logical_expr::{Expr, LogicalPlan, ScalarUDF, case, lit};
use datafusion::prelude::DataFrame;
use pf::arrow::__engine::{
    Args, Descending, Detach, Leaf, Lends, Loads, OnBatches, Order, Outlives, Planned, Resolve, Selection,
    SelectsLeaves, Views, collect_all, leaves_of, mask_all,
};
use pf::arrow::{ArrowRecord, Value};
use pf::{Key, Table};
use std::{fmt, iter::Sum, marker::PhantomData, sync::Arc};

/// A `DataFrame` whose rows are the record `R`, with pf's combinators. Each adds to the plan, and
/// the engine reads only the columns that the lambdas and the result touch.
#[must_use = "a query runs when its rows are awaited"]
pub struct Frame<R> {
    frame: DataFrame,
    /// For each leaf of `R`, its expression on `frame`.
    leaves: Vec<Expr>,
    record: PhantomData<fn() -> R>,
}

/// Declares a sort, whose bounds are long and the same each time.
macro_rules! sort_method {
    ($(#[$doc:meta])* $name:ident, $order:ident => $direction:ty) => {
        $(#[$doc])*
        #[track_caller]
        pub fn $name<Uses, Shape, Vis, Kept, K, M, $order>(
            self,
            key: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Send + Sync + 'static,
        ) -> Result<Self>
        where
            Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
            Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept, Owned = K>,
            K: Key<Planned<Uses, Shape, Vis>, M, Order = $order>,
            $order: Order<K>,
        {
            let name: String = name_for::<R, _>(stringify!($name), &key);
            let body: Body = Box::new(move |loads: &Loads<'_>, len: usize| {
                Ok(key::encode::<$direction, K>(&owned_results::<R, Uses, Shape, Kept>(loads, len, &key)))
            });
            let function: ScalarUDF = Udf::scalar::<R>(name, Uses::leaves(), (key::data_type::<$order, K>()?, false), body);
            let key: Expr = Udf::call(&function, &self.leaves);
            Ok(Self { frame: sort(self.frame, key)?, ..self })
        }
    };
}

impl<R: ArrowRecord + 'static> Frame<R> {
    /// Binds the record's fields to the columns by name. It is an error if one is missing or has a
    /// type that does not fit. A null in a plain field fails the query that meets it.
    pub fn new(frame: DataFrame) -> Result<Self> {
        let empty: StructArray = StructArray::new_null(frame.schema().fields().clone(), 0);
        for leaf in leaves_of::<R>() {
            leaf.load(leaf.find(&empty).map_err(external)?).map_err(external)?;
        }
        Ok(Self { frame, leaves: columns_of::<R>(), record: PhantomData })
    }

    /// Keeps the rows that satisfy the predicate.
    #[track_caller]
    pub fn filterby<Uses, Shape, Vis>(
        self,
        predicate: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> bool + Send + Sync + 'static,
    ) -> Result<Self>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let name: String = name_for::<R, _>("filterby", &predicate);
        let body: Body = Box::new(move |loads: &Loads<'_>, len: usize| {
            let words: Vec<u64> = mask_all(Uses::reader(loads), len, &predicate).into_iter().map(u64::to_le).collect();
            Ok(Arc::new(BooleanArray::from(BooleanBuffer::new(Buffer::from_vec(words), 0, len))))
        });
        let function: ScalarUDF = Udf::scalar::<R>(name, Uses::leaves(), (DataType::Boolean, false), body);
        Ok(Self { frame: filter(self.frame, Udf::call(&function, &self.leaves))?, ..self })
    }

    sort_method! {
        /// Sorts by the key, which orders as it does in pf. Ties come in no set order.
        ///
        /// The engine cannot run a type's own `Ord`, so such a key is an error.
        sortby, O => O
    }

    sort_method! {
        /// As [`sortby`](Self::sortby), descending.
        sortby_rev, O => Descending<O>
    }

    /// Keeps the first `count` rows. With no sort before it, they are any `count` rows.
    pub fn take(self, count: usize) -> Result<Self> {
        Ok(Self { frame: self.frame.limit(0, Some(count.min(isize::MAX as usize)))?, ..self })
    }

    /// Keeps some columns, perhaps under new names. The lambda is not called.
    pub fn propsel<'a, Uses, Shape, Vis, Out, Row, Routes>(
        self,
        _fields: impl FnOnce(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> Out,
    ) -> Result<Frame<Row>>
    where
        Uses: Views<'a> + Resolve<R, false, Vis = Vis>,
        Planned<Uses, Shape, Vis>: Selection<R, Row = Row, Routes = Routes>,
        Routes: SelectsLeaves<R>,
    {
        let leaves: Vec<Expr> = Routes::leaves().into_iter().map(|leaf: usize| self.leaves[leaf].clone()).collect();
        Ok(Frame { frame: self.frame, leaves, record: PhantomData })
    }

    /// Plans the sum of the lambda's results. The engine adds floats in no set order.
    #[track_caller]
    pub fn sumby<Uses, Shape, Vis, Out: Value + Sum>(
        self,
        value: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> Out + Send + Sync + 'static,
    ) -> Result<Total<Out>>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let name: String = name_for::<R, _>("sumby", &value);
        let results = move |loads: &Loads<'_>, len: usize| collect_all(Uses::reader(loads), len, &value);
        Total::new(self.frame, Udf::call(&of_values::<R, Out>(name, Uses::leaves(), results), &self.leaves))
    }

    /// Runs the query, and counts its rows.
    pub async fn count(self) -> Result<usize> {
        self.frame.count().await
    }

    /// Runs the query, and collects the selected columns.
    pub async fn to_table(self) -> Result<Table<R>> {
        let mut table: Table<R> = Table::new();
        for batch in DataFrame::try_from(self)?.collect().await? {
            table.append(&mut Table::<R>::try_from(batch).map_err(external)?);
        }
        Ok(table)
    }

    /// Runs the query, and collects the selected columns as rows.
    pub async fn to_vec(self) -> Result<Vec<R>> {
        self.to_table().await.map(Vec::from)
    }
}

/// The engine does not know that a later projection keeps the order of a function's key, and would
/// deal the sorted batches out to its threads.
fn sort(frame: DataFrame, key: Expr) -> Result<DataFrame> {
    let (mut state, plan): (SessionState, LogicalPlan) = frame.into_parts();
    state.config_mut().options_mut().optimizer.enable_round_robin_repartition = false;
    DataFrame::new(state, plan).sort(vec![key.sort(true, true)])
}

/// The engine would join two filters with `AND`, which can run the second on rows that the first
/// drops. `CASE` with an operand stays as it is. A filter commutes with a sort, so it looks below those too.
fn filter(frame: DataFrame, predicate: Expr) -> Result<DataFrame> {
    let (state, plan): (SessionState, LogicalPlan) = frame.into_parts();
    match plan {
        LogicalPlan::Filter(earlier) => {
            let both: Expr = case(earlier.predicate).when(lit(true), predicate).otherwise(lit(false))?;
            DataFrame::new(state, Arc::unwrap_or_clone(earlier.input)).filter(both)
        }
        LogicalPlan::Sort(sort) if sort.fetch.is_none() => {
            filter(DataFrame::new(state, Arc::unwrap_or_clone(sort.input)), predicate)?.sort(sort.expr)
        }
        other => DataFrame::new(state, other).filter(predicate),
    }
}

/// Nests leaves, given with the rest of their paths, into named columns.
fn nest<'p>(leaves: &[(&'p [&'p str], &Expr)]) -> Vec<(&'p str, Expr)> {
    type Pathed<'p, 'e> = (&'p [&'p str], &'e Expr);
    let column = |run: &[Pathed<'p, '_>]| -> (&'p str, Expr) {
        if let [([name], leaf)] = run {
            return (name, (*leaf).clone());
        }
        let inner: Vec<Pathed<'p, '_>> = run.iter().map(|leaf: &Pathed<'p, '_>| (&leaf.0[1..], leaf.1)).collect();
        let fields = nest(&inner).into_iter().flat_map(|(name, value): (&str, Expr)| [lit(name), value]);
        (run[0].0[0], named_struct(fields.collect()))
    };
    leaves
        .chunk_by(|a: &Pathed<'p, '_>, b: &Pathed<'p, '_>| a.0.len() > 1 && b.0.len() > 1 && a.0[0] == b.0[0])
        .map(column)
        .collect()
}

/// The plan so far, with the record's columns.
impl<R: ArrowRecord> TryFrom<Frame<R>> for DataFrame {
    type Error = DataFusionError;
    fn try_from(typed: Frame<R>) -> Result<Self> {
        let leaves: Vec<Leaf> = leaves_of::<R>();
        let pathed: Vec<(&[&str], &Expr)> =
            leaves.iter().map(|leaf: &Leaf| &leaf.path[..]).zip(&typed.leaves).collect();
        typed.frame.select(nest(&pathed).into_iter().map(|(name, column): (&str, Expr)| column.alias(name)))
    }
}

impl<R> Clone for Frame<R> {
    fn clone(&self) -> Self {
        Self { frame: self.frame.clone(), leaves: self.leaves.clone(), record: PhantomData }
    }
}

impl<R> fmt::Debug for Frame<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.frame.logical_plan().display_indent())
    }
}
