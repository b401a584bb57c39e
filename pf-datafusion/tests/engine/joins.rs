//! A frame's joins are those of a table.

use crate::agreement::{FLOATS, Mixed, TEXTS, context, mixed};
use crate::summaries::shown;
use crate::values::frame_of;
use crate::*;
use datafusion::common::Result;

#[derive(Record, Clone, Debug)]
struct Other {
    id: u8,
    #[pf(rename = "The. Word")]
    word: String,
    number: Option<i64>,
    float: f64,
    rank: u32,
}

#[tokio::test]
async fn joins_give_a_tables_rows_in_its_order() -> Result<()> {
    let mut rows_seen = 0;
    for (seed, others) in [(0, 12), (1, 9), (2, 0)] {
        let (mut random, folder) = (fastrand::Rng::with_seed(300 + seed), tempfile::tempdir()?);
        let (table, arrow) = mixed(&mut random);
        let other = |rank| Other {
            id: 0,
            word: random.choice(TEXTS).unwrap().into(),
            number: random.choice([None, Some(0), Some(2), Some(5)]).unwrap(),
            float: random.choice(FLOATS).unwrap(),
            rank,
        };
        let others: Table<Other> = (0..others).map(other).collect();
        let file = dropped::in_row_groups(&context(seed), folder.path(), &arrow).await?;
        let left = Frame::<Mixed>::new(file)?.filterby(pf!($id % 3 != 0))?.sortby_rev(pf!($id))?;
        let right = frame_of(others.clone()).sortby(pf!($rank))?;
        let table = table.filterby(pf!($id % 3 != 0)).sortby_rev(pf!($id));
        macro_rules! same {
            ($($join:ident($left:expr, $right:expr);)*) => {$(
                let found = left.clone().$join(right.clone(), $left, $right)?.to_table().await?;
                rows_seen += found.len();
                assert!(shown(found) == shown(table.$join(&others, $left, $right).to_table()), "{seed} {}", stringify!($join $left));
            )*};
        }
        same! {
            joinby(pf!($text), pf!($word));
            joinby(pf!(($n, $x)), pf!(($number, $float)));
            left_joinby(pf!($n), pf!($number));
            semi_joinby(pf!(2 / ($id % 3)), pf!($rank));
            anti_joinby(pf!($n.map(|n| n / 2)), pf!($number.map(|n| n / 2)));
        }

        // A join of a join, whose right side's fields are filtered and summarised.
        macro_rules! chain {
            ($left:expr, $right:expr, $($try:tt)?) => {
                $left.left_joinby($right, pf!($x), pf!($float))$($try)?
                    .filterby(pf!($rank < Some(5)))$($try)?
                    .anti_joinby($right, pf!($word), pf!(&$word[$word.len()..]))$($try)?
                    .aggregateby(pf!($word), pf!({ n: pf::agg::count() }))$($try)?
            };
        }
        assert_eq!(shown(chain!(left, right.clone(), ?).to_table().await?), shown(chain!(table, &others,)));
    }
    assert!(rows_seen > 3000, "{rows_seen}");
    Ok(())
}

#[tokio::test]
async fn a_left_join_does_not_hide_a_null_in_a_plain_field() -> Result<()> {
    let right = Frame::<(i32, i32)>::new(frame_of(Table::from([(1, None::<i32>)])).try_into()?)?;
    let joined = frame_of(Table::from([(1,)])).left_joinby(right, pf!($0), pf!($0))?;
    let error = joined.to_table().await.unwrap_err();
    assert!(error.to_string().contains("column `1`: found a null"), "{error}");
    Ok(())
}
