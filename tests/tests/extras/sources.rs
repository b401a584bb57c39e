//! An `Expr` on each source in memory.

use crate::language::{Row, rows};
use pf::prelude::*;
use pf::{Expr, ExprError, Trace};

#[derive(Record, Clone, Debug, PartialEq)]
pub struct Point {
    pub a: f64,
    pub b: f64,
    pub c: f64,
}

pub fn points() -> Table<Point> {
    let a = [0.9, 0.1, 0.9, 0.2, 0.7, 0.0, 0.7, 0.5, 0.2, 0.6];
    let b = [0.1, 0.5, 0.9, 0.9, 0.9, 0.6, 0.1, 0.9, 0.8, 0.2];
    let c = [0.4, 0.1, 0.4, 0.1, 0.9, 0.2, 0.4, 0.8, 0.0, 0.1];
    (0..10).map(|row| Point { a: a[row], b: b[row], c: c[row] }).collect()
}

pub fn text(text: &str) -> Expr<Row> {
    text.parse().unwrap()
}

#[test]
fn the_snippet() -> Result<(), Box<dyn std::error::Error>> {
    let xs = points();
    let cut = pf::Expr::<Point>::parse("$a + $c.powi(2) < 0.5")?;
    assert_eq!(cut.fields(), ["a", "c"]);
    let key = pf::Expr::<Point>::parse("($b, Reverse($a))")?;
    let sorted = xs.filterby_expr(&cut)?.sortby_expr(&key)?.to_table();
    let doubled = xs.map_expr::<f64>(&pf::Expr::<Point>::parse("$a * 2.0")?)?;
    assert_eq!(sorted, xs.pick(&[1, 5, 8, 3]).to_table());
    assert_eq!(doubled, xs.map(pf!($a * 2.0)));
    Ok(())
}

#[test]
fn keys_of_every_width_order_as_lambdas_do() -> Result<(), ExprError> {
    let (table, backwards) = (Table::from(rows(2500)), Vec::from_iter((0..2500).rev()));
    macro_rules! same {
        ($([$($token:tt)*])*) => {$({
            let key = text(stringify!($($token)*));
            assert!(table.sortby_expr(&key)?.indices() == table.sortby(pf!($($token)*)).indices(), "{key}");
            // Descending keeps ties in order, so it is the reverse of the ascending order of the reversed rows.
            let mut expected = table.pick(&backwards).sortby_expr(&key)?.indices();
            expected.reverse();
            assert!(table.sortby_rev_expr(&key)?.indices() == expected, "{key}");
        })*};
    }
    same! {
        [$x] [($flag, Reverse($small), $f, $maybe)] [$n] [Reverse($big)] [($z, Reverse($y), $big)]
        [($note, Reverse(($name, $n)), $type)]
    }
    assert_eq!(table.sortby_expr(&text("()"))?.indices(), table.indices());
    let lowered = table.sortby_expr(&text("$name.to_lowercase()"))?;
    assert_eq!(lowered.indices(), table.sortby(pf!($name.to_lowercase())).indices());
    Ok(())
}

#[test]
fn slices_views_and_selections() -> Result<(), ExprError> {
    let rows = rows(4500);
    let table = Table::from(rows.clone());
    let (cut, lambda) =
        (text("$x < 1.0 && $n > Some(0) || $name == \"a\""), pf!(Row => $x < 1.0 && $n > Some(0) || $name == "a"));
    assert_eq!(table.filterby_expr(&cut)?.indices(), table.filterby(lambda).indices());
    assert_eq!(rows.filterby_expr(&cut)?.indices(), table.filterby(lambda).indices());
    assert_eq!(rows[..0].countby_expr(&cut)? + rows[..0].sortby_expr(&cut)?.len(), 0);
    for view in [table.filterby(pf!($flag)), table.sortby(pf!($i)).take(1100), table.take(3).filterby(pf!(true))] {
        assert_eq!(view.filterby_expr(&cut)?.indices(), view.filterby(lambda).indices());
        assert_eq!(view.countby_expr(&cut)?, view.countby(lambda));
    }
    let renamed = table.filterby(pf!($flag)).propsel(pf!({ x: $y, $n })).with(pf!({ name: "a", n: Some(1_i64) }));
    assert_eq!(
        renamed.countby_expr(&text("$x < 1.0 && $n == Some(1) && $name == \"a\""))?,
        table.countby(pf!($flag && $y < 1.0))
    );
    let pairs = Table::from([(1_u8, Box::<str>::from("a")), (2, "b".into())]);
    assert_eq!(pairs.map_expr::<bool>(&Expr::<(u8, String)>::parse("$0.pow(2) > 1 && $1 == \"b\"")?)?, [false, true]);
    Ok(())
}

#[test]
#[cfg(feature = "files")]
fn a_batch_is_read_in_place_in_each_layout() -> Result<(), ExprError> {
    use pf::arrow::arrow_array::{
        Array, ArrayRef, DictionaryArray, Int32Array, Int64Array, RecordBatch, StringViewArray,
    };
    use std::sync::Arc;
    #[derive(Record)]
    struct Gappy {
        n: Option<i64>,
        tag: Option<String>,
    }
    let words = StringViewArray::from(vec!["", "a", "a\0", "twelve bytes", "twelve bytez", "more than twelve bytes"]);
    let keys = Int32Array::from_iter((0..4600).map(|row| (row % 11 > 0).then_some(row % 6)));
    let views = StringViewArray::from_iter(keys.iter().map(|key| Some(words.value(key? as usize))));
    // What lies under a null would divide by zero, and would order the rows.
    let n = Int64Array::new((0..4600).map(|row| row % 11 + row % 2).collect(), keys.nulls().cloned());
    for tag in [Arc::new(DictionaryArray::new(keys, Arc::new(words))) as ArrayRef, Arc::new(views)] {
        let columns = RecordBatch::try_from_iter([("n", Arc::new(n.clone()) as ArrayRef), ("tag", tag)]).unwrap();
        let batch = pf::arrow::Batch::<Gappy>::try_new(columns.slice(3, 4590)).unwrap();
        let (table, parse) = (batch.to_table(), Expr::<Gappy>::parse);
        for cut in [
            r#"$tag == Some("a")"#,
            r#"Some("") == $tag || $tag == Some("twelve bytes") && $n > Some(4)"#,
            r#"$tag != Some("more than twelve bytes")"#,
            r#"$tag == Some("a") || $tag > Some("n")"#,
            "$n.is_none() || 20 / $n.unwrap() > 3",
        ] {
            let found = batch.filterby_expr(&parse(cut)?)?.indices();
            assert!(!found.is_empty() && found == table.filterby_expr(&parse(cut)?)?.indices(), "{cut}");
        }
        assert_eq!(batch.countby_expr(&parse(r#"$tag == Some("a")"#)?)?, batch.countby(pf!($tag == Some("a"))));
        assert_eq!(batch.sortby_expr(&parse("$n")?)?.indices(), table.sortby(pf!($n)).indices());
    }
    Ok(())
}

#[test]
fn threads_change_no_result_and_no_error() -> Result<(), ExprError> {
    #[derive(Record)]
    struct Sample {
        n: i64,
        // No thread touches it.
        cell: std::cell::Cell<u8>,
    }
    let table: Table<_> = (0..70_001).map(|n| Sample { n: n * 7919 % 1000, cell: 0.into() }).collect();
    let parse = Expr::<Sample>::parse;
    let (cut, key) = (parse("$n % 3 == 0")?, parse("(if $n < 500 { \"low\" } else { \"high\" }, $n % 7)")?);
    assert!(table.par().filterby_expr(&cut)?.indices() == table.filterby(pf!($n % 3 == 0)).indices());
    assert_eq!(table.par().countby_expr(&cut)?, table.countby(pf!($n % 3 == 0)));
    assert!(table.par().map_expr::<i64>(&parse("$n")?)? == table.map(pf!($n)));
    assert!(table.par().sortby_expr(&key)?.indices() == table.sortby(pf!(($n < 500, $n % 7))).indices());
    assert_eq!(table.skip(1).par().map_expr::<i64>(&parse("1 / $n")?).unwrap_err().row(), Some(1000));
    Ok(())
}

#[test]
fn it_reads_only_the_columns_that_it_names() -> Result<(), ExprError> {
    let table = Table::from(rows(10));
    let trace = Trace::new(&table);
    let key = text("($pos.lat, $note, $j, $pos.lat)");
    assert_eq!(key.fields(), ["pos.lat", "note", "j"]);
    let _sorted = trace.view().filterby_expr(&text("$flag"))?.sortby_expr(&key)?;
    assert_eq!(trace.take_columns(), ["j", "flag", "note", "pos.lat"]);
    Ok(())
}

#[test]
fn the_source_must_have_the_named_fields_and_no_others() {
    let source = table! { x: vec![1.0], i: vec![1_i32] }.unwrap();
    assert_eq!(source.countby_expr(&text("$x > 0.0")), Ok(1));
    let message = |predicate| source.countby_expr(&text(predicate)).unwrap_err().message().to_owned();
    assert_eq!(message("$y > 0.0"), "the source has no such field");
    assert_eq!(message("$i > 0"), "this was parsed as `i64`, and the source has `i32`");
    assert_eq!(message("$x"), "expected an expression that gives `bool`, and this gives `f64`");
    assert!(source.map_expr::<f32>(&text("$x")).is_err());
}

#[test]
fn it_is_text_to_serde_and_display() {
    #[derive(serde::Serialize, serde::Deserialize, Debug)]
    struct Config {
        cut: Expr<Point>,
    }
    let config: Config = serde_json::from_str(r#"{"cut":"$a  < 0.5"}"#).unwrap();
    assert_eq!((config.cut.to_string(), config.cut.result_type()), ("$a  < 0.5".into(), "bool".into()));
    assert_eq!(serde_json::to_string(&config).unwrap(), r#"{"cut":"$a  < 0.5"}"#);
    assert_eq!(points().countby_expr(&config.cut.clone()), Ok(4));
    let error = serde_json::from_str::<Config>(r#"{"cut":"$aa < 0.5"}"#).unwrap_err();
    assert!(error.to_string().contains("did you mean `$a`?"), "{error}");
}

#[test]
fn columns_are_selected_by_name() -> Result<(), ExprError> {
    let table = Table::from(rows(30));
    let trace = Trace::new(&table);
    let picked = trace.view().skip(2).propsel_names("tags, $x,note".split(','))?;
    assert_eq!(format!("{picked:.1}"), format!("{:.1}", table.skip(2).propsel(pf!({ $tags, $x, $note }))));
    assert_eq!(trace.take_columns(), ["x", "note", "tags"]);
    assert_eq!(table.propsel_names(["pos", "type"])?.fields(), ["pos.lat", "type"]);
    let error = |names: &[&str]| table.propsel_names(names).unwrap_err().to_string();
    assert_eq!(error(&["x", "nmae"]), "unknown field; did you mean `name`?\n    nmae\n    ^^^^");
    assert!(error(&["pos", "pos.lat"]).contains("`pos.lat` is selected twice"));
    assert!(error(&[""]).contains("unknown field"));
    Ok(())
}
