//! What a lambda tells a scan of itself.

use pf::arrow::__engine::{Comparison::*, Constant::*, Term, Term::*, describe};
use pf::prelude::*;

#[derive(Clone, Copy, PartialEq)]
struct Odd(i32);

impl PartialEq<i32> for Odd {
    fn eq(&self, other: &i32) -> bool {
        self.0 != *other
    }
}

impl Odd {
    fn is_none(self) -> bool {
        self.0 == 0
    }
}

#[derive(Record)]
struct Row {
    n: i64,
    x: f32,
    gap: Option<u8>,
    text: String,
    note: Option<String>,
    odd: Odd,
}

macro_rules! term {
    ($($body:tt)*) => { describe(pf!(Row => $($body)*)).term };
}

fn n(comparison: pf::arrow::__engine::Comparison, value: i128) -> Term {
    Compare("n", comparison, Integer(value))
}

#[test]
fn simple_comparisons_are_terms() {
    const LIMIT: i64 = 9;
    let (from, wanted) = (3, Some(String::from("a")));
    assert_eq!(term!($n >= from && LIMIT > $n && $n % 2 == 0), All(vec![n(AtLeast, 3), n(Less, 9), Anything]));
    assert_eq!(
        term!($n == -5_000_000_000 || ($n <= 1 && true)),
        Any(vec![n(Equal, -5_000_000_000), All(vec![n(AtMost, 1), Anything])])
    );
    assert_eq!(term!($x < 0.1), Compare("x", Less, Float(0.1_f32.into())));
    assert_eq!(term!($gap < Some(5)), Compare("gap", Less, Integer(5)));
    assert_eq!(term!($gap.is_some()), Compare("gap", Greater, Missing));
    assert_eq!(term!($note == wanted), Compare("note", Equal, Text("a".into())));
    assert_eq!(term!("b" < $text), Compare("text", Greater, Text("b".into())));
    assert_eq!(term!($text.starts_with('é')), StartsWith("text", "é".into()));
    assert_eq!(term!((from..=7).contains(&$n)), All(vec![n(AtLeast, 3), n(AtMost, 7)]));
    assert_eq!(term!([1, from].contains(&$n)), Any(vec![n(Equal, 1), n(Equal, 3)]));
}

#[test]
fn anything_else_may_match() {
    fn never() -> i64 {
        panic!("a term has no side effect")
    }
    let terms = [
        term!($n > never()),
        term!(!($n > 1)),
        term!($n != 1),
        term!(1 + $n > 1),
        term!($n > 1 + i64::from($gap.unwrap())),
        term!($odd == 1),
        term!($odd.is_none()),
        term!((if $x > 0.0 { return true } else { true }) && $n > 1),
        term!(if $n > 1 && $x > 0.0 { $n > 5 } else { true }),
        term!($text.starts_with(char::is_numeric)),
    ];
    assert_eq!(terms.iter().position(|term| *term != Anything), None);
}

#[test]
fn a_closure_around_a_lambda_can_change_its_meaning() {
    let (large, size) = (pf!(Row => $n > 1), pf!(Row => $n.abs()));
    assert_eq!(describe(|args| !large(args)).term, Anything);
    assert_eq!(describe(|args| size(args) > 1).term, Anything);
    assert_eq!(describe(large.then(|is_large| !is_large)).term, Anything);
    assert_eq!(term!(!large(_)), Anything);
}

#[test]
fn the_hash_follows_the_tokens() {
    let hashes = [describe(pf!(Row => $x * 24.0)), describe(pf!(Row => $x * 24.0)), describe(pf!(Row => $x * 25.0))];
    assert!(hashes[0].tokens == hashes[1].tokens && hashes[0].tokens != hashes[2].tokens);
}
