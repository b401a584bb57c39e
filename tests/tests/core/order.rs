use pf::prelude::*;
use std::time::Duration;

#[test]
fn nans_of_both_signs_tie_and_come_last() {
    let xs = table! { k: vec![1.0, -f64::NAN, f64::NAN, -1.0], tie: vec![0; 4] }.unwrap();
    assert_eq!(xs.sortby(pf!($k)).indices(), [3, 0, 1, 2]);
    assert_eq!(xs.sortby(pf!(($k, $tie))).indices(), [3, 0, 1, 2]);
    assert_eq!(xs.sortby_rev(pf!($k)).indices(), [1, 2, 0, 3]);
    assert_eq!(xs.topby(1, pf!($k)).indices(), [1]);
    assert_eq!(xs.groupby(pf!($k)).map(|(_, group)| group.len()).collect::<Vec<_>>(), [1, 1, 2]);
    assert!(xs.maxby(pf!($k)).unwrap().is_nan());
    assert_eq!(xs.minby(pf!($k)), Some(-1.0));
    assert_eq!([f32::NAN, f32::INFINITY, -f32::NAN, f32::NEG_INFINITY].sortby(|x| *x).indices(), [3, 1, 0, 2]);
}

#[test]
fn zeros_tie_so_a_later_key_decides() {
    let xs = table! { k: vec![0.0, -0.0, 0.0, -5e-324], tie: vec![3, 2, 1, 4] }.unwrap();
    assert_eq!(xs.sortby(pf!($k)).indices(), [3, 0, 1, 2]);
    assert_eq!(xs.sortby(pf!(($k, $tie))).indices(), [3, 2, 1, 0]);
    assert_eq!(xs.groupby(pf!($k)).len(), 2);
}

#[test]
fn descending_keeps_ties_in_input_order() {
    let xs = table! { k: vec![1, 1, 1] }.unwrap();
    assert_eq!(xs.sortby_rev(pf!($k)).indices(), [0, 1, 2]);
    assert_eq!(xs.sortby(pf!(Reverse($k))).indices(), [0, 1, 2]);
    assert_eq!(xs.topby(2, pf!($k)).indices(), [0, 1]);
}

#[test]
fn none_is_first_ascending_and_last_descending() {
    let xs = table! { k: vec![None, Some(1), None, Some(2)] }.unwrap();
    assert_eq!(xs.topby(10, pf!($k)).indices(), [3, 1, 0, 2]);
    assert_eq!(xs.sortby(pf!($k)).indices(), [0, 2, 1, 3]);
    assert_eq!(xs.sortby(pf!(($k.is_none(), $k))).indices(), [1, 3, 0, 2]);
    assert_eq!([Some(i64::MIN), None, Some(i64::MAX)].sortby(|x| *x).indices(), [1, 0, 2]);
    assert_eq!([Some(f64::NAN), None, Some(f64::NEG_INFINITY)].sortby(|x| *x).indices(), [1, 2, 0]);
}

#[test]
fn a_filter_never_moves_ahead_of_a_take() {
    let xs = table! { n: (1..=5).collect::<Vec<i32>>() }.unwrap();
    assert_eq!(xs.sortby(pf!($n)).take(3).filterby(pf!($n > 2)).map(pf!($n)), [3]);
    assert_eq!(xs.filterby(pf!($n > 1)).take(2).filterby(pf!($n > 2)).map(pf!($n)), [3]);
}

#[test]
fn text_orders_by_every_byte() {
    let texts = |texts: &[&str]| table! { t: texts.iter().map(|text| text.to_string()).collect::<Vec<_>>() }.unwrap();
    assert_eq!(texts(&["backend two", "backend one", "backend", ""]).sortby(pf!($t)).indices(), [3, 2, 1, 0]);
    assert_eq!(texts(&["a\0\0", "a\0", "a", "é", "Z"]).sortby(pf!($t)).indices(), [4, 2, 1, 0, 3]);
    assert_eq!([("ab", "a"), ("a", "bz")].sortby(|pair| *pair).indices(), [1, 0]);
}

#[test]
#[allow(clippy::neg_multiply, reason = "the product is the case")]
fn lambdas_have_rusts_semantics_on_every_source() {
    let rows = vec![record! { y: 0.0 }];
    let keep = pf!($y * -1.0 >= 0.0);
    assert_eq!(rows.filterby(keep).len(), 1);
    assert_eq!(Table::from(rows).filterby(keep).len(), 1);
}

#[test]
fn any_ord_type_is_a_key() {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    enum Level {
        Low,
        High,
    }
    let xs = table! {
        level: vec![Level::High, Level::Low, Level::High],
        wait: vec![Duration::new(1, 5), Duration::new(2, 0), Duration::new(1, 4)],
        score: vec![0.5, 0.1, 0.9],
    }
    .unwrap();
    assert_eq!(xs.sortby(pf!($level)).indices(), [1, 0, 2]);
    assert_eq!(xs.sortby(pf!($wait)).indices(), [2, 0, 1]);
    assert_eq!(xs.sortby(pf!(($level, Reverse($score)))).indices(), [1, 2, 0]);
}

#[test]
fn a_second_sort_breaks_its_ties_by_the_first() {
    let xs = table! { a: vec![1, 0, 1, 0], b: vec![4, 3, 2, 1] }.unwrap();
    assert_eq!(xs.sortby(pf!($b)).sortby(pf!($a)).indices(), xs.sortby(pf!(($a, $b))).indices());
}
