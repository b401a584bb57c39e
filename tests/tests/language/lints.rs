//! Generated code raises no warning, from rustc or from pedantic clippy.
#![forbid(unsafe_code)]
#![deny(warnings, unused, nonstandard_style, rust_2018_idioms)]
#![deny(unused_qualifications, unused_results, trivial_casts, let_underscore_drop, unused_lifetimes)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

use pf::prelude::*;

#[derive(Record, Clone)]
pub struct Cell {
    pub x: i32,
    hidden: u8,
}

#[derive(Record, Clone)]
#[pf(computed(double: i32 = $cell.x * 2, size: usize = $name.len()))]
struct Row<T> {
    #[pf(nested)]
    cell: Cell,
    name: String,
    n: i32,
    extra: T,
}

#[derive(Record)]
struct Pair(i32, Option<String>);

#[derive(Record)]
struct Unit;

#[allow(clippy::type_complexity, reason = "clippy scores the expansion of `args!`")]
fn above(limit: i32) -> impl Fn(pf::args!(Row<u8> { n })) -> bool {
    pf!(move Row<u8> => $n > limit)
}

#[test]
fn every_form_is_quiet() {
    let mut rows = vec![Row { cell: Cell { x: 1, hidden: 2 }, name: "a".into(), n: 3, extra: 4_u8 }];
    rows.iter_mut().for_each(pf!($n += 1));
    let mut xs = Table::from(rows.clone());
    let (bare, named) = (pf!($n + 1), pf!(Row<u8> => $name));
    xs.update(pf!($cell.x = ($n + $double) * $n));
    xs.update(pf!(Row<u8> => { $name = $name.repeat(2); $n += bare(_); }));
    assert_eq!(xs.map(named), ["aa"]);
    assert_eq!(xs.map(pf!(($cell.hidden, $size, $extra))), [(2, 2, 4)]);
    assert_eq!(xs.map(pf!(Row<u8> => { $n, m: bare(_) }))[0], record! { n: 9, m: 10 });
    assert_eq!(xs.propsel(pf!({ $n })).to_table(), table! { n: vec![9] }.unwrap());
    assert_eq!(xs.map(pf!($cell))[0].x, 24);
    assert_eq!(xs.countby(above(0)), 1);
    assert_eq!(rows.iter().filter(pf!($n > 0 && $name == "a")).count(), 1);
    assert_eq!(Table::from([Pair(1, None)]).map(pf!(($1, $0))), [(None, 1)]);
    assert_eq!(Table::from([Unit]).map(pf!(42)), [42]);
    assert_eq!(Table::from([Unit]).propsel(pf!({})).len(), 1);
    assert_eq!(record! {}, record! {});
}
