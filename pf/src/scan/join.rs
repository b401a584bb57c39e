//! Joins the arrays of one leaf as they come, so that each can be freed at once.
//!
//! Text stays in one dictionary for as long as it comes in small ones, and else is views.

use super::views::{TextViews, keyed};
use crate::arrow::Error;
use crate::arrow::leaf::Leaf;
use crate::arrow::text::is_text;
use crate::kernels::buffer::reserve_likely;
use alloc::{sync::Arc, vec, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{Array, ArrayRef, DictionaryArray, StringViewArray, make_array, new_empty_array};
use arrow_buffer::{ArrowNativeType, Buffer, NullBuffer, NullBufferBuilder};
use arrow_schema::DataType;
use core::hash::BuildHasher;
use hashbrown::HashTable;

/// Merging dictionaries costs more than their keys save past this many entries, and one for every eight rows.
const FREE_ENTRIES: usize = 1 << 16;

pub struct Joiner {
    /// Room is made for this many rows at first.
    expected: usize,
    /// What came before the last change of type.
    earlier: Vec<ArrayRef>,
    run: Joining,
    nulls: NullBufferBuilder,
}

/// Arrays of one type.
enum Joining {
    None,
    Narrow(DataType, Vec<u32>),
    Wide(DataType, Vec<u64>),
    Keyed(KeyedText),
    Views(TextViews),
}

#[derive(Default)]
struct KeyedText {
    keys: Vec<i32>,
    values: TextViews,
    /// Keys of `values`.
    table: HashTable<i32>,
    hasher: foldhash::fast::RandomState,
    /// Those of all the dictionaries so far.
    entries: usize,
    /// The latest dictionary, and our key for each of its own.
    latest: Option<(ArrayRef, Vec<i32>)>,
}

impl Joiner {
    pub fn new(expected: usize) -> Self {
        Self { expected, earlier: Vec::new(), run: Joining::None, nulls: NullBufferBuilder::new(0) }
    }

    pub fn push(&mut self, array: &ArrayRef) -> Result<(), Error> {
        if array.is_empty() {
            return Ok(());
        }
        if !self.extend(array) {
            self.end_run()?;
            self.run = match array.data_type() {
                text if is_text(text) => Joining::Keyed(KeyedText::default()),
                other if other.primitive_width() == Some(4) => Joining::Narrow(other.clone(), Vec::new()),
                other if other.primitive_width() == Some(8) => Joining::Wide(other.clone(), Vec::new()),
                _ => Joining::None,
            };
            if !self.extend(array) {
                self.run = Joining::None;
                self.earlier.push(array.clone());
            }
        }
        Ok(())
    }

    /// False if the array cannot go on with the run.
    fn extend(&mut self, array: &ArrayRef) -> bool {
        let room = self.expected.saturating_sub(self.nulls.len()).max(array.len());
        let (len, is_null) = (array.len(), *array.data_type() == DataType::Null);
        if let Joining::Views(views) = &mut self.run {
            views.reserve(len, room);
        }
        match &mut self.run {
            Joining::Narrow(data_type, words) if is_null || data_type == array.data_type() => {
                append(words, array, room)
            }
            Joining::Wide(data_type, words) if is_null || data_type == array.data_type() => append(words, array, room),
            Joining::Keyed(text) if is_null => text.keys.resize(text.keys.len() + len, 0),
            Joining::Keyed(text) if is_text(array.data_type()) => {
                if as_keyed(array).is_none_or(|(dictionary, values)| !text.extend(dictionary, values, room)) {
                    let mut views = TextViews::default();
                    views.reserve(text.keys.len() + len, text.keys.len() + room);
                    views.extend_keyed(&core::mem::take(&mut text.values).finish(None), &text.keys);
                    self.run = Joining::Views(views);
                    return self.extend(array);
                }
            }
            Joining::Views(views) => match (as_keyed(array), array.data_type()) {
                (Some((dictionary, values)), _) => views.extend_keyed(values, dictionary.keys().values()),
                (_, DataType::Utf8View) => views.extend(array.as_string_view()),
                (_, DataType::Utf8) => array.as_string::<i32>().iter().for_each(|it| views.push(it.unwrap_or(""))),
                (_, DataType::Null) => (0..len).for_each(|_| views.push("")),
                _ => return false,
            },
            _ => return false,
        }
        match array.logical_nulls() {
            Some(nulls) => self.nulls.append_buffer(&nulls),
            None => self.nulls.append_n_non_nulls(len),
        }
        true
    }

    fn end_run(&mut self) -> Result<(), Error> {
        self.expected = self.expected.saturating_sub(self.nulls.len());
        let nulls = self.nulls.finish().filter(|nulls| nulls.null_count() > 0);
        self.earlier.push(match core::mem::replace(&mut self.run, Joining::None) {
            Joining::None => return Ok(()),
            Joining::Narrow(data_type, words) => numbers(&data_type, words, nulls)?,
            Joining::Wide(data_type, words) => numbers(&data_type, words, nulls)?,
            Joining::Views(views) => Arc::new(views.finish(nulls)),
            Joining::Keyed(KeyedText { mut keys, values, .. }) => {
                keys.shrink_to_fit();
                Arc::new(keyed(keys, nulls, Arc::new(values.finish(None))))
            }
        });
        Ok(())
    }

    pub fn finish(mut self, leaf: &Leaf) -> Result<ArrayRef, Error> {
        self.end_run()?;
        // Files that lack the column came first.
        if let [nulls @ .., last] = &self.earlier[..]
            && !nulls.is_empty()
            && nulls.iter().all(|part| *part.data_type() == DataType::Null)
            && *last.data_type() != DataType::Null
        {
            let mut again = Self::new(self.earlier.iter().map(|part| part.len()).sum());
            again.push(&arrow_array::new_null_array(last.data_type(), nulls.iter().map(|part| part.len()).sum()))?;
            again.push(last)?;
            return again.finish(leaf);
        }
        match &self.earlier[..] {
            [only] => Ok(only.clone()),
            [] => leaf.unify(&[]),
            parts => leaf.join(parts),
        }
    }
}

fn as_keyed(array: &ArrayRef) -> Option<(&DictionaryArray<Int32Type>, &StringViewArray)> {
    let dictionary = array.as_dictionary_opt()?;
    Some((dictionary, dictionary.values().as_string_view_opt()?))
}

fn append<W: ArrowNativeType>(words: &mut Vec<W>, array: &ArrayRef, room: usize) {
    reserve_likely(words, array.len(), room);
    match array.data_type() {
        DataType::Null => words.resize(words.len() + array.len(), W::default()),
        _ => words.extend_from_slice(&array.to_data().buffer(0)[..array.len()]),
    }
}

fn numbers<W: ArrowNativeType>(
    data_type: &DataType,
    mut words: Vec<W>,
    nulls: Option<NullBuffer>,
) -> Result<ArrayRef, Error> {
    words.shrink_to_fit();
    let empty = new_empty_array(data_type).into_data().into_builder();
    let data = empty.len(words.len()).nulls(nulls).buffers(vec![Buffer::from_vec(words)]);
    data.build().map(make_array).map_err(Error::of_arrow)
}

impl KeyedText {
    /// False if there are too many entries.
    fn extend(&mut self, dictionary: &DictionaryArray<Int32Type>, values: &StringViewArray, room: usize) -> bool {
        let Self { keys, values: ours, table, hasher, entries, latest } = self;
        if latest.as_ref().is_none_or(|latest| !Arc::ptr_eq(&latest.0, dictionary.values())) {
            *entries += values.len();
            if values.is_empty() || *entries > (FREE_ENTRIES + keys.len() / 8).min(i32::MAX as usize) {
                return false;
            }
            let key_of = |text: Option<&str>| {
                let text = text.unwrap_or("");
                let rehash = |key: &i32| hasher.hash_one(ours.get(*key as usize));
                let entry = table.entry(
                    hasher.hash_one(text.as_bytes()),
                    |key| ours.get(*key as usize) == text.as_bytes(),
                    rehash,
                );
                let key = *entry.or_insert(ours.len() as i32).get();
                if key as usize == ours.len() {
                    ours.push(text);
                }
                key
            };
            *latest = Some((dictionary.values().clone(), values.iter().map(key_of).collect()));
        }
        let ours = latest.as_ref().map_or(&[][..], |latest| &latest.1);
        reserve_likely(keys, dictionary.len(), room);
        // The key of a null may be anything. The least of two spares a branch for each.
        let Some(last) = ours.len().checked_sub(1) else { return false };
        keys.extend(dictionary.keys().values().iter().map(|key| ours[last.min(*key as u32 as usize)]));
        true
    }
}

pub fn join(leaf: &Leaf, parts: impl IntoIterator<Item = ArrayRef>, len: usize) -> Result<ArrayRef, Error> {
    let mut joiner = Joiner::new(len);
    parts.into_iter().try_for_each(|part| joiner.push(&part))?;
    joiner.finish(leaf)
}
