//! `to_table` and `to_vec` copy the right rows of columns of every width.

use crate::harness::*;
use pf::prelude::*;

fn lengths() -> impl Iterator<Item = usize> {
    SHORT.iter().copied().chain([PARALLEL + PARALLEL / 22])
}

#[test]
fn filtered_rows() {
    for len in lengths() {
        let rows = rows(len);
        let table = Table::from(rows.clone());
        for percent in [0, 1, 50, 99, 100] {
            let expected: Table<Row> = rows.iter().filter(|row| row.percent < percent).cloned().collect();
            let keep = pf!(move Row => $percent < percent);
            on_each_isa(|| {
                assert!(table.par().filterby(keep).to_table() == expected, "{percent}% of {len}");
                if len < PARALLEL {
                    assert!(table.filterby(keep).to_table() == expected, "{percent}% of {len}");
                }
            });
            assert!(rows.filterby(keep).to_table() == expected, "{percent}% of a slice of {len}");
            same(&table.par().filterby(keep).to_vec(), &Vec::from(expected), (percent, len));
        }
    }
}

#[test]
fn runs_of_kept_rows_cut_short_by_take() {
    for len in [63, 64, 65, 1000, LONG] {
        let xs = table! { narrow: Vec::from_iter(0..len as u32), wide: Vec::from_iter(0..len as u64) }.unwrap();
        let keep = |n: u32| n / 200 % 3 != 1 || n.is_multiple_of(97);
        let kept: Vec<u32> = (0..len as u32).filter(|n| keep(*n)).collect();
        for count in [1, kept.len() / 2, kept.len() - 1] {
            on_each_isa(|| {
                let copy = xs.par().filterby(pf!(keep($narrow))).take(count).to_table();
                same(copy.column(pf!($narrow)), &kept[..count], (len, count));
                assert_eq!(copy.countby(pf!($wide == u64::from($narrow))), count);
            });
        }
    }
}

#[test]
fn sorted_rows() {
    for len in lengths() {
        let mut rows = rows(len);
        let table = Table::from(rows.clone());
        rows.sort_by_key(|row| row.short);
        let (all, half) = (Table::from(rows.clone()), Table::from(rows[..len / 2].to_vec()));
        let sorted = table.sortby(pf!($short));
        on_each_isa(|| {
            assert!(sorted.par().to_table() == all, "{len} rows");
            assert!(sorted.take(len / 2).to_table() == half, "half of {len} rows");
        });
        same(&sorted.par().to_vec(), &rows, len);
        let pairs: Vec<_> = rows.iter().map(|row| (row.double, row.id)).collect();
        same(&sorted.par().propsel(pf!(($double, $id))).to_table().map(pf!(($0, $1))), &pairs, len);
    }
}

#[test]
#[cfg_attr(miri, ignore = "too many rows")]
fn scattered_rows_of_a_table_beyond_the_cache() {
    const LEN: u32 = (1 << 22) + 77;
    let xs = table! { narrow: Vec::from_iter(0..LEN), wide: Vec::from_iter(0..u64::from(LEN)) }.unwrap();
    let sorted = xs.sortby(pf!($narrow.wrapping_mul(0x9e37_79b9) >> 24)).take(LEN as usize / 3);
    let copy = pool(3).install(|| sorted.par().to_table());
    same(&copy.map(pf!($narrow as usize)), &sorted.indices(), "narrow");
    assert_eq!(copy.countby(pf!($wide == u64::from($narrow))), sorted.len());
}

#[test]
fn each_group() {
    let rows = rows(3 * PARALLEL);
    let table = Table::from(rows.clone());
    let picked = table.par().propsel(pf!({ $id, $wide }));
    on_each_isa(|| {
        for (odd, group) in picked.groupby(pf!($wide % 2 != 0)) {
            let kept = rows.iter().filter(|row| (row.wide % 2 != 0) == odd);
            same(&group.to_table().map(pf!(($id, $wide))), &Vec::from_iter(kept.map(|row| (row.id, row.wide))), odd);
        }
    });
}

#[test]
fn floats_keep_their_bits() {
    let mut rng = fastrand::Rng::with_seed(3);
    let xs = table! { x: (0..999).map(|_| float(&mut rng)).collect::<Vec<_>>() }.unwrap();
    on_each_isa(|| {
        for view in [xs.filterby(pf!($x.is_nan() || $x == 0.0)), xs.sortby(pf!($x))] {
            same(&view.to_table().map(pf!($x.to_bits())), &view.map(pf!($x.to_bits())), "bits");
        }
    });
}
