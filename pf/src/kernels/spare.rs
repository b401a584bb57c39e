//! Large buffers that pf has finished with, kept for its next result.
//!
//! glibc hands each one back to the system, which must then clear and map the pages of the next.
//! That costs as much as a join. The system may still take the pages of a spare buffer when it runs short.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// The allocator reuses smaller buffers by itself.
pub const LARGE: usize = 4 << 20;

#[inline(always)]
pub fn is_large<T>(capacity: usize) -> bool {
    capacity.saturating_mul(size_of::<T>()) >= LARGE
}

/// Limits the memory that pf keeps for reuse, in the whole process, and frees what is beyond that.
///
/// On Linux, pf keeps the large buffers of a dropped view or `Batch`, and its own scratch room, for
/// the next result. The system can take that memory back when it runs short. The limit starts at
/// 1 GiB, and zero turns this off. Elsewhere nothing is kept.
pub fn limit_spare_memory(bytes: usize) {
    pool::limit(bytes);
}

/// An empty buffer whose capacity is in the range, if there is one.
#[inline]
pub fn take<T>(capacity: RangeInclusive<usize>) -> Option<Vec<T>> {
    if is_large::<T>(*capacity.end()) { pool::take(capacity) } else { None }
}

/// Drops the items, and keeps the buffer if it is large.
#[inline]
pub fn keep<T>(mut buffer: Vec<T>) {
    if is_large::<T>(buffer.capacity()) {
        buffer.clear();
        pool::keep(buffer);
    }
}

#[cfg(all(feature = "std", target_os = "linux", not(miri)))]
mod pool {
    use alloc::vec::Vec;
    use core::{alloc::Layout, mem::ManuallyDrop, ops::RangeInclusive, time::Duration};
    use std::sync::{Mutex, MutexGuard, PoisonError};
    use std::time::Instant;

    /// A buffer that has waited longer is freed at the next use of the pool.
    const LONGEST_WAIT: Duration = Duration::from_secs(10);
    const HUGE_PAGE: usize = 2 << 20;

    /// An allocation of the global allocator, with nothing in it.
    struct Spare {
        start: *mut u8,
        layout: Layout,
        since: Instant,
    }

    // SAFETY: it owns plain memory.
    unsafe impl Send for Spare {}

    impl Drop for Spare {
        fn drop(&mut self) {
            // SAFETY: a `Vec` made it with this layout, and gave it up.
            unsafe { alloc::alloc::dealloc(self.start, self.layout) }
        }
    }

    struct SparePool {
        /// The oldest comes first.
        spares: Vec<Spare>,
        limit: usize,
    }

    static POOL: Mutex<SparePool> = Mutex::new(SparePool { spares: Vec::new(), limit: 1 << 30 });

    fn pool() -> MutexGuard<'static, SparePool> {
        POOL.lock().unwrap_or_else(PoisonError::into_inner)
    }

    impl SparePool {
        fn trim(&mut self) {
            let mut held: usize = self.spares.iter().map(|spare| spare.layout.size()).sum();
            self.spares.retain(|spare| {
                let stays = held <= self.limit && spare.since.elapsed() < LONGEST_WAIT;
                held -= if stays { 0 } else { spare.layout.size() };
                stays
            });
        }

        fn take(&mut self, item: Layout, capacity: RangeInclusive<usize>) -> Option<Spare> {
            self.trim();
            let fits = |layout: Layout| {
                layout.align() == item.align()
                    && layout.size().is_multiple_of(item.size())
                    && capacity.contains(&(layout.size() / item.size()))
            };
            let fitting = (0..self.spares.len()).rev().filter(|at| fits(self.spares[*at].layout));
            let best = fitting.min_by_key(|at| self.spares[*at].layout.size())?;
            Some(self.spares.remove(best))
        }

        fn keep(&mut self, spare: Spare) {
            // Advice for a part of a huge page would split it.
            let before = spare.start.addr().next_multiple_of(HUGE_PAGE) - spare.start.addr();
            let len = spare.layout.size().saturating_sub(before) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the pages lie inside the allocation. Each may turn to zeros until it is next
            // written, and a `Vec` reads only what it has written.
            let offer = || unsafe { libc::madvise(spare.start.wrapping_add(before).cast(), len, libc::MADV_FREE) };
            if spare.layout.size() <= self.limit && offer() == 0 {
                self.spares.push(spare);
            }
            self.trim();
        }
    }

    pub fn limit(bytes: usize) {
        let mut pool = pool();
        pool.limit = bytes;
        pool.trim();
    }

    pub fn take<T>(capacity: RangeInclusive<usize>) -> Option<Vec<T>> {
        let spare = ManuallyDrop::new(pool().take(Layout::new::<T>(), capacity)?);
        // SAFETY: the allocation has the alignment of `T`, and the size of so many.
        Some(unsafe { Vec::from_raw_parts(spare.start.cast(), 0, spare.layout.size() / size_of::<T>()) })
    }

    pub fn keep<T>(buffer: Vec<T>) {
        let layout = Layout::array::<T>(buffer.capacity()).expect("it was allocated");
        pool().keep(Spare { start: ManuallyDrop::new(buffer).as_mut_ptr().cast(), layout, since: Instant::now() });
    }
}

#[cfg(not(all(feature = "std", target_os = "linux", not(miri))))]
mod pool {
    use alloc::vec::Vec;

    pub fn limit(_: usize) {}

    pub fn take<T>(_: core::ops::RangeInclusive<usize>) -> Option<Vec<T>> {
        None
    }

    pub fn keep<T>(_: Vec<T>) {}
}
