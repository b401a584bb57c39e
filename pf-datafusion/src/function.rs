//! [`Function`]: one lambda as a scalar function.

use crate::udf::{Body, Udf, external};
use datafusion::arrow::datatypes::DataType;
use datafusion::common::{Column, Result};
use datafusion::functions::core::expr_ext::FieldAccessor;
use datafusion::logical_expr::{Expr, ScalarUDF};
use pf::arrow::__engine::{
    Args, Cell, Detach, Leaf, Lends, Loads, OnBatches, Outlives, Resolve, collect_all, leaves_of,
};
use pf::arrow::ArrowRecord;
use std::{fmt, marker::PhantomData};

/// A lambda over the record `R` as a named scalar function. Its arguments are the leaves that it
/// touches, in the record's order, and its result is any [`Value`](pf::arrow::Value) or an `Option` of one.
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
        let results = move |loads: &Loads<'_>, len: usize| owned_results::<R, Uses, Shape, Kept>(loads, len, &lambda);
        Self { udf: of_values::<R, Out>(name.into(), Uses::leaves(), results), record: PhantomData }
    }

    /// The function applied to the columns that have the record's names.
    pub fn call(&self) -> Expr {
        Udf::call(&self.udf, &columns_of::<R>())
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
    collect_all(Uses::reader(loads), len, |args: Args<Uses, Shape, _>| Shape::detach(lambda(args)))
}

pub fn of_values<R: ArrowRecord, Out: Cell>(
    name: String,
    touched: Vec<usize>,
    results: impl Fn(&Loads<'_>, usize) -> Vec<Out> + Send + Sync + 'static,
) -> ScalarUDF {
    let body: Body = Box::new(move |loads: &Loads<'_>, len: usize| -> Result<_> {
        Out::build(results(loads, len)).map_err(external)
    });
    Udf::scalar::<R>(name, touched, (data_type::<Out>(), Out::NULLABLE), body)
}

pub fn data_type<T: Cell>() -> DataType {
    T::build(Vec::new()).expect("no value is out of range").data_type().clone()
}

/// An expression for each leaf of a record.
pub fn columns_of<R: ArrowRecord>() -> Vec<Expr> {
    let column = |leaf: &Leaf| -> Expr {
        let outer: Expr = Expr::Column(Column::new_unqualified(leaf.path[0]));
        leaf.path[1..].iter().fold(outer, |parent: Expr, name: &&str| parent.field(*name))
    };
    leaves_of::<R>().iter().map(column).collect()
}
