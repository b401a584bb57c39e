//! A lambda never runs on a row that an earlier step dropped, and that step still skips row groups.

use crate::*;
use datafusion::common::Result;
use datafusion::parquet::{arrow::ArrowWriter, file::properties::WriterProperties};
use datafusion::physical_plan::{collect, metrics::MetricValue};
use pf::arrow::RecordBatch;
use std::path::Path;

#[derive(Record, Clone, Debug, PartialEq)]
struct Fraction {
    n: i64,
    d: i64,
}

/// One file, in row groups of 100.
pub async fn in_row_groups(context: &SessionContext, folder: &Path, batch: &RecordBatch) -> Result<DataFrame> {
    let path = folder.join("groups.parquet");
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(100)).set_bloom_filter_enabled(true);
    let mut writer = ArrowWriter::try_new(std::fs::File::create(&path)?, batch.schema(), Some(properties.build()))?;
    writer.write(batch)?;
    writer.close()?;
    context.read_parquet(path.to_str().unwrap(), ParquetReadOptions::new()).await
}

/// The number of rows that the query gives, and of row groups that statistics let it skip.
pub async fn rows_and_skipped(query: DataFrame) -> Result<(usize, usize)> {
    let mut plan = query.create_physical_plan().await?;
    let rows = collect(plan.clone(), query.task_ctx().into()).await?.iter().map(RecordBatch::num_rows).sum();
    while let Some(child) = plan.children().first() {
        plan = (*child).clone();
    }
    match plan.metrics().and_then(|metrics| metrics.sum_by_name("row_groups_pruned_statistics")) {
        Some(MetricValue::PruningMetrics { pruning_metrics, .. }) => Ok((rows, pruning_metrics.pruned())),
        _ => Ok((rows, 0)),
    }
}

/// Every third `d` is zero, which is too few for the engine's `AND` to pass over.
fn fractions() -> Table<Fraction> {
    (0..1000).map(|n| Fraction { n, d: n % 3 }).collect()
}

fn nonzero() -> Expr {
    col("d").not_eq(lit(0))
}

#[tokio::test]
async fn no_lambda_meets_a_row_that_the_engine_dropped() -> Result<()> {
    let table = fractions();
    let kept = table.filterby(pf!($d != 0));
    for inside_scan in [false, true] {
        let config = SessionConfig::new().set_bool("datafusion.execution.parquet.pushdown_filters", inside_scan);
        let (context, folder) = (SessionContext::new_with_config(config.with_batch_size(64)), tempfile::tempdir()?);
        let batch = table.to_record_batch();
        for all in [context.read_batch(batch.clone())?, in_row_groups(&context, folder.path(), &batch).await?] {
            let by_lambda = Frame::<Fraction>::new(all.clone())?.filterby(pf!($d * $d != 0))?;
            let divisors = context.read_batch(table! { divisor: vec![1_i64, 2] }.unwrap().into_record_batch())?;
            let mut earlier = vec![
                by_lambda.clone().try_into()?,
                by_lambda.sortby(pf!($n))?.try_into()?,
                all.clone().filter(nonzero())?.alias("t")?,
                context.read_table(all.clone().filter(nonzero())?.into_view())?,
                all.clone().join(divisors.clone(), JoinType::Inner, &["d"], &["divisor"], None)?,
                all.clone().join(divisors, JoinType::LeftSemi, &["d"], &["divisor"], None)?,
                all.clone().sort(vec![col("d").sort(false, false)])?.limit(0, Some(kept.len()))?,
            ];
            earlier.push(earlier[2].clone().distinct()?);
            #[cfg(feature = "ballista")]
            {
                context.deregister_table("t")?;
                context.register_table("t", all.into_view())?;
                earlier.push(context.sql("SELECT n, d FROM t WHERE d <> 0").await?);
            }
            for frame in earlier {
                let frame = Frame::<Fraction>::new(frame)?;
                let count = frame.clone().filterby(pf!($n / $d > 300))?.count().await?;
                assert_eq!(count, kept.countby(pf!($n / $d > 300)), "{frame:?}");
                assert_eq!(frame.clone().sumby(pf!($n / $d))?.await?, kept.sumby(pf!($n / $d)));
                let least = frame.sortby(pf!(($n / $d, $n)))?.take(3)?.to_vec().await?;
                assert_eq!(least, kept.bottomby(3, pf!(($n / $d, $n))).to_vec());
            }
        }
    }
    Ok(())
}

#[tokio::test]
async fn the_engines_own_range_skips_row_groups() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let all = in_row_groups(&SessionContext::new(), folder.path(), &fractions().into_record_batch()).await?;
    let range = all.filter(col("n").gt_eq(lit(300)).and(col("n").lt(lit(500))))?;
    let even = Frame::<Fraction>::new(range)?.filterby(pf!($n % 2 == 0))?;
    assert_eq!(rows_and_skipped(even.try_into()?).await?, (100, 8));
    Ok(())
}

#[tokio::test]
async fn a_filter_keeps_the_engines_own_order() -> Result<()> {
    let config = SessionConfig::new().with_target_partitions(4).with_batch_size(16);
    let all = SessionContext::new_with_config(config).read_batch(fractions().into_record_batch())?;
    let sorted = all.filter(nonzero())?.sort(vec![(col("n") * lit(2)).sort(false, false)])?;
    let found = Frame::<Fraction>::new(sorted)?.filterby(pf!($n / $d > 300))?.to_vec().await?;
    assert_eq!(found, fractions().filterby(pf!($d != 0 && $n / $d > 300)).sortby_rev(pf!($n)).to_vec());
    Ok(())
}
