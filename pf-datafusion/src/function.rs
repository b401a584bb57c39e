//! [`Function`]: one lambda as a scalar function.

use crate::load;
use crate::steps::column_of;
use crate::udf::{Body, Udf};
use datafusion::logical_expr::{Expr, ScalarUDF};
use pf::arrow::__engine::{Args, Cell, Detach, Lends, Loads, OnBatches, Outlives, Resolve, collect_all, leaves_of};
use pf::arrow::ArrowRecord;
use std::{fmt, marker::PhantomData};

/// A lambda over the record `R` as a named scalar function. Its arguments are the leaves that it
/// touches, in the record's order, and its result is any [`Value`](pf::arrow::Value) or an `Option` of one.
/// chrono's times and durations come out in nanoseconds.
pub struct Function<R> {
    udf: ScalarUDF,
    record: PhantomData<fn() -> R>,
}

impl<R: ArrowRecord> Function<R> {
    /// Names a lambda. On a cluster, every process must give this name the same lambda and captures.
    pub fn new<Uses, Shape, Vis, Kept, Out: Cell>(
        name: impl Into<String>,
        lambda: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Send + Sync + 'static,
    ) -> Self
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
        Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept, Owned = Out>,
    {
        let planned = Out::steady_type();
        let result = (planned.clone(), Out::NULLABLE);
        let body: Body = Box::new(move |loads, len| {
            load::results(owned_results::<R, Uses, Shape, Kept>(loads, len, &lambda), &planned)
        });
        Self { udf: Udf::scalar::<R>(name.into(), Uses::leaves(), result, body), record: PhantomData }
    }

    /// The function applied to the columns that have the record's names.
    pub fn call(&self) -> Expr {
        Udf::call(&self.udf, &leaves_of::<R>().iter().map(column_of).collect::<Vec<_>>())
    }

    /// The function itself, to register or to call on other arguments.
    pub fn udf(&self) -> ScalarUDF {
        self.udf.clone()
    }
}

impl<R> fmt::Debug for Function<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Function").field(&self.udf.name()).finish()
    }
}

pub fn owned_results<'a, R, Uses: OnBatches<R, Shape>, Shape: Detach<'a, R, Kept>, Kept>(
    loads: &Loads<'a>,
    len: usize,
    lambda: &impl Lends<'a, R, Uses, Shape, Kept>,
) -> Vec<Shape::Owned> {
    collect_all(
        Uses::reader(loads),
        len,
        #[inline(always)]
        |args: Args<Uses, Shape, _>| Shape::detach((*lambda)(args)),
    )
}
