use pf::prelude::*;
use pf_tests::*;

#[test]
fn columns_move_in_and_out_without_a_copy() {
    let (name, age) = (vec!["Ada".to_owned()], vec![36]);
    let addresses = (name.as_ptr(), age.as_ptr());
    let people = Table::<Person>::from_columns(table! { age: age, name: name }.unwrap());
    assert_eq!((people.column(pf!($name)).as_ptr(), people.column(pf!($age)).as_ptr()), addresses);
    assert_eq!(people.get(0), Some(Person { name: "Ada".into(), age: 36 }));
    let columns = people.into_columns(pf!({ $name, years: $age }));
    assert_eq!((columns.name.as_ptr(), columns.years.as_ptr()), addresses);
}

#[test]
fn a_nested_column_is_split_into_its_leaves() {
    let columns = table! { mass: vec![1.0], pos: vec![Pos { x: 3.0, y: 4.0 }] }.unwrap();
    let xs = Table::<Particle>::from_columns(columns);
    assert_eq!(xs.map(pf!($radius)), [5.0]);
    let address = xs.column(pf!($pos.y)).as_ptr();
    let (y, mass) = xs.into_columns(pf!(($pos.y, $mass)));
    assert_eq!((y.as_ptr(), mass), (address, vec![1.0]));
}

#[test]
fn the_column_of_a_view_lends_the_tables_values() {
    let xs = points();
    let view = xs.filterby(pf!($b > 0.8));
    let a = view.column(pf!($a));
    assert!(std::ptr::eq(&a[1], &xs.column(pf!($a))[3]));
    assert_eq!((a.len(), a.get(3), a.get(4)), (4, Some(&0.5), None));
    assert_eq!(a.iter().rev().collect::<Vec<_>>(), [&0.5, &0.7, &0.2, &0.9]);
    assert_eq!(format!("{a:?}"), "[0.9, 0.2, 0.7, 0.5]");
    assert_eq!(a, a.to_vec());
    assert_eq!((&a).into_iter().count(), 4);
    assert_eq!(xs.take(2).column(pf!($a)), [0.9, 0.1]);
}

#[test]
fn the_column_of_a_view_ends_where_the_view_does() {
    let xs = points();
    let (sorted, first) = (xs.sortby(pf!($a)).take(2), xs.take(2).with(pf!({ one: 1 })));
    let trace = pf::Trace::new(&xs);
    let traced = trace.view().take(2);
    assert!(panic_message(|| sorted.column(pf!($a))[2]).contains("position 2 is beyond 2 rows"));
    assert!(panic_message(|| first.column(pf!($a))[2]).contains("the len is 2 but the index is 2"));
    assert!(panic_message(|| traced.column(pf!($a))[2]).contains("position 2 is beyond 2 rows"));
}

#[test]
fn one_function_takes_every_kind_of_column() {
    fn ends(values: impl Column<f64>) -> (f64, f64) {
        (*values.at(0), *values.at(values.len() - 1))
    }
    let (mut xs, mut rows) = (points(), rows());
    let sorted = xs.sortby(pf!($a));
    let cells = sorted.column(pf!($a));
    assert_eq!([ends(&cells), ends(cells)], [(0.0, 0.9); 2]);
    assert_eq!(ends(xs.column(pf!($a))), (0.9, 0.6));
    assert_eq!(ends(xs.map(pf!($a))), (0.9, 0.6));
    assert_eq!(ends(xs.column_mut(pf!($a))), (0.9, 0.6));
    assert_eq!(ends(rows.column(pf!($a))), (0.9, 0.6));
    assert_eq!(ends(rows.column_mut(pf!($a))), (0.9, 0.6));
}
