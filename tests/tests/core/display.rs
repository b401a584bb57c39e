use pf::prelude::*;
use pf_tests::*;

#[test]
fn text_aligns_left_and_numbers_right() {
    let expected = "\
month  carrier  origin  dest  dep_delay
    2  UA       LGA     IAH         130
    1  AA       JFK     MIA        None
(2 rows)";
    assert_eq!(flights().take(3).sortby_rev(pf!(($month, $dest))).take(2).to_string(), expected);
}

#[test]
fn tables_with_no_rows_or_no_columns() {
    assert_eq!(Table::<Point>::new().to_string(), "a  b  c\n(0 rows)");
    assert_eq!(points().take(1).propsel(pf!({})).to_string(), "(1 row)");
}

#[test]
fn a_long_table_loses_its_middle() {
    let xs = table! { n: (0..21).collect::<Vec<u8>>() }.unwrap();
    assert!(!xs.take(20).to_string().contains('…'));
    assert!(xs.to_string().contains("\n 9\n …\n11\n") && xs.to_string().ends_with("20\n(21 rows)"));
    assert!(format!("{xs:#}").contains("\n 9\n10\n11\n"));
}

#[test]
fn a_cell_stays_on_one_line_and_is_cut_between_characters() {
    let xs = table! { text: vec!["é".repeat(50), "two\nlines".into()] }.unwrap();
    assert_eq!(xs.to_string(), format!("text\n{}…\ntwo\\nlines\n(2 rows)", "é".repeat(39)));
    assert!(format!("{xs:#}").contains(&"é".repeat(50)));
}

#[test]
fn quotes_and_backslashes_in_text_are_not_escaped() {
    let xs = table! { text: vec![r#"say "hi""#, r"C:\new"] }.unwrap();
    assert_eq!(xs.to_string(), "text\nsay \"hi\"\nC:\\new\n(2 rows)");
}

#[test]
fn a_precision_applies_to_floats_only() {
    let xs = table! { x: vec![Some(0.26)], n: vec![123], ok: vec![true], text: vec!["1.55 m"] }.unwrap();
    assert_eq!(format!("{xs:.1}"), "  x    n    ok  text\n0.3  123  true  1.55 m\n(1 row)");
}

#[test]
fn nested_and_renamed_columns_show_their_paths() {
    assert_eq!(particles().take(1).to_string(), "pos.x  pos.y  mass\n  6.0    8.0   1.0\n(1 row)");
    assert_eq!(particles().take(1).propsel(pf!({ at: $pos })).to_string(), "at.x  at.y\n 6.0   8.0\n(1 row)");
}

#[test]
fn wide_and_combining_characters_align() {
    let xs = table! { city: vec!["東京", "Sa\u{303}o", "Oslo"], n: vec![1, 2, 3] }.unwrap();
    assert_eq!(xs.to_string(), "city  n\n東京  1\nSa\u{303}o   2\nOslo  3\n(3 rows)");
    let long = table! { text: vec!["東".repeat(30)] }.unwrap();
    assert_eq!(long.to_string(), format!("text\n{}…\n(1 row)", "東".repeat(19)));
}

#[test]
fn text_cannot_pass_for_a_missing_value() {
    let xs = table! { text: vec![None, Some("None"), Some("None "), Some("Nones")] }.unwrap();
    assert_eq!(xs.to_string(), "text\nNone\n\"None\"\n\"None \"\nNones\n(4 rows)");
}

#[test]
fn control_characters_are_escaped_in_any_type() {
    struct Raw;
    impl std::fmt::Debug for Raw {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("\x1b[2J\n")
        }
    }
    let xs = table! { text: vec!["\x1b[31m\u{202e}"], raw: vec![Raw] }.unwrap();
    assert_eq!(xs.to_string().lines().nth(1), Some(r"\u{1b}[31m\u{202e}  \u{1b}[2J\n"));
}
