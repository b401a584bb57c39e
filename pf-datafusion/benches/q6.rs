//! Q6 from Parquet through pf lambdas, against DataFusion's own expressions, in turns.

#[path = "../../pf/examples/tpch/lineitem.rs"]
mod lineitem;
#[path = "../examples/cluster/q6.rs"]
mod q6;

use datafusion::arrow::array::AsArray;
use datafusion::arrow::datatypes::Float64Type;
use datafusion::common::{Result, ScalarValue};
use datafusion::functions_aggregate::expr_fn::sum;
use datafusion::prelude::*;
use lineitem::YEAR_1994;
use pf_datafusion::Frame;
use std::time::Instant;

const ROUNDS: usize = 41;

async fn native(file: DataFrame) -> Result<f64> {
    let date = |day: i32| -> Expr { lit(ScalarValue::Date32(Some(day))) };
    let shipped = col("l_shipdate").gt_eq(date(YEAR_1994.start)).and(col("l_shipdate").lt(date(YEAR_1994.end)));
    let kept = shipped.and(col("l_discount").between(lit(0.05), lit(0.07))).and(col("l_quantity").lt(lit(24.0)));
    let revenue = sum(col("l_extendedprice") * col("l_discount"));
    let batches = file.filter(kept)?.aggregate(Vec::new(), vec![revenue])?.collect().await?;
    Ok(batches[0].column(0).as_primitive::<Float64Type>().value(0))
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("lineitem.parquet");
    pf::parquet::write(&path, lineitem::generate(1.0))?;
    let file = SessionContext::new().read_parquet(&*path.to_string_lossy(), ParquetReadOptions::new()).await?;
    let mut times: [Vec<f64>; 2] = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        for (side, times) in times.iter_mut().enumerate() {
            let start = Instant::now();
            let revenue =
                if side == 0 { q6::q6(Frame::new(file.clone())?)?.await? } else { native(file.clone()).await? };
            times.push(1e3 * start.elapsed().as_secs_f64());
            assert_eq!(format!("{revenue:.2}"), "123141078.23");
        }
    }
    let [lambdas, expressions] = times.map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1);
    println!(
        "pf lambdas {lambdas:.1} ms, DataFusion's expressions {expressions:.1} ms: {:.2}x the time",
        lambdas / expressions
    );
    Ok(())
}
