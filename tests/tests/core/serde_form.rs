use pf::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Record, Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Place {
    x: i32,
}

#[derive(Record, Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Visit {
    #[serde(rename = "who")]
    name: String,
    #[pf(nested)]
    place: Place,
    score: Option<f64>,
}

const PINNED: &str = r#"[{"who":"Ada","place":{"x":1},"score":0.5},{"who":"Bo","place":{"x":-2},"score":null}]"#;

fn visits() -> Vec<Visit> {
    vec![
        Visit { name: "Ada".into(), place: Place { x: 1 }, score: Some(0.5) },
        Visit { name: "Bo".into(), place: Place { x: -2 }, score: None },
    ]
}

#[test]
fn the_form_is_that_of_a_vec_of_rows() {
    let xs = Table::from(visits());
    assert_eq!(serde_json::to_string(&xs).unwrap(), PINNED);
    assert_eq!(serde_json::to_string(&visits()).unwrap(), PINNED);
    assert_eq!(serde_json::from_str::<Table<Visit>>(PINNED).unwrap(), xs);
    assert_eq!(serde_json::to_string(&Table::<Visit>::new()).unwrap(), "[]");
}

#[test]
fn a_table_is_a_field_of_a_derived_struct() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Log {
        visits: Table<Visit>,
    }
    let log = Log { visits: visits().into() };
    assert_eq!(serde_json::from_value::<Log>(serde_json::to_value(&log).unwrap()).unwrap(), log);
}

#[test]
fn rows_can_borrow_from_the_input() {
    #[derive(Record, Clone, Serialize, Deserialize)]
    struct Word<'a> {
        text: &'a str,
    }
    let json = String::from(r#"[{"text":"b"},{"text":"a"}]"#);
    let words: Table<Word> = serde_json::from_str(&json).unwrap();
    assert_eq!(words.sortby(pf!($text)).indices(), [1, 0]);
    assert_eq!(serde_json::to_string(&words).unwrap(), json);
}

#[test]
fn bad_input_is_an_error() {
    let error = |json| serde_json::from_str::<Table<Visit>>(json).unwrap_err().to_string();
    assert!(error(r#"[{"who":"Ada"}]"#).contains("missing field `place`"));
    assert!(error(r#"{"who":["Ada"]}"#).contains("expected a sequence"));
}

#[test]
fn views_and_selections_serialize_as_their_rows() {
    fn json(rows: impl Serialize) -> String {
        serde_json::to_string(&rows).unwrap()
    }
    let xs = Table::from(visits());
    assert_eq!(json(xs.sortby(pf!($name))), PINNED);
    assert_eq!(
        json(xs.take(1).propsel(pf!({ $name, $place, r#type: $place.x }))),
        r#"[{"name":"Ada","place":{"x":1},"type":1}]"#
    );
    assert_eq!(json(xs.propsel(pf!(($name, $score))).to_table()), r#"[["Ada",0.5],["Bo",null]]"#);
    assert_eq!(json(xs.map_table(pf!({ $name }))), r#"[{"name":"Ada"},{"name":"Bo"}]"#);
    assert_eq!(json([2, 1].sortby(|n| *n)), "[1,2]");
}

#[test]
fn a_summary_serializes_as_flat_rows() {
    let totals = Table::from(visits()).aggregateby(pf!($name), pf!({ n: pf::agg::count(), top: pf::agg::max($score) }));
    let json = r#"[{"name":"Ada","n":1,"top":0.5},{"name":"Bo","n":1,"top":null}]"#;
    assert_eq!(serde_json::to_string(&totals).unwrap(), json);
    let doubled = totals.take(1).with(pf!({ n: 2 * $n })).to_table();
    assert_eq!(serde_json::to_string(&doubled).unwrap(), r#"[{"name":"Ada","top":0.5,"n":2}]"#);
}
