//! Walks Thrift's compact encoding, for the structures that the parquet crate keeps to itself or
//! trusts too far. `None` is damage, or an end that comes too soon.

use alloc::vec::Vec;

pub const TRUE: u8 = 1;
pub const I32: u8 = 5;
pub const I64: u8 = 6;
pub const BINARY: u8 = 8;
pub const LIST: u8 = 9;
pub const STRUCT: u8 = 12;

/// Parquet's own structures nest about eight deep.
const MOST_DEPTH: u8 = 32;

pub struct Thrift<'b> {
    bytes: &'b [u8],
    pub at: usize,
    depth: u8,
}

impl<'b> Thrift<'b> {
    pub fn new(bytes: &'b [u8]) -> Self {
        Self { bytes, at: 0, depth: 0 }
    }

    pub fn take(&mut self, len: usize) -> Option<&'b [u8]> {
        let bytes = self.bytes[self.at..].get(..len)?;
        self.at += len;
        Some(bytes)
    }

    pub fn byte(&mut self) -> Option<u8> {
        Some(self.take(1)?[0])
    }

    pub fn unsigned(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 127) << shift;
            if byte < 128 {
                return Some(number);
            }
        }
        None
    }

    pub fn signed(&mut self) -> Option<i64> {
        self.unsigned().map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// An `i32` that is a size or a count.
    pub fn count(&mut self) -> Option<u32> {
        i32::try_from(self.signed()?).ok()?.try_into().ok()
    }

    pub fn binary(&mut self) -> Option<&'b [u8]> {
        let len = self.unsigned()?.try_into().ok()?;
        self.take(len)
    }

    /// Calls `field` with the number and the type of each field of a struct, to read it or skip it.
    pub fn fields(&mut self, mut field: impl FnMut(&mut Self, i64, u8) -> Option<()>) -> Option<()> {
        let mut number = 0_i64;
        loop {
            let head = self.byte()?;
            number = match (head >> 4, head & 15) {
                (_, 0) => return Some(()),
                (0, _) => self.signed()?,
                (step, _) => number.checked_add(step.into())?,
            };
            field(self, number, head & 15)?;
        }
    }

    /// The length of a list, which is at most the bytes that are left, and the type of its items.
    pub fn list(&mut self) -> Option<(usize, u8)> {
        let head = self.byte()?;
        let len = if head >> 4 == 15 { self.unsigned()?.try_into().ok()? } else { usize::from(head >> 4) };
        (len <= self.bytes.len() - self.at).then_some((len, head & 15))
    }

    pub fn items<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.list()?.0).map(|_| item(self)).collect()
    }

    pub fn skip(&mut self, kind: u8) -> Option<()> {
        self.depth = Some(self.depth + 1).filter(|depth| *depth < MOST_DEPTH)?;
        // A boolean is in the head of its field, but takes a byte as an item.
        let item = |thrift: &mut Self, kind: u8| thrift.skip(if kind <= 2 { 3 } else { kind });
        match kind {
            1 | 2 => {}
            3 => _ = self.take(1)?,
            4..=6 => _ = self.unsigned()?,
            7 => _ = self.take(8)?,
            BINARY => _ = self.binary()?,
            9 | 10 => {
                let (len, kind) = self.list()?;
                (0..len).try_for_each(|_| item(self, kind))?;
            }
            11 => {
                let len = self.unsigned()?;
                let kinds = if len > 0 { self.byte()? } else { 0 };
                (0..len).try_for_each(|_| item(self, kinds >> 4).and_then(|()| item(self, kinds & 15)))?;
            }
            STRUCT => self.fields(|thrift, _, kind| thrift.skip(kind))?,
            13 => _ = self.take(16)?,
            _ => return None,
        }
        self.depth -= 1;
        Some(())
    }
}
