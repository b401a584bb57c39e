//! Values keep their meaning in the engine: null parents, totals and times.

use crate::*;
use datafusion::arrow::array::{
    ArrayRef, FixedSizeBinaryArray, Int32Array, RecordBatch, StructArray, TimestampNanosecondArray,
};
use datafusion::arrow::datatypes::{DataType, Field};
use datafusion::common::Result;
use pf::arrow::chrono::{DateTime, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use pf::arrow::{ArrowRecord, Decimal, TimestampMicros, Value};
use pf_datafusion::Function;
use std::{iter::Sum, sync::Arc};

/// A struct that is null in some rows, around one required child that has values there too.
pub fn optional_struct(name: &str, child: ArrayRef, is_valid: Vec<bool>) -> ArrayRef {
    let field = Field::new(name, child.data_type().clone(), child.is_nullable());
    Arc::new(StructArray::new(vec![field].into(), vec![child], Some(is_valid.into())))
}

pub fn frame_of<R: ArrowRecord + 'static>(table: Table<R>) -> Frame<R> {
    Frame::new(SessionContext::new().read_batch(table.into_record_batch()).unwrap()).unwrap()
}

#[derive(Record, Clone, Debug, PartialEq)]
pub struct Place {
    pub x: Option<i32>,
}

#[tokio::test]
async fn the_child_of_a_null_struct_is_missing() -> Result<()> {
    #[derive(Record, Clone)]
    struct Placed {
        #[pf(nested)]
        pos: Place,
    }
    #[derive(Record)]
    struct Deep {
        #[pf(nested)]
        outer: Placed,
    }
    let pos = optional_struct("x", Arc::new(Int32Array::from(vec![5, 7, 7])), vec![true, false, true]);
    let outer = optional_struct("pos", pos.clone(), vec![true, true, false]);
    let batch = RecordBatch::try_from_iter([("pos", pos), ("outer", outer)])?;
    let (context, folder) = (SessionContext::new(), tempfile::tempdir()?);
    for all in [context.read_batch(batch.clone())?, dropped::in_row_groups(&context, folder.path(), &batch).await?] {
        let frame = Frame::<Placed>::new(all.clone())?;
        assert_eq!(frame.clone().sumby(pf!($pos.x.unwrap_or(0)))?.await?, 12);
        assert_eq!(frame.to_table().await?.map(pf!($pos.x)), [Some(5), None, Some(7)]);
        assert_eq!(Frame::<Deep>::new(all.clone())?.sumby(pf!($outer.pos.x.unwrap_or(0)))?.await?, 5);
        assert_eq!(all.filter(Function::<Placed>::new("f", pf!($pos.x.is_none())).call())?.count().await?, 1);
    }
    Ok(())
}

/// The sum of some values, which are found by their position.
async fn sum_of<T: Value + Sum + Copy>(values: &[T]) -> Result<T> {
    let positions = frame_of((0..values.len() as u32).map(|at| (at,)).collect());
    let values = values.to_vec();
    positions.sumby(pf!(move values[$0 as usize]))?.await
}

#[tokio::test]
async fn a_total_fits_or_is_an_error() -> Result<()> {
    let most = Decimal::<2>(10_i128.pow(38) - 1);
    let errors = [
        (sum_of(&[2_000_000_000_i32; 2]).await.unwrap_err(), "the sum 4000000000 does not fit `i32`"),
        (sum_of(&[1_i8; 300]).await.unwrap_err(), "the sum 300 does not fit `i8`"),
        (sum_of(&[i64::MAX, 1]).await.unwrap_err(), "the sum 9223372036854775808 does not fit `i64`"),
        (sum_of(&[i64::MIN, -1]).await.unwrap_err(), "does not fit `i64`"),
        (sum_of(&[u64::MAX, 1]).await.unwrap_err(), "the sum 18446744073709551616 does not fit `u64`"),
        (sum_of(&[most; 4]).await.unwrap_err(), "does not fit"),
    ];
    for (error, words) in errors {
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(sum_of(&[i64::MAX, i64::MAX, -i64::MAX, -5]).await?, i64::MAX - 5);
    assert_eq!(sum_of(&[u64::MAX - 1, 1]).await?, u64::MAX);
    assert_eq!(sum_of(&[most, most, most, Decimal(-most.0), Decimal(-most.0)]).await?, most);
    assert_eq!(sum_of(&[most, Decimal(2)]).await?, Decimal(most.0 + 2));
    assert_eq!(sum_of::<f64>(&[]).await?.to_bits(), 0.0_f64.to_bits());
    assert_eq!(
        sum_of(&[TimeDelta::nanoseconds(1), TimeDelta::seconds(1)]).await?,
        TimeDelta::nanoseconds(1_000_000_001)
    );
    assert_eq!(sum_of(&[TimeDelta::days(200_000); 2]).await?, TimeDelta::days(400_000));

    let planned =
        |values: Vec<i64>| DataFrame::try_from(frame_of(values.into_iter().map(|n| (n,)).collect()).sumby(pf!($0))?);
    assert!(planned(vec![i64::MAX, 1])?.collect().await.is_err());
    assert_eq!(Frame::<(i64,)>::new(planned(Vec::new())?)?.to_vec().await?, [(0,)]);
    Ok(())
}

#[tokio::test]
async fn a_lambda_returns_times_with_nanoseconds() -> Result<()> {
    type Times = (DateTime<Utc>, Option<NaiveDateTime>, NaiveTime, Vec<TimeDelta>);
    let at = DateTime::from_timestamp_nanos;
    let counts = DataFrame::try_from(frame_of([(1_000_i64,), (1_001,)].into_iter().collect()))?;
    let columns = [
        Function::<(i64,)>::new("a", pf!(move at($0))).call().alias("0"),
        Function::<(i64,)>::new("b", pf!(move Some(at($0).naive_utc()))).call().alias("1"),
        Function::<(i64,)>::new("c", pf!(move at($0).time())).call().alias("2"),
        Function::<(i64,)>::new("d", pf!(vec![TimeDelta::nanoseconds($0)])).call().alias("3"),
    ];
    let times = |n| (at(n), Some(at(n).naive_utc()), at(n).time(), vec![TimeDelta::nanoseconds(n)]);
    for rows in [1, 2] {
        let frame = Frame::<Times>::new(counts.clone().limit(0, Some(rows))?.select(columns.clone())?)?;
        assert_eq!(frame.to_vec().await?, [1_000, 1_001].map(times)[..rows]);
    }

    let far = Function::<(i64,)>::new("far", pf!(DateTime::from_timestamp($0 << 28, 0)));
    let error = counts.clone().select([far.call()])?.collect().await.unwrap_err().to_string();
    assert!(error.contains("as `pf::arrow::TimestampMicros`"), "{error}");
    let far = counts.select([Function::<(i64,)>::new("far", pf!(TimestampMicros($0 << 48))).call()])?;
    assert!(matches!(far.collect().await?[0].column(0).data_type(), DataType::Timestamp(..)));
    Ok(())
}

#[tokio::test]
async fn what_only_a_scan_can_tell_is_an_error() -> Result<()> {
    let ids: ArrayRef = Arc::new(FixedSizeBinaryArray::try_from_iter([[1_u8; 16]].into_iter())?);
    let times: ArrayRef = Arc::new(TimestampNanosecondArray::from(vec![i64::MIN]));
    let read = |array| SessionContext::new().read_batch(RecordBatch::try_from_iter([("0", array)])?);
    assert!(Frame::<(String,)>::new(read(ids)?).unwrap_err().to_string().contains("UUID"));
    let frame = Frame::<(Option<NaiveDateTime>,)>::new(read(times)?)?;
    assert!(frame.clone().to_table().await.unwrap_err().to_string().contains("NaT"));
    assert!(frame.sumby(pf!(u8::from($0.is_none())))?.await.unwrap_err().to_string().contains("NaT"));
    Ok(())
}

#[test]
fn a_name_covers_the_lambdas_tokens() -> Result<()> {
    let rows = frame_of(Table::from([(1.0,)]));
    let frames = [
        rows.clone().filterby(pf!($0 * $0 < 24.0))?,
        rows.clone().filterby(pf!($0 * $0 < 24.0))?,
        rows.clone().filterby(pf!($0 * $0 < 25.0))?,
    ];
    // The hash of the tokens comes before that of the type, which differs from place to place.
    let [first, same, changed] = frames.map(|frame| format!("{frame:?}").split(['#', '-']).nth(1).unwrap().to_owned());
    assert!(first == same && first != changed, "{first} {same} {changed}");
    Ok(())
}
