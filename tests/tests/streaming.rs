//! The peak memory of a scan does not grow with the file, and spare memory stays within its limit.

use pf::agg::*;
use pf::parquet::{Scan, scan, write};
use pf::prelude::*;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

struct Counting;
static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: it hands every call to `System`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }
    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(address, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[derive(Record)]
struct Row {
    a: f64,
    b: f64,
    tag: String,
}

/// The counts are for the whole process.
static ALONE: std::sync::Mutex<()> = std::sync::Mutex::new(());

#[test]
#[cfg(target_os = "linux")]
fn large_buffers_are_reused_within_their_limit() {
    const MIB: usize = 1 << 20;
    let _alone = ALONE.lock();
    let xs = table! { a: (0..700_000_i64).collect::<Vec<_>>() }.unwrap();
    let (kept, expected) = (xs.skip(1), xs.skip(1).to_table());
    pf::limit_spare_memory(0);
    pf::limit_spare_memory(12 * MIB);
    let before = LIVE.load(Relaxed);
    let held = || (LIVE.load(Relaxed) + MIB / 2 - before) / MIB;

    let batch = kept.to_batch();
    let shared = batch.clone();
    drop(batch);
    let other = xs.take(699_999).view().to_batch();
    assert!(held() == 11 && shared.to_table() == expected, "a buffer that is shared is not taken");
    drop((shared, other));
    assert_eq!(held(), 11);
    let three = [kept.to_batch(), kept.to_batch(), kept.to_batch()];
    assert!(held() == 16 && three.iter().all(|batch| batch.to_table() == expected));
    drop(three);
    assert_eq!(held(), 11);
    pf::limit_spare_memory(0);
    assert_eq!(held(), 0);
    pf::limit_spare_memory(1 << 30);
}

#[test]
fn ten_times_the_rows_take_at_most_a_fifth_more_memory() {
    let _alone = ALONE.lock();
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(10);
    let files = [120_000, 1_200_000].map(|rows| {
        let path = folder.path().join(rows.to_string());
        let row = |_| Row { a: random.f64(), b: random.f64(), tag: random.u8(10..99).to_string() };
        let table: Table<_> = (0..rows).map(row).collect();
        pf::csv::write(path.with_extension("csv"), table.take(rows / 2)).unwrap();
        write(&path, table).unwrap();
        path
    });
    let queries: [(&str, fn(Scan<'static, Row>) -> usize); 8] = [
        ("countby", |file| file.countby(pf!($a < $b)).unwrap()),
        ("filterby, sumby", |file| file.filterby(pf!($a < 0.5)).sumby(pf!($a * $b)).unwrap() as usize),
        ("topby", |file| file.topby(100, pf!($a)).to_table().unwrap().len()),
        ("sortby, take", |file| file.sortby(pf!(($tag, $b))).take(100).to_table().unwrap().len()),
        ("aggregate", |file| file.aggregate(pf!((count(), variance($a), max($tag)))).unwrap().0),
        ("aggregateby", |file| file.aggregateby(pf!($tag), pf!({ n: count(), a: mean($a) })).unwrap().len()),
        ("semi_joinby", |file| file.semi_joinby(&[record! { tag: "42" }][..], pf!($tag), pf!($tag)).count().unwrap()),
        ("batches", |file| file.batches().map(|batch| batch.unwrap().len()).sum()),
    ];
    // A CSV file is slow to read in a debug build, so it has half the rows and fewer queries.
    let on_csv = queries[1..3].iter().map(|(name, query)| (format!("CSV {name}"), *query));
    for (name, query) in queries.map(|(name, query)| (name.to_owned(), query)).into_iter().chain(on_csv) {
        let [small, large] = files.each_ref().map(|path| {
            let before = LIVE.load(Relaxed);
            PEAK.store(before, Relaxed);
            let file = if name.starts_with("CSV") { pf::csv::scan(path.with_extension("csv")) } else { scan(path) };
            assert!(query(file.unwrap()) > 0);
            (PEAK.load(Relaxed) - before) as f64
        });
        println!("{name}: {small} bytes, then {large}: {:.3}x", large / small);
        assert!(large <= 1.2 * small, "{name}");
    }
}
