//! Every kind of key orders as std orders it.

use crate::harness::*;
use fastrand::Rng;
use pf::prelude::*;
use std::time::Duration;

/// Checks sorts, top rows and groups by `$key`, on values from `$make`, against `$compare`.
macro_rules! key_tests {
    ($($name:ident: $ty:ty = $make:expr, [$($key:tt)*], $compare:expr;)*) => {$(
        #[test]
        fn $name() {
            #[derive(Record)]
            struct Keyed {
                k: $ty,
            }
            let (make, compare): (fn(&mut Rng) -> $ty, fn(&$ty, &$ty) -> std::cmp::Ordering) = ($make, $compare);
            let key = pf!(Keyed => $($key)*);
            for &len in SHORT.iter().chain(&[PARALLEL + 1]) {
                let mut rng = Rng::with_seed(len as u64);
                let values: Vec<$ty> = (0..len).map(|_| make(&mut rng)).collect();
                let up = std_order(&values, compare);
                let groups = || up.chunk_by(|a, b| compare(&values[*a], &values[*b]).is_eq());
                let down: Vec<usize> = groups().rev().flatten().copied().collect();
                let sizes: Vec<usize> = groups().map(<[usize]>::len).collect();
                let xs: Table<Keyed> = values.iter().cloned().map(|k| Keyed { k }).collect();
                let xs = xs.par();
                if len > PARALLEL {
                    pool(3).install(|| same(&xs.sortby(key).indices(), &up, "sortby on threads"));
                    continue;
                }
                on_each_isa(|| {
                    same(&xs.sortby(key).indices(), &up, "sortby");
                    same(&xs.sortby_rev(key).indices(), &down, "sortby_rev");
                    same(&xs.topby(5, key).indices(), &down[..len.min(5)], ("topby", len));
                });
                same(&xs.groupby(key).map(|(_, group)| group.len()).collect::<Vec<_>>(), &sizes, ("groupby", len));
            }
        }
    )*};
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Low,
    Middle(i8),
    High,
}

fn level(rng: &mut Rng) -> Level {
    [Level::Low, Level::Middle(rng.i8(-2..2)), Level::High][rng.usize(..3)]
}

/// Long shared prefixes, prefixes of each other, zero bytes and bytes above 127.
fn text(rng: &mut Rng) -> String {
    let prefix = &"https://example.org/a/long/shared/prefix/"[..[0, 7, 8, 9, 16, 41, 41, 41][rng.usize(..8)]];
    prefix.chars().chain((0..rng.usize(..6)).map(|_| ['\0', 'a', 'b', 'é'][rng.usize(..4)])).collect()
}

fn extreme(rng: &mut Rng) -> i64 {
    [i64::MIN, i64::MAX, -1, 0, rng.i64(..), rng.i64(-9..9)][rng.usize(..6)]
}

fn maybe<T>(rng: &mut Rng, make: fn(&mut Rng) -> T) -> Option<T> {
    (rng.u8(..4) > 0).then(|| make(rng))
}

key_tests! {
    booleans: bool = Rng::bool, [$k], Ord::cmp;
    bytes: i8 = |rng| rng.i8(..), [$k], Ord::cmp;
    shorts: u16 = |rng| rng.u16(..), [$k], Ord::cmp;
    ints: i32 = |rng| rng.i32(..), [$k], Ord::cmp;
    longs: i64 = extreme, [$k], Ord::cmp;
    huge: i128 = |rng| i128::from(extreme(rng)) << 64 | i128::from(extreme(rng).cast_unsigned()), [$k], Ord::cmp;
    chars: char = |rng| rng.char(..), [$k], Ord::cmp;
    singles: f32 = |rng| float(rng) as f32, [$k], |a, b| float_order(f64::from(*a), f64::from(*b));
    doubles: f64 = float, [$k], |a, b| float_order(*a, *b);
    reversed_doubles: f64 = float, [Reverse($k)], |a, b| float_order(*b, *a);
    optional_ints: Option<i32> = |rng| maybe(rng, |rng| (extreme(rng) >> 32) as i32), [$k], Ord::cmp;
    optional_longs: Option<i64> = |rng| maybe(rng, extreme), [Reverse($k)], |a, b| b.cmp(a);
    optional_doubles: Option<f64> = |rng| maybe(rng, float), [$k], |a, b| match (a, b) {
        (Some(a), Some(b)) => float_order(*a, *b),
        _ => a.is_some().cmp(&b.is_some()),
    };
    texts: String = text, [$k], Ord::cmp;
    optional_texts: Option<String> = |rng| maybe(rng, text), [$k], Ord::cmp;
    durations: Duration = |rng| Duration::new(extreme(rng).cast_unsigned(), rng.u32(..3) << 28), [$k], Ord::cmp;
    enums: Level = level, [$k], Ord::cmp;
    narrow_tuples: (bool, i8, Option<u8>) = |rng| (rng.bool(), rng.i8(..), maybe(rng, |rng| rng.u8(253..))),
        [($k.0, Reverse($k.1), $k.2)], |a, b| (a.0, b.1, a.2).cmp(&(b.0, a.1, b.2));
    wide_tuples: (f64, i64) = |rng| (float(rng), extreme(rng)),
        [($k.0, $k.1)], |a, b| float_order(a.0, b.0).then(a.1.cmp(&b.1));
    tuples_with_text: (u8, String, i64) = |rng| (rng.u8(..2), text(rng), extreme(rng)),
        [($k.0, Reverse($k.1), $k.2)], |a, b| (a.0, &b.1, a.2).cmp(&(b.0, &a.1, b.2));
    tuples_with_an_enum: (u8, Level, f64) = |rng| (rng.u8(..3), level(rng), float(rng)),
        [($k.0, $k.1, $k.2)], |a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(float_order(a.2, b.2));
}
