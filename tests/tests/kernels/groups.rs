//! Summaries and joins against plain std code.

use crate::harness::*;
use fastrand::Rng;
use pf::agg::*;
use pf::prelude::*;
use pf_tests::{Ledger, Token, panic_message};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Record, Clone, Debug)]
struct Fact {
    id: usize,
    int: i64,
    optional: Option<i32>,
    float: f64,
    text: String,
    gappy: Option<String>,
    small: Option<i16>,
    value: Option<f64>,
}

/// Keys take about `keys` values. Every third integer lies far from the rest, and texts have every length.
fn facts(len: usize, keys: usize, seed: u64) -> Vec<Fact> {
    let mut rng = Rng::with_seed(seed);
    let text = |n: usize| format!("{n:0width$}", width = n % 23)[usize::from(n == 0)..].to_string();
    let fact = |id| {
        let n = if keys == len { id } else { rng.usize(..keys) };
        Fact {
            id,
            int: if n % 3 == 2 { -(n as i64) << 40 } else { n as i64 },
            optional: (n % 5 != 1).then_some(n as i32 - 3),
            float: if keys > 1 && rng.bool() { float(&mut rng) } else { n as f64 },
            text: text(n),
            gappy: (rng.u8(..9) > 0).then(|| text(n % 11)),
            small: (rng.u8(..5) > 0).then(|| rng.i16(..)),
            value: (rng.u8(..5) > 0).then(|| if len < 200 { float(&mut rng) } else { rng.f64() }),
        }
    };
    (0..len).map(fact).collect()
}

/// Lengths, each with one group, a few, many, and all keys distinct.
fn cases() -> impl Iterator<Item = (usize, usize)> {
    let lengths: &[usize] = if cfg!(miri) { &[0, 25] } else { &[0, 1, 2, 65, 1000] };
    lengths.iter().flat_map(|len| [1, 4, len / 3 + 1, *len].map(|keys| (*len, keys))).chain([(PARALLEL + 1, 300)])
}

/// Floats that tie in a sort get the same integer.
fn tied(float: f64) -> i64 {
    let bits = if float.is_nan() { f64::NAN.abs() } else { float + 0.0 }.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

fn bits(float: Option<f64>) -> Option<u64> {
    float.map(|float| if float.is_nan() { 1 } else { float.to_bits() })
}

fn grouped<'r, K: Ord>(rows: &'r [Fact], key: impl Fn(&'r Fact) -> K) -> Vec<Vec<&'r Fact>> {
    let mut groups = BTreeMap::<K, Vec<_>>::new();
    rows.iter().for_each(|row| groups.entry(key(row)).or_default().push(row));
    groups.into_values().collect()
}

#[test]
fn every_kind_of_key_groups_as_a_map_does() {
    for (len, keys) in cases() {
        let rows = facts(len, keys, 1);
        let table: Table<Fact> = rows.clone().into();
        macro_rules! check {
            ($source:expr, $key:expr, $plain:expr) => {{
                let groups = grouped(&rows, $plain);
                let expected: Vec<_> = groups.iter().map(|group| (group.len(), Some(group[0].id))).collect();
                let found = $source.aggregateby($key, pf!({ n: count(), at: first($id) })).map(pf!(($n, $at)));
                same(&found, &expected, (stringify!($key), len, keys));
                let firsts: BTreeSet<_> = groups.iter().map(|group| group[0].id).collect();
                same(&$source.distinctby($key).indices(), &Vec::from_iter(firsts), (stringify!($key), len, keys));
            }};
        }
        pool(3).install(|| {
            check!(table.par(), pf!($int), |row| row.int);
            check!(table.par(), pf!($optional), |row| row.optional);
            check!(table.par(), pf!($float), |row| tied(row.float));
            check!(table.par(), pf!($text), |row| &row.text);
            check!(table.par(), pf!(($gappy, Reverse($int))), |row| (&row.gappy, Reverse(row.int)));
            check!(table.par(), pf!([$int]), |row| row.int);
            #[cfg(feature = "files")]
            for batch in crate::layouts::each(&table) {
                check!(batch.par(), pf!($gappy), |row| &row.gappy);
                check!(batch.par(), pf!(($text, $gappy, $optional)), |row| (&row.text, &row.gappy, row.optional));
                let view = batch.view();
                check!(view, pf!($text), |row| &row.text);
            }
        });
    }
}

#[test]
#[cfg_attr(miri, ignore)]
fn keys_that_are_sorted_or_outgrow_the_cache_group_and_join_alike() {
    for (len, keys, is_sorted) in [(PARALLEL + 9, 90, true), (PARALLEL + 9, 30_000, false), (170_000, 170_000, false)] {
        let number = |row: usize| if is_sorted { row * keys / len } else { row * 7919 % keys };
        let names: Vec<_> = (0..len).map(|row| (row % 997 > 0).then(|| format!("name {:06}", number(row)))).collect();
        let values: Vec<_> = (0..len).map(|row| 1.0 / (row + 1) as f64).collect();
        let mut expected = BTreeMap::<_, f64>::new();
        names.iter().zip(&values).for_each(|(name, value)| *expected.entry(name.as_deref()).or_default() += value);
        let table = table! { name: names.clone(), value: values }.unwrap();
        let totals = pool(2).install(|| table.par().aggregateby(pf!($name), pf!({ total: sum($value) })));
        same(&totals.map(pf!(($name, $total))), &Vec::from_iter(expected.clone()), (len, keys));
        same(&table.aggregateby(pf!($name), pf!(sum($value))).map(pf!($value)), &totals.map(pf!($total)), (len, keys));
        let found = table.left_joinby(&totals, pf!($name), pf!($name)).map(pf!($total));
        let matches: Vec<_> = names.iter().map(|name| name.as_deref().map(|name| expected[&Some(name)])).collect();
        same(&found, &matches, (len, keys));
    }
}

#[test]
#[cfg(feature = "files")]
fn a_copy_of_a_batch_keeps_its_nulls() {
    for len in [1, 64, 65, 1000, PARALLEL + 3] {
        let table: Table<Fact> = facts(len + 3, 50, 6).into();
        let batch = pf::arrow::Batch::<Fact>::try_new(table.to_record_batch().slice(3, len)).unwrap();
        let (batch, gaps) = (batch.par(), pf!(Fact => ($small, $gappy.map(str::len))));
        let kept = batch.filterby(pf!($int % 3 != 1));
        for view in
            [kept.take(len / 2).view(), kept.view(), batch.sortby(pf!($small)).view(), batch.topby(3, pf!($id)).view()]
        {
            same(&pool(3).install(|| view.par().to_batch()).map(gaps), &view.map(gaps), len);
        }
    }
}

#[test]
fn every_aggregator_agrees_with_std() {
    let summary = pf!(Fact => {
        n: count(), large: count_if($small.map(|n| n > 0)), kinds: count_distinct($gappy), floats: count_distinct($value),
        total: sum($small), float_total: sum($value), average: mean($small), float_average: mean($value),
        middle: median($small), tenth: quantile($small, 0.1), spread: variance($small), deviation: std_dev($small),
        together: correlation($small, $id), least: min($value), most: max($value), head: first($gappy),
        tail: last($gappy), top: max($text), some: any($small > Some(30_000)), every: all($small.map(|n| n > -30_000)),
    });
    let close = |found: Option<f64>, expected: Option<f64>| match found.zip(expected) {
        Some((a, b)) => (a - b).abs() <= 1e-9 * (1.0 + b.abs()) || a.is_nan() && b.is_nan(),
        None => found.is_none() && expected.is_none(),
    };
    for (len, keys) in cases() {
        let rows = facts(len, keys, 2);
        let table: Table<Fact> = rows.clone().into();
        let mut groups = grouped(&rows, |row| row.int);
        let mut found: Vec<_> = table.aggregateby(pf!($int), summary).into_iter().map(|row| row.right).collect();
        groups.push(rows.iter().collect());
        found.push(table.aggregate(summary));
        assert_eq!(found.len(), groups.len());

        for (found, group) in found.iter().zip(&groups) {
            let (ids, smalls): (Vec<_>, Vec<_>) =
                group.iter().filter_map(|row| Some((row.id as f64, f64::from(row.small?)))).unzip();
            let values: Vec<_> = group.iter().filter_map(|row| row.value).collect();
            let texts: Vec<_> = group.iter().filter_map(|row| row.gappy.clone()).collect();
            let add = |values: &[f64]| values.iter().fold(0.0, |total, value| total + value);
            let average = |values: &[f64]| (!values.is_empty()).then(|| add(values) / values.len() as f64);
            let moment = |xs: &[f64], ys: &[f64]| {
                let (x, y) = average(xs).zip(average(ys)).filter(|_| xs.len() > 1)?;
                Some(xs.iter().zip(ys).map(|(a, b)| (a - x) * (b - y)).sum::<f64>() / (xs.len() - 1) as f64)
            };
            let mut sorted = smalls.clone();
            sorted.sort_by(f64::total_cmp);
            let share = |q: f64| {
                let place = q * sorted.len().checked_sub(1)? as f64;
                Some(sorted[place as usize] + (sorted[place.ceil() as usize] - sorted[place as usize]) * place.fract())
            };
            let ties: BTreeSet<_> = values.iter().map(|value| tied(*value)).collect();

            assert_eq!((found.n, found.large), (group.len(), smalls.iter().filter(|n| **n > 0.0).count()));
            assert_eq!((found.kinds, found.floats), (BTreeSet::from_iter(&texts).len(), ties.len()));
            assert_eq!((found.total, found.average), (add(&smalls) as i64, average(&smalls)));
            assert_eq!(
                [Some(found.float_total), found.float_average].map(bits),
                [Some(add(&values)), average(&values)].map(bits)
            );
            assert_eq!((found.middle, found.tenth), (share(0.5), share(0.1)));
            let spread = moment(&smalls, &smalls);
            assert!(close(found.spread, spread) && close(found.deviation, spread.map(f64::sqrt)));
            let scale = spread.zip(moment(&ids, &ids)).map(|(a, b)| (a * b).sqrt());
            assert!(close(found.together, moment(&smalls, &ids).zip(scale).map(|(a, b)| a / b)));
            assert_eq!(bits(found.least), bits(values.iter().copied().min_by_key(|value| tied(*value))));
            assert_eq!(bits(found.most), bits(values.iter().copied().rev().max_by_key(|value| tied(*value))));
            assert_eq!((found.head.as_ref(), found.tail.as_ref()), (texts.first(), texts.last()));
            assert_eq!(found.top.as_ref(), group.iter().map(|row| &row.text).max());
            assert_eq!((found.some, found.every), (smalls.iter().any(|n| *n > 3e4), smalls.iter().all(|n| *n > -3e4)));
        }
    }
}

#[test]
fn threads_and_instruction_sets_change_no_bit() {
    let table: Table<Fact> = facts(LONG, 40, 3).into();
    let summary = pf!(Fact => (sum($value), mean($value), variance($value), correlation($value, $small), median($value), count_distinct($small), last($id)));
    let alone = (table.aggregate(summary), table.aggregateby(pf!($int), summary).to_vec());
    let plain: f64 = table.map(pf!($value)).into_iter().flatten().sum();
    assert!((alone.0.0 - plain).abs() < 1e-6);
    assert_eq!(alone.0.5, table.map(pf!($small)).into_iter().flatten().collect::<BTreeSet<_>>().len());
    on_each_isa(|| {
        assert_eq!((table.par().aggregate(summary), table.par().aggregateby(pf!($int), summary).to_vec()), alone)
    });
}

#[test]
fn every_join_agrees_with_a_map() {
    for (len, keys) in cases() {
        let (lefts, rights) =
            (facts(len, keys, 4), facts(len.min(if keys < 5 { 30 } else { 400 }), keys + keys / 4 + 1, 5));
        let rights: Vec<_> = if keys == len { facts(len, keys, 5) } else { rights };
        let (left, right): (Table<Fact>, Table<Fact>) = (lefts.clone().into(), rights.clone().into());
        macro_rules! check {
            ($left:expr, $right:expr, $left_key:expr, $right_key:expr, $of_left:expr, $of_right:expr) => {{
                let mut index = BTreeMap::<_, Vec<usize>>::new();
                rights.iter().for_each(|row| $of_right(row).into_iter().for_each(|key| index.entry(key).or_default().push(row.id)));
                let matches = |row: &Fact| $of_left(row).and_then(|key| index.get(&key)).cloned().unwrap_or_default();
                let inner: Vec<_> = lefts.iter().flat_map(|row| matches(row).into_iter().map(|other| (row.id, other))).collect();
                let [semi, anti] = [false, true].map(|none| (0..len).filter(|id| matches(&lefts[*id]).is_empty() == none).collect::<Vec<_>>());
                let mut outer: Vec<_> = inner.iter().map(|(id, other)| (*id, Some(*other))).chain(anti.iter().map(|id| (*id, None))).collect();
                outer.sort();
                let (case, other) = ((stringify!($left_key), len, keys), $right.propsel(pf!({ other: $id, $int, $optional, $float, $text, $gappy })));
                same(&$left.joinby(&other, $left_key, $right_key).map(pf!(($id, $other))), &inner, case);
                same(&$left.left_joinby(&other, $left_key, $right_key).map(pf!(($id, $other))), &outer, case);
                same(&$left.semi_joinby(&other, $left_key, $right_key).indices(), &semi, case);
                same(&$left.anti_joinby(&other, $left_key, $right_key).indices(), &anti, case);
            }};
        }
        let (int, optional, float) =
            (|row: &Fact| Some(row.int), |row: &Fact| row.optional, |row: &Fact| Some(tied(row.float)));
        let (text, gappy) = (|row: &Fact| Some(row.text.clone()), |row: &Fact| row.gappy.clone());
        let both = |row: &Fact| gappy(row).zip(optional(row));
        pool(3).install(|| {
            check!(left.par(), right, pf!($int), pf!($int), int, int);
            check!(left, right, pf!($optional), pf!($optional), optional, optional);
            check!(left.view(), right.view(), pf!($float), pf!($float), float, float);
            check!(left.par(), right.par(), pf!(($gappy, $optional)), pf!(($gappy, $optional)), both, both);
            check!(left.par(), right, pf!($gappy), pf!($text), gappy, text);
            #[cfg(feature = "files")]
            for (left, right) in crate::layouts::each(&left).iter().zip(crate::layouts::each(&right).iter().rev()) {
                check!(left.par(), right, pf!($gappy), pf!($text), gappy, text);
            }
        });
    }
}

#[test]
fn a_lambda_that_panics_drops_each_key_and_state_once() {
    struct Key(Token);
    impl Ord for Key {
        fn cmp(&self, other: &Self) -> std::cmp::Ordering {
            self.0.value.cmp(&other.0.value)
        }
    }
    impl PartialOrd for Key {
        fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
            Some(self.cmp(other))
        }
    }
    impl PartialEq for Key {
        fn eq(&self, other: &Self) -> bool {
            self.cmp(other).is_eq()
        }
    }
    impl Eq for Key {}

    let (ledger, table) = (Ledger::leaked(), table! { n: (0..100_usize).collect::<Vec<_>>() }.unwrap());
    let key = |n: usize, fails: usize| if n == fails { panic!("lambda failed") } else { Key(ledger.token(n % 7)) };
    for (first_fails, second_fails) in [(60, 100), (100, 60)] {
        panic_message(|| table.aggregateby(pf!(key($n, first_fails)), pf!(max(key($n, second_fails)))).len());
        panic_message(|| table.joinby(&table, pf!(key($n, first_fails)), pf!(key($n, second_fails))).len());
    }
    assert_eq!((ledger.alive(), ledger.issued() > 400), (0, true));
}
