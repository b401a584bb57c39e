use pf::prelude::*;
use pf_tests::*;

#[test]
fn a_function_returns_a_view_of_a_view() {
    fn best(xs: &Table<Point>) -> View<&Table<Point>> {
        let kept = xs.filterby(pf!($b > 0.5));
        kept.sortby_rev(pf!($c))
    }
    fn narrow<'a>(view: &View<&'a Table<Point>>) -> View<&'a Table<Point>> {
        view.filterby(pf!($a < 0.9)).take(2)
    }
    fn of_slice(rows: &[Point]) -> View<&[Point]> {
        rows.sortby(pf!($a)).filterby(pf!($c > 0.5))
    }
    let xs = points();
    let view = narrow(&best(&xs));
    assert_eq!(view.indices(), [4, 7]);
    assert_eq!(of_slice(&rows()).indices(), [7, 4]);
}

#[test]
fn borrowed_results_outlive_the_view() {
    fn origins(flights: &Table<Flight>) -> Vec<&str> {
        flights.filterby(pf!($month == 1)).propsel(pf!({ from: $origin })).sortby(pf!($from)).map(pf!($from))
    }
    assert_eq!(origins(&flights()), ["EWR", "EWR", "JFK", "JFK"]);
}

#[test]
fn a_view_is_iterated_by_value_or_by_reference() {
    fn adults(people: &Table<Person>) -> impl Iterator<Item = Person> {
        people.filterby(pf!($age > 18)).into_iter()
    }
    let people = Table::from(people());
    assert_eq!(adults(&people).map(pf!($age)).collect::<Vec<_>>(), [45, 30]);
    let mut ages = Vec::new();
    for row in people.sortby(pf!($age)).propsel(pf!({ $age })) {
        ages.push(row.age);
    }
    for row in &people.take(1).with(pf!({ next: $age + 1 })) {
        ages.push(row.next);
    }
    ages.extend([2, 1].sortby(|n| *n));
    assert_eq!(ages, [17, 30, 45, 46, 1, 2]);
}

#[test]
fn iterators_print_how_much_is_left() {
    let xs = points();
    let text = format!("{:?} {:?} {:?}", xs.iter(), xs.groupby(pf!($a > 0.5)), points().into_iter());
    assert_eq!(text, "Iter { len: 10, .. } Groups { len: 2, .. } IntoIter { len: 10, .. }");
}

#[test]
fn a_view_is_cloned_and_sent_to_a_thread() {
    let xs = points();
    let view = xs.sortby(pf!($a)).with(pf!({ sum: $a + $b }));
    let copy = view.clone();
    let sums = std::thread::scope(|scope| scope.spawn(move || copy.map(pf!($sum))).join().unwrap());
    assert_eq!(sums, view.map(pf!($a + $b)));
}

#[test]
fn groups_are_views_that_chain() {
    let flights = flights();
    let groups = flights.sortby_rev(pf!($dep_delay)).groupby(pf!($carrier));
    let rows: Vec<_> = groups.rev().map(|(carrier, group)| (carrier, group.indices())).collect();
    assert_eq!(rows, [("UA", vec![2, 0]), ("B6", vec![4]), ("AA", vec![3, 1])]);
    let (_, last) = flights.groupby(pf!($carrier)).next_back().unwrap();
    assert_eq!(last.take(9).filterby(pf!($month == 2)).to_table().map(pf!($origin)), ["LGA"]);
    assert_eq!((last.get(1), last.get(2)), (flights.get(2), None));
}

#[test]
fn merged_views_pair_rows_by_position() {
    let (xs, rows) = (points(), rows());
    let (left, right) = (xs.filterby(pf!($b > 0.8)), rows.sortby(pf!($c)).take(4).propsel(pf!({ $c })));
    let merged = left.innermerge(&right).unwrap();
    assert_eq!(merged.map(pf!(($a, $c))), [(0.9, 0.0), (0.2, 0.1), (0.7, 0.1), (0.5, 0.1)]);
    assert_eq!(merged.sortby(pf!($a)).indices(), [1, 3, 2, 0]);
    let twice = merged.filterby(pf!($a < 0.8)).with(pf!({ a: -$a })).sortby(pf!($a));
    assert_eq!(twice.propsel(pf!(($a, $b))).to_vec(), [(-0.7, 0.9), (-0.5, 0.9), (-0.2, 0.9)]);
}

#[test]
fn every_combinator_takes_an_empty_source() {
    let mut xs = Table::<Point>::new();
    let f = pf!($a + $c.powi(2));
    xs.update(pf!($a = 1.0));
    xs.sortby_in_place(f);
    assert!(xs.filterby_mut(pf!($a > 0.0)).is_empty());
    assert_eq!((xs.sumby(f), xs.minby(f), xs.maxby(f), xs.groupby(f).len()), (0.0, None, None, 0));
    assert!(xs.select(&!Mask::default()).sortby(f).topby(3, f).with(pf!({ d: $a })).to_table().is_empty());
    assert_eq!(xs.mergeby(&points(), f), points().sortby(f).to_table());
}

#[test]
fn skip_and_pick_count_positions_in_every_kind_of_view() {
    let xs = table! { n: Vec::from_iter(0..300) }.unwrap();
    let (kept, tiny) = (xs.filterby(pf!($n % 3 > 0)), xs.take(9).sortby_rev(pf!($n)));
    for view in [xs.view(), kept.take(128), kept, xs.sortby_rev(pf!($n)).take(200), tiny] {
        let rows = view.indices();
        for count in [0, 1, 63, 64, 65, 128, 299, usize::MAX] {
            assert_eq!(view.skip(count).indices(), rows[count.min(rows.len())..]);
        }
        assert_eq!(view.skip(2).take(3).skip(1).map(pf!($n)), rows[3..5]);
        assert_eq!(view.pick(&[8, 0, 8]).to_table().column(pf!($n)), [rows[8], rows[0], rows[8]]);
        assert_eq!((view.first(), view.last()), (xs.get(rows[0]), xs.get(rows[rows.len() - 1])));
    }
    assert_eq!((xs.take(0).first(), xs.take(0).last()), (None, None));
    assert_eq!(panic_message(|| xs.take(2).pick(&[1, 2])), "index out of bounds: the len is 2 but the index is 2");
}

#[test]
fn view_gives_one_type_for_every_pipeline() {
    let xs = points();
    let views: [View<&Table<Point>>; 3] = [xs.view(), xs.take(2).view(), xs.par().topby(1, pf!($c)).view()];
    assert_eq!(views.map(|view| view.sortby(pf!($a)).to_table().len()), [10, 2, 1]);
}

#[test]
fn generic_code_copies_rows_with_one_bound() {
    fn copies<'a, R: pf::CloneFields<'a>>(xs: &'a Table<R>) -> [Vec<R>; 5] {
        let got = (0..).map_while(|at| xs.view().get(at)).collect();
        [xs.iter().collect(), xs.clone().into(), xs.to_vec(), xs.skip(0).to_table().into(), got]
    }
    assert!(copies(&particles()).iter().all(|copy| *copy == Vec::from(particles())));
    let word = String::from("borrowed");
    assert_eq!(copies(&Table::from([(word.as_str(), 1)]))[3], [("borrowed", 1)]);
}
