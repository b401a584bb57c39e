//! Each combinator that reads gives what the plain std code for it gives.

use crate::harness::*;
use pf::prelude::*;
use std::collections::BTreeMap;

/// Compares a source with `$model`, the references to its rows.
macro_rules! compare {
    ($source:expr, $model:expr) => {{
        let (xs, model): (_, &[&Row]) = ($source, $model);
        let ids = |rows: &[&Row]| rows.iter().map(|row| row.id as usize).collect::<Vec<_>>();
        let values: Vec<f64> = model.iter().map(|row| row.double * 3.0 + f64::from(row.single)).collect();
        let flags: Vec<bool> = model.iter().map(|row| row.double < 0.1).collect();
        let kept: Vec<&Row> = model.iter().copied().filter(|row| row.double < 0.1).collect();
        let mut groups: BTreeMap<u8, Vec<usize>> = BTreeMap::new();
        model.iter().for_each(|row| groups.entry(row.percent).or_default().push(row.id as usize));
        let up: Vec<usize> = groups.values().flatten().copied().collect();
        let down: Vec<usize> = groups.values().rev().flatten().copied().collect();
        let (len, groups) = (model.len(), Vec::from_iter(groups));
        let (value, keep) = (pf!(Row => $double * 3.0 + f64::from($single)), pf!(Row => $double < 0.1));
        let key = pf!(Row => $percent);
        on_each_isa(|| {
            same(&xs.map(value), &values, "map");
            let mut out = vec![0.0; len];
            xs.map_into(value, &mut out);
            same(&out, &values, "map_into");
            assert_eq!(xs.countby(keep), kept.len());
            assert_eq!(xs.sumby(pf!($wide)), model.iter().map(|row| row.wide).sum::<i64>());
            assert_eq!(xs.minby(value), values.iter().copied().reduce(f64::min));
            assert_eq!(xs.maxby(pf!($text)), model.iter().map(|row| row.text.as_str()).max());
            assert!(xs.mask(keep) == flags.iter().copied().collect(), "mask of {len}");
            same(&xs.filterby(keep).indices(), &ids(&kept), ("filterby", len));
            same(&xs.topby(7, key).indices(), &down[..len.min(7)], ("topby", len));
            same(&xs.bottomby(7, key).indices(), &up[..len.min(7)], ("bottomby", len));
            same(&xs.sortby(key).indices(), &up, "sortby");
        });
        same(&xs.indices(), &ids(model), "indices");
        same(&xs.take(len / 3).indices(), &ids(&model[..len / 3]), "take");
        same(&xs.select(&xs.mask(keep)).indices(), &ids(&kept), ("select", len));
        same(&xs.sortby_rev(key).indices(), &down, "sortby_rev");
        same(&xs.groupby(key).map(|(key, group)| (key, group.indices())).collect::<Vec<_>>(), &groups, "groupby");
        same(xs.map_table(pf!({ v: value(_) })).column(pf!($v)), &values, "map_table");
        same(&xs.with(pf!({ v: $double * 3.0 })).map(pf!($v + f64::from($single))), &values, "with");
        let tripled = table! { v: model.iter().map(|row| row.double * 3.0).collect::<Vec<_>>() }.unwrap();
        same(&xs.innermerge(&tripled).unwrap().map(pf!($v + f64::from($single))), &values, "innermerge");
        same(&xs.propsel(pf!({ x: $double })).map(pf!($x < 0.1)), &flags, "propsel");
    }};
}

#[test]
fn tables_and_slices() {
    for &len in SHORT {
        let rows = rows(len);
        let (table, model) = (Table::from(rows.clone()), Vec::from_iter(&rows));
        compare!(&table, &model);
        compare!(&rows[..], &model);
    }
}

#[test]
fn filtered_and_sorted_views() {
    for &len in SHORT {
        let rows = rows(len);
        let table = Table::from(rows.clone());
        for (percent, sorted) in [(1, false), (50, false), (99, false), (50, true)] {
            let mut model: Vec<&Row> = rows.iter().filter(|row| row.percent < percent).collect();
            let mut view = table.filterby(pf!($percent < percent));
            if sorted {
                model.sort_by_key(|row| row.short);
                view = view.sortby(pf!($short));
            }
            model.truncate(len * 9 / 10);
            compare!(view.take(len * 9 / 10), &model);
        }
    }
}

#[test]
fn a_table_on_threads() {
    let rows = rows(PARALLEL);
    let table = Table::from(rows.clone());
    compare!(table.par(), &Vec::from_iter(&rows));
}

#[test]
fn views_on_threads() {
    let (skipped, taken) = (PARALLEL as u32 / 5, PARALLEL + PARALLEL / 851);
    let rows = rows(2 * PARALLEL);
    let table = Table::from(rows.clone());
    let mut model: Vec<&Row> = rows.iter().filter(|row| row.id > skipped && row.percent < 70).collect();
    let filtered = table.par().filterby(pf!($id > skipped && $percent < 70));
    let in_order = model[..taken].to_vec();
    model.sort_by_key(|row| row.short);
    for (view, model) in [(filtered.take(taken), in_order), (filtered.sortby(pf!($short)), model)] {
        compare!(view, &model);
    }
}

#[test]
fn masks_match_booleans() {
    for &len in SHORT {
        let rows = rows(len);
        let (a, b) = (rows.mask(pf!($percent < 50)), rows.mask(pf!($short < 0)));
        let model = |join: fn(bool, bool) -> bool| rows.iter().map(move |row| join(row.percent < 50, row.short < 0));
        assert!((&a & &b).iter().eq(model(|a, b| a & b)));
        assert!((&a | &b).iter().eq(model(|a, b| a | b)));
        assert!((&a ^ !&b).iter().eq(model(|a, b| a ^ !b)));
        assert_eq!((!&a).count_ones(), len - a.count_ones());
        assert_eq!((a.get(len), a.indices()), (None, rows.filterby(pf!($percent < 50)).indices()));
    }
}

#[test]
fn mergeby_equals_a_stable_sort_of_both() {
    for &len in SHORT.iter().chain(&[2 * PARALLEL + 9]) {
        let rows = rows(len);
        let mut expected = rows.clone();
        expected.sort_by_key(|row| row.percent);
        let (key, cuts) = (pf!(Row => $percent), if len < PARALLEL { &[2, 0, 1, 4][..] } else { &[2] });
        for cut in cuts {
            let (left, right) = rows.split_at(len * cut / 4);
            let sorted = (left.sortby(key).to_table(), right.sortby(key));
            same(&Vec::from(sorted.0.par().mergeby(&sorted.1, key)), &expected, ("sorted", cut));
            if len < PARALLEL {
                same(&Vec::from(left.mergeby(right, key)), &expected, ("unsorted", cut));
                let mut by_text = rows.clone();
                by_text.sort_by(|a, b| a.text.cmp(&b.text));
                same(&Vec::from(left.mergeby(right, pf!($text))), &by_text, ("text", cut));
            }
        }
    }
}

#[test]
fn the_first_of_tied_extremes_wins_on_any_threads() {
    let mut zeros = vec![-0.0_f64; 2 * PARALLEL];
    zeros[0] = 0.0;
    on_each_isa(|| {
        let found = [zeros.minby(|x| *x), zeros.maxby(|x| *x), zeros.par().minby(|x| *x), zeros.par().maxby(|x| *x)];
        assert_eq!(found.map(|zero| zero.unwrap().to_bits()), [0; 4]);
    });
}

#[test]
fn a_float_sum_depends_on_neither_threads_nor_instructions() {
    let mut rng = fastrand::Rng::with_seed(5);
    let values: Vec<f64> = (0..LONG).map(|_| (rng.f64() - 0.5) * 10_f64.powi(rng.i32(-8..8))).collect();
    let (all, some) = (values.sumby(|x| *x), values.filterby(|x| *x > -1.0).sumby(|x| *x as f32));
    assert!((all / values.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    let check = || {
        assert_eq!(values.par().sumby(|x| *x), all);
        assert_eq!(values.par().filterby(|x| *x > -1.0).sumby(|x| *x as f32), some);
    };
    on_each_isa(check);
    for threads in [1, 2, 5, 9] {
        pool(threads).install(check);
    }
}
