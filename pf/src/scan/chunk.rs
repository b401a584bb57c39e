//! Some decoded leaves of some rows.

use crate::arrow::Error;
use crate::arrow::leaf::Loaded;
use crate::arrow::take::bits;
use crate::kernels::bits::Ones;
use crate::kernels::rows::Rows;
use alloc::{sync::Arc, vec, vec::Vec};
use arrow_array::{Array, ArrayRef, BooleanArray, UInt64Array};
use arrow_select::{filter::filter, take::take};

pub struct Chunk {
    /// One entry for each leaf of the scan's first record. Those that are present have `len` values.
    pub leaves: Vec<Option<Loaded>>,
    pub len: usize,
    /// The rows that the steps so far have kept, in their order.
    pub rows: Rows,
}

/// What a lambda reads, in terms of the leaves of the scan's first record.
#[derive(Clone)]
pub struct Footprint {
    /// For each leaf of the record that the lambda sees.
    pub selected: Arc<[usize]>,
    pub touched: Vec<usize>,
}

impl Chunk {
    pub fn new(leaves: usize, len: usize) -> Self {
        Self { leaves: (0..leaves).map(|_| None).collect(), len, rows: Rows::First(len) }
    }

    pub fn loads(&self, reading: &Footprint) -> Vec<Option<&Loaded>> {
        reading.selected.iter().map(|leaf| self.leaves[*leaf].as_ref()).collect()
    }

    /// The kept rows as one bit for each of the chunk's. They must be in their first order.
    pub fn kept_words(&self) -> Vec<u64> {
        words_of(&self.rows, self.len)
    }

    /// The kept rows of one leaf.
    pub fn kept(&self, leaf: usize) -> Result<ArrayRef, Error> {
        pick(&self.leaves[leaf].as_ref().expect("a leaf that is needed later is loaded").array, &self.rows)
    }
}

/// One bit for each of `len` rows, of which `rows` are the first or a mask.
pub fn words_of(rows: &Rows, len: usize) -> Vec<u64> {
    let (mut words, end) = match rows {
        Rows::Masked(words, count) => (words.to_vec(), Ones::new(words, *count).next().unwrap_or(len)),
        other => (vec![u64::MAX; len.div_ceil(64)], other.len()),
    };
    words.resize(len.div_ceil(64), 0);
    if let Some((last, later)) = words[end / 64..].split_first_mut() {
        *last &= (1 << (end % 64)) - 1;
        later.fill(0);
    }
    words
}

pub fn pick(array: &dyn Array, rows: &Rows) -> Result<ArrayRef, Error> {
    match rows {
        Rows::First(len) => Ok(array.slice(0, *len)),
        Rows::Masked(..) => filter(array, &BooleanArray::from(bits(&words_of(rows, array.len()), array.len()))),
        _ => take(array, &UInt64Array::from_iter_values(rows.to_vec().into_iter().map(|row| row as u64)), None),
    }
    .map_err(Error::of_arrow)
}
