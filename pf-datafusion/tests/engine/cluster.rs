use crate::nodes::{Cluster, Outcome, serve_if_node};
use crate::*;
use datafusion::common::Result;
use pf::agg::*;
use pf_datafusion::{Total, cluster::Functions};

fn worst(rows: Frame<Row>) -> Result<Frame<Row>> {
    rows.filterby(pf!($name.is_some()))?.filterby(pf!($pos.x > 0))?.sortby_rev(pf!(($value, $name, $id)))?.take(50)
}

fn panicking(rows: Frame<Row>) -> Result<Total<i64>> {
    rows.sumby(pf!($delay.expect("a delay")))
}

fn unknown_to_executors(rows: Frame<Row>) -> Result<Total<u32>> {
    rows.sumby(pf!($id + 1))
}

fn capturing(rows: Frame<Row>) -> Result<Total<u32>> {
    let factor = std::process::id() % 7;
    rows.sumby(pf!(move $id * factor))
}

#[derive(Record, Debug)]
struct Group {
    x: i32,
    n: usize,
    total: i64,
    worst: Option<f64>,
    last: Option<String>,
    median: Option<f64>,
    days: usize,
}

macro_rules! summary {
    () => {
        pf!({
            n: count(), total: sum($delay), worst: max($value), last: last($name), median: median($twin),
            days: count_distinct($day),
        })
    };
}

fn joined_summary(rows: Frame<Row>, others: Frame<Row>) -> Result<Frame<Group>> {
    let twins = others.filterby(pf!($id % 2 == 0))?.propsel(pf!({ twin: $id }))?;
    let joined = rows.sortby(pf!($id))?.left_joinby(twins, pf!($id), pf!($twin / 2))?;
    Frame::new(joined.aggregateby(pf!($pos.x), summary!())?.try_into()?)
}

fn executor_functions() -> Result<Functions> {
    Functions::new()
        .with_query(|rows| joined_summary(rows, Frame::empty()?))?
        .with_query(worst)?
        .with_query(panicking)?
        .with_query(capturing)
}

/// The test runs again in each node, with an extra filter that tells the scheduler apart.
#[tokio::test(flavor = "multi_thread")]
async fn queries_run_and_fail_on_a_cluster() -> Outcome<()> {
    const THIS_TEST: &str = "queries_run_and_fail_on_a_cluster";
    let mut functions = executor_functions()?;
    if std::env::args().any(|argument| argument == "as-scheduler") {
        functions = functions.with_query(unknown_to_executors)?;
    }
    serve_if_node(&functions).await?;

    let folder = tempfile::tempdir()?;
    let mut cluster = Cluster::start(folder.path(), 1, &[THIS_TEST, "as-scheduler"], &[THIS_TEST]).await?;
    let frame = files(&cluster.connect().await?, folder.path()).await;

    let error = panicking(frame.clone())?.await.unwrap_err().to_string();
    assert!(error.contains("panicked: a delay"), "{error}");
    let error = unknown_to_executors(frame.clone())?.await.unwrap_err().to_string();
    assert!(error.contains("sumby at tests/engine/cluster.rs:16"), "{error}");
    let error = capturing(frame.clone())?.await.unwrap_err().to_string();
    assert!(error.contains("sumby with captures at tests/engine/cluster.rs"), "{error}");
    assert!(cluster.is_running()?);

    let table = rows();
    let twins = table.filterby(pf!($id % 2 == 0)).propsel(pf!({ twin: $id }));
    let expected = table.left_joinby(&twins, pf!($id), pf!($twin / 2)).aggregateby(pf!($pos.x), summary!());
    let found = joined_summary(frame.clone(), frame.clone())?.to_table().await?;
    assert_eq!(format!("{found}"), format!("{expected}"));

    let expected = table.filterby(pf!($name.is_some() && $pos.x > 0)).topby(50, pf!(($value, $name, $id)));
    assert_eq!(worst(frame)?.to_table().await?.map(pf!($id)), expected.map(pf!($id)));
    Ok(())
}
