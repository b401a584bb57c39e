use pf::prelude::*;
use pf_tests::{Ledger, Token, panic_message};

#[derive(Record, Clone)]
struct Inner {
    token: Token,
}

#[derive(Record, Clone)]
struct Row {
    first: Token,
    n: usize,
    #[pf(nested)]
    inner: Inner,
}

fn rows(ledger: &'static Ledger) -> Vec<Row> {
    (0..10).map(|n| Row { first: ledger.token(n), n, inner: Inner { token: ledger.token(n) } }).collect()
}

fn table() -> (&'static Ledger, Table<Row>) {
    let ledger = Ledger::leaked();
    (ledger, rows(ledger).into())
}

/// Checks that the table has exactly these rows, each whole, and owns every live token.
#[track_caller]
fn finish(ledger: &Ledger, xs: Table<Row>, expected: impl IntoIterator<Item = usize>) {
    let expected: Vec<_> = expected.into_iter().map(|n| (n, n, n)).collect();
    assert_eq!(xs.map(pf!(($first.value, $n, $inner.token.value))), expected);
    assert_eq!(ledger.alive(), 2 * xs.len());
    drop(xs);
    assert_eq!(ledger.alive(), 0);
}

#[test]
fn a_half_used_into_iter_drops_the_rest() {
    let (ledger, xs) = table();
    let mut rest = xs.into_iter();
    let ends = (rest.next().unwrap(), rest.next_back().unwrap());
    assert_eq!((ends.0.n, ends.1.n, rest.len(), ledger.alive()), (0, 9, 8, 20));
    drop(rest);
    assert_eq!(ledger.alive(), 4);
    drop(ends);
    assert_eq!(ledger.alive(), 0);
}

#[test]
fn moving_rows_clones_nothing() {
    let (ledger, mut xs) = table();
    let mut other = Table::from(rows(ledger));
    xs.append(&mut other);
    assert_eq!((other.len(), ledger.alive()), (0, 40));
    xs.retain(|row| row.n % 2 == 0);
    xs.retainby(pf!($n > 0));
    xs.sortby_in_place(pf!(Reverse($n)));
    xs.truncate(5);
    assert_eq!(ledger.issued(), 40);
    finish(ledger, xs, [8, 8, 6, 6, 4]);
}

#[test]
fn into_columns_drops_the_columns_left_behind() {
    let (ledger, xs) = table();
    let tokens = xs.into_columns(pf!($inner.token));
    assert_eq!((tokens.len(), ledger.alive()), (10, 10));
}

#[test]
fn a_panic_in_retain_keeps_the_undecided_rows() {
    let (ledger, mut xs) = table();
    assert_eq!(panic_message(|| xs.retain(|row| if row.n == 5 { panic!("stop") } else { row.n % 2 == 0 })), "stop");
    finish(ledger, xs, [0, 2, 4, 5, 6, 7, 8, 9]);
}

#[test]
fn a_panic_in_retainby_or_an_in_place_sort_changes_nothing() {
    let (ledger, mut xs) = table();
    panic_message(|| xs.retainby(pf!(if $n == 5 { panic!("stop") } else { false })));
    panic_message(|| xs.sortby_in_place(pf!(if $n == 5 { panic!("stop") } else { 10 - $n })));
    finish(ledger, xs, 0..10);

    let mut rows = rows(ledger);
    panic_message(|| rows.sortby_in_place(pf!(if $n == 5 { panic!("stop") } else { 10 - $n })));
    finish(ledger, rows.into(), 0..10);
}

#[test]
fn a_panic_in_update_keeps_the_earlier_changes() {
    let (ledger, mut xs) = table();
    let mut rows = rows(ledger);
    let renew = pf!(Row => {
        let fresh = ledger.token($n + 10);
        assert!($n < 3, "stop");
        $first = fresh;
        $inner.token = ledger.token($n + 10);
        $n += 10;
    });
    assert_eq!(panic_message(|| xs.update(renew)), "stop");
    assert_eq!(panic_message(|| rows.update(renew)), "stop");
    xs.extend(rows);
    finish(ledger, xs, [[10, 11, 12, 3, 4, 5, 6, 7, 8, 9]; 2].concat());
}

#[test]
fn a_panic_while_a_nested_record_is_assigned_drops_each_once() {
    let (ledger, mut xs) = table();
    panic_message(|| {
        xs.update(pf!({
            $inner = Inner { token: ledger.token($n) };
            assert!($n < 3);
        }))
    });
    finish(ledger, xs, 0..10);
}

#[test]
fn a_panic_in_a_lambda_drops_the_results_so_far() {
    let (ledger, xs) = table();
    let make = pf!(Row => if $n == 5 { panic!("stop") } else { $first.clone() });
    panic_message(|| xs.map(make));
    assert_eq!(ledger.alive(), 20);
    panic_message(|| xs.map_table(pf!({ token: make(_) })));
    panic_message(|| xs.sortby_rev(pf!($n)).with(pf!({ token: make(_) })));
    let mut out: Vec<_> = (0..10).map(|n| ledger.token(n)).collect();
    panic_message(|| xs.map_into(make, &mut out));
    drop(out);
    finish(ledger, xs, 0..10);
}

#[test]
fn a_panic_in_clone_drops_the_copies_so_far() {
    let (ledger, xs) = table();
    let copies: [&dyn Fn() -> usize; 5] = [
        &|| xs.clone().len(),
        &|| xs.to_vec().len(),
        &|| xs.sortby_rev(pf!($n)).to_table().len(),
        &|| xs.filterby(pf!($n > 0)).to_table().len(),
        &|| xs.mergeby(&xs, pf!($n)).len(),
    ];
    for (at, copy) in copies.into_iter().enumerate() {
        ledger.fail_clone(14);
        assert_eq!(panic_message(copy), "clone failed");
        assert_eq!(ledger.alive(), 20, "copy {at}");
    }
}

#[test]
fn a_panic_in_drop_leaves_columns_of_one_length() {
    let (ledger, mut xs) = table();
    xs.column_mut(pf!($first))[6].panics_on_drop = true;
    assert_eq!(panic_message(|| xs.truncate(4)), "drop failed");
    xs.push(rows(ledger).remove(9));
    xs.column_mut(pf!($first))[1].panics_on_drop = true;
    assert_eq!(panic_message(|| xs.retain(|row| row.n != 1)), "drop failed");
    finish(ledger, xs, [0, 2, 3, 9]);
}

#[test]
fn a_panic_in_an_iterator_keeps_the_rows_so_far() {
    let (ledger, mut xs) = table();
    panic_message(|| xs.extend(rows(ledger).into_iter().inspect(|row| assert!(row.n < 2))));
    finish(ledger, xs, (0..10).chain(0..2));
}
