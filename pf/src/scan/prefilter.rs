//! Tests each distinct text once, where a chunk has the keys of a dictionary. The lambda then runs
//! only on the rows that may match.

use super::chunk::Chunk;
use super::stream::Filter;
use crate::arrow::leaf::Leaf;
use crate::arrow::value::Meaning;
use crate::kernels::bits::pack;
use crate::kernels::isa::vectorized;
use crate::kernels::rows::Rows;
use alloc::vec::Vec;
use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{Array, ArrayRef};

/// Drops rows of a whole chunk that fail the filter's condition.
pub fn prefilter(chunk: &mut Chunk, filter: &Filter<'_>, leaves: &[Leaf]) {
    let texts = filter.reading.touched.iter().filter(|leaf| leaves[**leaf].meaning == Meaning::Text);
    let words = texts.filter_map(|&leaf| {
        let array = &chunk.leaves[leaf].as_ref().filter(|_| chunk.rows.len() == chunk.len)?.array;
        matching(array, &|text| filter.condition.may_hold(&mut |other, test| other != leaf || test.passes_text(text)))
    });
    let both = |left: Vec<u64>, right: Vec<u64>| left.iter().zip(right).map(|(left, right)| left & right).collect();
    if let Some(words) = words.reduce(both) {
        chunk.rows = Rows::First(chunk.len).keep(words);
    }
}

/// One bit a row, unless that would save little.
fn matching(array: &ArrayRef, may_match: &dyn Fn(Option<&str>) -> bool) -> Option<Vec<u64>> {
    let dictionary = array.as_dictionary_opt::<Int32Type>()?;
    let values = dictionary.values().as_string_view_opt().filter(|values| values.len() <= array.len() / 8)?;
    let table: Vec<_> = values.iter().map(may_match).collect();
    let matches: Vec<_> = (0..table.len()).filter(|key| table[*key]).collect();
    let keys = dictionary.keys().values();
    let mut words = match matches[..] {
        _ if 2 * matches.len() > table.len() => return None,
        [only] => words_where(keys, |key| key == only as i32),
        _ => words_where(keys, |key| table.get(key as usize) == Some(&true)),
    };
    if let Some(nulls) = dictionary.keys().nulls() {
        let keeps_nulls = may_match(None);
        for (word, valid) in words.iter_mut().zip(nulls.inner().bit_chunks().iter_padded()) {
            *word = if keeps_nulls { *word | !valid } else { *word & valid };
        }
    }
    *words.last_mut()? &= u64::MAX >> (keys.len().next_multiple_of(64) - keys.len());
    Some(words)
}

fn words_where(keys: &[i32], is_wanted: impl Fn(i32) -> bool) -> Vec<u64> {
    let (whole, rest) = keys.as_chunks::<64>();
    let mut words = alloc::vec![0; keys.len().div_ceil(64)];
    vectorized(
        keys.len(),
        whole,
        &mut words,
        #[inline(always)]
        |whole, words| {
            for (word, keys) in words.iter_mut().zip(whole) {
                let mut flags = [false; 64];
                flags.iter_mut().zip(keys).for_each(|(flag, key)| *flag = is_wanted(*key));
                *word = pack(&flags);
            }
        },
    );
    for (at, key) in rest.iter().enumerate() {
        words[whole.len()] |= u64::from(is_wanted(*key)) << at;
    }
    words
}
