//! `f(_)`, `then` and `fix`, alone and together.

use pf::prelude::*;
use pf_tests::*;

#[test]
fn a_call_works_inline_bare_and_named() {
    let (xs, f) = (points(), pf!($a + $c.powi(2)));
    let expected = xs.map(pf!($b * ($a + $c.powi(2))));
    let (bare, named) = (pf!($b * f(_)), pf!(Point => $b * f(_)));
    assert_eq!(xs.map(pf!($b * f(_))), expected);
    assert_eq!((xs.map(bare), xs.map(named)), (expected.clone(), expected.clone()));
    assert_eq!(rows().iter().map(pf!($b * f(_))).collect::<Vec<_>>(), expected);
    assert_eq!(named.apply(&rows()[0]), expected[0]);
    assert_eq!(rows().iter().map(named.on_rows()).collect::<Vec<_>>(), expected);
}

#[test]
fn calls_nest_and_repeat() {
    let xs = points();
    let f = pf!($a + $c.powi(2));
    let g = pf!(Point => f(_).sqrt() * f(_).sqrt() + $a);
    let h = pf!(Point => (0..2).map(|_| g(_)).sum::<f64>() - $b);
    assert_eq!((g.fields(), h.fields()), (vec!["a", "c"], vec!["a", "c", "b"]));
    assert_eq!(xs.map(h)[8], 2.0 * xs.map(g)[8] - 0.8);
    assert_eq!(xs.sortby(pf!((f(_), $b))).indices()[0], 5);
    assert_eq!(xs.map_table(pf!({ energy: f(_), $b })).column(pf!($energy)), xs.map(f));
}

#[test]
fn a_call_reaches_text_and_nested_fields() {
    let (name, adult) = (pf!(Person => $name), pf!(Person => $age > 18));
    let initial = pf!(Person => &name(_)[..1]);
    assert_eq!(people().filterby(pf!(adult(_) && name(_).len() < 9)).map(initial), ["G"]);
    let radius = pf!(Particle => $radius);
    let moment = pf!(Particle => $pos.x * radius(_) * $mass);
    assert_eq!((moment.fields(), particles().map(moment)[1]), (vec!["pos.x", "pos.y", "mass"], 30.0));
}

#[test]
fn the_callee_may_be_a_field_or_a_reference() {
    struct Cuts<F> {
        adult: F,
    }
    let wanted = String::from("Ada");
    let (cuts, named) = (Cuts { adult: pf!(Person => $age > 18) }, &pf!(move Person => $name == wanted));
    assert_eq!(people().countby(pf!(cuts.adult(_) || named(_))), 3);
}

#[test]
fn then_takes_functions_and_closures() {
    let (xs, f, offset) = (points(), pf!($a + $c.powi(2)), 1.0);
    let h = f.then(|x: f64| x.sqrt()).then(|x| x + offset).then(|x| x > 2.0);
    assert_eq!((h.fields(), xs.countby(h)), (vec!["a", "c"], 4));
    assert!(h.apply(&rows()[0]));
    assert_eq!(rows().iter().filter(h.on_rows()).count(), 4);
    assert_eq!(xs.sortby(f.then(Reverse)).indices(), xs.sortby_rev(f).indices());
    assert_eq!(xs.map(pf!(Point => ($a, $b)).then(|(a, b)| a + b))[0], 1.0);
    assert_eq!(xs.map(pf!($a + $b).then(f64::exp))[0], 1.0_f64.exp());
    assert_eq!(people().map(pf!(Person => $name).then(|name| name.to_uppercase()))[1], "ADA");
}

#[test]
fn fix_removes_fields() {
    let (xs, f) = (points(), pf!($a + $c.powi(2)));
    let k = f.fix(record! { c: 2.0 });
    assert_eq!(k.apply(&record! { a: 1.0 }), 5.0);
    assert_eq!(rows().iter().map(k.on_rows()).next(), Some(4.9));
    assert_eq!(xs.map(k.then(f64::floor))[0], 4.0);
    assert_eq!(xs.map(f.then(f64::floor).fix(record! { c: 2.0 }))[0], 4.0);
    assert_eq!(xs.map(pf!(k(_) + $c))[5], 4.2);
    let constant = k.fix(record! { a: 1.0 });
    assert_eq!((constant.fields().len(), xs.map(constant)[0]), (0, 5.0));
    let scaled = pf!($a * $scale).fix(record! { scale: 2.0 });
    assert_eq!(xs.map(scaled)[0], 1.8);
    assert_eq!(particles().map(pf!(Particle => $pos.x * $mass).fix(record! { mass: 2.0 })), [12.0, 6.0, 10.0]);
}

#[test]
fn composed_lambdas_borrow_no_table() {
    let (mut xs, f) = (points(), pf!($a + $c.powi(2)));
    let (g, h, k) = (pf!(Point => $b * f(_)), f.then(f64::exp), f.fix(record! { c: 2.0 }));
    let all = |xs: &Table<Point>| xs.map(g).len() + xs.map(h).len() + xs.map(k).len();
    assert_eq!(all(&xs), 30);
    xs.push(rows().remove(0));
    xs.sortby_in_place(h);
    xs.update(pf!($b = k(_)));
    assert_eq!((all(&xs), xs.column(pf!($b))[0]), (33, 4.0));
}
