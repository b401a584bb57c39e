use pf::prelude::*;
use pf_tests::*;

fn mask(len: usize) -> Mask {
    (0..len).map(|row| row % 2 == 0).collect()
}

#[test]
fn errors_state_both_lengths() {
    let mut xs = points();
    let errors = [
        (table! { a: vec![0; 10], b: vec![0; 10], c: vec![0; 3] }.unwrap_err(), "column `a`", "column `c`"),
        (xs.innermerge(&xs.take(3)).unwrap_err(), "the left source", "the right source"),
        (xs.try_select(&mask(3)).unwrap_err(), "the source", "the mask"),
        (xs.try_select_mut(&mask(3)).err().unwrap(), "the source", "the mask"),
        (xs.try_map_into(pf!($a), &mut [0.0; 3]).unwrap_err(), "the source", "the output"),
        ([0; 10].try_select(&mask(3)).unwrap_err(), "the source", "the mask"),
        ([0; 10].try_map_into(|n| *n, &mut [0; 3]).unwrap_err(), "the source", "the output"),
        (mask(10).try_and(&mask(3)).unwrap_err(), "the left mask", "the right mask"),
        (mask(10).try_or(&mask(3)).unwrap_err(), "the left mask", "the right mask"),
        (mask(10).try_xor(&mask(3)).unwrap_err(), "the left mask", "the right mask"),
    ];
    for (error, first, second) in errors {
        assert_eq!((error.expected, error.found), (10, 3));
        let error: Box<dyn std::error::Error + Send + Sync> = error.into();
        assert_eq!(error.to_string(), format!("lengths differ: {first} has 10 rows, and {second} has 3"));
    }
}

#[test]
fn panics_state_both_lengths() {
    let (xs, mut left) = (points(), mask(10));
    let messages = [
        panic_message(|| xs.select(&mask(11))),
        panic_message(|| xs.map_into(pf!($a), &mut [0.0; 11])),
        panic_message(|| mask(10) & mask(11)),
        panic_message(|| &mask(10) ^ mask(11)),
        panic_message(|| left |= &mask(11)),
    ];
    assert!(messages.iter().all(|text| text.contains("has 10 rows") && text.ends_with("has 11")), "{messages:?}");
}

#[test]
fn a_view_counts_its_own_rows() {
    let xs = points();
    let view = xs.filterby(pf!($b > 0.8));
    assert_eq!(view.try_select(&mask(10)).unwrap_err().expected, 4);
    assert_eq!(view.select(&mask(4)).indices(), [2, 4]);
    let mut out = [7.0; 5];
    assert!(view.try_map_into(pf!($a), &mut out).is_err());
    assert_eq!(out, [7.0; 5]);
}
