//! A lambda's comparisons make the engine skip row groups, and change no result.

use crate::agreement::{FLOATS, Mixed, TEXTS, context, mixed};
use crate::dropped::{in_row_groups, rows_and_skipped};
use crate::*;
use datafusion::common::Result;
use pf::arrow::Decimal;
use pf::arrow::chrono::{DateTime, Utc};

#[derive(Record, Clone)]
struct Sorted {
    id: i64,
    #[pf(rename = "Day")]
    day: NaiveDate,
    at: DateTime<Utc>,
    price: Decimal<3>,
    x: f64,
    name: String,
    late: Option<i32>,
}

#[tokio::test]
async fn comparisons_skip_row_groups() -> Result<()> {
    let day = |n| NaiveDate::from_epoch_days(n).unwrap();
    // The stored types are narrower than the record's.
    let stored: Table<_> = (0..1000)
        .map(|n: i32| {
            let (at, price) = (DateTime::from_timestamp(n.into(), 0).unwrap(), Decimal::<1>(n.into()));
            record! { id: n as i16, Day: day(n), at: at, price: price, x: n as f32, name: format!("{n:03}"), late: (n >= 200).then_some(n) }
        })
        .collect();
    let folder = tempfile::tempdir()?;
    let file = in_row_groups(&SessionContext::new(), folder.path(), &stored.into_record_batch()).await?;
    let frame = Frame::<Sorted>::new(file)?;
    let (from, to, instant) = (day(250), day(400), DateTime::from_timestamp(899, 1).unwrap());
    let cases = [
        (frame.clone().filterby(pf!(move $day >= from && $day < to && $name.contains('7')))?, (33, 8)),
        (frame.clone().filterby(pf!(100 > $id || [555, 556].contains(&$id)))?, (102, 8)),
        (frame.clone().filterby(pf!($id < 1 << 40))?, (1000, 0)),
        (frame.clone().filterby(pf!(move $at >= instant))?, (100, 8)),
        (frame.clone().filterby(pf!(move $price < CHEAP))?, (151, 8)),
        (frame.clone().filterby(pf!((100.0..=200.000001).contains(&$x)))?, (101, 8)),
        (frame.clone().filterby(pf!($name.starts_with("42")))?, (10, 9)),
        (frame.clone().filterby(pf!($late < Some(300)))?, (300, 7)),
        (frame.clone().filterby(pf!($late.is_some()))?, (800, 2)),
        (frame.clone().filterby(pf!($id % 2 == 0))?.sortby(pf!($x))?.filterby(pf!($id >= 900))?, (50, 9)),
        (frame.clone().sortby(pf!($id))?.take(200)?.filterby(pf!($id >= 150))?, (50, 0)),
    ];
    for (query, expected) in cases {
        assert_eq!(rows_and_skipped(query.clone().try_into()?).await?, expected, "{query:?}");
    }
    let renamed = frame.propsel(pf!({ id: $late, late: $id }))?.filterby(pf!($late < 100))?;
    assert_eq!(rows_and_skipped(renamed.try_into()?).await?, (100, 9));
    Ok(())
}

const CHEAP: Decimal<3> = Decimal(15_001);

#[tokio::test]
async fn skipping_changes_no_result() -> Result<()> {
    let mut skipped = 0;
    for seed in 0..4 {
        let (mut random, folder) = (fastrand::Rng::with_seed(100 + seed), tempfile::tempdir()?);
        let (table, arrow) = mixed(&mut random);
        let frame = Frame::<Mixed>::new(in_row_groups(&context(seed), folder.path(), &arrow).await?)?;
        macro_rules! same {
            ($($predicate:expr),*) => {$(
                let query = frame.clone().filterby($predicate)?;
                let found = rows_and_skipped(query.clone().try_into()?).await?;
                assert_eq!(found.0, table.countby($predicate), "{seed} {query:?}");
                skipped += found.1;
            )*};
        }
        for (x, text) in FLOATS.into_iter().zip(TEXTS) {
            let n = random.choice([None, Some(i64::MIN), Some(0), Some(1), Some(i64::MAX)]).unwrap();
            let at = random.bool().then(|| DateTime::from_timestamp_nanos(random.i64(-1..3)));
            same!(
                pf!(move $x == x),
                pf!(move $x >= x && $x <= x),
                pf!(move $x < x || $n > n),
                pf!(move $text == Some(text) || $at < at),
                pf!(move $text > Some(text) && $n <= n && at <= $at)
            );
        }
    }
    assert!(skipped > 50, "{skipped}");
    Ok(())
}

#[tokio::test]
async fn a_term_does_not_hide_a_null_in_a_plain_field() -> Result<()> {
    let nullable = values::frame_of(Table::from([(Some(7),), (None,)]));
    let error = Frame::<(i32,)>::new(nullable.try_into()?)?.filterby(pf!($0 > 100))?.count().await.unwrap_err();
    assert!(error.to_string().contains("found a null"), "{error}");
    Ok(())
}
