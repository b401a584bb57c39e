//! Owned text that needs no allocation while it is short.

use super::{Natural, Order, Part};
use alloc::string::String;
use core::cmp::Ordering;

const LONGEST: usize = 30;

#[derive(Clone, Debug)]
pub enum InlineText {
    Short(u8, [u8; LONGEST]),
    Long(String),
}

impl InlineText {
    #[inline]
    pub fn new(text: &str) -> Self {
        let mut bytes = [0; LONGEST];
        match bytes.get_mut(..text.len()) {
            Some(used) => used.copy_from_slice(text.as_bytes()),
            None => return Self::Long(text.into()),
        }
        Self::Short(text.len() as u8, bytes)
    }

    #[inline]
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Short(len, bytes) => &bytes[..usize::from(*len)],
            Self::Long(text) => text.as_bytes(),
        }
    }
}

impl From<InlineText> for String {
    fn from(text: InlineText) -> Self {
        match text {
            InlineText::Long(text) => text,
            short => Self::from_utf8_lossy(short.bytes()).into_owned(),
        }
    }
}

// SAFETY: `part` reads text alone.
unsafe impl Order<InlineText> for Natural {
    #[inline]
    fn compare(a: &InlineText, b: &InlineText) -> Ordering {
        a.bytes().cmp(b.bytes())
    }
    #[inline(always)]
    fn part(key: &InlineText, _: usize) -> Part<'_> {
        Part::Text { bytes: key.bytes(), descending: false }
    }
}
