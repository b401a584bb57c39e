//! Keeps the large buffers of a dropped batch for reuse, where nothing else shares them.

use super::leaf::Loaded;
use crate::kernels::spare::{self, LARGE};
use alloc::vec::{IntoIter, Vec};
use arrow_array::Array;

/// The leaves of a batch.
pub struct Recycled(pub Vec<Loaded>);

impl Recycled {
    pub fn take(mut self) -> IntoIter<Loaded> {
        core::mem::take(&mut self.0).into_iter()
    }
}

impl Drop for Recycled {
    fn drop(&mut self) {
        for leaf in self.0.drain(..).filter(|leaf| leaf.array.len() >= LARGE / size_of::<u128>()) {
            let buffers = leaf.array.to_data().buffers().to_vec();
            drop(leaf);
            for buffer in buffers {
                // A buffer turns into a `Vec` only of items that are aligned as its own were.
                _ = (buffer.into_vec::<u64>().map(spare::keep))
                    .or_else(|buffer| buffer.into_vec::<u32>().map(spare::keep))
                    .or_else(|buffer| buffer.into_vec::<u128>().map(spare::keep));
            }
        }
    }
}
