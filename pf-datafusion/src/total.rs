//! [`Total`]: a query with one value as its result.
//!
//! The engine's sums wrap. So it adds decimals that are too wide to, and the total is narrowed once.

use datafusion::arrow::array::{Array, ArrayRef, AsArray, DurationMicrosecondArray, DurationNanosecondArray};
use datafusion::arrow::compute::{CastOptions, cast_with_options};
use datafusion::arrow::datatypes::{DataType, Decimal128Type, Int64Type, TimeUnit};
use datafusion::arrow::record_batch::RecordBatch;
use datafusion::common::{DataFusionError, Result, ScalarValue, exec_datafusion_err, plan_err};
use datafusion::functions_aggregate::expr_fn::sum;
use datafusion::logical_expr::{Expr, cast, ident, lit, when};
use datafusion::prelude::DataFrame;
use pf::Table;
use pf::arrow::__engine::Cell;
use pf::arrow::{Decimal, Value, chrono::TimeDelta, half::f16};
use std::any::{TypeId, type_name};
use std::{iter::Sum, marker::PhantomData, pin::Pin, sync::Arc, time::Duration};

/// Holds the sum of any 2^60 integers of 64 bits. Durations are added in it as nanoseconds.
const WIDE: DataType = DataType::Decimal128(38, 0);

/// A planned sum, from [`Frame::sumby`](crate::Frame::sumby). Await it to run it.
#[derive(Clone, Debug)]
#[must_use = "a query runs when it is awaited"]
pub struct Total<T> {
    /// One row, whose column `0` has the type of the addends.
    frame: DataFrame,
    narrow: DataType,
    value: PhantomData<fn() -> T>,
}

/// Whether `T` is a `Decimal`, or one of the other types.
pub fn is_decimal_or<T: 'static>(others: &[TypeId]) -> bool {
    macro_rules! decimals {
        ($($scale:literal)*) => { [$(TypeId::of::<Decimal<$scale>>()),*] };
    }
    let decimals = decimals!(
        0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38
    );
    others.iter().chain(&decimals).any(|id| *id == TypeId::of::<T>())
}

macro_rules! type_ids {
    ($($known:ty),*) => { &[$(std::any::TypeId::of::<$known>()),*] };
}
pub(crate) use type_ids;

/// The type that the engine adds values of `T` in.
pub fn addend_type<T: Value>() -> Result<DataType> {
    let known =
        type_ids!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f16, f32, f64, Duration, TimeDelta);
    if !is_decimal_or::<T>(known) {
        return plan_err!(
            "the engine cannot run the `Sum` of `{}`; return its number, as in `$cents.0`",
            type_name::<T>()
        );
    }
    Ok(widened(&T::steady_type()))
}

pub fn widened(narrow: &DataType) -> DataType {
    match narrow {
        DataType::Decimal128(_, scale) | DataType::Decimal256(_, scale) => DataType::Decimal256(76, *scale),
        float if float.is_floating() => DataType::Float64,
        _ => WIDE,
    }
}

/// A cast that fails on a value which does not fit.
fn convert(array: &ArrayRef, to: &DataType) -> Result<ArrayRef> {
    Ok(cast_with_options(array, to, &CastOptions { safe: false, ..CastOptions::default() })?)
}

/// The values in their [`addend_type`].
pub fn addends(values: &ArrayRef) -> Result<ArrayRef> {
    let DataType::Duration(unit) = values.data_type() else { return convert(values, &widened(values.data_type())) };
    let step = if *unit == TimeUnit::Microsecond { 1000 } else { 1 };
    let counts = convert(values, &DataType::Int64)?;
    let nanoseconds = counts.as_primitive::<Int64Type>().unary::<_, Decimal128Type>(|count| step * i128::from(count));
    Ok(Arc::new(nanoseconds.with_data_type(WIDE)))
}

/// The engine's sum of no rows is null.
pub fn or_zero(sum: Expr, wide: &DataType) -> Result<Expr> {
    when(sum.clone().is_null(), lit(ScalarValue::new_zero(wide)?)).otherwise(sum)
}

impl<T: Value> Total<T> {
    pub(crate) fn new(rows: DataFrame, addend: Expr) -> Result<Self> {
        let narrow = T::steady_type();
        let summed = rows.aggregate(Vec::new(), vec![sum(addend).alias("sum")])?;
        let frame = summed.select([or_zero(ident("sum"), &widened(&narrow))?.alias("0")])?;
        Ok(Self { frame, narrow, value: PhantomData })
    }
}

/// The total as an array that its own type reads, if it fits.
pub fn narrowed(total: &ArrayRef, narrow: &DataType) -> Option<ArrayRef> {
    match narrow {
        // A `Decimal` holds a 39th digit, which a cast would refuse.
        DataType::Decimal128(..) => Some(total.clone()),
        DataType::Duration(_) => {
            let nanoseconds = total.as_primitive::<Decimal128Type>().value(0);
            Some(match nanoseconds % 1000 {
                0 => Arc::new(DurationMicrosecondArray::from(vec![i64::try_from(nanoseconds / 1000).ok()?])),
                _ => Arc::new(DurationNanosecondArray::from(vec![i64::try_from(nanoseconds).ok()?])),
            })
        }
        _ => convert(total, narrow).ok(),
    }
}

impl<T: Value + Sum> IntoFuture for Total<T> {
    type Output = Result<T>;
    type IntoFuture = Pin<Box<dyn Future<Output = Result<T>> + Send>>;
    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let batches = self.frame.collect().await?;
            let batch = batches.iter().find(|batch| batch.num_rows() > 0);
            let total = batch.ok_or_else(|| exec_datafusion_err!("the engine gave no total"))?.column(0);
            let read = |array| Table::<(T,)>::try_from(RecordBatch::try_from_iter([("0", array)]).ok()?).ok()?.pop();
            match narrowed(total, &self.narrow).and_then(read) {
                Some((total,)) => Ok(total),
                None => {
                    let digits = datafusion::arrow::util::display::array_value_to_string(total, 0)?;
                    Err(exec_datafusion_err!("the sum {digits} does not fit `{}`; add a wider type", type_name::<T>()))
                }
            }
        })
    }
}

/// One row with the column `0`. A total that does not fit its type fails the query.
impl<T> TryFrom<Total<T>> for DataFrame {
    type Error = DataFusionError;
    fn try_from(total: Total<T>) -> Result<Self> {
        let is_duration = matches!(total.narrow, DataType::Duration(_));
        let number = if is_duration { cast(ident("0"), DataType::Int64) } else { ident("0") };
        total.frame.select([cast(number, total.narrow).alias("0")])
    }
}
