//! Lambdas in a `let`, with and without their record.

use pf::prelude::*;
use pf_tests::*;

fn shareable<F: Copy + Send + Sync + 'static>(lambda: F) -> usize {
    size_of_val(&lambda)
}

#[test]
fn a_lambda_is_as_large_as_its_captures() {
    let limit = 20;
    assert_eq!(shareable(pf!(Person => $name.len())), 0);
    assert_eq!(shareable(pf!(move Person => $age > limit)), 4);
    let f = pf!($a + $c.powi(2));
    assert_eq!((shareable(f), shareable(f.then(f64::exp)), shareable(pf!(move Point => f(_)))), (0, 0, 0));
    let xs = points();
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| xs.map(f)).join().unwrap()), xs.map(f));
}

#[test]
fn a_lambda_runs_on_any_source_with_its_fields() {
    #[derive(Record)]
    struct Other {
        c: f64,
        label: String,
        a: f64,
    }
    let (xs, other) = (points(), [Other { c: 0.4, label: String::new(), a: 0.9 }]);
    let (bare, named) = (pf!($a + $c.powi(2)), pf!(Point => $a + $c.powi(2)));
    macro_rules! everywhere {
        ($($f:ident)*) => {$(
            let first = xs.map($f)[0];
            assert_eq!(rows().map($f)[0], first);
            assert_eq!(other[..].map($f), [first]);
            assert_eq!(xs.filterby(pf!($a > 0.8)).par().map($f)[0], first);
            assert_eq!(xs.propsel(pf!({ $c, $a })).map($f)[0], first);
            assert_eq!(table! { a: vec![0.9], c: vec![0.4] }.unwrap().map($f), [first]);
            assert_eq!($f.apply(&other[0]), first);
            assert_eq!($f.apply(&record! { c: 0.4, a: 0.9 }), first);
            assert_eq!(other.iter().map($f.on_rows()).next(), Some(first));
            assert_eq!(xs.iter().map(|row| $f.apply(&row)).next(), Some(first));
        )*};
    }
    everywhere!(bare named);
}

#[test]
fn a_float_method_makes_an_f64() {
    let xs = points();
    let (norm, both, chained) = (pf!($a.hypot($b)), pf!(($a * $a + $b * $b).sqrt()), pf!($a.abs().max($b).ln_1p()));
    assert_eq!(xs.map(norm)[0], 0.9_f64.hypot(0.1));
    assert_eq!(xs.map(both)[0], (0.9_f64 * 0.9 + 0.1 * 0.1).sqrt());
    assert_eq!(xs.map(chained)[0], 0.9_f64.ln_1p());
    let (shifted, scaled, negated) = (pf!(($a - 0.5).abs()), pf!((2.0 * $a).exp()), pf!((-$a.powi(2) / 2.0).exp()));
    assert_eq!(xs.map(shifted)[0], 0.4);
    assert_eq!(xs.map(scaled)[0], 1.8_f64.exp());
    assert_eq!(xs.map(negated)[5], 1.0);
    let mixed = pf!(($a.sin() + $b).powi(2) + $c.powf($a));
    assert_eq!(xs.map(mixed)[5], 0.6_f64.powi(2) + 1.0);
}

#[test]
fn other_types_come_from_later_use() {
    let flights = flights();
    let (late, early, key) = (pf!($dep_delay > Some(120)), pf!($month * 2 + 1 < 4), pf!(($month, Reverse($dep_delay))));
    assert_eq!((flights.countby(late), flights.countby(early)), (2, 4));
    assert_eq!(flights.sortby(key).indices(), [4, 0, 3, 1, 2]);
    let (route, text, bare) =
        (pf!($origin == "JFK" && $dest != "MIA"), pf!(format!("{}{}", $carrier, $month)), pf!($dest));
    assert_eq!((flights.countby(route), &*flights.map(text)[0], flights.map(bare)[0]), (1, "UA1", "IAH"));
    let (cast, pattern, picked) =
        (pf!(f64::from($month)), pf!(matches!($dep_delay, Some(1..))), pf!({ $dest, m: $month }));
    assert_eq!((flights.sumby(cast), flights.countby(pattern)), (6.0, 3));
    assert_eq!(flights.propsel(picked).to_vec()[0].dest, "IAH");
    let as_float = pf!($month as f64 / 2.0);
    assert_eq!(flights.sumby(as_float), 3.0);
}

#[test]
fn a_bare_lambda_over_numbers_of_any_width() {
    let xs = table! { small: vec![1_u8, 2], single: vec![0.5_f32, 1.5], flag: vec![true, false] }.unwrap();
    let (next, half, both) = (pf!($small + 1), pf!($single / 2.0), pf!($flag && $small > 0));
    assert_eq!((xs.map(next), xs.map(half), xs.map(both)), (vec![2, 3], vec![0.25, 0.75], vec![true, false]));
}

#[test]
fn a_unary_operator_waits_for_the_type() {
    let xs = table! { n: vec![1_i8, 2], flag: vec![true, false] }.unwrap();
    let (down, off, sum) = (pf!(-$n), pf!(!$flag), pf!(if !$flag { -($n + $n) - $n } else { 1 - $n }));
    assert_eq!((xs.sortby(down).indices(), xs.countby(off), xs.map(sum)), (vec![1, 0], 1, vec![0, -6]));
    let up = pf!(-down(_));
    assert_eq!((xs.map(up), xs.map(pf!(-$n.pow(2)))), (vec![1, 2], vec![-1, -4]));
    assert_eq!(table! { n: vec![1, 2] }.unwrap().sortby(pf!(-$n)).map(pf!(-$n * 2)), [-4, -2]);
}

#[test]
fn a_lambda_that_names_its_record_borrows_no_table() {
    let mut xs: Table<Person> = people().into();
    let (name, key, short) =
        (pf!(Person => $name), pf!(Person => ($name.trim(), Reverse($age))), pf!(Person => &$name[..1]));
    let made = pf!(Person => { $name, next: $age + 1 });
    for _ in 0..2 {
        assert_eq!((xs.minby(name), xs.minby(short)), (Some("Ada"), Some("A")));
        assert_eq!(xs.map(made)[0].name, "Ada".max(xs.map(name)[0]));
        xs.sortby_in_place(key);
        xs.push(Person { name: "Zoe".into(), age: 1 });
    }
    assert_eq!(name.apply(&Person { name: "Tim".into(), age: 0 }), "Tim");
    assert_eq!(people().iter().map(name.on_rows()).next(), Some("Grace"));
}

#[test]
fn a_named_record_may_return_static_text() {
    let labels = ["minor", "adult"];
    let class = pf!(Person => if $age > 18 { "adult" } else { "minor" });
    let label = pf!(Person => labels[usize::from($age > 18)]);
    assert_eq!(people().map(class), ["adult", "minor", "adult"]);
    assert_eq!(people().map(label), ["adult", "minor", "adult"]);
}

#[test]
fn captures_follow_the_rules_of_closures() {
    let (xs, wanted) = (people(), String::from("Ada"));
    let borrowing = pf!(Person => $name == wanted);
    assert_eq!((xs.countby(borrowing), xs.countby(borrowing)), (1, 1));
    let owning = pf!(move Person => $name == wanted);
    assert_eq!((xs.countby(&owning), xs.countby(owning.clone()), owning.fields()), (1, 1, vec!["name"]));
    assert_eq!(xs.iter().filter(owning.on_rows()).count(), 1);

    let mut total = 0.0;
    let add = pf!(total += f64::from($age));
    xs.map(add);
    assert_eq!(total, 92.0);
}

#[test]
fn a_lambda_is_captured_by_other_closures() {
    let (xs, name, adult) = (people(), pf!(Person => $name), pf!($age > 18));
    let names = || xs.filterby(adult).map(name).len();
    let moved = move |rows: &[Person]| rows.sortby(name).indices();
    assert_eq!((names(), moved(&xs)), (2, vec![1, 0, 2]));
}

#[test]
fn a_writing_lambda_is_stored() {
    let (mut xs, mut rows) = (Table::from(people()), people());
    let (birthday, shout) = (pf!($age += 1), pf!(Person => $name = $name.to_uppercase()));
    for _ in 0..2 {
        xs.update(birthday);
        xs.update(shout);
        rows.update(birthday);
        rows.update(shout);
    }
    assert_eq!((birthday.fields(), shout.fields()), (vec!["age"], vec!["name"]));
    assert_eq!((xs.to_vec(), &rows[1]), (rows.clone(), &Person { name: "ADA".into(), age: 19 }));
}

#[test]
fn an_unused_lambda_still_lists_its_fields() {
    assert_eq!(pf!($c + $a * $c - $b).fields(), ["c", "a", "b"]);
    assert_eq!(pf!({ $c, d: $a }).fields(), ["c", "a"]);
    assert_eq!(pf!(($1, $0)).fields(), ["1", "0"]);
    assert_eq!(pf!($b *= 2.0).fields(), ["b"]);
    assert_eq!(pf!($c = $a + $b).fields(), ["c", "a", "b"]);
    assert_eq!(pf!($a > 0.5 && $n > 1).fields(), ["a", "n"]);
    assert_eq!(pf!($dest == "IAH").fields(), ["dest"]);
    assert_eq!(pf!($delay > Some(120)).fields(), ["delay"]);
    assert_eq!(pf!($flag && !$other).fields(), ["flag", "other"]);
    assert_eq!(pf!($pos.x.hypot($pos.y)).fields(), ["pos.x", "pos.y"]);
}
