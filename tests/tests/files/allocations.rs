//! What the calling thread allocates.

use crate::scratch;
use pf::parquet::parquet::file::properties::WriterProperties;
use pf::parquet::{scan, write_with};
use pf::prelude::*;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub calls: usize,
    pub peak: isize,
    live: isize,
}

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(Usage { calls: 0, peak: 0, live: 0 }) });

struct Counting;

fn count(bytes: isize) {
    let Usage { calls, peak, live } = USAGE.get();
    USAGE.set(Usage { calls: calls + usize::from(bytes > 0), peak: peak.max(live + bytes), live: live + bytes });
}

// SAFETY: it hands every call to `System`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }
    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(address, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub fn measure<T>(run: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage::default());
    (run(), USAGE.get())
}

#[test]
fn a_batch_is_loaded_with_no_allocation_a_text_value() {
    #[derive(Record, Clone, Debug, PartialEq)]
    struct Row {
        n: u32,
        few: String,
        many: Option<String>,
    }
    let many = |n: u32| {
        (!n.is_multiple_of(7))
            .then(|| format!("{}{n}", ["", "é", "a value too long to lie in its view "][n as usize % 3]))
    };
    let table: Table<Row> =
        (0..50_000).map(|n| Row { n, few: format!("tag {}", n / 300 % 50), many: many(n) }).collect();
    let (_folder, path) = scratch("text.parquet");
    // `many` outgrows its dictionary in the middle of a batch, and each row group has another one for `few`.
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(20_000));
    write_with(&path, &table, properties.set_dictionary_page_size_limit(9000).build()).unwrap();
    let file = scan::<Row>(&path).unwrap();

    let (batch, usage) = measure(|| file.to_batch().unwrap());
    assert!(usage.calls < 1000, "{}", usage.calls);
    batch.clone().into_record_batch().columns().iter().for_each(|column| column.to_data().validate_full().unwrap());
    assert!(batch.into_table() == table);
    assert!(file.clone().par().to_batch().unwrap().into_table() == table);
    for step in [2, 97, 60_000] {
        let kept = file.clone().filterby(pf!($n % step == 1 && $many != Some("é1"))).to_batch().unwrap();
        assert!(kept.into_table() == table.filterby(pf!($n % step == 1 && $n > 1)).to_table());
    }
    assert!(file.sortby(pf!($few)).to_batch().unwrap().into_table() == table.sortby(pf!($few)).to_table());
}
