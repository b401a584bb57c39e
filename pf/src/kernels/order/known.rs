//! The order of any `Ord` type. Well-known types are recognised, and get the radix path.

use super::{Behind, Natural, Optional, Order, Part, Reversing};
use crate::kernels::cast;
use alloc::{string::String, vec::Vec};
use core::cmp::{Ordering, Reverse};
use core::time::Duration;

pub struct ByOrd;

enum Question<'k, T> {
    Size,
    Word(&'k T),
    Part(&'k T, usize),
}

impl<T> Clone for Question<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for Question<'_, T> {}

struct Answer<'k> {
    bits: Option<u32>,
    parts: usize,
    part: Part<'k>,
}

/// Answers for `T` if it is `K`, whose lifetimes must be `'k`.
#[inline(always)]
fn ask_as<'k, T, K: 'k, O: Order<K>>(question: Question<'k, T>) -> Option<Answer<'k>> {
    if const { size_of::<T>() != size_of::<K>() } || !cast::is::<T, K>() {
        return None;
    }
    // SAFETY: `ask` names each `K` with the lifetime `'k`, that of the borrow of the key.
    let known = |key: &'k T| -> Option<&'k K> { unsafe { cast::downcast(key) } };
    let part = match question {
        Question::Size => Part::Absent,
        Question::Word(key) => Part::Word(O::word(known(key)?)),
        Question::Part(key, index) => O::part(known(key)?, index),
    };
    Some(Answer { bits: O::bits(), parts: O::parts(), part })
}

macro_rules! first_answer {
    ($question:ident, $ask:ident: $([$key:ty $(, $order:ty)?])*) => {
        $(
            if let answer @ Some(_) = $ask::<T, $key $(, $order)?>($question) {
                return answer;
            }
        )*
    };
}

/// Tries `K` alone, and in the wrappers that keys usually have.
#[inline]
fn ask_around<'k, T, K: 'k>(question: Question<'k, T>) -> Option<Answer<'k>>
where
    Natural: Order<K>,
{
    if const { size_of::<T>() == size_of::<K>() } {
        first_answer!(question, ask_as: [K, Natural] [Reverse<K>, Reversing<Natural>]);
    }
    if const { size_of::<T>() == size_of::<Option<K>>() } {
        first_answer!(question, ask_as:
            [Option<K>, Optional<Natural>]
            [Reverse<Option<K>>, Reversing<Optional<Natural>>]
            [Option<Reverse<K>>, Optional<Reversing<Natural>>]
        );
    }
    if const { size_of::<T>() == size_of::<&K>() } {
        first_answer!(question, ask_as: [&'k K, Behind<Natural>]);
    }
    None
}

#[inline]
fn ask<'k, T>(question: Question<'k, T>) -> Option<Answer<'k>> {
    first_answer!(question, ask_around:
        [i32] [i64] [&'k str] [u8] [u16] [u32] [u64] [usize] [i8] [i16] [isize] [bool] [char]
        [String] [&'k [u8]] [Vec<u8>] [u128] [i128] [Duration]
    );
    #[cfg(feature = "arrow")]
    {
        first_answer!(question, ask_around: [chrono::NaiveDate] [chrono::NaiveDateTime] [chrono::DateTime<chrono::Utc>]);
    }
    None
}

// SAFETY: `part` reads numbers and text alone.
unsafe impl<T: Ord> Order<T> for ByOrd {
    #[inline(always)]
    fn compare(a: &T, b: &T) -> Ordering {
        a.cmp(b)
    }
    #[inline(always)]
    fn bits() -> Option<u32> {
        ask::<T>(Question::Size)?.bits
    }
    #[inline(always)]
    fn word(key: &T) -> u64 {
        match ask(Question::Word(key)) {
            Some(Answer { part: Part::Word(word), .. }) => word,
            _ => 0,
        }
    }
    #[inline(always)]
    fn parts() -> usize {
        ask::<T>(Question::Size).map_or(1, |answer| answer.parts)
    }
    #[inline(always)]
    fn is_opaque() -> bool {
        ask::<T>(Question::Size).is_none()
    }
    #[inline(always)]
    fn part(key: &T, index: usize) -> Part<'_> {
        ask(Question::Part(key, index)).map_or(Part::Opaque, |answer| answer.part)
    }
}
