//! A frame's summaries are those of a table.

use crate::agreement::{Mixed, context, mixed};
use crate::values::frame_of;
use crate::*;
use datafusion::common::Result;
use pf::agg::*;
use pf::arrow::Decimal;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Prints alike whatever the sign of a NaN, and tells the zeros apart.
pub fn shown(value: impl std::fmt::Debug) -> String {
    format!("{value:?}")
}

#[tokio::test]
async fn exact_aggregators_give_a_tables_results() -> Result<()> {
    for seed in 0..3 {
        let folder = tempfile::tempdir()?;
        let (table, arrow) = mixed(&mut fastrand::Rng::with_seed(200 + seed));
        let file = dropped::in_row_groups(&context(seed), folder.path(), &arrow).await?;
        // The last seed keeps no row.
        let kept = pf!(move Mixed => $id % 7 != 0 && seed < 2);
        let (frame, table) = (Frame::<Mixed>::new(file)?.filterby(kept)?.sortby(pf!($id))?, table.filterby(kept));
        macro_rules! same {
            ($summary:expr; $($key:expr),*) => {
                assert_eq!(shown(frame.clone().aggregate($summary)?.await?), shown(table.aggregate($summary)));
                $(
                    let found = frame.clone().aggregateby($key, $summary)?.to_table().await?;
                    assert_eq!(shown(found), shown(table.aggregateby($key, $summary)));
                )*
            };
        }
        same!(pf!(count()); pf!($x), pf!(($text, $at)), pf!({ late: $n > Some(0), $pos.x }), pf!($id / 2));
        same!(
            pf!({
                some: count_if($n.map(|n| n > 0)), any: any($x > 1.0), all: all($pos.x.map(|x| x < 2)),
                texts: count_distinct($text), floats: count_distinct($x),
                wide: sum($n.map(i128::from)), ids: sum($id), zero: sum($x.clamp(-0.0, 0.0).min(0.0)), xs: sum($x),
                mean: mean($n), price: mean(Decimal::<2>($id.into())), kept: sum(1 / ($id % 7)),
            });
            pf!($text), pf!($id / 50)
        );
        same!(
            pf!({
                lo: min($x), hi: max($x), text: max($text), at: min($at), n: min($n), price: max(Decimal::<2>($id.into())),
                first: first($text), last: last($pos.x), median: median($x + 0.0), low: quantile($pos.x, 0.3),
            });
            pf!($pos.x), pf!($id / 20)
        );
    }
    Ok(())
}

#[tokio::test]
async fn moments_are_stable() -> Result<()> {
    type Sample = (u32, f64, Option<u32>);
    let row = |id: u32| (id.min(1000) / 250, 1e9 + f64::from(id % 5), (!id.is_multiple_of(9)).then_some(id % 10));
    let table: Table<_> = (0..=1000).map(row).collect();
    let frame = Frame::<Sample>::new(context(0).read_batch(table.to_record_batch())?)?;
    let moments = pf!(Sample => (
        variance($1), std_dev($2), correlation($1, $2), variance(0.1), correlation($1, 0.1), mean($1)
    ));
    let found = frame.aggregateby(pf!({ group: $0 }), moments)?.to_vec().await?;
    let expected = table.aggregateby(pf!({ group: $0 }), moments);
    assert_eq!(found.len(), 5);
    for (found, expected) in found.into_iter().zip(expected) {
        for pair in <[_; 6]>::from(found.right).into_iter().zip(<[_; 6]>::from(expected.right)) {
            let is_near = matches!(pair, (Some(a), Some(b)) if (a - b).abs() < 1e-6 && b != 0.0);
            assert!(is_near || shown(pair.0) == shown(pair.1), "{pair:?}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_summary_is_a_frame_like_any_other() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (frame, table) = (files(&context(0), folder.path()).await, rows());
    let groups = frame.aggregateby(pf!($name), pf!({ n: count(), worst: max($delay) }))?;
    let found = groups.filterby(pf!($name.is_some()))?.sortby_rev(pf!($n))?.take(3)?.to_table().await?;
    let groups = table.aggregateby(pf!($name), pf!({ n: count(), worst: max($delay) }));
    assert_eq!(shown(found), shown(groups.filterby(pf!($name.is_some())).topby(3, pf!($n)).to_table()));
    Ok(())
}

#[tokio::test]
async fn only_the_touched_columns_are_read_and_each_lambda_runs_once_a_row() -> Result<()> {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let folder = tempfile::tempdir()?;
    let frame = files(&context(0), folder.path()).await;
    let counted = || CALLS.fetch_add(1, Relaxed) as u32;
    let groups = frame.clone().aggregateby(pf!($day), pf!(move (max(counted()), mean($id), variance($id))))?;
    assert_eq!(frames::scanned(groups.clone().try_into()?).await?, ["id", "day"]);
    assert_eq!(groups.to_table().await?.maxby(pf!($0)), Some(Some(2999)));

    let joined = frame.clone().joinby(
        frame.clone().propsel(pf!({ other: $id, when: $day }))?,
        pf!($delay),
        pf!($other as i64),
    )?;
    let plan = DataFrame::try_from(joined.propsel(pf!({ $name }))?)?.into_optimized_plan()?.to_string();
    let read: Vec<_> = plan.split("projection=").skip(1).filter_map(|rest| rest.split_inclusive(']').next()).collect();
    assert_eq!(read, ["[delay, Odd. Name]", "[id]"]);
    Ok(())
}

#[tokio::test]
async fn a_sum_fits_and_what_cannot_run_is_an_error() -> Result<()> {
    let frame = frame_of(Table::from([(i64::MAX, true), (i64::MAX, true), (-i64::MAX, false)]));
    assert_eq!(frame.clone().aggregate(pf!(sum($0)))?.await?, i64::MAX);
    let errors = [
        (frame.clone().aggregateby(pf!($1), pf!(sum($0)))?.to_table().await.unwrap_err(), "the total overflows `i64`"),
        (frame.clone().aggregate(pf!(sum(u64::MAX)))?.await.unwrap_err(), "the total overflows `u64`"),
        (
            frame.clone().aggregate(pf!(sum(Decimal::<1>(10_i128.pow(38) - 1))))?.await.unwrap_err(),
            "overflows `Decimal<1>`",
        ),
        (frame.clone().aggregate(pf!(quantile($0, 1.5)))?.await.unwrap_err(), "between 0 and 1, and this is 1.5"),
        (frame.clone().aggregate(pf!(quantile($0, $1.into())))?.await.unwrap_err(), "the same in every row"),
        (frame.clone().aggregate(pf!(first($0))).unwrap_err(), "need a `sortby` before them"),
        (frame.aggregate(pf!(count_distinct($0.cmp(&0)))).unwrap_err(), "cannot run the `Ord` of"),
    ];
    for (error, words) in errors {
        assert!(error.to_string().contains(words), "{error}");
    }
    Ok(())
}
