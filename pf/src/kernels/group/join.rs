//! Looks the keys of one side of a join up among those of the other.

use super::numbering::{Numbering, next_number};
use super::ranked::RankedWords;
use super::{RowNumbers, look_up_rows, rank};
use crate::kernels::bits;
use crate::kernels::buffer::{self, Scratch};
use crate::kernels::evaluate::concatenate;
use crate::kernels::job::{Rowwise, Work};
use crate::kernels::order::{Natural, Order};
use alloc::{vec, vec::Vec};
use core::marker::PhantomData;

/// The distinct keys of the right side, each with a number from one. Zero stands for no match.
pub struct KeyIndex<K, O> {
    /// For keys of one word that lie close together.
    ranked: Option<RankedWords>,
    /// For most other keys.
    numbering: Numbering,
    /// In order, for keys that only compare.
    sorted: Vec<K>,
    order: PhantomData<fn() -> O>,
}

/// Rows that are looked up at a time.
const BLOCK: usize = 1024;

impl<K, O: Order<K>> KeyIndex<K, O> {
    /// Also gives the number of each row's key, and zero for a row with none.
    pub fn new<W: Work>(job: W, key: impl Fn(W::Out) -> Option<K>) -> (Self, RowNumbers) {
        let (rows, is_word) = (job.len(), O::bits().is_some());
        let (mut numbering, mut sorted) = (Numbering::new(rows), Vec::new());
        let (mut numbers, mut ranked) = (Scratch(buffer::with_capacity(rows)), None);
        let mut words = Scratch(buffer::with_capacity(if is_word { rows } else { 0 }));
        job.alone().fold(rows, (), |(), value| {
            numbers.push(match key(value) {
                None => 0,
                Some(key) if O::bits().is_some() => {
                    words.push(O::word(&key));
                    1
                }
                Some(key) if O::is_opaque() => {
                    sorted.push(key);
                    next_number(sorted.len() - 1)
                }
                Some(key) => 1 + numbering.find_or_insert::<O, K>(&key),
            });
        });
        if is_word {
            ranked = number_words(&words, &mut numbering, &mut numbers);
        } else if O::is_opaque() {
            renumber(&mut numbers, rank::<O, K>(&mut sorted, 1).into_iter().map(|rank| rank + 1));
        }
        (Self { ranked, numbering, sorted, order: PhantomData }, numbers)
    }

    pub fn len(&self) -> usize {
        self.ranked.as_ref().map_or(0, RankedWords::len) + self.numbering.len() + self.sorted.len()
    }

    #[inline(always)]
    fn number(&self, key: &K) -> u32 {
        let found = match O::is_opaque() {
            true => self.sorted.binary_search_by(|known| O::compare(known, key)).ok().map(|at| at as u32),
            false => self.numbering.find::<O, K>(key),
        };
        found.map_or(0, |number| number + 1)
    }

    /// The number of each row's key, in pieces. If the job gives bare fields, their codes may stand for them.
    #[inline]
    pub fn probe<W: Work>(&self, job: W, is_fields: bool, key: impl Fn(W::Out) -> Option<K> + Sync) -> Vec<RowNumbers>
    where
        K: Sync,
    {
        let work = |worker: &mut W::Worker, (): ()| {
            let mut numbers = Scratch(buffer::with_capacity(worker.remaining()));
            self.probe_rows(worker, is_fields, &key, &mut numbers);
            vec![numbers]
        };
        // SAFETY: only numbers cross threads, and the index and `key` are `Sync`.
        unsafe { job.split(|_| (), work, concatenate) }
    }

    #[inline(always)]
    fn probe_rows<R: Rowwise>(
        &self,
        worker: &mut R,
        is_fields: bool,
        key: &impl Fn(R::Out) -> Option<K>,
        out: &mut Vec<u32>,
    ) {
        if O::bits().is_some()
            && let Some(ranked) = &self.ranked
        {
            let (mut words, stranger) = ([0; BLOCK], ranked.stranger());
            while let len @ 1.. = worker.remaining().min(BLOCK) {
                worker.fill(
                    &mut words[..len],
                    #[inline(always)]
                    |word, value| *word = if let Some(key) = (*key)(value) { O::word(&key) } else { stranger },
                );
                ranked.find_all(&words[..len], buffer::grow(out, len));
            }
        } else if !(is_fields && worker.number_by_code(out, &mut |value| key(value).map_or(0, |key| self.number(&key))))
        {
            look_up_rows::<O, K, _, _>(
                (worker.remaining(), worker, out),
                (&mut &self.numbering, 1),
                key,
                #[inline(always)]
                |_, key| self.number(&key),
            );
        }
    }
}

/// Numbers the rows that have a key, whose words these are.
fn number_words(words: &[u64], numbering: &mut Numbering, numbers: &mut [u32]) -> Option<RankedWords> {
    let (mut ranked, mut found) = (RankedWords::new(words), Scratch(buffer::with_capacity(words.len())));
    match &mut ranked {
        Some(ranked) => ranked.number_all(words, &mut found),
        None => found.extend(words.iter().map(|word| 1 + numbering.find_or_insert::<Natural, u64>(word))),
    }
    renumber(numbers, found.iter().copied());
    ranked
}

/// Gives the rows that have a key these numbers, in turn.
fn renumber(numbers: &mut [u32], found: impl Iterator<Item = u32>) {
    numbers.iter_mut().filter(|number| **number > 0).zip(found).for_each(|(number, found)| *number = found);
}

/// One bit a row: whether it has a match, or with `is_wanted` false whether it has none.
pub fn matched(pieces: &[RowNumbers], is_wanted: bool) -> Vec<u64> {
    // Each piece but the last fills its words.
    let words = |numbers: &RowNumbers| bits::words_where(numbers, |number| (number > 0) == is_wanted);
    pieces.iter().map(words).reduce(concatenate).unwrap_or_default()
}
