//! Each aggregator of `pf::agg`, in terms of the engine's aggregates.

use super::plan::Plan;
use crate::key;
use crate::load::{self, external};
use crate::total::{self, type_ids};
use crate::udf::Udf;
use datafusion::arrow::array::{ArrayRef, AsArray, BooleanArray, Float64Array, RecordBatch};
use datafusion::arrow::datatypes::{DataType, Float64Type};
use datafusion::common::{Result, exec_datafusion_err, plan_err};
use datafusion::functions_aggregate::expr_fn as engine;
use datafusion::logical_expr::{Expr, SortExpr, cast, lit};
use pf::__private::{Node, One, Pair, ValuesOf};
use pf::agg::{Aggregator, marks::*};
use pf::arrow::__engine::{Cell, Overflow, Stowed, Widest};
use pf::arrow::chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use pf::arrow::{TimestampMicros, TimestampMillis, TimestampNanos, Value};
use pf::{Record, Table};
use std::{any::type_name, marker::PhantomData, sync::Arc, time::Duration};

/// An aggregator that the engine can run, or several. The compiler infers `M`. A record's tree
/// of them has `IS_TREE`, since `()` is both a tree and a record.
#[diagnostic::on_unimplemented(
    message = "the engine cannot run `{Self}` as a summary",
    label = "each member must be an aggregator of `pf::agg`, whose result has an Arrow type",
    note = "an aggregator of your own runs on a table or a scan"
)]
pub trait Folded<M, const IS_TREE: bool = false>: Sized {
    type Out;
    /// Declares its columns and aggregates, and gives a result for each aggregator.
    fn plan(plan: &mut Plan) -> Result<()>;
    /// The columns that it declared, for some rows.
    fn values(marks: Vec<Self>, out: &mut Vec<ArrayRef>) -> Result<()>;
    /// Reads its results from their one row.
    fn read(results: &mut dyn Iterator<Item = &ArrayRef>) -> Result<Self::Out>;
}

#[diagnostic::do_not_recommend]
impl Folded<(), true> for () {
    type Out = ();
    fn plan(_: &mut Plan) -> Result<()> {
        Ok(())
    }
    fn values(_: Vec<()>, _: &mut Vec<ArrayRef>) -> Result<()> {
        Ok(())
    }
    fn read(_: &mut dyn Iterator<Item = &ArrayRef>) -> Result<()> {
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl<A: Folded<M>, M> Folded<M, true> for One<A> {
    type Out = One<A::Out>;
    fn plan(plan: &mut Plan) -> Result<()> {
        A::plan(plan)
    }
    fn values(marks: Vec<Self>, out: &mut Vec<ArrayRef>) -> Result<()> {
        A::values(marks.into_iter().map(|One(mark)| mark).collect(), out)
    }
    fn read(results: &mut dyn Iterator<Item = &ArrayRef>) -> Result<Self::Out> {
        A::read(results).map(One)
    }
}

#[diagnostic::do_not_recommend]
impl<A: Folded<M, true>, B: Folded<N, true>, M, N> Folded<Pair<M, N>, true> for Pair<A, B> {
    type Out = Pair<A::Out, B::Out>;
    fn plan(plan: &mut Plan) -> Result<()> {
        A::plan(plan)?;
        B::plan(plan)
    }
    fn values(marks: Vec<Self>, out: &mut Vec<ArrayRef>) -> Result<()> {
        let (firsts, seconds) = marks.into_iter().map(|Pair(first, second)| (first, second)).unzip();
        A::values(firsts, out)?;
        B::values(seconds, out)
    }
    fn read(results: &mut dyn Iterator<Item = &ArrayRef>) -> Result<Self::Out> {
        Ok(Pair(A::read(results)?, B::read(results)?))
    }
}

/// Marks a tuple or a record of aggregators.
pub struct Members<M>(PhantomData<M>);

#[diagnostic::do_not_recommend]
impl<R: Record + Aggregator, M> Folded<Members<M>> for R
where
    ValuesOf<R>: Folded<M, true>,
    R::Output: Record<Tree: Node<Values = <ValuesOf<R> as Folded<M, true>>::Out>>,
{
    type Out = R::Output;
    fn plan(plan: &mut Plan) -> Result<()> {
        ValuesOf::<R>::plan(plan)
    }
    fn values(marks: Vec<R>, out: &mut Vec<ArrayRef>) -> Result<()> {
        ValuesOf::<R>::values(marks.into_iter().map(R::__split).collect(), out)
    }
    fn read(results: &mut dyn Iterator<Item = &ArrayRef>) -> Result<R::Output> {
        ValuesOf::<R>::read(results).map(Record::__join)
    }
}

fn only<T: Cell>(result: Option<&ArrayRef>) -> Result<T> {
    let batch = RecordBatch::try_from_iter(result.map(|array| ("0", array.clone())))?;
    let row = Table::<(T,)>::try_from(batch).map_err(external)?.pop();
    Ok(row.ok_or_else(|| exec_datafusion_err!("the engine gave no summary"))?.0)
}

/// For each aggregator: the expression of its result, and its columns for some rows.
macro_rules! marks {
    ($([$($generics:tt)*] $mark:ty: |$plan:ident| $result:expr, |$marks:pat_param| $columns:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Folded<()> for $mark {
            type Out = <Self as Aggregator>::Output;
            fn plan($plan: &mut Plan) -> Result<()> {
                let result = $result;
                $plan.give(result);
                Ok(())
            }
            fn values(marks: Vec<Self>, out: &mut Vec<ArrayRef>) -> Result<()> {
                let $marks = marks.into_iter();
                out.extend::<Vec<ArrayRef>>($columns.into());
                Ok(())
            }
            fn read(results: &mut dyn Iterator<Item = &ArrayRef>) -> Result<Self::Out> {
                only(results.next())
            }
        }
    )*};
}
marks! {
    [] Count: |plan| unsigned(plan.fold(engine::count(lit(1)))), |_| [];
    [] CountIf: |plan| unsigned(flagged(plan)), |marks| [flags(marks.map(|mark| mark.0), true)];
    [] Any: |plan| flagged(plan).gt(lit(0_i64)), |marks| [flags(marks.map(|mark| mark.0), true)];
    [] All: |plan| flagged(plan).eq(lit(0_i64)), |marks| [flags(marks.map(|mark| mark.0), false)];
    [W: Widest + Value] Sum<W>: |plan| sum::<W>(plan)?, |marks| [addends(marks.map(|mark| mark.0).collect())?];
    [W: Widest + Value] Mean<W>: |plan| mean::<W>(plan)?, |marks| [addends(marks.map(|mark| mark.0).collect())?];
    [] Quantile: |plan| quantile(plan), |marks| pairs(marks.map(|mark| (mark.0, Some(mark.1))));
    [] Variance: |plan| spread(plan, engine::var_sample), |marks| [floats(marks.map(|mark| mark.0))];
    [] StdDev: |plan| spread(plan, engine::stddev), |marks| [floats(marks.map(|mark| mark.0))];
    [] Correlation: |plan| correlation(plan), |marks| pairs(marks.map(|mark| mark.0.unzip()));
    [H: Stowed<Owned: Value>] Min<H>: |plan| extreme::<H>(plan, true)?, |marks| ranked(marks.map(|mark| mark.0).collect())?;
    [H: Stowed<Owned: Value>] Max<H>: |plan| extreme::<H>(plan, false)?, |marks| ranked(marks.map(|mark| mark.0).collect())?;
    [H: Stowed<Owned: Value>] First<H>: |plan| end::<H>(plan, true)?, |marks| [owned(marks.map(|mark| mark.0).collect())?];
    [H: Stowed<Owned: Value>] Last<H>: |plan| end::<H>(plan, false)?, |marks| [owned(marks.map(|mark| mark.0).collect())?];
    [H: Stowed] CountDistinct<H>: |plan| distinct::<H>(plan)?, |marks| [codes(&marks.map(|mark| mark.0).collect::<Vec<_>>())];
}

fn unsigned(count: Expr) -> Expr {
    cast(count, DataType::UInt64)
}

/// A null for each row that is not counted.
fn flags(conditions: impl Iterator<Item = Option<bool>>, counted: bool) -> ArrayRef {
    Arc::new(conditions.map(|condition| condition.filter(|holds| *holds == counted)).collect::<BooleanArray>())
}

fn flagged(plan: &mut Plan) -> Expr {
    let flags = plan.value(DataType::Boolean);
    plan.fold(engine::count(flags))
}

fn addends<W: Value>(values: Vec<Option<W>>) -> Result<ArrayRef> {
    total::addends(&Cell::build(values).map_err(external)?)
}

fn sum<W: Value>(plan: &mut Plan) -> Result<Expr> {
    let wide = total::addend_type::<W>()?;
    let addends = plan.value(wide.clone());
    let sum = total::or_zero(plan.fold(engine::sum(addends)), &wide)?;
    let narrow = Some(W::steady_type()).filter(|narrow| !narrow.is_decimal()).unwrap_or(wide);
    Ok(Udf::apply(format!("sum as {}", type_name::<W>()), vec![sum], narrow, |totals| {
        let fitted = total::narrowed(&totals[0], &W::steady_type()).filter(|totals| W::check(totals).is_ok());
        fitted.ok_or_else(|| exec_datafusion_err!("{}", Overflow::of::<W>()))
    }))
}

fn mean<W: Value>(plan: &mut Plan) -> Result<Expr> {
    let addends = plan.value(total::addend_type::<W>()?);
    let (sum, count) = (plan.fold(engine::sum(addends.clone())), plan.fold(engine::count(addends)));
    Ok(cast(sum, DataType::Float64) / cast(count, DataType::Float64))
}

fn floats(values: impl Iterator<Item = Option<f64>>) -> ArrayRef {
    Arc::new(values.collect::<Float64Array>())
}

fn pairs(values: impl Iterator<Item = (Option<f64>, Option<f64>)>) -> [ArrayRef; 2] {
    let (xs, ys): (Vec<_>, Vec<_>) = values.unzip();
    [xs, ys].map(|side| floats(side.into_iter()))
}

/// The rows of three columns of floats.
fn triples(columns: &[ArrayRef]) -> impl Iterator<Item = Option<(f64, f64, f64)>> {
    let [a, b, c] = [0, 1, 2].map(|at| columns[at].as_primitive::<Float64Type>().iter());
    a.zip(b).zip(c).map(|((a, b), c)| Some((a?, b?, c?)))
}

/// The engine's percentile needs its share in the plan, and has another order. So it only collects.
fn quantile(plan: &mut Plan) -> Expr {
    let (values, share) = (plan.value(DataType::Float64), plan.value(DataType::Float64));
    let folded = [engine::array_agg(values), engine::min(share.clone()), engine::max(share)].map(|it| plan.fold(it));
    Udf::apply("quantile of a list".into(), folded.into(), DataType::Float64, |folded| {
        let [least, most] = [1, 2].map(|at| folded[at].as_primitive::<Float64Type>().iter());
        let groups = folded[0].as_list::<i32>().iter().zip(least.zip(most)).map(|(values, shares)| {
            let (Some(values), (Some(least), Some(most))) = (values, shares) else { return Ok(None) };
            let mut state = Default::default();
            values.as_primitive::<Float64Type>().iter().for_each(|value| Quantile(value, least).add(&mut state));
            Quantile(None, most).add(&mut state);
            Quantile::check(&state).map_err(|reason| exec_datafusion_err!("{reason}"))?;
            Ok(Quantile::finish(state))
        });
        Ok(Arc::new(groups.collect::<Result<Float64Array>>()?))
    })
}

fn spread(plan: &mut Plan, aggregate: fn(Expr) -> Expr) -> Expr {
    let values = plan.value(DataType::Float64);
    spread_of(plan, values, aggregate)
}

/// The engine rounds as it merges two means, which would give equal values a spread.
fn spread_of(plan: &mut Plan, values: Expr, aggregate: fn(Expr) -> Expr) -> Expr {
    let folded = [aggregate, engine::min, engine::max].map(|aggregate| plan.fold(aggregate(values.clone())));
    Udf::apply("spread, or zero".into(), folded.into(), DataType::Float64, |folded| {
        let exact =
            |(spread, least, most): (f64, f64, f64)| if least == most && spread.is_finite() { 0.0 } else { spread };
        Ok(floats(triples(folded).map(|row| row.map(exact))))
    })
}

/// The engine's own `corr` adds squares, which loses the digits of large values.
fn correlation(plan: &mut Plan) -> Expr {
    let (xs, ys) = (plan.value(DataType::Float64), plan.value(DataType::Float64));
    let covariance = plan.fold(engine::covar_samp(xs.clone(), ys.clone()));
    let folded = vec![covariance, spread_of(plan, xs, engine::stddev), spread_of(plan, ys, engine::stddev)];
    Udf::apply("correlation of a covariance".into(), folded, DataType::Float64, |folded| {
        let scaled = |(covariance, x, y): (f64, f64, f64)| match x == 0.0 || y == 0.0 {
            true => f64::NAN,
            false => (covariance / x / y).clamp(-1.0, 1.0),
        };
        Ok(floats(triples(folded).map(|row| row.map(scaled))))
    })
}

fn codes<H: Stowed>(values: &[Option<H>]) -> ArrayRef {
    key::encode::<H::Order, H>(values.iter().map(Option::as_ref))
}

fn distinct<H: Stowed>(plan: &mut Plan) -> Result<Expr> {
    let codes = plan.value(key::data_type::<H::Order, H>()?);
    Ok(unsigned(plan.fold(engine::count_distinct(codes))))
}

fn owned<H: Stowed<Owned: Value>>(values: Vec<Option<H>>) -> Result<ArrayRef> {
    load::results(values.into_iter().map(|value| value.map(H::into_owned)).collect(), &H::Owned::steady_type())
}

/// Whether the engine orders the type as pf does.
fn is_ordered_alike<T: 'static>() -> bool {
    total::is_decimal_or::<T>(type_ids!(
        bool,
        u8,
        u16,
        u32,
        u64,
        usize,
        i8,
        i16,
        i32,
        i64,
        i128,
        isize,
        String,
        Duration,
        TimeDelta,
        NaiveDate,
        NaiveTime,
        NaiveDateTime,
        DateTime<Utc>,
        TimestampMillis,
        TimestampMicros,
        TimestampNanos
    ))
}

/// The columns of [`extreme`].
fn ranked<H: Stowed<Owned: Value>>(values: Vec<Option<H>>) -> Result<Vec<ArrayRef>> {
    let codes = (!is_ordered_alike::<H::Owned>()).then(|| codes(&values));
    Ok([owned(values)?].into_iter().chain(codes).collect())
}

fn extreme<H: Stowed<Owned: Value>>(plan: &mut Plan, is_least: bool) -> Result<Expr> {
    let values = plan.value(H::Owned::steady_type());
    if is_ordered_alike::<H::Owned>() {
        return Ok(plan.fold(if is_least { engine::min(values) } else { engine::max(values) }));
    }
    let rank = plan.value(key::data_type::<H::Order, H>()?).sort(is_least, false);
    Ok(plan.fold(engine::first_value(values, [vec![rank], plan.order()].concat())))
}

fn end<H: Stowed<Owned: Value>>(plan: &mut Plan, is_first: bool) -> Result<Expr> {
    let order = if is_first { plan.order() } else { plan.order().iter().map(SortExpr::reverse).collect() };
    if order.is_empty() {
        return plan_err!(
            "a frame's rows have no order, so `first` and `last` need a `sortby` before them; or use `min`"
        );
    }
    let values = plan.value(H::Owned::steady_type());
    let present_first = values.clone().is_null().sort(true, true);
    Ok(plan.fold(engine::first_value(values, [vec![present_first], order].concat())))
}
