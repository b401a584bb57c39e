//! Each combinator opens the columns that its lambda names, and no others.

use pf::Trace;
use pf::prelude::*;
use pf_tests::*;

/// Runs each expression, and checks the columns that it opened.
macro_rules! reads {
    ($trace:ident: $($step:expr => $columns:expr;)*) => {$(
        let _ = $step;
        assert_eq!($trace.take_columns().join(" "), $columns, "{}", stringify!($step));
    )*};
}

#[test]
fn each_combinator_that_reads() {
    let xs = points();
    let trace = Trace::new(&xs);
    let (view, f, p) = (trace.view(), pf!($a + $c.powi(2)), pf!($b > 0.5));
    reads! { trace:
        view.map(f) => "a c";
        view.map_into(f, &mut [0.0; 10]) => "a c";
        view.map_table(pf!({ twice: 2.0 * $b })) => "b";
        view.countby(p) => "b";
        view.sumby(f) => "a c";
        view.minby(pf!($a)) => "a";
        view.maxby(pf!($c)) => "c";
        view.filterby(p) => "b";
        view.mask(p) => "b";
        view.sortby(f) => "a c";
        view.sortby_rev(pf!(($b, Reverse($a)))) => "a b";
        view.topby(3, f) => "a c";
        view.bottomby(3, pf!($b)) => "b";
        view.groupby(pf!($b)).count() => "b";
        view.column(pf!($c)).to_vec() => "c";
        view.with(pf!({ d: -$c })) => "c";
        view.par().sortby(f) => "a c";
        view.to_vec() => "a b c";
        view.to_table() => "a b c";
        view.mergeby(&xs, f) => "a b c";
    }
}

#[test]
fn some_read_nothing() {
    let xs = points();
    let trace = Trace::new(&xs);
    let view = trace.view();
    reads! { trace:
        view.take(3).indices() => "";
        view.select(&xs.mask(pf!($a > 0.5))).len() => "";
        view.propsel(pf!({ $a, $b })) => "";
        view.propsel(pf!({})).to_table() => "";
        view.innermerge(&view) => "";
        view.map(pf!(42)) => "";
    }
}

#[test]
fn copies_read_the_selected_columns() {
    let xs = points();
    let trace = Trace::new(&xs);
    let picked = trace.view().propsel(pf!({ $c, d: $a }));
    reads! { trace:
        picked.to_table() => "a c";
        picked.to_vec() => "a c";
        picked.to_string() => "a c";
        picked.get(0) => "a c";
        picked.mergeby(&picked, pf!($d)) => "a c";
        picked.propsel(pf!({ e: $d })).to_table() => "a";
        trace.view().innermerge(&table! { a: vec![1; 10] }.unwrap()).unwrap().map(pf!(($a, $b))) => "b";
        trace.view().with(pf!({ a: 1.0 })).sumby(pf!($a * $c)) => "c";
    }
}

#[test]
fn a_chain_reads_what_its_steps_do() {
    let (table, rows) = (flights(), flights().to_vec());
    let trace = Trace::new(&table);
    let view = trace.view().filterby(pf!($month == 1)).sortby_rev(pf!($dep_delay)).take(2);
    assert_eq!(view.propsel(pf!({ $carrier })).to_table().map(pf!($carrier)), ["B6", "UA"]);
    assert_eq!(trace.take_columns(), ["month", "carrier", "dep_delay"]);

    let trace = Trace::new(&rows);
    let late = trace.view().groupby(pf!($origin)).map(|(_, group)| group.countby(pf!($dep_delay > Some(0))));
    assert_eq!(late.collect::<Vec<_>>(), [2, 0, 1]);
    assert_eq!(trace.take_columns(), ["origin", "dep_delay"]);
}

#[test]
fn nested_leaves_and_computed_properties() {
    let xs = particles();
    let trace = Trace::new(&xs);
    let view = trace.view();
    reads! { trace:
        view.map(pf!($pos.x * $mass)) => "pos.x mass";
        view.map(pf!(norm($pos))) => "pos.x pos.y";
        view.sortby(pf!($radius)) => "pos.x pos.y";
        view.propsel(pf!({ $pos.y })).to_table() => "pos.y";
        view.propsel(pf!({ at: $pos })).map(pf!($at.y)) => "pos.y";
        view.column(pf!($pos.x)).to_vec() => "pos.x";
    }
}

#[test]
fn composed_lambdas() {
    let xs = points();
    let trace = Trace::new(&xs);
    let (view, f) = (trace.view(), pf!($a + $c.powi(2)));
    reads! { trace:
        view.map(pf!($b * f(_))) => "a b c";
        view.map(f.then(f64::exp)) => "a c";
        view.map(f.fix(record! { c: 2.0 })) => "a";
    }
}

#[test]
fn writing_leaves_the_other_columns_alone() {
    let (mut xs, before) = (points(), points());
    let (double, sum) = (pf!(Point => $b *= 2.0), pf!(Point => $c = $a + $b));
    assert_eq!(double.fields(), ["b"]);
    assert_eq!(sum.fields(), ["c", "a", "b"]);
    xs.update(double);
    xs.filterby_mut(pf!($a > 0.5)).update(double);
    assert_eq!(xs.map(pf!(($a, $c))), before.map(pf!(($a, $c))));
    assert_eq!(xs.map(pf!($b)), before.map(pf!($b * if $a > 0.5 { 4.0 } else { 2.0 })));

    let mut xs = particles();
    xs.update(pf!($pos.x = $radius));
    assert_eq!(xs.map(pf!(($pos.x, $pos.y, $mass))), particles().map(pf!(($radius, $pos.y, $mass))));
}

#[test]
fn writing_clones_no_field_that_it_does_not_name() {
    #[derive(Record, Clone)]
    struct Inner {
        n: usize,
        token: Token,
    }
    #[derive(Record)]
    struct Outer {
        #[pf(nested)]
        inner: Inner,
    }
    let ledger = Ledger::leaked();
    let mut xs: Table<Outer> = (0..4).map(|n| Outer { inner: Inner { n, token: ledger.token(n) } }).collect();
    xs.update(pf!($inner.n += 1));
    xs.filterby_mut(pf!($inner.n > 2)).update(pf!($inner.n = 0));
    xs.sortby_in_place(pf!($inner.n));
    assert_eq!((xs.map(pf!($inner.token.value)), ledger.issued()), (vec![2, 3, 0, 1], 4));
}

#[test]
fn summaries_and_both_sides_of_a_join() {
    use pf::agg::*;
    let (xs, ys) = (points(), table! { key: vec![0.9, 0.1], name: vec!["x", "y"], rank: vec![1_i32, 2] }.unwrap());
    let (trace, other) = (Trace::new(&xs), Trace::new(&ys));
    let (view, right) = (trace.view(), other.view());
    reads! { trace:
        view.aggregate(pf!(count())) => "";
        view.aggregate(pf!({ total: sum($c), least: min($a) })) => "a c";
        view.aggregateby(pf!($b), pf!({ average: mean($c) })) => "b c";
        view.distinctby(pf!($a)) => "a";
        view.joinby(&ys, pf!($b), pf!($key)) => "b";
        view.left_joinby(&ys, pf!($b), pf!($key)).map(pf!(($c, $name))) => "b c";
        view.semi_joinby(&ys, pf!($a), pf!($key)) => "a";
        view.anti_joinby(&ys, pf!($c), pf!($key)) => "c";
    }
    reads! { other:
        xs.joinby(&right, pf!($b), pf!($key)).map(pf!($c)) => "key";
        xs.joinby(&right, pf!($b), pf!($key)).propsel(pf!({ $a, $name })).to_table() => "key name";
        xs.left_joinby(&right, pf!($b), pf!($key)).map(pf!($rank)) => "key rank";
        xs.semi_joinby(&right, pf!($a), pf!($key)).to_table() => "key";
        xs.anti_joinby(&right, pf!($a), pf!($key)) => "key";
    }
}
