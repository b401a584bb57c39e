//! Tests each distinct text once, where a chunk has the keys of a dictionary. The lambda then runs
//! only on the rows that may match.

use super::chunk::Chunk;
use super::condition::Condition;
use crate::arrow::leaf::Leaf;
use crate::arrow::value::Meaning;
use crate::kernels::bits::words_where;
use crate::kernels::rows::Rows;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, Int32DictionaryArray};

/// For one filter, the dictionaries that it has met in one part of a file.
#[derive(Default)]
pub struct Prefilter(Vec<Verdicts>);

struct Verdicts {
    leaf: usize,
    values: ArrayRef,
    /// For each value, whether a row with it may match.
    table: Vec<bool>,
    matches: Vec<usize>,
    keeps_nulls: bool,
}

impl Prefilter {
    /// Drops rows of a whole chunk that fail the filter's condition.
    pub fn apply(&mut self, chunk: &mut Chunk, touched: &[usize], condition: &Condition, leaves: &[Leaf]) {
        let is_tested = |leaf: usize| leaves[leaf].meaning == Meaning::Text && condition.names(leaf);
        let words = touched.iter().filter(|leaf| is_tested(**leaf)).filter_map(|&leaf| {
            let loaded = chunk.leaves[leaf].as_ref().filter(|_| chunk.rows.len() == chunk.len)?;
            let dictionary = loaded.array.as_dictionary_opt()?;
            matching(dictionary, self.verdicts(leaf, dictionary, condition)?)
        });
        let both = |left: Vec<u64>, right: Vec<u64>| left.iter().zip(right).map(|(left, right)| left & right).collect();
        if let Some(words) = words.reduce(both) {
            chunk.rows = Rows::First(chunk.len).keep(words);
        }
    }

    fn verdicts(&mut self, leaf: usize, dictionary: &Int32DictionaryArray, condition: &Condition) -> Option<&Verdicts> {
        self.0.retain(|known| known.leaf != leaf || Arc::ptr_eq(&known.values, dictionary.values()));
        if self.0.iter().all(|known| known.leaf != leaf) {
            let values = dictionary.values().as_string_view_opt().filter(|values| values.len() <= dictionary.len())?;
            let may_match = |text| condition.may_hold(&mut |other, test| other != leaf || test.passes_text(text));
            let table: Vec<_> = values.iter().map(may_match).collect();
            let matches = (0..table.len()).filter(|key| table[*key]).collect();
            self.0.push(Verdicts {
                leaf,
                values: dictionary.values().clone(),
                table,
                matches,
                keeps_nulls: may_match(None),
            });
        }
        self.0.iter().find(|known| known.leaf == leaf)
    }
}

/// One bit a row, unless that would save little.
fn matching(dictionary: &Int32DictionaryArray, verdicts: &Verdicts) -> Option<Vec<u64>> {
    let (keys, Verdicts { table, matches, keeps_nulls, .. }) = (dictionary.keys().values(), verdicts);
    let mut words = match matches[..] {
        _ if 2 * matches.len() > table.len() => return None,
        [only] => words_where(keys, |key| key == only as i32),
        _ => words_where(keys, |key| table.get(key as usize) == Some(&true)),
    };
    if let Some(nulls) = dictionary.keys().nulls() {
        for (word, valid) in words.iter_mut().zip(nulls.inner().bit_chunks().iter_padded()) {
            *word = if *keeps_nulls { *word | !valid } else { *word & valid };
        }
    }
    *words.last_mut()? &= u64::MAX >> (keys.len().next_multiple_of(64) - keys.len());
    Some(words)
}
