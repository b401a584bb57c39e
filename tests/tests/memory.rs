//! What the combinators allocate, as a counting allocator sees it.

#[path = "../../pf/examples/spline/interpolate.rs"]
mod interpolate;

use pf::prelude::*;
use pf_tests::*;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Debug)]
struct Usage {
    allocations: usize,
    held: isize,
    peak: isize,
}

const UNUSED: Usage = Usage { allocations: 0, held: 0, peak: 0 };

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(UNUSED) };
}

/// Counts for each thread, so that tests can run side by side. A `realloc` counts as a copy.
struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Usage { allocations, held, peak } = USAGE.get();
        let held = held + layout.size().cast_signed();
        USAGE.set(Usage { allocations: allocations + 1, held, peak: peak.max(held) });
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        USAGE.set(Usage { held: USAGE.get().held - layout.size().cast_signed(), ..USAGE.get() });
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(address, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// What `run` allocates. `held` is what its result keeps.
fn usage<T>(run: impl FnOnce() -> T) -> Usage {
    USAGE.set(UNUSED);
    let _result = std::hint::black_box(run());
    USAGE.get()
}

macro_rules! assert_no_allocation {
    ($($step:expr;)*) => {$(
        assert_eq!(usage(|| $step).allocations, 0, "{}", stringify!($step));
    )*};
}

const ROWS: usize = 10_000;

fn many() -> Vec<Point> {
    rows().into_iter().cycle().take(ROWS).collect()
}

#[test]
fn the_counter_sees_a_copy() {
    let xs = Table::from(many());
    let used = usage(|| xs.map(pf!($a)));
    assert_eq!((used.allocations, used.held), (1, 8 * ROWS as isize));
}

#[test]
fn writing_allocates_nothing() {
    let (mut xs, mut rows, mut out) = (Table::from(many()), many(), vec![0.0; ROWS]);
    let (mut people, mut particles) = (Table::from(people()), particles());
    assert_no_allocation! {
        xs.update(pf!($c = $a + $b));
        rows.update(pf!($b *= 2.0));
        people.update(pf!($age += $name.len() as u32));
        particles.update(pf!($pos = Pos { x: $radius, y: 0.0 }));
        xs.map_into(pf!($a + $c), &mut out);
        rows.map_into(pf!($a + $c), &mut out);
        xs.column_mut(pf!($a)).fill(1.0);
        rows.column_mut(pf!(($a, $b))).1.fill(1.0);
    }
    let mut kept = xs.filterby_mut(pf!($b > 0.5));
    assert_no_allocation! { kept.update(pf!($a = 0.0)); }
}

#[test]
fn selections_and_reductions_allocate_nothing() {
    let (xs, rows, people) = (Table::from(many()), many(), Table::from(people()));
    assert_no_allocation! {
        Table::<Point>::new();
        xs.column(pf!($a));
        rows.column(pf!($a)).iter().sum::<f64>();
        xs.innermerge(&rows).unwrap();
        xs.propsel(pf!({ $c, d: $a })).propsel(pf!({ $d })).take(5).column(pf!($d)).len();
        xs.countby(pf!($a > 0.5));
        rows.countby(pf!($a > 0.5));
        people.countby(pf!($name == "Ada"));
        xs.minby(pf!($a));
        people.maxby(pf!($name));
    }
}

#[test]
fn views_add_no_allocation() {
    let xs = Table::from(many());
    for view in [xs.filterby(pf!($b > 0.5)), xs.sortby(pf!($a))] {
        let mut out = vec![0.0; view.len()];
        assert_no_allocation! {
            view.clone();
            view.take(9);
            view.propsel(pf!({ $a }));
            view.countby(pf!($a > 0.5));
            view.map_into(pf!($a), &mut out);
        }
    }
}

#[test]
fn the_spline_example_allocates_nothing() {
    let rows = [record! { t: 0.0, x: 1.0 }, record! { t: 2.0, x: 3.0 }];
    assert_no_allocation! { interpolate::interpolate(&rows.column(pf!($t)), &rows.column(pf!($x)), 1.0).unwrap(); }
}

#[test]
fn results_take_the_room_that_is_documented() {
    const SLACK: isize = 256;
    let (xs, rows) = (Table::from(many()), ROWS as isize);
    assert!(usage(|| xs.filterby(pf!($b > 0.5))).peak <= rows / 8 + SLACK);
    assert!(usage(|| xs.sortby(pf!($b))).held <= 4 * rows + SLACK);
    assert!(usage(|| xs.with(pf!({ d: $a + $b }))).peak <= 8 * rows + SLACK);
    assert!(usage(|| xs.propsel(pf!({ $a, $c })).to_table()).peak <= 16 * rows + SLACK);
    assert!(usage(|| xs.topby(5, pf!($a))).peak < rows);
}

/// The sizes at which a sort changes its method lie between these.
const SORTED_LENGTHS: [usize; 5] = [5_000, 65_536, 70_000, 300_000, 1_100_000];

#[track_caller]
fn assert_24_bytes_a_row(used: Usage, rows: usize, case: &str) {
    const TABLES: isize = 4096;
    assert!(used.peak <= 24 * rows as isize + TABLES, "{case}: {} bytes for {rows} rows", used.peak);
}

#[test]
fn a_sort_by_an_eight_byte_key_takes_at_most_24_bytes_a_row() {
    let shapes: [(&str, fn(&mut fastrand::Rng) -> u64); 6] = [
        ("uniform", |rng| rng.u64(..)),
        ("floats", |rng| rng.f64().to_bits()),
        ("narrow", |rng| rng.u64(..2000)),
        ("every magnitude", |rng| rng.u64(..) >> rng.u32(..64)),
        ("rare outliers", |rng| if rng.u16(..) == 0 { rng.u64(..) } else { rng.u64(..1 << 30) }),
        ("one common value", |rng| if rng.u8(..10) > 0 { 1 << 40 } else { rng.u64(..) }),
    ];
    for (name, make) in shapes {
        for rows in SORTED_LENGTHS {
            let mut rng = fastrand::Rng::with_seed(1);
            let xs = table! { key: (0..rows).map(|_| make(&mut rng)).collect::<Vec<_>>() }.unwrap();
            assert_24_bytes_a_row(usage(|| xs.sortby(pf!($key))), rows, name);
        }
    }
}

#[test]
fn a_sort_by_comparison_keeps_the_same_bound() {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    struct Id(u64);
    for rows in SORTED_LENGTHS {
        let mut rng = fastrand::Rng::with_seed(1);
        let xs = table! { key: (0..rows).map(|_| Id(rng.u64(..))).collect::<Vec<_>>() }.unwrap();
        assert_24_bytes_a_row(usage(|| xs.sortby(pf!($key))), rows, "own Ord");
    }
}
