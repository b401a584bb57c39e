//! Summaries of a frame. The lambda gives a struct of each row's values, the engine's own aggregates
//! fold its fields, and a last step turns those into pf's results.
//!
//! [`plan`] builds those steps, and [`marks`] says what each aggregator adds to them.

mod marks;
mod plan;

use crate::function::owned_results;
use crate::load::{self, external};
use crate::udf::{Body, Udf, name_for};
use crate::{Frame, key};
use datafusion::arrow::array::{ArrayRef, RecordBatch};
use datafusion::common::{DataFusionError, Result, exec_datafusion_err, plan_err};
use datafusion::logical_expr::Expr;
use datafusion::prelude::DataFrame;
use marks::Folded;
use pf::agg::Aggregator;
use pf::arrow::__engine::{
    Args, Detach, GroupRow, KeyName, Leaf, Lends, Meaning, OnBatches, Order, Outlives, Planned, Resolve, Titles,
    ValueName, Views, collect_all, describe, finest, inlined, leaves_of,
};
use pf::arrow::ArrowRecord;
use pf::{Key, Table};
use plan::{Plan, packed, packed_type};
use std::{fmt, iter::once, pin::Pin};

/// A planned summary, from [`Frame::aggregate`]. Await it to run it.
#[must_use = "a query runs when it is awaited"]
pub struct Summary<T> {
    frame: DataFrame,
    read: fn(&mut dyn Iterator<Item = &ArrayRef>) -> Result<T>,
}

impl<R: ArrowRecord + 'static> Frame<R> {
    /// Plans a summary of all the rows with an aggregator of [`pf::agg`], or a tuple or a record of them.
    ///
    /// A sum that does not fit fails the query, and the engine adds floats in no set order.
    /// `first` and `last` are an error unless the frame is sorted. The engine cannot run an
    /// aggregator of your own, which is a compile error.
    #[track_caller]
    pub fn aggregate<Uses, Shape, Vis, A: Folded<M>, M>(
        self,
        summary: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> A + Send + Sync + 'static,
    ) -> Result<Summary<A::Out>>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let (plan, values) = self.plan_summary::<Uses, Shape, A, M>("aggregate", summary)?;
        let steps = plan.finish(self.steps, values, None)?;
        let columns = steps.leaves.into_iter().enumerate().map(|(at, column)| column.alias(at.to_string()));
        Ok(Summary { frame: steps.rows.select(columns)?, read: A::read })
    }

    /// A frame of each distinct key with the summary of its rows, in key order. Its fields are those
    /// of [`pf::Summaries::aggregateby`], and its aggregators those of [`aggregate`](Self::aggregate).
    ///
    /// A key with an `Ord` of its own is an error.
    #[track_caller]
    pub fn aggregateby<Uses, Shape, Vis, Kept, K, KeyMarker, O, KeyRow, SumUses, SumShape, SumVis, A, M>(
        self,
        key: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Send + Sync + 'static,
        summary: impl for<'a> Fn(Args<SumUses, SumShape, <SumUses as Views<'a>>::Out>) -> A + Send + Sync + 'static,
    ) -> Result<Frame<GroupRow<Shape, K, SumShape, A::Output>>>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
        Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept, Owned = K> + Titles<KeyName, K, Row = KeyRow>,
        K: Key<Planned<Uses, Shape, Vis>, KeyMarker, Order = O>,
        O: Order<K>,
        KeyRow: ArrowRecord,
        SumUses: Resolve<R, false, Vis = SumVis> + OnBatches<R, SumShape>,
        SumShape: Titles<ValueName, A::Output, Row: ArrowRecord>,
        A: Aggregator + Folded<M>,
    {
        let (plan, values) = self.plan_summary::<SumUses, SumShape, A, M>("aggregateby", summary)?;
        if plan.results() != leaves_of::<SumShape::Row>().len() {
            return plan_err!("the engine cannot nest one summary in another; give each aggregator a name of its own");
        }
        let leaves = leaves_of::<KeyRow>();
        let steady =
            |leaf: &Leaf| if leaf.meaning == Meaning::Count { leaf.data_type() } else { finest(&leaf.data_type()) };
        let types: Vec<_> = once(key::data_type::<O, K>()?).chain(leaves.iter().map(steady)).collect();

        let (name, result) = (name_for::<R, _>("aggregateby's key", &key, describe(&key).tokens), packed_type(&types));
        let planned = types.clone();
        let body: Body = Box::new(move |loads, len| {
            let keys = owned_results::<R, Uses, Shape, Kept>(loads, len, &key);
            let mut arrays = vec![key::encode::<O, K>(keys.iter().map(Some))];
            let rows: Table<KeyRow> = keys.into_iter().map(Shape::row).collect();
            let root = RecordBatch::try_from(rows).map_err(external)?.into();
            for (leaf, steady) in leaves.iter().zip(&planned[1..]) {
                arrays.push(load::steadied(&leaf.find(&root).map_err(external)?, steady)?);
            }
            packed(arrays, len)
        });
        let keys = self.steps.call(&Udf::scalar::<R>(name, Uses::leaves(), (result, false), body));
        plan.finish(self.steps, values, Some((keys, &types))).map(Frame::of)
    }

    /// The aggregates, and the call that gives each row's values to them.
    #[track_caller]
    fn plan_summary<Uses: OnBatches<R, Shape>, Shape, A: Folded<M>, M>(
        &self,
        combinator: &str,
        summary: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> A + Send + Sync + 'static,
    ) -> Result<(Plan, Expr)> {
        let mut plan = Plan::new(self.steps.order.len());
        A::plan(&mut plan)?;
        let name = name_for::<R, _>(combinator, &summary, describe(&summary).tokens);
        let body: Body = Box::new(move |loads, len| {
            let mut arrays = Vec::new();
            A::values(collect_all(Uses::reader(loads), len, inlined(&summary)), &mut arrays)?;
            packed(arrays, len)
        });
        let function = Udf::scalar::<R>(name, Uses::leaves(), (plan.values_type(), false), body);
        Ok((plan, self.steps.call(&function)))
    }
}

impl<T: 'static> IntoFuture for Summary<T> {
    type Output = Result<T>;
    type IntoFuture = Pin<Box<dyn Future<Output = Result<T>> + Send>>;
    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let batches = self.frame.collect().await?;
            let batch = batches.iter().find(|batch| batch.num_rows() > 0);
            (self.read)(&mut batch.ok_or_else(|| exec_datafusion_err!("the engine gave no summary"))?.columns().iter())
        })
    }
}

/// One row, with the columns `0`, `1` and so on for the aggregators.
impl<T> TryFrom<Summary<T>> for DataFrame {
    type Error = DataFusionError;
    fn try_from(summary: Summary<T>) -> Result<Self> {
        Ok(summary.frame)
    }
}

impl<T> Clone for Summary<T> {
    fn clone(&self) -> Self {
        Self { frame: self.frame.clone(), read: self.read }
    }
}

impl<T> fmt::Debug for Summary<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.frame.logical_plan().display_indent())
    }
}
