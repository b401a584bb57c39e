//! The data and the timing that the benchmarks share.

use pf::prelude::*;
use std::hint::black_box;
use std::time::Instant;

pub const ROWS: usize = 10_000_000;

macro_rules! floats {
    ($name:ident: $($field:ident)*) => {
        #[derive(Record, Clone)]
        pub struct $name {
            $(pub $field: f64,)*
        }

        impl $name {
            /// Uniform in [0, 1).
            pub fn table(rows: usize) -> Table<Self> {
                let mut random = fastrand::Rng::with_seed(1);
                (0..rows).map(|_: usize| Self { $($field: random.f64(),)* }).collect()
            }
        }
    };
}
floats!(Four: a b c d);
floats!(Sixteen: a b c d e f g h i j k l m n o p);
floats!(SixtyFour: a b c d e f g h i j k l m n o p a1 b1 c1 d1 e1 f1 g1 h1 i1 j1 k1 l1 m1 n1 o1 p1
    a2 b2 c2 d2 e2 f2 g2 h2 i2 j2 k2 l2 m2 n2 o2 p2 a3 b3 c3 d3 e3 f3 g3 h3 i3 j3 k3 l3 m3 n3 o3 p3);

/// The milliseconds that `run` takes, and its result. Dropping that is not timed.
pub fn time<T>(run: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result: T = black_box(run());
    (1e3 * start.elapsed().as_secs_f64(), result)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// From now on glibc's allocator keeps freed memory, as those of Polars and DuckDB do. False if
/// this is not glibc.
pub fn keep_freed_memory() -> bool {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these only set options of the allocator.
    return unsafe { libc::mallopt(libc::M_MMAP_MAX, 0) == 1 && libc::mallopt(libc::M_TRIM_THRESHOLD, -1) == 1 };
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    false
}

/// Makes a pool's threads allocate as the main thread does. glibc gives each its own heap otherwise,
/// and those cannot keep a large block.
pub fn use_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this only sets an option of the allocator.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
