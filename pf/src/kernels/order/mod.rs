//! How keys order, and how they turn into integers that order the same way.

mod known;
mod text;

use alloc::{string::String, vec::Vec};
use core::cmp::{Ordering, Reverse};
use core::marker::PhantomData;
use core::time::Duration;

pub use known::ByOrd;
pub use text::InlineText;

/// One part of a key. Keys order by their first part that differs.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Word(u64),
    Text {
        bytes: &'a [u8],
        descending: bool,
    },
    /// The inside of a `None`. An earlier part has told it from every `Some`.
    Absent,
    /// Only a comparison can order it.
    Opaque,
}

/// An order on `K`. The implementing type is a marker.
///
/// # Safety
/// `part` must run no code of the key's own and read only what is `Sync`, since threads share the keys.
/// So must `compare`, unless `is_opaque` is true.
pub unsafe trait Order<K> {
    fn compare(a: &K, b: &K) -> Ordering;

    /// True if `a` is before `b`, and perhaps otherwise. It is quicker than `compare`.
    #[inline(always)]
    fn may_precede(a: &K, b: &K) -> bool {
        Self::compare(a, b).is_lt()
    }

    /// If the whole key fits one word, the number of low bits that it takes.
    #[inline(always)]
    fn bits() -> Option<u32> {
        None
    }

    /// The key as a word. Only meaningful if it has [`Order::bits`].
    #[inline(always)]
    fn word(_: &K) -> u64 {
        0
    }

    #[inline(always)]
    fn parts() -> usize {
        1
    }

    /// Whether some part is [`Part::Opaque`].
    #[inline(always)]
    fn is_opaque() -> bool {
        false
    }

    #[inline(always)]
    fn part(key: &K, _: usize) -> Part<'_> {
        Part::Word(Self::word(key))
    }
}

/// Asks for the texts of a key that is read soon.
#[inline(always)]
pub fn prefetch_texts<O: Order<K>, K>(key: Option<&K>) {
    for index in 0..O::parts() {
        if let Some(key) = key
            && let Part::Text { bytes, .. } = O::part(key, index)
        {
            super::isa::prefetch(bytes.as_ptr());
        }
    }
}

/// The order of a primitive, with floats made total.
pub struct Natural;
/// `None` first.
pub struct Optional<O>(PhantomData<O>);
/// The opposite order on the same keys.
pub struct Descending<O>(PhantomData<O>);
/// The order inside a `Reverse`, reversed.
pub struct Reversing<O>(PhantomData<O>);
/// The order behind a reference.
pub struct Behind<O>(PhantomData<O>);

macro_rules! one_word {
    ($($key:ty: $bits:expr, |$value:ident| $word:expr;)*) => {$(
        // SAFETY: `part` reads numbers and text alone.
        unsafe impl Order<$key> for Natural {
            #[inline(always)]
            fn compare(a: &$key, b: &$key) -> Ordering {
                // Only a NaN differs from itself.
                #[allow(clippy::eq_op)]
                a.partial_cmp(b).unwrap_or_else(|| (a != a).cmp(&(b != b)))
            }
            #[inline(always)]
            #[allow(clippy::neg_cmp_op_on_partial_ord, clippy::nonminimal_bool, reason = "a NaN must give true")]
            fn may_precede(a: &$key, b: &$key) -> bool {
                !(a >= b)
            }
            #[inline(always)]
            fn bits() -> Option<u32> {
                Some($bits)
            }
            #[inline(always)]
            fn word(key: &$key) -> u64 {
                let $value: $key = *key;
                $word as u64
            }
        }
    )*};
}

macro_rules! integers {
    ($($unsigned:ty, $signed:ty;)*) => {$(
        one_word! {
            $unsigned: <$unsigned>::BITS, |value| value;
            $signed: <$signed>::BITS, |value| (value ^ <$signed>::MIN).cast_unsigned();
        }
    )*};
}
integers!(u8, i8; u16, i16; u32, i32; u64, i64; usize, isize;);

/// The magnitude, negated for a negative number, so that the zeros tie and round numbers keep their
/// trailing zero bits. Every NaN becomes one value above infinity.
macro_rules! float_word {
    ($value:ident, $float:ty, $bits:ty) => {{
        const SIGN: $bits = 1 << (<$bits>::BITS - 1);
        const NAN: $bits = <$float>::INFINITY.to_bits() | <$float>::MIN_POSITIVE.to_bits() >> 1;
        let magnitude: $bits = $value.to_bits() & !SIGN;
        let signed: $bits = if $value < 0.0 { magnitude.wrapping_neg() } else { magnitude };
        (if $value.is_nan() { NAN } else { signed }) ^ SIGN
    }};
}

one_word! {
    bool: 1, |value| value;
    char: 21, |value| value;
    f32: 32, |value| float_word!(value, f32, u32);
    f64: 64, |value| float_word!(value, f64, u64);
}

// SAFETY: it has no part.
unsafe impl Order<()> for Natural {
    #[inline(always)]
    fn compare((): &(), (): &()) -> Ordering {
        Ordering::Equal
    }
    #[inline(always)]
    fn bits() -> Option<u32> {
        Some(0)
    }
    #[inline(always)]
    fn parts() -> usize {
        0
    }
}

macro_rules! in_parts {
    ($($key:ty: $parts:literal, |$value:ident, $index:pat_param| $part:expr;)*) => {$(
        // SAFETY: `part` reads numbers and text alone.
        unsafe impl Order<$key> for Natural {
            #[inline]
            fn compare(a: &$key, b: &$key) -> Ordering {
                a.cmp(b)
            }
            #[inline(always)]
            fn parts() -> usize {
                $parts
            }
            #[inline(always)]
            fn part<'k>($value: &'k $key, $index: usize) -> Part<'k> {
                $part
            }
        }
    )*};
}
in_parts! {
    &str: 1, |key, _| Part::Text { bytes: key.as_bytes(), descending: false };
    String: 1, |key, _| Part::Text { bytes: key.as_bytes(), descending: false };
    &[u8]: 1, |key, _| Part::Text { bytes: key, descending: false };
    Vec<u8>: 1, |key, _| Part::Text { bytes: key, descending: false };
    u128: 2, |key, index| Part::Word((key >> (64 - 64 * index)) as u64);
    i128: 2, |key, index| Part::Word(((key ^ i128::MIN) >> (64 - 64 * index)) as u64);
    Duration: 2, |key, index| Part::Word([key.as_secs(), key.subsec_nanos().into()][index]);
}

#[cfg(feature = "arrow")]
mod dates {
    use super::*;
    use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, Timelike, Utc};

    one_word! {
        NaiveDate: 32, |date| ((date.year() << 9 | date.ordinal() as i32) ^ i32::MIN).cast_unsigned();
    }
    in_parts! {
        NaiveDateTime: 2, |key, index| Part::Word(match index {
            0 => Natural::word(&key.date()) << 17 | u64::from(key.num_seconds_from_midnight()),
            _ => key.nanosecond().into(),
        });
        DateTime<Utc>: 2, |key, index| Part::Word(match index {
            0 => Natural::word(&key.timestamp()),
            _ => key.nanosecond().into(),
        });
    }
}

// SAFETY: `part` reads numbers and text alone.
unsafe impl<K, O: Order<K>> Order<Option<K>> for Optional<O> {
    #[inline]
    fn compare(a: &Option<K>, b: &Option<K>) -> Ordering {
        match (a, b) {
            (Some(a), Some(b)) => O::compare(a, b),
            _ => a.is_some().cmp(&b.is_some()),
        }
    }
    #[inline(always)]
    fn bits() -> Option<u32> {
        O::bits().filter(|bits| *bits < 64).map(|bits| bits + 1)
    }
    #[inline(always)]
    fn word(key: &Option<K>) -> u64 {
        key.as_ref().map_or(0, |key| O::word(key).wrapping_add(1))
    }
    #[inline(always)]
    fn parts() -> usize {
        1 + O::parts()
    }
    #[inline(always)]
    fn is_opaque() -> bool {
        O::is_opaque()
    }
    #[inline(always)]
    fn part(key: &Option<K>, index: usize) -> Part<'_> {
        match (index, key) {
            (0, _) => Part::Word(key.is_some().into()),
            (_, Some(key)) => O::part(key, index - 1),
            (_, None) => Part::Absent,
        }
    }
}

// SAFETY: `part` reads numbers and text alone.
unsafe impl<K, O: Order<K>> Order<K> for Descending<O> {
    #[inline]
    fn compare(a: &K, b: &K) -> Ordering {
        O::compare(b, a)
    }
    #[inline(always)]
    fn may_precede(a: &K, b: &K) -> bool {
        O::may_precede(b, a)
    }
    #[inline(always)]
    fn bits() -> Option<u32> {
        O::bits()
    }
    #[inline(always)]
    fn word(key: &K) -> u64 {
        O::word(key) ^ u64::MAX.unbounded_shr(64 - O::bits().unwrap_or(64))
    }
    #[inline(always)]
    fn parts() -> usize {
        O::parts()
    }
    #[inline(always)]
    fn is_opaque() -> bool {
        O::is_opaque()
    }
    #[inline(always)]
    fn part(key: &K, index: usize) -> Part<'_> {
        match O::part(key, index) {
            Part::Word(word) => Part::Word(!word),
            Part::Text { bytes, descending } => Part::Text { bytes, descending: !descending },
            other => other,
        }
    }
}

macro_rules! delegate {
    ($marker:ty, $key:ty => $inner:ty, |$value:ident| $inside:expr) => {
        // SAFETY: `part` reads numbers and text alone.
        unsafe impl<K, O: Order<K>> Order<$key> for $marker {
            #[inline]
            fn compare(a: &$key, b: &$key) -> Ordering {
                let [a, b]: [&K; 2] = [a, b].map(|$value: &$key| $inside);
                <$inner>::compare(a, b)
            }
            #[inline(always)]
            fn bits() -> Option<u32> {
                O::bits()
            }
            #[inline(always)]
            fn word($value: &$key) -> u64 {
                <$inner>::word($inside)
            }
            #[inline(always)]
            fn parts() -> usize {
                O::parts()
            }
            #[inline(always)]
            fn is_opaque() -> bool {
                O::is_opaque()
            }
            #[inline(always)]
            fn part<'k>($value: &'k $key, index: usize) -> Part<'k> {
                <$inner>::part($inside, index)
            }
        }
    };
}
delegate!(Reversing<O>, Reverse<K> => Descending<O>, |key| &key.0);
delegate!(Behind<O>, &K => O, |key| *key);

macro_rules! tuples {
    ([$($index:tt $K:ident $O:ident)+] $(($($next:tt)*) $($rest:tt)*)?) => {
        // SAFETY: `part` reads numbers and text alone.
        unsafe impl<$($K, $O: Order<$K>),+> Order<($($K,)+)> for ($($O,)+) {
            #[inline]
            fn compare(a: &($($K,)+), b: &($($K,)+)) -> Ordering {
                Ordering::Equal $(.then_with(|| $O::compare(&a.$index, &b.$index)))+
            }
            #[inline(always)]
            fn bits() -> Option<u32> {
                Some(0 $(+ $O::bits()?)+).filter(|bits: &u32| *bits <= 64)
            }
            #[inline(always)]
            fn word(key: &($($K,)+)) -> u64 {
                let mut word: u64 = 0;
                $(word = word.unbounded_shl($O::bits().unwrap_or(64)) | $O::word(&key.$index);)+
                word
            }
            #[inline(always)]
            fn parts() -> usize {
                0 $(+ $O::parts())+
            }
            #[inline(always)]
            fn is_opaque() -> bool {
                false $(|| $O::is_opaque())+
            }
            #[inline(always)]
            fn part(key: &($($K,)+), mut index: usize) -> Part<'_> {
                $(
                    match index.checked_sub($O::parts()) {
                        None => return $O::part(&key.$index, index),
                        Some(later) => index = later,
                    }
                )+
                unreachable!("part {index} past the last")
            }
        }
        tuples!(@next [$($index $K $O)+] $(($($next)*) $($rest)*)?);
    };
    (@next [$($done:tt)*]) => {};
    (@next [$($done:tt)*] ($($next:tt)*) $($rest:tt)*) => {
        tuples!([$($done)* $($next)*] $($rest)*);
    };
}
tuples!([0 K0 O0] (1 K1 O1) (2 K2 O2) (3 K3 O3) (4 K4 O4) (5 K5 O5) (6 K6 O6) (7 K7 O7) (8 K8 O8)
    (9 K9 O9) (10 K10 O10) (11 K11 O11));
