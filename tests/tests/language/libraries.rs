//! Functions that take and return property functions, with documented names only.

use pf::prelude::*;
use pf::{ColumnsOf, Key, Lambda, Plan, Reads, Source};
use pf_tests::*;

fn share<'a, S: Source, P: Plan<'a>>(source: S, keep: impl Lambda<'a, ColumnsOf<S>, P, bool>) -> (usize, usize)
where
    ColumnsOf<S>: Reads<'a, P>,
{
    let mask = source.mask(keep);
    (source.select(&mask).len(), mask.len())
}

fn distinct<'a, S: Source, P: Plan<'a>, K: Key<P, M>, M>(source: S, key: impl Lambda<'a, ColumnsOf<S>, P, K>) -> usize
where
    ColumnsOf<S>: Reads<'a, P>,
{
    source.groupby(key).count()
}

fn range<'a, S: Source, P: Plan<'a>, M>(source: S, value: impl Lambda<'a, ColumnsOf<S>, P, f64> + Copy) -> Option<f64>
where
    ColumnsOf<S>: Reads<'a, P>,
    f64: Key<P, M>,
{
    Some(source.maxby(value)? - source.minby(value)?)
}

#[test]
fn a_generic_function_takes_a_lambda_on_any_source() {
    let (xs, people) = (points(), people());
    assert_eq!(share(&xs, pf!($a.sqrt() > 0.9)), (2, 10));
    assert_eq!(share(&people[..], pf!($name.starts_with('A'))), (1, 3));
    assert_eq!(share(&xs.sortby(pf!($a)).take(4), pf!(Point => $a < 0.15)), (2, 4));
    assert_eq!(distinct(&people[..], pf!($name)), 3);
    assert_eq!(distinct(&particles(), pf!(($radius.min(6.0), $mass > 0.0))), 2);
    assert_eq!(range(&xs, pf!($a.abs())), Some(0.9));
}

fn heavier(limit: f64) -> impl Fn(pf::args!(Particle { mass })) -> bool + Copy {
    pf!(move $mass > limit)
}

fn named(wanted: &str) -> impl Fn(pf::args!(Person { name })) -> bool + Copy {
    pf!(move Person => $name == wanted)
}

fn reach() -> impl Fn(pf::args!(Particle { radius, pos })) -> f64 + Copy {
    pf!($radius + norm($pos))
}

fn age() -> impl Fn(pf::args!(Person { age })) -> u32 + Copy {
    pf!(Person => $age).then(|age| age)
}

#[test]
fn a_function_returns_a_lambda() {
    let (particles, people) = (particles(), people());
    assert_eq!((particles.countby(heavier(1.5)), people.countby(named("Ada"))), (2, 1));
    assert_eq!((particles.map(reach())[1], reach().fields()), (10.0, vec!["pos"]));
    assert_eq!(people.sortby(age()).indices(), [1, 2, 0]);
    assert!(heavier(1.5).apply(&record! { mass: 2.0 }));
    assert_eq!(people.iter().filter(named("Ada").on_rows()).count(), 1);
    let heavy = heavier(1.5);
    assert_eq!(particles.countby(pf!(heavy(_) && $pos.x > 4.0)), 1);
    assert_eq!(particles.countby(heavy.then(|is| !is)), 1);
}

#[test]
fn lambdas_with_the_same_fields_share_a_type() {
    let chosen: Vec<Box<dyn Fn(pf::args!(Point { a, b })) -> f64>> =
        vec![Box::new(pf!($a + $b)), Box::new(pf!($a.min($b)))];
    assert_eq!(chosen.iter().map(|f| points().map(f)[0]).collect::<Vec<_>>(), [1.0, 0.1]);
    const SUM: fn(pf::args!(Point { a, b })) -> f64 = pf!($a + $b);
    assert_eq!(points().map(SUM)[0], 1.0);
}

#[test]
fn a_function_returns_a_view_of_a_view() {
    fn best(xs: &Table<Point>) -> View<&Table<Point>> {
        let kept = xs.filterby(pf!($b > 0.5));
        kept.sortby_rev(pf!($a)).take(2)
    }
    fn adults(people: &[Person]) -> View<&[Person]> {
        people.filterby(pf!($age > 18)).sortby(pf!($age))
    }
    assert_eq!((best(&points()).indices(), adults(&people()).indices()), (vec![2, 4], vec![2, 0]));
}

fn adult_names<'a, S>(people: S) -> Vec<&'a str>
where
    S: pf::Has<'a, pf::field!(Person => $name)> + pf::Has<'a, pf::field!(Person => $age)>,
{
    people.filterby(pf!($age > 18)).sortby_rev(pf!(($age, $name.len()))).map(pf!($name))
}

#[test]
fn a_function_that_is_generic_over_its_source_names_fields() {
    let (rows, table) = (people(), Table::from(people()));
    let expected = [rows[0].name.as_str(), rows[2].name.as_str()];
    assert_eq!((adult_names(&rows[..]), adult_names(&table)), (expected.into(), expected.into()));
    assert_eq!(adult_names(&table.skip(1).propsel(pf!({ $age, $name }))), expected[1..]);
    assert_eq!(
        adult_names(&table! { age: vec![19_u32], x: vec![0.5], name: vec![String::from("Bo")] }.unwrap()),
        ["Bo"]
    );
    #[cfg(feature = "files")]
    assert_eq!(adult_names(&table.to_batch()), expected);
}

#[test]
fn a_function_returns_a_selection() {
    fn cards(people: &Table<Person>) -> View<pf::selection!(&Table<Person> => ($name, $age))> {
        people.sortby(pf!($age)).propsel(pf!(($name, $age)))
    }
    fn ages(people: &[Person]) -> View<pf::selection!(&[Person] => $age)> {
        people.propsel(pf!($age)).view()
    }
    let (rows, table) = (people(), Table::from(people()));
    assert_eq!(cards(&table).first().unwrap(), ("Ada".to_owned(), 17));
    assert!(std::ptr::eq(&cards(&table).column(pf!($name))[0], &table.column(pf!($name))[1]));
    assert_eq!(ages(&rows).map(pf!($age)), rows.map(pf!($age)));
}

#[test]
fn a_field_that_holds_a_function_is_called() {
    #[derive(Record)]
    struct Job {
        cost: fn() -> u32,
    }
    let (jobs, stored) = ([Job { cost: || 7 }], pf!(Job => $cost()));
    assert_eq!((jobs.iter().map(pf!($cost())).sum::<u32>(), jobs.sumby(pf!($cost())), jobs.sumby(stored)), (7, 7, 7));
}
