use pf::prelude::*;
use pf_tests::*;

#[test]
fn map_count_filter_and_sort() {
    let (xs, flights) = (points(), flights());
    let f = pf!($a + $c.powi(2));
    assert_eq!(xs.map(f), rows().iter().map(|p| p.a + p.c.powi(2)).collect::<Vec<f64>>());
    let sums = xs.map_table(pf!({ sum: $a + $c, $b }));
    assert_eq!(sums.get(1).unwrap(), record! { sum: 0.2, b: 0.5 });
    assert_eq!(xs.map_table(pf!(Pos { x: $a, y: $b })).get(0), Some(Pos { x: 0.9, y: 0.1 }));
    assert_eq!(xs.countby(pf!($a + $c.powi(2) < 0.5)), 4);
    assert_eq!(xs.filterby(pf!($a + $c.powi(2) < 0.5)).indices(), [1, 3, 5, 8]);
    assert_eq!(xs.sortby(pf!($a + $c.powi(2))).indices(), [5, 1, 8, 3, 9, 6, 0, 2, 7, 4]);
    assert_eq!(xs.sortby_rev(f).indices(), [4, 7, 0, 2, 6, 9, 3, 8, 1, 5]);
    assert_eq!(flights.sortby(pf!(($carrier, Reverse($dep_delay)))).indices(), [3, 1, 4, 2, 0]);

    let view = xs.filterby(pf!($b > 0.5)).sortby(f).take(3);
    assert_eq!(view.len(), 3);
    assert_eq!(view.to_vec(), [5, 8, 3].map(|row| rows()[row].clone()));
    assert_eq!(view.to_table(), Table::from(view.to_vec()));
    assert_eq!(view.iter().next_back(), view.get(2));
    assert_eq!(view.column(pf!($b)), [0.6, 0.8, 0.9]);
    let carriers = flights.filterby(pf!($month == 2)).map(pf!($carrier));
    assert_eq!(carriers, ["UA"]);
}

#[test]
fn selections_copy_nothing() {
    let xs = points();
    let picked = xs.propsel(pf!({ $c, d: $a }));
    assert!(std::ptr::eq(picked.column(pf!($d)), xs.column(pf!($a))));
    assert_eq!(picked.sortby(pf!($d)).to_table().get(0).unwrap(), record! { c: 0.2, d: 0.0 });
    assert!(std::ptr::eq(picked.propsel(pf!({ e: $d })).column(pf!($e)), xs.column(pf!($a))));
    assert_eq!(picked.take(2).to_table(), table! { c: vec![0.4, 0.1], d: vec![0.9, 0.1] }.unwrap());

    let tuple = xs.propsel(pf!(($c, $a)));
    assert!(std::ptr::eq(tuple.column(pf!($a)), tuple.column(pf!($1))));
    assert_eq!(tuple.take(1).to_vec(), [(0.4, 0.9)]);
    assert_eq!(xs.propsel(pf!($b)).to_table().column(pf!($b)), xs.column(pf!($b)));
    assert_eq!(xs.propsel(pf!(Point => { $c })).to_vec()[0].c, 0.4);
    assert_eq!(xs.propsel(pf!({})).to_table().len(), 10);
}

#[test]
fn display_aligns_and_elides() {
    let flights = flights();
    let picked = flights.take(2).propsel(pf!({ $carrier, delay: $dep_delay }));
    assert_eq!(format!("{picked}"), "carrier  delay\nUA           2\nAA        None\n(2 rows)");
    let long = table! { n: (0..100).collect::<Vec<u8>>() }.unwrap();
    assert_eq!(long.to_string().lines().count(), 23);
    assert!(long.to_string().contains(" 9\n …\n90\n"));
    assert_eq!(format!("{long:#}").lines().count(), 102);
    assert!(format!("{:.1}", particles()).starts_with("pos.x  pos.y  mass\n  6.0    8.0   1.0\n"));
}

#[test]
fn table_literals_and_plain_slices() -> Result<(), pf::LengthError> {
    let ys = table! { a: vec![1, 2], b: vec![3.0, 4.0] }?;
    assert_eq!(ys.map(pf!(f64::from($a) + $b.powi(2))), [10.0, 18.0]);
    let error = table! { a: vec![1, 2], b: vec![3.0] }.unwrap_err();
    assert_eq!(error.to_string(), "lengths differ: column `a` has 2 rows, and column `b` has 1");

    let floats: Vec<f64> = vec![0.9, 0.4, 0.2];
    assert_eq!(floats.sortby(|x| (x - 0.5).powi(2)).to_vec(), [0.4, 0.2, 0.9]);
    assert_eq!(floats.filterby(|x| *x < 0.5).to_vec(), [0.4, 0.2]);
    assert_eq!([(2, "b"), (1, "a")].sortby(pf!($0)).indices(), [1, 0]);
    assert_eq!(pf::values(&rows()).topby(1, |point| point.c).indices(), [4]);
    Ok(())
}

#[test]
fn order() {
    let keys = table! { k: vec![1.0, -f64::NAN, f64::NAN, -1.0], tie: vec![0; 4] }.unwrap();
    assert_eq!(keys.sortby(pf!($k)).indices(), [3, 0, 1, 2]);
    assert_eq!(keys.sortby(pf!(($k, $tie))).indices(), [3, 0, 1, 2]);
    assert_eq!(keys.sortby(pf!(Some(Reverse(($tie, $k))))).indices(), [1, 2, 0, 3]);
    assert_eq!([0.0, -0.0, f64::NAN, f64::INFINITY].sortby(|x| *x).indices(), [0, 1, 3, 2]);
    assert_eq!([1, 1, 1].sortby_rev(|x| *x).indices(), [0, 1, 2]);
    assert_eq!([None, Some(1), None, Some(2)].topby(10, |x| *x).indices(), [3, 1, 0, 2]);
    assert_eq!([5, 4, 3, 2, 1].sortby(|x| *x).take(3).filterby(|x| *x > 2).to_vec(), [3]);
    assert_eq!(["backend two", "backend one", "backend", ""].sortby(|x| *x).indices(), [3, 2, 1, 0]);
    assert_eq!([2, 1].map(std::time::Duration::from_secs).sortby(|x| *x).indices(), [1, 0]);
    #[allow(clippy::neg_multiply)]
    let kept = table! { y: vec![0.0] }.unwrap().countby(pf!($y * -1.0 >= 0.0));
    assert_eq!(kept, 1);
}

#[test]
fn merges_and_new_columns() -> Result<(), pf::LengthError> {
    let xs = points();
    let ys = table! { b: (0..10).collect::<Vec<u8>>(), z: vec!['z'; 10] }?;
    let merged = xs.innermerge(&ys)?;
    assert_eq!(merged.map(pf!(($a, $b, $z)))[1], (0.1, 1, 'z'));
    assert!(std::ptr::eq(merged.column(pf!($b)), ys.column(pf!($b))));
    assert!(merged.to_string().starts_with("  a    c  b    z\n"));
    let error = xs.innermerge(&rows()[..3]).unwrap_err().to_string();
    assert_eq!(error, "lengths differ: the left source has 10 rows, and the right source has 3");

    let wider = xs.with(pf!({ energy: $a + $c.powi(2) }));
    assert!(std::ptr::eq(wider.column(pf!($a)), xs.column(pf!($a))));
    assert_eq!(wider.sortby(pf!($energy)).indices()[..2], [5, 1]);
    assert_eq!(wider.to_table().map(pf!($energy - $a))[8], 0.0);
    let chosen = xs.filterby(pf!($b > 0.8)).with(pf!({ b: -$a }));
    assert_eq!(chosen.map(pf!(($b, $c))), [(-0.9, 0.4), (-0.2, 0.1), (-0.7, 0.9), (-0.5, 0.8)]);
    Ok(())
}

#[test]
fn reductions_groups_and_masks() {
    let (xs, flights) = (points(), flights());
    let (f, p) = (pf!($a + $c.powi(2)), pf!($b > 0.5));
    assert_eq!(xs.topby(3, f).indices(), xs.sortby_rev(f).take(3).indices());
    assert_eq!(xs.bottomby(3, f).indices(), [5, 1, 8]);
    assert_eq!(xs.sumby(f), xs.map(f).iter().sum::<f64>());
    assert_eq!((xs.minby(f), xs.maxby(f)), (Some(xs.map(f)[5]), Some(xs.map(f)[4])));
    let mut sizes = Vec::new();
    for (origin, group) in flights.groupby(pf!($origin)) {
        sizes.push((origin, group.len()));
    }
    assert_eq!(sizes, [("EWR", 2), ("JFK", 2), ("LGA", 1)]);

    let (left, right) = (xs.take(4).sortby(f).to_table(), rows()[4..].sortby(f).to_vec());
    assert_eq!(left.mergeby(&right, f), xs.sortby(f).to_table());

    let mask = xs.mask(pf!($a > 0.5)) & !xs.mask(pf!($b > 0.5));
    assert_eq!(xs.select(&mask).indices(), [0, 6, 9]);
    let short: Mask = [true].into_iter().collect();
    assert!(xs.try_select(&short).unwrap_err().to_string().contains("has 10 rows, and the mask has 1"));
    assert!(panic_message(|| &mask | &short).contains("has 10 rows, and the right mask has 1"));
    assert_eq!(xs.par().filterby(p).sortby(f).to_table(), xs.filterby(p).sortby(f).to_table());
}
