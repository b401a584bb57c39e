//! Large buffers. Page faults are most of the cost of filling one, so they ask for huge pages.

use alloc::vec::Vec;
use core::mem::MaybeUninit;

#[inline]
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let buffer: Vec<T> = Vec::with_capacity(capacity);
    advise(&buffer);
    buffer
}

/// Makes room for exactly so many more.
pub fn reserve<T>(buffer: &mut Vec<T>, more: usize) {
    if buffer.capacity() - buffer.len() < more {
        buffer.reserve_exact(more);
        advise(buffer);
    }
}

/// Asks the kernel to back a large buffer with huge pages. It is free to refuse.
#[inline]
#[allow(clippy::ptr_arg, reason = "the capacity counts")]
pub fn advise<T>(buffer: &Vec<T>) {
    const WORTH_ADVISING: usize = 4 << 20;
    let bytes = buffer.capacity().saturating_mul(size_of::<T>());
    if bytes >= WORTH_ADVISING {
        advise_range(buffer.as_ptr().cast(), bytes);
    }
}

#[cfg(all(feature = "std", target_os = "linux", not(miri)))]
fn advise_range(start: *const u8, bytes: usize) {
    // SAFETY: it only reads a setting.
    let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).unwrap_or(1);
    // Advice for a part of a mapping would split it, and the allocator could then grow it only by a copy.
    let before = start.addr() % page;
    // SAFETY: each page holds a part of one allocation, and this advice changes no contents.
    unsafe { libc::madvise(start.wrapping_sub(before).cast_mut().cast(), before + bytes, libc::MADV_HUGEPAGE) };
}

#[cfg(not(all(feature = "std", target_os = "linux", not(miri))))]
fn advise_range(_: *const u8, _: usize) {}

/// A `Vec` of `len` values that `fill` writes. If it panics, what it wrote is not dropped.
///
/// # Safety
/// `fill` must write every element, or panic.
#[inline]
pub unsafe fn filled<T>(len: usize, fill: impl FnOnce(&mut [MaybeUninit<T>])) -> Vec<T> {
    let mut buffer: Vec<T> = with_capacity(len);
    fill(&mut buffer.spare_capacity_mut()[..len]);
    // SAFETY: the caller promises that `fill` wrote the first `len` elements.
    unsafe { buffer.set_len(len) };
    buffer
}

/// Cuts a slice into parts of the given lengths.
pub fn split_lengths<T>(
    mut slice: &mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> impl Iterator<Item = &mut [T]> {
    lengths.into_iter().map(move |len| slice.split_off_mut(..len).expect("the lengths add up to the slice's"))
}

/// A large one is fresh from the system, so the zeros cost nothing.
#[inline]
pub fn zeroed<T: Clone + Default>(len: usize) -> Vec<T> {
    let buffer: Vec<T> = alloc::vec![T::default(); len];
    advise(&buffer);
    buffer
}

/// A block on the stack that starts a cache line, so that no vector in it straddles two.
#[repr(align(64))]
pub struct Aligned<T>(pub T);
