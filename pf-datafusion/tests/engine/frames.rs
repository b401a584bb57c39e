use crate::*;
use datafusion::common::Result;
use datafusion::physical_plan::ExecutionPlan;
use pf_datafusion::Function;

/// A test with the rows as a frame.
macro_rules! frame_test {
    ($(fn $name:ident($frame:ident) $body:block)*) => {$(
        #[tokio::test]
        async fn $name() -> Result<()> {
            let folder = tempfile::tempdir()?;
            let context = SessionContext::new_with_config(SessionConfig::new().with_target_partitions(3).with_batch_size(256));
            let $frame = files(&context, folder.path()).await;
            $body
            Ok(())
        }
    )*};
}

/// The columns that the scan at the bottom of the physical plan decodes or filters on.
pub async fn scanned(frame: DataFrame) -> Result<Vec<&'static str>> {
    let mut plan: std::sync::Arc<dyn ExecutionPlan> = frame.create_physical_plan().await?;
    while let Some(child) = plan.children().first() {
        plan = (*child).clone();
    }
    let text = datafusion::physical_plan::displayable(&*plan).one_line().to_string();
    let columns = text.split_once("projection=").expect(&text).1;
    let words: Vec<_> = columns.split([',', '[', ']', '(', ')', '@']).map(str::trim).collect();
    Ok(["id", "value", "delay", "Odd. Name", "day", "pos"].into_iter().filter(|name| words.contains(name)).collect())
}

frame_test! {
    fn the_scan_has_only_the_touched_columns(frame) {
        let query = frame.clone().filterby(pf!($delay > Some(0)))?.sortby(pf!($name))?.propsel(pf!({ key: $id }))?;
        assert_eq!(scanned(query.try_into()?).await?, ["id", "delay", "Odd. Name"]);
        assert_eq!(scanned(frame.sumby(pf!($value * 2.0))?.try_into()?).await?, ["value"]);
    }

    fn keys_order_as_in_memory(frame) {
        let (table, id) = (rows(), pf!(Row => $id));
        macro_rules! same {
            ($key:expr) => {
                let found = frame.clone().sortby($key)?.to_table().await?;
                assert!(found.map(id) == table.sortby($key).map(id));
                let found = frame.clone().sortby_rev($key)?.take(500)?.to_table().await?;
                assert!(found.map(id) == table.topby(500, $key).map(id));
            };
        }
        same!(pf!(($value, $id)));
        same!(pf!(($delay, $id)));
        same!(pf!(($name, Reverse($value), $id)));
        same!(pf!((Reverse($name), $delay.map(|delay| delay as f32), $id)));
        same!(pf!(($pos.x, $id)));
        same!(pf!(($day, $id)));
    }

    fn filters_and_selections_give_the_rows_of_memory(frame) {
        let table = rows();
        let odd = pf!(Row => $value.is_nan() || ($name == Some("a") && $delay.is_none()) || -$value >= 0.0);
        let found = frame.clone().filterby(odd)?.sortby(pf!($id))?.to_table().await?;
        assert_eq!(format!("{found:?}"), format!("{:?}", table.filterby(odd).to_table()));

        let picked = frame.clone().propsel(pf!({ text: $name, again: $name, place: $pos, $id }))?;
        let found = picked.sortby_rev(pf!($id))?.take(99)?.filterby(pf!($place.x > 0))?.to_table().await?;
        let expected = table.topby(99, pf!($id)).filterby(pf!($pos.x > 0));
        assert_eq!(found.map(pf!(($id, $text, $again, $place.y))), expected.map(pf!(($id, $name, $name, $pos.y))));

        assert_eq!(frame.clone().propsel(pf!(()))?.to_table().await?.len(), 3000);
        assert_eq!(frame.clone().filterby(pf!(false))?.sumby(pf!($id))?.await?, 0);
        assert_eq!(frame.sumby(pf!($pos.x))?.await?, table.sumby(pf!($pos.x)));
    }

    fn a_filter_never_sees_a_dropped_row(frame) {
        let present = frame.filterby(pf!($delay.is_some()))?.sortby(pf!($delay.unwrap()))?;
        assert_eq!(present.filterby(pf!($delay.unwrap() > 2))?.count().await?, rows().countby(pf!($delay > Some(2))));
    }

    fn one_lambda_with_other_captures_is_another_function(frame) {
        let mut frame = frame;
        for divisor in [2, 3] {
            frame = frame.filterby(pf!(move $id % divisor == 0))?;
        }
        assert_eq!(frame.count().await?, 500);
    }

    fn a_function_takes_its_touched_columns(frame) {
        let label = Function::<Row>::new("label", pf!($name.map(|name| format!("{name}{}", $id))));
        assert_eq!(label.call().to_string(), "label(id, Odd. Name)");
        let labelled = DataFrame::try_from(frame.sortby(pf!($id))?)?.select([label.call().alias("0")])?;
        let found = Frame::<(Option<String>,)>::new(labelled)?.to_table().await?;
        assert_eq!(found.map(pf!($0.map(String::from))), rows().map(pf!($name.map(|name| format!("{name}{}", $id)))));
    }

    fn what_does_not_fit_fails_while_planning(frame) {
        #[derive(Record, Debug)]
        struct Narrow { delay: Option<bool> }
        #[derive(Record, Debug)]
        struct Misspelt { valeu: f64 }
        let plain = DataFrame::try_from(frame.clone())?;
        let messages = [
            (Frame::<Narrow>::new(plain.clone()).unwrap_err(), "column `delay`: expected `bool`, found Int64"),
            (Frame::<Misspelt>::new(plain.clone()).unwrap_err(), "did you mean `value`"),
            (plain.select([Function::<Narrow>::new("f", pf!($delay)).call()]).unwrap_err(), "found Int64"),
            (frame.sortby(pf!($id.cmp(&5))).unwrap_err(), "cannot run the `Ord` of `core::cmp::Ordering`"),
        ];
        for (error, words) in messages {
            assert!(error.to_string().contains(words), "{error}");
        }
    }

    fn a_panic_or_a_null_fails_the_query(frame) {
        let error = frame.clone().filterby(pf!($delay.expect("a delay") > 0))?.count().await.unwrap_err().to_string();
        assert!(error.contains("filterby at tests/engine/frames.rs") && error.contains("panicked: a delay"), "{error}");
        #[derive(Record, Debug)]
        struct Plain { delay: i64 }
        let error = Frame::<Plain>::new(frame.try_into()?)?.sumby(pf!($delay))?.await.unwrap_err().to_string();
        assert!(error.contains("column `delay`") && error.contains("found a null"), "{error}");
    }
}
