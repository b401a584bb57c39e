//! [`Frame`]: a `DataFrame` typed by a record.

use crate::function::owned_results;
use crate::key;
use crate::load::{self, external};
use crate::steps::Steps;
use crate::total::{self, Total};
use crate::udf::{Body, Udf, name_for};
use datafusion::arrow::array::BooleanArray;
use datafusion::arrow::buffer::{BooleanBuffer, Buffer};
use datafusion::arrow::datatypes::DataType;
use datafusion::common::{DataFusionError, Result};
use datafusion::prelude::{DataFrame, SessionContext};
use pf::arrow::__engine::{
    Args, Cell, Descending, Detach, Lends, OnBatches, Order, Outlives, Planned, Resolve, Selection, SelectsLeaves,
    Views, collect_all, describe, inlined, leaves_of, mask_all,
};
use pf::arrow::{ArrowRecord, Value};
use pf::{Key, Table};
use std::{fmt, iter::Sum, marker::PhantomData, sync::Arc};

/// A `DataFrame` whose rows are the record `R`, with pf's combinators. Each adds to the plan, and
/// the engine reads only the columns that the lambdas and the result touch.
#[must_use = "a query runs when its rows are awaited"]
pub struct Frame<R> {
    pub(crate) steps: Steps,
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
            let name = name_for::<R, _>(stringify!($name), &key, describe(&key).tokens);
            let body: Body = Box::new(move |loads, len| {
                Ok(key::encode::<$direction, K>(owned_results::<R, Uses, Shape, Kept>(loads, len, &key).iter().map(Some)))
            });
            let function = Udf::scalar::<R>(name, Uses::leaves(), (key::data_type::<$order, K>()?, false), body);
            Ok(Frame::of(self.steps.sort(&function)))
        }
    };
}

impl<R> Frame<R> {
    pub(crate) fn of(steps: Steps) -> Self {
        Self { steps, record: PhantomData }
    }
}

impl<R: ArrowRecord + 'static> Frame<R> {
    /// Binds the record's fields to the columns by name. It is an error if one is missing or has a
    /// type that does not fit. A null in a plain field fails the query that meets it.
    pub fn new(frame: DataFrame) -> Result<Self> {
        Steps::new(frame, &leaves_of::<R>()).map(Self::of)
    }

    /// A frame with no rows. It stands for a join's other side where a cluster registers a query.
    pub fn empty() -> Result<Self> {
        Self::new(SessionContext::new().read_batch(Table::<R>::new().into_record_batch())?)
    }

    /// Keeps the rows that satisfy the predicate. It never runs on a row that an earlier step dropped.
    /// Its simple comparisons go to the engine too, which skips row groups by them.
    #[track_caller]
    pub fn filterby<Uses, Shape, Vis>(
        self,
        predicate: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> bool + Send + Sync + 'static,
    ) -> Result<Self>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let description = describe(&predicate);
        let name = name_for::<R, _>("filterby", &predicate, description.tokens);
        let body: Body = Box::new(move |loads, len| {
            let words = mask_all(Uses::reader(loads), len, inlined(&predicate)).into_iter().map(u64::to_le).collect();
            Ok(Arc::new(BooleanArray::from(BooleanBuffer::new(Buffer::from_vec::<u64>(words), 0, len))))
        });
        let function = Udf::scalar::<R>(name, Uses::leaves(), (DataType::Boolean, false), body);
        self.steps.filter(&function, &description.term, &Uses::paths(), &leaves_of::<R>()).map(Self::of)
    }

    sort_method! {
        /// Sorts by the key, which orders as it does in pf. Ties keep the order of earlier sorts,
        /// and otherwise come in no set order.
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
        self.steps.take(count).map(Self::of)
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
        Ok(Frame::of(self.steps.select(&Routes::leaves())))
    }

    /// Plans the sum of the lambda's results: numbers, decimals or durations. A total that does not
    /// fit its type is an error. The engine adds floats in no set order.
    #[track_caller]
    pub fn sumby<Uses, Shape, Vis, Out: Value + Sum>(
        self,
        value: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> Out + Send + Sync + 'static,
    ) -> Result<Total<Out>>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let name = name_for::<R, _>("sumby", &value, describe(&value).tokens);
        let body: Body = Box::new(move |loads, len| {
            total::addends(&Out::build(collect_all(Uses::reader(loads), len, inlined(&value))).map_err(external)?)
        });
        let addend =
            self.steps.call(&Udf::scalar::<R>(name, Uses::leaves(), (total::addend_type::<Out>()?, false), body));
        Total::new(self.steps.rows, addend)
    }

    /// Runs the query, and counts its rows.
    pub async fn count(self) -> Result<usize> {
        self.steps.rows.count().await
    }

    /// Runs the query, and collects the selected columns.
    pub async fn to_table(self) -> Result<Table<R>> {
        let (mut table, leaves) = (Table::new(), leaves_of::<R>());
        for batch in DataFrame::try_from(self)?.collect().await? {
            let root = batch.clone().into();
            leaves.iter().try_for_each(|leaf| load::check(leaf, &leaf.find(&root).map_err(external)?))?;
            table.append(&mut Table::<R>::try_from(batch).map_err(external)?);
        }
        Ok(table)
    }

    /// Runs the query, and collects the selected columns as rows.
    pub async fn to_vec(self) -> Result<Vec<R>> {
        self.to_table().await.map(Vec::from)
    }
}

/// The plan so far, with the record's columns.
impl<R: ArrowRecord> TryFrom<Frame<R>> for DataFrame {
    type Error = DataFusionError;
    fn try_from(typed: Frame<R>) -> Result<Self> {
        typed.steps.finish(&leaves_of::<R>())
    }
}

impl<R> Clone for Frame<R> {
    fn clone(&self) -> Self {
        Self::of(self.steps.clone())
    }
}

impl<R> fmt::Debug for Frame<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.order.iter().try_for_each(|key| writeln!(f, "Sort: {key}"))?;
        write!(f, "{}", self.steps.rows.logical_plan().display_indent())
    }
}
