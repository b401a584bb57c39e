//! The lengths, instruction sets and threads that the tests run on, and the rows that they share.

use fastrand::Rng;
use pf::__private::Isa;
use pf::prelude::*;
use std::cmp::Ordering;
use std::fmt::Debug;
use std::sync::{Mutex, PoisonError};

/// Around the vector widths, and the sizes at which a kernel changes its method.
#[cfg(not(miri))]
pub const SHORT: &[usize] = &[
    0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 23, 24, 25, 31, 32, 33, 47, 48, 49, 63, 64, 65, 95, 96, 97, 127, 128, 129,
    255, 256, 257, 1000, 4095, 4096, 4097,
];
#[cfg(miri)]
pub const SHORT: &[usize] = &[0, 1, 25, 65];
/// The first length that `par()` spreads over threads. Miri would take hours over that many rows.
pub const PARALLEL: usize = if cfg!(miri) { 130 } else { 65_536 };
pub const LONG: usize = if cfg!(miri) { 300 } else { 300_007 };

/// Runs `check` on each instruction set that this CPU has, in a pool of three threads.
pub fn on_each_isa(mut check: impl FnMut() + Send) {
    static LIMIT: Mutex<()> = Mutex::new(());
    static POOL: std::sync::LazyLock<rayon::ThreadPool> = std::sync::LazyLock::new(|| pool(3));
    let _held = LIMIT.lock().unwrap_or_else(PoisonError::into_inner);
    for isa in [Isa::Portable, Isa::Avx2, Isa::Avx512] {
        isa.set_as_limit();
        if Isa::current() == isa {
            POOL.install(&mut check);
        }
    }
}

pub fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

/// As `assert_eq!`, but it shows the first difference only.
#[track_caller]
pub fn same<T: PartialEq + Debug>(found: &[T], expected: &[T], case: impl Debug) {
    if found != expected {
        let at = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
        let (isa, lengths) = (Isa::current(), (found.len(), expected.len()));
        panic!("{case:?} on {isa:?}, lengths {lengths:?}, at {at}: {:?} != {:?}", found.get(at), expected.get(at));
    }
}

/// The documented order of floats, written without bit tricks.
pub fn float_order(a: f64, b: f64) -> Ordering {
    a.partial_cmp(&b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
}

/// A float that is often special, and often tied.
pub fn float(rng: &mut Rng) -> f64 {
    const SPECIAL: [f64; 10] =
        [f64::NAN, -f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, f64::MIN, 5e-324, -5e-324];
    match rng.u8(..8) {
        0 => SPECIAL[rng.usize(..10)],
        1 => f64::from_bits(rng.u64(..) | 0x7ff0 << 48),
        2 => f64::from_bits(rng.u64(..)),
        3 => f64::from(rng.i8(-3..3)),
        _ => rng.f64() - 0.5,
    }
}

/// The row numbers in the order of std's stable sort.
pub fn std_order<T>(values: &[T], compare: impl Fn(&T, &T) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|a, b| compare(&values[*a], &values[*b]));
    order
}

/// A field of each width. `percent` is uniform below 100.
#[derive(Record, Clone, Debug, PartialEq)]
pub struct Row {
    pub percent: u8,
    pub short: i16,
    pub id: u32,
    pub single: f32,
    pub wide: i64,
    pub double: f64,
    pub text: String,
}

pub fn rows(len: usize) -> Vec<Row> {
    let mut rng = Rng::with_seed(len as u64);
    let row = |id| Row {
        percent: rng.u8(..100),
        short: rng.i16(..),
        id,
        single: rng.f32(),
        wide: rng.i64(..) >> 24,
        double: rng.f64() - 0.5,
        text: rng.u16(..500).to_string(),
    };
    (0..len as u32).map(row).collect()
}
