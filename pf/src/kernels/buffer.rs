//! Large buffers. Page faults are most of the cost of filling one, so they reuse [`spare`] memory, or
//! else ask for huge pages.

use super::spare::{self, is_large};
use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};

/// A large one may have a quarter more room.
#[inline]
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    if is_large::<T>(capacity) { large(capacity) } else { Vec::with_capacity(capacity) }
}

fn reused<T>(capacity: usize) -> Option<Vec<T>> {
    spare::take(capacity..=capacity.saturating_add(capacity / 4))
}

#[cold]
fn large<T>(capacity: usize) -> Vec<T> {
    let buffer = reused(capacity).unwrap_or_else(|| Vec::with_capacity(capacity));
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

/// If there is no room for `more`, makes some for about `likely` more. That is a file's own count
/// or a guess, so it is no error if it cannot be had.
#[cfg(feature = "scan")]
pub fn reserve_likely<T>(buffer: &mut Vec<T>, more: usize, likely: usize) {
    if buffer.capacity() - buffer.len() >= more {
        return;
    }
    let (least, len) = (buffer.len() + more, buffer.len().saturating_add(likely));
    if let Some(mut spare) = spare::take(least.max(len - len / 16)..=len.saturating_add(len / 4)) {
        spare.append(buffer);
        *buffer = spare;
    } else if buffer.try_reserve(likely).is_ok() {
        advise(buffer);
    }
}

/// Appends so many zeros, and lends them.
#[inline]
pub fn grow(buffer: &mut Vec<u32>, more: usize) -> &mut [u32] {
    let len = buffer.len();
    buffer.resize(len + more, 0);
    &mut buffer[len..]
}

/// A buffer whose memory is kept for reuse when it is dropped.
pub struct Scratch<T>(pub Vec<T>);

impl<T> Drop for Scratch<T> {
    #[inline]
    fn drop(&mut self) {
        spare::keep(core::mem::take(&mut self.0));
    }
}

impl<T> Deref for Scratch<T> {
    type Target = Vec<T>;
    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Scratch<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

/// Asks the kernel to back a large buffer with huge pages. It is free to refuse.
#[inline]
#[allow(clippy::ptr_arg, reason = "the capacity counts")]
pub fn advise<T>(buffer: &Vec<T>) {
    if is_large::<T>(buffer.capacity()) {
        advise_range(buffer.as_ptr().cast(), buffer.capacity() * size_of::<T>());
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

/// Where it is fresh from the system, the zeros cost nothing.
#[inline]
pub fn zeroed<T: Clone + Default>(len: usize) -> Vec<T> {
    if let Some(mut buffer) = reused(len) {
        buffer.resize(len, T::default());
        return buffer;
    }
    let buffer = alloc::vec![T::default(); len];
    advise(&buffer);
    buffer
}

/// A block on the stack that starts a cache line, so that no vector in it straddles two.
#[repr(align(64))]
pub struct Aligned<T>(pub T);
