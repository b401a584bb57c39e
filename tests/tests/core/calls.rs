//! A lambda is called once a row, and never on a row that was dropped.

use pf::prelude::*;
use std::sync::Mutex;

#[derive(Record, Clone)]
struct Row {
    id: usize,
    key: u32,
    text: String,
}

fn table(len: usize) -> Table<Row> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..len).map(|id| Row { id, key: rng.u32(..), text: rng.u8(..).to_string() }).collect()
}

#[derive(Default)]
struct Calls(Mutex<Vec<usize>>);

impl Calls {
    fn note<T>(&self, id: usize, value: T) -> T {
        self.0.lock().unwrap().push(id);
        value
    }

    fn take(&self) -> Vec<usize> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

macro_rules! check_each_combinator {
    ($view:expr, $arrange:expr) => {{
        let (view, calls) = ($view, &Calls::default());
        let key = pf!(Row => calls.note($id, u64::from($key)));
        let text = pf!(Row => calls.note($id, $text));
        let keep = pf!(Row => calls.note($id, $key % 2 == 0));
        let check = |name: &str, _: usize| {
            let mut both = [calls.take(), view.map(pf!($id))];
            both.iter_mut().for_each($arrange);
            assert!(both[0] == both[1], "{name} on {} rows", view.len());
        };
        check("map", view.map(key).len());
        check("map_into", view.try_map_into(key, &mut vec![0; view.len()]).iter().len());
        check("map_table", view.map_table(pf!({ key: key(_) })).len());
        check("with", view.with(pf!({ key: key(_) })).to_table().len());
        check("countby", view.countby(keep));
        check("filterby", view.filterby(keep).to_vec().len());
        check("mask", view.mask(keep).len());
        check("sumby", view.sumby(key) as usize);
        check("minby", view.minby(key).iter().len());
        check("maxby", view.maxby(text).iter().len());
        check("sortby", view.sortby(key).len());
        check("sortby_rev", view.sortby_rev(text).len());
        check("topby", view.topby(3, key).len());
        check("bottomby", view.bottomby(3, text).len());
        check("groupby", view.groupby(text).count());
        check("mergeby", view.mergeby(&view.take(0), key).len());
    }};
}

#[test]
fn once_a_row_in_the_views_order() {
    for len in [0, 1, 23, 64, 65, if cfg!(miri) { 2 } else { 5000 }] {
        let xs = table(len);
        check_each_combinator!(&xs, |_| ());
        let (most, few) = (xs.filterby(pf!($id % 50 != 1)), xs.filterby(pf!($id % 50 == 1)));
        for view in [most.take(len / 2), most.sortby(pf!($key)).take(len / 2), most, few] {
            check_each_combinator!(view, |_| ());
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "too many rows")]
fn once_a_row_on_threads() {
    let xs = table(80_000);
    check_each_combinator!(xs.par().filterby(pf!($id % 7 != 0)), |ids| ids.sort_unstable());
}

#[test]
fn once_a_row_when_writing() {
    let (mut xs, calls) = (table(200), &Calls::default());
    let all: Vec<usize> = (0..200).collect();
    xs.update(pf!($key = calls.note($id, $key / 2)));
    assert_eq!(calls.take(), all);
    let mut thirds = xs.filterby_mut(pf!(calls.note($id, $id % 3 == 0)));
    assert_eq!(calls.take(), all);
    thirds.update(pf!($key = calls.note($id, 0)));
    assert_eq!(calls.take(), (0..200).step_by(3).collect::<Vec<_>>());
    xs.retainby(pf!(calls.note($id, true)));
    assert_eq!(calls.take(), all);
    xs.sortby_in_place(pf!(calls.note($id, $key)));
    assert_eq!(calls.take(), all);
}

#[test]
fn a_filter_guards_a_lambda_that_would_panic() {
    let xs = table! { n: (0..300).map(|n| n % 3).collect::<Vec<u32>>() }.unwrap();
    assert_eq!(xs.filterby(pf!($n != 0)).filterby(pf!(6 / $n == 3)).sumby(pf!(6 / $n)), 300);
}
