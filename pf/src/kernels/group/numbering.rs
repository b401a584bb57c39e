//! Gives each distinct key a number, counting from zero. Keys are known by their parts, so two
//! keys share a number exactly if they tie in a sort.

use crate::kernels::isa::{prefetch, vectorized};
use crate::kernels::order::{Order, Part};
use alloc::{vec, vec::Vec};
use core::{hash::BuildHasher, ops::Range};
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Two words, or up to 16 bytes of text and their count. Longer text has its hash and its place in `spill`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Packed(u64, u64, u32);

const LONGEST_PACKED: usize = 16;
/// Counts that no packed text has.
const TWO_WORDS: u32 = 17;
const SPILLED: u32 = u32::MAX;

/// Keys that are looked up together.
pub const BATCH: usize = u128::BITS as usize;

impl Packed {
    /// No entry has it.
    pub const UNKNOWN: Self = Self(0, 0, 18);

    /// For a key of one part or two, unless that needs a table.
    #[inline(always)]
    pub fn of<O: Order<K>, K>(key: &K) -> Self {
        let word = |index| match O::part(key, index) {
            Part::Word(word) => Some(word),
            Part::Text { bytes, .. } if bytes.len() < 8 => Some(short_word(bytes)),
            Part::Absent => Some(0),
            _ => None,
        };
        match sole_part(O::parts(), |index| O::part(key, index)) {
            _ if O::bits().is_some() => Self(1, O::word(key), TWO_WORDS),
            Part::Word(word) => Self(1, word, TWO_WORDS),
            Part::Text { bytes, .. } if bytes.len() <= LONGEST_PACKED => pack(bytes),
            Part::Absent if O::parts() == 2 => {
                word(0).zip(word(1)).map_or(Self::UNKNOWN, |(a, b)| Self(a, b, TWO_WORDS))
            }
            _ => Self::UNKNOWN,
        }
    }
}

/// Loads overlap, which with the length still tells any two texts apart.
#[inline(always)]
fn pack(text: &[u8]) -> Packed {
    let len = text.len();
    if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        return Packed(u64::from_le_bytes(*first), u64::from_le_bytes(*last), len as u32);
    }
    Packed(short_word(text), 0, len as u32)
}

/// Up to seven bytes, with their count in the eighth.
#[inline(always)]
fn short_word(text: &[u8]) -> u64 {
    let len = text.len();
    let bytes = match (text.first_chunk(), text.last_chunk(), text) {
        (Some(first), Some(last), _) => {
            u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (len - 4))
        }
        (.., [first, ..]) => u64::from(*first) | u64::from(text[len / 2]) << 8 | u64::from(text[len - 1]) << 16,
        _ => 0,
    };
    bytes | (len as u64) << 56
}

/// A hash table of packed keys. Its seed is random, so keys cannot be built to collide.
#[derive(Default)]
struct Packs {
    seed: RandomState,
    entries: HashTable<(u64, u64, u32, u32)>,
    spill: Vec<u8>,
}

#[inline(always)]
fn hash(seed: &RandomState, Packed(first, second, len): Packed) -> u64 {
    hash_whole(seed, Packed(first, if len == SPILLED { 0 } else { second }, len))
}

/// For a key that is not spilled.
#[inline(always)]
fn hash_whole(seed: &RandomState, Packed(first, second, len): Packed) -> u64 {
    seed.hash_one((first, second.wrapping_add(len.into())))
}

impl Packs {
    #[inline(always)]
    fn find(&self, key: Packed) -> Option<u32> {
        let entry = self.entries.find(hash(&self.seed, key), |entry| Packed(entry.0, entry.1, entry.2) == key)?;
        Some(entry.3)
    }

    #[inline(never)]
    fn insert(&mut self, key: Packed, number: u32) -> u32 {
        let rehash = |entry: &(u64, u64, u32, u32)| hash(&self.seed, Packed(entry.0, entry.1, entry.2));
        self.entries.insert_unique(hash(&self.seed, key), (key.0, key.1, key.2, number), rehash);
        number
    }

    #[inline(always)]
    fn find_text(&self, text: &[u8]) -> Option<u32> {
        if text.len() <= LONGEST_PACKED { self.find(pack(text)) } else { self.find_long(text) }
    }

    fn spilled(&self, text: &[u8]) -> Packed {
        Packed(self.seed.hash_one(text), self.spill.len() as u64, SPILLED)
    }

    fn find_long(&self, text: &[u8]) -> Option<u32> {
        let key = self.spilled(text);
        let is_it = |entry: &(u64, u64, u32, u32)| {
            let stored = || self.spill[entry.1 as usize..].strip_prefix(&text.len().to_le_bytes());
            (entry.0, entry.2) == (key.0, key.2) && stored().is_some_and(|stored| stored.starts_with(text))
        };
        Some(self.entries.find(hash(&self.seed, key), is_it)?.3)
    }

    fn insert_text(&mut self, text: &[u8], number: u32) -> u32 {
        if text.len() <= LONGEST_PACKED {
            return self.insert(pack(text), number);
        }
        let key = self.spilled(text);
        self.spill.extend(text.len().to_le_bytes());
        self.spill.extend_from_slice(text);
        self.insert(key, number)
    }
}

pub struct Numbering {
    count: u32,
    /// Words near the first one index this, which holds each number plus one. It grows as they come.
    window: Vec<u32>,
    window_start: u64,
    /// The first word that the window may come to hold, and how many.
    reach: (Option<u64>, u64),
    /// Keys of one part or two.
    packs: Packs,
    /// Longer keys, each as a run of `words`.
    runs: HashTable<u32>,
    words: Vec<u64>,
    /// The texts inside longer keys that do not fit a word.
    texts: Packs,
}

/// Marks the number of a text among [`Numbering::texts`]. No short text has this bit.
const NUMBERED_TEXT: u64 = 1 << 63;

/// Runs on a buffer of so many words, which lies on the stack if they are few.
#[inline(always)]
fn with_words<Out>(count: usize, run: impl FnOnce(&mut [u64]) -> Out) -> Out {
    let (mut few, mut many) = ([0; 8], Vec::new());
    run(match few.get_mut(..count) {
        Some(few) => few,
        None => {
            many.resize(count, 0);
            &mut many
        }
    })
}

/// The one part of a key, which may follow the flag of a `Some`. Any other key gives `Absent`.
#[inline(always)]
fn sole_part<'k>(parts: usize, part: impl Fn(usize) -> Part<'k>) -> Part<'k> {
    match parts {
        1 => part(0),
        2 if matches!(part(0), Part::Word(1)) => part(1),
        _ => Part::Absent,
    }
}

impl Numbering {
    /// For about so many keys. No part of a key may be opaque.
    pub fn new(keys: usize) -> Self {
        let (packs, texts) = (Packs::default(), Packs::default());
        Self {
            count: 0,
            window: Vec::new(),
            window_start: 0,
            reach: (None, keys.saturating_mul(4).min(1 << 26) as u64),
            packs,
            runs: HashTable::new(),
            words: Vec::new(),
            texts,
        }
    }

    pub fn len(&self) -> usize {
        self.count as usize
    }

    pub fn outgrows_cache(&self) -> bool {
        self.packs.entries.len() > 1 << 12
    }

    /// Gives nearly each key that has a number that number plus `first`, and a bit for each other key.
    /// It asks for all their entries before it compares one.
    pub fn find_most(&self, keys: &[Packed; BATCH], first: u32, found: &mut [u32]) -> u128 {
        vectorized(
            found.len(),
            &self.packs,
            found,
            #[inline(always)]
            move |Packs { seed, entries, .. }, found| {
                let (mut likely, mut missed) = ([&(0, 0, SPILLED, 0); BATCH], 0);
                for (likely, key) in likely.iter_mut().zip(&keys[..found.len()]) {
                    if let Some(entry) = entries.find(hash_whole(seed, *key), |_| true) {
                        prefetch(&entry.0);
                        prefetch(&entry.3);
                        *likely = entry;
                    }
                }
                for (at, ((found, entry), key)) in found.iter_mut().zip(likely).zip(keys).enumerate() {
                    *found = entry.3 + first;
                    if Packed(entry.0, entry.1, entry.2) != *key {
                        core::hint::cold_path();
                        missed |= 1 << at;
                    }
                }
                missed
            },
        )
    }

    /// The number of a key that has one.
    #[inline(always)]
    pub fn find<O: Order<K>, K>(&self, key: &K) -> Option<u32> {
        if O::bits().is_some() {
            return self.find_word(O::word(key));
        }
        match sole_part(O::parts(), |index| O::part(key, index)) {
            Part::Text { bytes, .. } => return self.packs.find_text(bytes),
            Part::Word(word) => return self.find_word(word),
            Part::Absent | Part::Opaque => {}
        }
        with_words(
            O::parts(),
            #[inline(always)]
            |words| {
                for (index, word) in words.iter_mut().enumerate() {
                    *word = match O::part(key, index) {
                        Part::Word(word) => word,
                        Part::Text { bytes, .. } if bytes.len() < 8 => short_word(bytes),
                        Part::Text { bytes, .. } => NUMBERED_TEXT | u64::from(self.texts.find_text(bytes)?),
                        Part::Absent | Part::Opaque => 0,
                    };
                }
                match *words {
                    [first, second] => self.packs.find(Packed(first, second, TWO_WORDS)),
                    _ => self.find_run(words),
                }
            },
        )
    }

    #[inline(always)]
    fn find_word(&self, word: u64) -> Option<u32> {
        match usize::try_from(word.wrapping_sub(self.window_start)).ok().and_then(|at| self.window.get(at)) {
            Some(entry) => entry.checked_sub(1),
            None => self.packs.find(Packed(1, word, TWO_WORDS)),
        }
    }

    #[inline]
    fn find_run(&self, words: &[u64]) -> Option<u32> {
        let is_it = |number: &u32| self.words[*number as usize * words.len()..][..words.len()].iter().eq(words);
        self.runs.find(self.packs.seed.hash_one(words), is_it).copied()
    }

    /// The number of a key, which gets the next one if it has none.
    #[inline(always)]
    pub fn find_or_insert<O: Order<K>, K>(&mut self, key: &K) -> u32 {
        self.find::<O, K>(key).unwrap_or_else(|| self.insert::<O, K>(key))
    }

    /// Gives the next number to a key that has none.
    pub fn insert<O: Order<K>, K>(&mut self, key: &K) -> u32 {
        let number = self.count;
        self.count = next_number(self.len());
        if O::bits().is_some() {
            self.insert_word(O::word(key), number);
        } else {
            self.insert_parts(O::parts(), &|index| O::part(key, index), number);
        }
        number
    }

    #[inline]
    fn insert_word(&mut self, word: u64, number: u32) {
        let widest = self.reach.1;
        let least = *self.reach.0.get_or_insert(word.saturating_sub(widest / 2).min(u64::MAX - widest));
        if word.wrapping_sub(least) >= widest {
            self.packs.insert(Packed(1, word, TWO_WORDS), number);
            return;
        }
        if word.wrapping_sub(self.window_start) >= self.window.len() as u64 {
            self.widen_window(word, least..least + widest);
        }
        self.window[(word - self.window_start) as usize] = number + 1;
    }

    /// Takes a word in, with a margin on both sides.
    #[cold]
    fn widen_window(&mut self, word: u64, reach: Range<u64>) {
        let held = if self.window.is_empty() { word } else { self.window_start };
        let (start, end) = (held.min(word), (held + self.window.len() as u64).max(word + 1));
        let margin = (end - start).max(1 << 10);
        let (start, end) = (start.saturating_sub(margin).max(reach.start), end.saturating_add(margin).min(reach.end));
        let mut window = vec![0; (end - start) as usize];
        window[(held - start) as usize..][..self.window.len()].copy_from_slice(&self.window);
        (self.window, self.window_start) = (window, start);
    }

    fn insert_parts<'k>(&mut self, parts: usize, part: &dyn Fn(usize) -> Part<'k>, number: u32) {
        match sole_part(parts, part) {
            Part::Text { bytes, .. } => {
                self.packs.insert_text(bytes, number);
                return;
            }
            Part::Word(word) => return self.insert_word(word, number),
            Part::Absent | Part::Opaque => {}
        }
        let start = self.words.len();
        for index in 0..parts {
            self.words.push(match part(index) {
                Part::Word(word) => word,
                Part::Text { bytes, .. } if bytes.len() < 8 => short_word(bytes),
                Part::Text { bytes, .. } => {
                    let next = next_number(self.texts.entries.len());
                    let known = self.texts.find_text(bytes);
                    NUMBERED_TEXT | u64::from(known.unwrap_or_else(|| self.texts.insert_text(bytes, next)))
                }
                Part::Absent | Part::Opaque => 0,
            });
        }
        if let [first, second] = self.words[start..] {
            self.packs.insert(Packed(first, second, TWO_WORDS), number);
            return self.words.clear();
        }
        let hash = |number: &u32| self.packs.seed.hash_one(&self.words[*number as usize * parts..][..parts]);
        self.runs.insert_unique(hash(&number), number, hash);
    }
}

/// One more than `count`, within the limit on distinct keys.
#[inline]
pub fn next_number(count: usize) -> u32 {
    assert!(count < u32::MAX as usize - 1, "a summary or a join takes fewer than 2^32 distinct keys");
    count as u32 + 1
}
