//! The user's names never meet those of generated code.

use pf::prelude::*;

#[test]
fn fields_may_be_named_like_methods_and_keywords() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Odd {
        len: usize,
        index: usize,
        row: usize,
        min: usize,
        r#for: usize,
        read: usize,
        größe: usize,
        _hidden: usize,
        a_name_that_is_longer_than_thirty_two_bytes: usize,
    }
    let odd = Odd {
        len: 1,
        index: 2,
        row: 3,
        min: 4,
        r#for: 5,
        read: 6,
        größe: 7,
        _hidden: 8,
        a_name_that_is_longer_than_thirty_two_bytes: 9,
    };
    let xs = Table::from([odd.clone()]);
    let all = pf!([$len, $index, $row, $min, $for, $r#for, $read, $größe, $_hidden]);
    assert_eq!(xs.map(all), [[1, 2, 3, 4, 5, 5, 6, 7, 8]]);
    assert_eq!(all.fields(), ["len", "index", "row", "min", "for", "read", "größe", "_hidden"]);
    assert_eq!(xs.map(pf!($min.min($len))), [1]);
    assert_eq!(xs.map(pf!({ $for, type: $len }))[0], record! { r#for: 5, r#type: 1 });
    let long = pf!(Odd => $a_name_that_is_longer_than_thirty_two_bytes);
    assert_eq!(long.fields(), ["a_name_that_is_longer_than_thirty_two_bytes"]);
    assert_eq!((xs.len(), [odd].iter().map(pf!($len + $for)).sum::<usize>()), (1, 6));
}

#[test]
fn locals_may_be_named_like_fields() {
    let xs = table! { a: vec![1], row: vec![2] }.unwrap();
    let (a, row, __row1, __out0, __holder0) = (10, 200, 3000, 40_000, 500_000);
    assert_eq!(xs.map(pf!($a + a + $row + row + __row1 + __out0 + __holder0)), [543_213]);
    assert_eq!(xs.map(pf!({ let a = $a * 2; a + $a })), [3]);
    assert_eq!(xs.map(pf!(format!("{a} {}", $a))), ["10 1"]);
    assert_eq!(xs.map(pf!({ a, row: $row }))[0], record! { a, row: 2 });
}

#[test]
#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
fn the_prelude_may_be_shadowed() {
    struct Option;
    struct Vec;
    struct None;
    struct Some;
    struct Ok;
    struct Result;
    struct String;
    struct PhantomData;
    struct usize;
    struct str;
    trait Clone {}
    trait Copy {}
    trait Sized {}
    trait Fn {}
    trait PartialEq {}
    mod core {}
    mod std {}
    const f: u8 = 0;
    const other: u8 = 0;
    macro_rules! offset_of {
        () => {};
    }

    #[derive(Record)]
    #[pf(computed(twice: u8 = $n * 2))]
    struct Row {
        n: u8,
        option: Option,
        list: Vec,
        text: String,
    }
    let mut xs = Table::from([Row { n: 1, option: Option, list: Vec, text: String }]);
    xs.update(pf!($n += 1));
    assert_eq!(xs.map(pf!(Row => { $n, $twice }))[0], record! { n: 2, twice: 4 });
    assert_eq!(xs.map(pf!(size_of_val::<Vec>($list))), [0]);
    assert_eq!(table! { n: vec![1] }.unwrap().len(), 1);
}

#[test]
fn types_may_be_named_like_generated_ones() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct T0(u8);
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct L0;
    #[derive(Record)]
    struct S0 {
        t: T0,
    }
    assert_eq!(
        Table::from([S0 { t: T0(1) }]).map(pf!(S0 => { $t, u: T0(2), l: L0 }))[0],
        record! { t: T0(1), u: T0(2), l: L0 }
    );
}

#[test]
fn other_extension_traits_may_be_in_scope() {
    use itertools::Itertools;
    use rayon::prelude::*;
    #[allow(unused_imports)]
    use std::{borrow::Borrow, io::Read, io::Write, ops::Deref};

    let (mut xs, rows) = (pf_tests::points(), pf_tests::rows());
    xs.update(pf!($b = $a));
    assert_eq!(xs.sortby(pf!($b)).take(2).map(pf!($a)), [0.0, 0.1]);
    assert_eq!(rows.take(1).map(pf!($a)), [0.9]);
    assert_eq!(xs.get(0).unwrap().a, 0.9);
    assert_eq!(rows.par_iter().filter(pf!($a > 0.8)).count(), 2);
    assert_eq!(pf_tests::people().iter().sorted_by_key(pf!($age)).map(pf!($age)).join(" "), "17 30 45");
}

#[test]
fn the_macros_work_inside_a_users_macro() {
    macro_rules! declare {
        ($name:ident { $($field:ident: $ty:ty),* }) => {
            #[derive(Record)]
            struct $name { $($field: $ty),* }
        };
    }
    macro_rules! above {
        ($xs:expr, $record:ty, $limit:expr) => {
            $xs.countby(pf!($record => $weight * $limit > 5 && $name.len() > 1))
        };
    }
    declare!(Row { weight: u8, name: String });
    let xs = Table::from([Row { weight: 2, name: "ab".into() }]);
    assert_eq!(above!(xs, Row, 1 + 2), 1);
}

#[test]
fn a_fragment_keeps_its_meaning() {
    macro_rules! with {
        ($sum:expr, $list:ty, $pattern:pat, $make:path, $statement:stmt) => {{
            #[derive(Record)]
            #[pf(computed(scaled: i32 = $n * $sum))]
            struct Row {
                n: i32,
            }
            let xs = Table::from([Row { n: 2 }]);
            let made = xs.map(pf!({
                $statement;
                (
                    <$list>::new().len(),
                    $make($n),
                    match $n {
                        $pattern => 1,
                        _ => 0,
                    },
                )
            }));
            (xs.map(pf!(($scaled, -$sum, $sum as f64))), record! { n: 2 * $sum }.n, made)
        }};
    }
    let results = with!(1 + 2, Vec<u8>, 1..=2, Option::<i32>::Some, let _ = 1 + 1);
    assert_eq!(results, (vec![(6, -3, 3.0)], 6, vec![(0, Some(2), 1)]));
}

#[test]
fn nothing_needs_importing() {
    mod bare {
        #[derive(pf::Record)]
        pub struct Row {
            pub n: u8,
        }
        pub fn total(rows: &[Row]) -> u8 {
            rows.iter().map(pf::pf!($n + pf::record! { n: 1 }.n)).sum()
        }
    }
    assert_eq!(bare::total(&[bare::Row { n: 2 }]), 3);
}
