use pf::prelude::*;
use pf_tests::*;
use rayon::prelude::*;

#[test]
fn a_lambda_is_a_closure_on_any_struct() {
    struct Person {
        age: u32,
    }
    struct House {
        people: Vec<Person>,
    }
    let mut people = [40, 7, 19].map(|age| Person { age });
    assert_eq!(people.iter().filter(pf!($age > 18)).count(), 2);
    assert_eq!(people.par_iter().map(pf!($age.pow(2))).sum::<u32>(), 2010);
    people.sort_by_key(pf!($age));
    assert_eq!(people[0].age, 7);
    let houses = [House { people: people.into() }];
    let adults = houses.iter().map(pf!($people.iter().filter(pf!($age > 18)).count()));
    assert_eq!(adults.collect::<Vec<_>>(), [2]);
}

#[test]
fn a_stored_lambda_carries_its_fields() {
    let rows = rows();
    let f = pf!($a + $c.powi(2));
    assert_eq!(f.fields(), ["a", "c"]);
    assert_eq!(f.apply(&rows[0]), 0.9 + 0.4_f64.powi(2));
    assert_eq!(f.apply(&record! { a: 0.9, c: 0.4 }), f.apply(&rows[0]));
    assert_eq!(rows.iter().map(f.on_rows()).collect::<Vec<_>>(), rows.map(f));
    assert_eq!(size_of_val(&f), 0);

    let limit = 20;
    let long = pf!(Person => $name.len() > 20);
    let over = pf!(move Person => $age > limit);
    let people = people();
    assert_eq!((people.countby(long), people.countby(over)), (1, 2));
    assert_eq!(people.iter().filter(long.on_rows()).count(), 1);
    fn shareable(_: impl Copy + Send + Sync + 'static) {}
    shareable(over);
}

#[test]
fn a_lambda_that_meets_no_source_compiles() {
    let f = pf!($a + $c.powi(2));
    assert_eq!(f.fields(), ["a", "c"]);
    assert_eq!(pf!($b * $a + $b).fields(), ["b", "a"]);
    assert_eq!(pf!($age > 18).fields(), ["age"]);
    assert_eq!(pf!($type == $r#type).fields(), ["type"]);
    assert_eq!(pf!(($x * $x + $y).sqrt()).fields(), ["x", "y"]);
    assert_eq!(pf!($pos.x * $mass).fields(), ["pos.x", "mass"]);
    assert!(pf!(42).fields().is_empty());
}

#[test]
fn a_stored_lambda_keeps_no_table_borrowed() {
    let mut xs = points();
    let f = pf!($a + $c.powi(2));
    let double = pf!($b *= 2.0);
    xs.map(f);
    xs.update(double);
    xs.push(Point { a: 1.0, b: 1.0, c: 2.0 });
    xs.update(double);
    assert_eq!((xs.map(f)[10], xs.map(pf!($b))[0]), (5.0, 0.4));

    let mut people: Table<Person> = people().into();
    let name = pf!(Person => $name);
    assert_eq!(people.map(name)[1], "Ada");
    people.truncate(2);
    assert_eq!(people.sortby(name).indices(), [1, 0]);
}

#[test]
fn field_types_are_inferred_from_later_use() {
    let (adult, named) = (pf!($age > 18), pf!($name == "Ada"));
    let people = people();
    assert_eq!((people.countby(adult), people.countby(named)), (2, 1));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    A,
    B,
}
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Heavy(u8);
type Text = String;

#[derive(Record)]
struct Mixed<T, U> {
    kind: Kind,
    text: Text,
    list: Vec<u8>,
    note: Option<String>,
    more: Option<Vec<u8>>,
    heavy: Heavy,
    r#type: T,
    other: U,
}

fn mixed() -> Vec<Mixed<f64, Heavy>> {
    let row = |kind, n| Mixed {
        kind,
        text: format!("t{n}"),
        list: vec![n],
        note: None,
        more: Some(vec![n]),
        heavy: Heavy(n),
        r#type: f64::from(n),
        other: Heavy(n),
    };
    vec![row(Kind::B, 2), row(Kind::A, 1)]
}

#[test]
fn a_field_reads_the_same_on_every_source() {
    type Read<'a> = (Kind, &'a str, &'a [u8], Option<&'a str>, Option<&'a [u8]>, &'a Heavy, f64, &'a Heavy);
    let (rows, table) = (mixed(), Table::from(mixed()));
    let plain: Vec<Read> = rows.iter().map(pf!(($kind, $text, $list, $note, $more, $heavy, $type, $other))).collect();
    let sliced: Vec<Read> = rows.map(pf!(($kind, $text, $list, $note, $more, $heavy, $type, $other)));
    let stored = pf!(Mixed<f64, Heavy> => ($kind, $text, $list, $note, $more, $heavy, $r#type, $other));
    assert_eq!(plain, sliced);
    assert_eq!(plain, table.map(stored));
    let heavy = pf!($heavy == &Heavy(1) && $kind == Kind::A && $type.sqrt() == 1.0);
    assert_eq!(table.map(heavy), [false, true]);
    assert_eq!(table.sortby(pf!($kind)).indices(), [1, 0]);
    assert_eq!(table.sortby(pf!($heavy)).indices(), [1, 0]);
}

#[test]
fn the_body_is_any_expression() {
    let xs = Table::from(mixed());
    assert_eq!(xs.map(pf!(matches!($kind, Kind::A))), [false, true]);
    assert_eq!(xs.map(pf!(format!("{}", $type))), ["2", "1"]);
    assert_eq!(xs.map(pf!(Some($more?.len() + $list.first().copied()? as usize))), [Some(3), Some(2)]);
    assert_eq!(xs.map(pf!(match $note { Some(_) => 1, None => 0 })), [0, 0]);
    assert_eq!(xs.map(pf!((0..3).map(|n| f64::from(n) * $type).sum::<f64>())), [6.0, 3.0]);
    let early = xs.map(pf!({
        if $kind == Kind::A {
            return 0;
        }
        $text.len()
    }));
    assert_eq!(early, [2, 0]);
    let mut calls = 0;
    xs.map(pf!(calls += $list.len()));
    assert_eq!(calls, 2);

    #[derive(Record)]
    struct Pair(u8, (u8, u8));
    assert_eq!([Pair(1, (2, 3))][..].map(pf!($0 + $1.1)), [4]);
    assert_eq!([(1, 2)].iter().map(pf!($1)).sum::<i32>(), 2);
}

#[test]
fn anonymous_records() {
    let rows = rows();
    let made = rows.map(pf!({ $c, d: $a }));
    assert_eq!((made[0].c, made[0].d), (0.4, 0.9));
    assert_eq!(made[0], record! { c: 0.4, d: 0.9 });
    assert_eq!(format!("{:?}", made[0].clone()), "record! { c: 0.4, d: 0.9 }");
    assert_eq!(rows.iter().map(pf!({ $c })).next().unwrap().c, 0.4);

    let mut table = Table::from(vec![record! { n: 2, text: "b" }, record! { n: 1, text: "a" }]);
    table.push(record! { n: 3, text: "c" });
    assert_eq!(table.sortby(pf!($n)).map(pf!($text)), ["a", "b", "c"]);
}

#[test]
fn a_library_takes_and_returns_lambdas() {
    use pf::{ColumnsOf, Key, Lambda, Plan, Reads};
    fn first<'a, P: Plan<'a>, Q: Plan<'a>, K: Key<Q, M>, M>(
        xs: &'a Table<Point>,
        keep: impl Lambda<'a, ColumnsOf<&'a Table<Point>>, P, bool>,
        key: impl Lambda<'a, ColumnsOf<&'a Table<Point>>, Q, K>,
    ) -> View<&'a Table<Point>>
    where
        ColumnsOf<&'a Table<Point>>: Reads<'a, P> + Reads<'a, Q>,
    {
        xs.filterby(keep).sortby(key).take(1)
    }
    fn weight() -> impl Fn(pf::args!(Particle { pos.x, mass })) -> f64 + Copy {
        pf!(Particle => $pos.x * $mass)
    }
    fn length() -> impl Fn(pf::args!(Person { name })) -> usize {
        pf!($name.len())
    }
    assert_eq!(first(&points(), pf!($b.sqrt() > 0.8), pf!($a.powi(2))).indices(), [3]);
    assert_eq!(particles().map(weight()), [6.0, 6.0, 15.0]);
    assert_eq!(weight().fields(), ["pos.x", "mass"]);
    assert_eq!(people().map(length()), [5, 3, 24]);
}
