//! Keys that lie, lambdas that panic and fields with no size lose no row and drop nothing twice.

use crate::harness::*;
use pf::prelude::*;
use pf_tests::{Ledger, Token, panic_message};
use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[derive(Record, Clone)]
struct Owner {
    id: usize,
    token: Token,
    unit: (),
}

fn owners(ledger: &'static Ledger, len: usize) -> Table<Owner> {
    (0..len).map(|id| Owner { id, token: ledger.token(id), unit: () }).collect()
}

/// Compares at random.
#[derive(PartialEq, Eq)]
struct Liar;

impl Ord for Liar {
    fn cmp(&self, _: &Self) -> Ordering {
        fastrand::i8(-1..=1).cmp(&0)
    }
}

impl PartialOrd for Liar {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A sort may panic on an inconsistent order, as std's does. If it returns, it has every row.
#[track_caller]
fn has_each_row_or_panics(len: usize, run: impl FnOnce() -> Vec<usize>) {
    if let Ok(mut ids) = catch_unwind(AssertUnwindSafe(run)) {
        ids.sort_unstable();
        same(&ids, &Vec::from_iter(0..len), len);
    }
}

#[test]
fn an_inconsistent_order_loses_no_row() {
    fastrand::seed(9);
    for &len in SHORT.iter().chain(&[PARALLEL]) {
        let ledger = Ledger::leaked();
        let mut xs = owners(ledger, len);
        has_each_row_or_panics(len, || xs.par().sortby(pf!(Liar)).indices());
        has_each_row_or_panics(len, || xs.par().sortby_rev(pf!(($id % 1000, Liar))).indices());
        has_each_row_or_panics(len, || xs.bottomby(len, pf!(Liar)).indices());
        has_each_row_or_panics(len, || xs.groupby(pf!(Liar)).flat_map(|(_, group)| group.indices()).collect());
        let (even, odd) = (xs.filterby(pf!($id % 2 == 0)), xs.filterby(pf!($id % 2 == 1)));
        has_each_row_or_panics(len, || even.mergeby(&odd, pf!(Liar)).map(pf!($token.value)));
        has_each_row_or_panics(len, || {
            xs.sortby_in_place(pf!(Liar));
            xs.map(pf!($id))
        });
        assert_eq!(xs.countby(pf!($id == $token.value)), len);
        drop(xs);
        assert_eq!(ledger.alive(), 0);
    }
}

#[test]
fn a_panic_reaches_the_caller_and_drops_nothing_twice() {
    for (len, bad) in
        [(1, 0), (24, 23), (100, 64), (PARALLEL / 13, PARALLEL / 16), (PARALLEL, 0), (PARALLEL, PARALLEL - 1)]
    {
        let ledger = Ledger::leaked();
        let mut xs = owners(ledger, len);
        let id = pf!(move Owner => if $id == bad { panic!("bad row") } else { $id });
        on_each_isa(|| {
            let view = xs.par();
            let messages = [
                panic_message(|| view.map(pf!((id(_), $token.clone())))),
                panic_message(|| view.filterby(pf!(id(_) > 3))),
                panic_message(|| view.sumby(id)),
                panic_message(|| view.sortby(id)),
                panic_message(|| view.topby(3, id)),
                panic_message(|| xs.update(pf!($id = id(_)))),
                panic_message(|| xs.sortby_in_place(pf!(Reverse(id(_))))),
            ];
            assert_eq!(messages, ["bad row"; 7]);
        });
        same(&xs.map(pf!($token.value)), &Vec::from_iter(0..len), "rows");
        drop(xs);
        assert_eq!(ledger.alive(), 0, "{len} rows, of which {bad} panics");
    }
}

#[test]
fn a_panic_in_clone_on_a_thread_drops_nothing_twice() {
    let ledger = Ledger::leaked();
    let xs = owners(ledger, PARALLEL);
    let view = xs.par().sortby_rev(pf!($id));
    ledger.fail_clone(PARALLEL - 100);
    assert_eq!(pool(2).install(|| panic_message(|| view.to_table())), "clone failed");
    assert_eq!(ledger.alive(), PARALLEL);
}

#[test]
fn zero_sized_fields_keys_and_results() {
    #[derive(Record, Clone)]
    struct Empty {
        unit: (),
        none: [u64; 0],
    }
    for len in [0, 1, 25, 64, PARALLEL / 16 + 1, PARALLEL + 1] {
        let mut rows = vec![Empty { unit: (), none: [] }; len];
        let (mut xs, all) = (Table::from(rows.clone()), Vec::from_iter(0..len));
        on_each_isa(|| {
            assert_eq!(xs.par().map(pf!($unit)).len(), len);
            same(&xs.par().sortby_rev(pf!($unit)).indices(), &all, "sortby_rev");
            assert_eq!(xs.par().filterby(pf!($none.is_empty())).to_table().len(), len);
            assert_eq!(rows.par().sortby(pf!($none)).to_vec().len(), len);
            xs.sortby_in_place(pf!($unit));
            rows.sortby_in_place(pf!($unit));
            rows.update(pf!($none = []));
            assert_eq!(xs.mergeby(&rows, pf!($unit)).len(), 2 * len);
        });
        assert_eq!(rows.column_mut(pf!($none)).iter_mut().rev().count(), len);
    }
}
