//! Keys that are numbered by their stored values, against the same keys computed, which are hashed.

use crate::harness::*;
use fastrand::Rng;
use pf::agg::*;
use pf::prelude::*;

#[derive(Record, Clone, Debug)]
struct Visit {
    id: usize,
    near: i64,
    signed: i8,
    top: u64,
    gappy: Option<i32>,
    town: Option<String>,
}

/// One `near` in 500 lies far from the rest, `signed` takes every value, and `top` wraps around.
fn visits(len: usize) -> Table<Visit> {
    let mut rng = Rng::with_seed(12);
    let visit = |id| Visit {
        id,
        near: if rng.u16(..500) == 0 { [i64::MIN, -90, 1 << 32, i64::MAX][rng.usize(..4)] } else { rng.i64(-3..4) },
        signed: rng.i8(..),
        top: rng.u64(..9).wrapping_sub(4),
        gappy: (rng.u8(..7) > 0).then(|| rng.i32(1000..1005)),
        town: (rng.u8(..7) > 0).then(|| format!("town {}", rng.u8(..6))),
    };
    (0..len).map(visit).collect()
}

macro_rules! check {
    ($source:expr, $($key:tt)*) => {{
        let summary = pf!(Visit => (count(), first($id), sum($id)));
        let coded: Vec<_> = $source.aggregateby(pf!($($key)*), summary).into_iter().map(|row| row.right).collect();
        let computed = $source.aggregateby(pf!([$($key)*]), summary);
        same(&coded, &computed.into_iter().map(|row| row.right).collect::<Vec<_>>(), stringify!($($key)*));
    }};
}

#[test]
fn integers_group_by_their_place_in_a_range() {
    let table = visits(if cfg!(miri) { 2100 } else { PARALLEL + 777 });
    let (all, some) = (table.par(), table.par().filterby(pf!($id % 9 > 0)));
    on_each_isa(|| {
        check!(all, $near);
        check!(all, $signed);
        check!(some, ($top, $near));
    });
}

#[test]
#[cfg(feature = "files")]
#[cfg_attr(miri, ignore)]
fn dictionaries_and_nulls_group_by_their_codes_through_views_and_joins() {
    let [.., dictionary, _] = crate::layouts::each(&visits(9000));
    let batch = pf::arrow::Batch::<Visit>::try_new(dictionary.into_record_batch().slice(5, 8990)).unwrap();
    let (sorted, signs) = (batch.sortby(pf!($signed)), table! { sign: vec![-1_i8, 1, 1] }.unwrap());
    check!(batch, ($town, $gappy));
    check!(sorted, ($town, $gappy));
    let joined = sorted.joinby(&signs, pf!($signed.signum()), pf!($sign));
    let coded = joined.aggregateby(pf!(($town, $gappy, $sign)), pf!(sum($id)));
    let computed = joined.aggregateby(pf!([($town, $gappy, $sign)]), pf!(sum($id)));
    same(&coded.map(pf!($value)), &computed.map(pf!($value)), "joined");

    let right = batch.take(20).propsel(pf!({ other: $id, $town, $gappy })).to_table();
    let found = batch.joinby(&right, pf!(($town, $gappy)), pf!(($town, $gappy))).map(pf!(($id, $other)));
    let (lefts, rights) = (batch.map(pf!(($id, $town.zip($gappy)))), right.map(pf!(($other, $town.zip($gappy)))));
    let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
    let expected: Vec<_> = pairs.filter(|(a, b)| a.1.is_some() && a.1 == b.1).map(|(a, b)| (a.0, b.0)).collect();
    same(&found, &expected, "a join");
}

#[test]
fn integers_join_at_every_distance_and_at_the_ends_of_their_range() {
    let mut rng = Rng::with_seed(13);
    let cases = [(0, 1, 300), (u64::MAX - 299, 1, 300), (5, 200, 300), (5, 1 << 40, 300), (5, 1 << 40, 9000)];
    for (least, gap, keys) in cases.into_iter().take(if cfg!(miri) { 4 } else { 5 }) {
        let mut rights: Vec<u64> = (0..keys).map(|n| least + n * gap).collect();
        rng.shuffle(&mut rights);
        let near = |key: &u64| [key.wrapping_sub(1), *key, key.wrapping_add(64)].map(Some);
        let lefts: Vec<_> = rights.iter().flat_map(near).chain([None, Some(0), Some(u64::MAX)]).collect();
        let places: std::collections::HashMap<_, _> = rights.iter().copied().map(Some).zip(0_usize..).collect();
        let expected: Vec<_> = lefts.iter().map(|key| places.get(key).copied()).collect();
        let right = table! { key: rights, at: (0..keys as usize).collect::<Vec<_>>() }.unwrap();
        let left = table! { key: lefts }.unwrap();
        same(&left.left_joinby(&right, pf!($key), pf!($key)).map(pf!($at)), &expected, (least, gap));
        let matched = left.semi_joinby(&right, pf!($key), pf!($key));
        let found = matched.joinby(&right, pf!($key), pf!($key)).map(pf!(($key, $at)));
        assert!(found.iter().all(|(key, at)| places[key] == *at) && found.len() == expected.iter().flatten().count());
    }
}
