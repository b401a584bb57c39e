//! Sorts of keys whose distribution steers the radix sort down each of its paths.

use crate::harness::*;
use fastrand::Rng;
use pf::prelude::*;

fn check(keys: &[u64]) {
    let mut pairs: Vec<(u64, usize)> = keys.iter().copied().zip(0..).collect();
    pairs.sort_unstable();
    let up: Vec<usize> = pairs.iter().map(|pair| pair.1).collect();
    let down: Vec<usize> = pairs.chunk_by(|a, b| a.0 == b.0).rev().flatten().map(|pair| pair.1).collect();
    let len = keys.len();
    on_each_isa(|| {
        same(&keys.sortby(|key| *key).indices(), &up, "sortby");
        if len < LONG {
            same(&keys.par().topby(9, |key| *key).indices(), &down[..len.min(9)], ("topby", len));
        }
        if len < PARALLEL - 1 {
            for count in [0, 1, 17, len / 2, usize::MAX] {
                same(&keys.bottomby(count, |key| *key).indices(), &up[..len.min(count)], ("bottomby", count, len));
            }
        }
    });
    pool(3).install(|| same(&keys.par().sortby_rev(|key| *key).indices(), &down, "sortby_rev on threads"));
}

macro_rules! shape_tests {
    ($($name:ident: $long:expr, $make:expr;)*) => {$(
        #[test]
        fn $name() {
            let make: fn(&mut Rng, u64) -> u64 = $make;
            for &len in SHORT.iter().chain(&$long) {
                let mut rng = Rng::with_seed(len as u64);
                check(&(0..len as u64).map(|row| make(&mut rng, row)).collect::<Vec<_>>());
            }
        }
    )*};
}

shape_tests! {
    uniform: [PARALLEL - 1, PARALLEL, PARALLEL + 1, LONG], |rng, _| rng.u64(..);
    constant: [PARALLEL], |_, _| 7;
    ascending: [PARALLEL], |_, row| row;
    descending: [PARALLEL], |_, row| !row;
    descending_with_ties: [PARALLEL], |_, row| !(row / 3);
    nearly_sorted: [PARALLEL + 1], |rng, row| if rng.u8(..) == 0 { rng.u64(..=row) } else { row };
    sawtooth: [PARALLEL + 1], |_, row| (row % 1000) << 20;
    few_close_values: [PARALLEL + 1], |rng, _| rng.u64(100..105);
    few_distant_values: [LONG], |rng, _| rng.u64(..3).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    every_magnitude: [LONG], |rng, _| rng.u64(..) >> rng.u32(..64);
    one_outlier: [LONG], |rng, row| if row == 2 { u64::MAX } else { rng.u64(..1 << 20) };
    one_common_value: [PARALLEL + PARALLEL / 7], |rng, _| if rng.u8(..100) < 95 { 1 << 40 } else { rng.u64(..) };
    twin_clusters: [LONG], |rng, _| u64::from(rng.bool()) << 60 | rng.u64(..1 << 30);
    nested_clusters: [LONG], |rng, _| (0..8).fold(0, |key, _| (key << 8) + u64::from(rng.u8(..10) == 0) * 200);
    periodic: [LONG], |rng, row| if row % 64 == 0 { rng.u64(..) } else { rng.u64(..5000) };
    high_and_low_bits: [PARALLEL + 1], |rng, _| rng.u64(..) & 0xff00_0000_0000_00ff;
}

#[test]
fn keys_with_their_own_order() {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    struct Id(u32);
    let mut rng = Rng::with_seed(4);
    for len in [255, 256, 1023, 1024, 1025, 5001].into_iter().filter(|len| *len < LONG) {
        for distinct in [2, 7, 8, 9, 1000, u32::MAX] {
            let mut keys: Vec<Id> = (0..len).map(|_| Id(rng.u32(..distinct))).collect();
            keys[len - 1] = Id(distinct * (len as u32 % 2));
            let source = pf::values(&keys);
            same(&source.sortby(|key| *key).indices(), &std_order(&keys, Id::cmp), (len, distinct));
            same(&source.sortby_rev(|key| *key).indices(), &std_order(&keys, |a, b| b.cmp(a)), (len, distinct));
        }
    }
}
