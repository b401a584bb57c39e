//! The header of a page.

use crate::formats::parquet::thrift::{I32, STRUCT, TRUE, Thrift};
use parquet::basic::Encoding;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PageKind {
    Data,
    /// Its levels stand apart, uncompressed.
    DataV2,
    Dictionary,
    /// One that readers pass over.
    Other,
}

#[derive(Clone, Copy)]
pub struct Header {
    pub kind: PageKind,
    /// The bytes of the header itself, and of its first three fields, which the checksum follows.
    pub len: usize,
    pub sizes_len: usize,
    pub stored_size: u32,
    pub size: u32,
    pub checksum: Option<u32>,
    /// With the nulls.
    pub values: u32,
    pub encoding: Encoding,
    /// Where its statistics start, if it has any.
    pub statistics: Option<usize>,
    /// Of the repetition and the definition levels, in version 1.
    pub level_encodings: [Encoding; 2],
    /// The rest are for version 2.
    pub level_sizes: [u32; 2],
    pub nulls: u32,
    pub rows: u32,
    pub is_compressed: bool,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        use PageKind::*;
        let mut header = Self {
            kind: Other,
            len: 0,
            sizes_len: 0,
            stored_size: 0,
            size: 0,
            checksum: None,
            values: 0,
            encoding: Encoding::PLAIN,
            statistics: None,
            level_encodings: [Encoding::RLE; 2],
            level_sizes: [0; 2],
            nulls: 0,
            rows: 0,
            is_compressed: true,
        };
        let (mut thrift, mut seen) = (Thrift::new(bytes), 0);
        thrift.fields(|thrift, number, kind| {
            match (number, kind, header.kind) {
                (1, I32, _) => header.kind = *[Data, Other, Dictionary, DataV2].get(thrift.count()? as usize)?,
                (2, I32, _) => header.size = thrift.count()?,
                (3, I32, _) => (header.stored_size, header.sizes_len) = (thrift.count()?, thrift.at),
                (4, I32, _) => header.checksum = Some(thrift.signed()? as u32),
                (5, STRUCT, Data) | (7, STRUCT, Dictionary) | (8, STRUCT, DataV2) => header.read_details(thrift)?,
                _ => return thrift.skip(kind),
            }
            seen |= 1 << number.min(5);
            Some(())
        })?;
        let required = if header.kind == Other { 0b1110 } else { 0b10_1110 };
        (seen & required == required).then_some(Self { len: thrift.at, ..header })
    }

    fn read_details(&mut self, thrift: &mut Thrift<'_>) -> Option<()> {
        use PageKind::*;
        let mut seen = 0;
        thrift.fields(|thrift, number, kind| {
            match (self.kind, number, kind) {
                (_, 1, I32) => self.values = thrift.count()?,
                (Data | Dictionary, 2, I32) | (DataV2, 4, I32) => self.encoding = encoding(thrift)?,
                (Data, 3 | 4, I32) => self.level_encodings[4 - number as usize] = encoding(thrift)?,
                (DataV2, 2, I32) => self.nulls = thrift.count()?,
                (DataV2, 3, I32) => self.rows = thrift.count()?,
                (DataV2, 5 | 6, I32) => self.level_sizes[6 - number as usize] = thrift.count()?,
                (Data, 5, STRUCT) | (DataV2, 8, STRUCT) => {
                    self.statistics = Some(thrift.at);
                    thrift.skip(kind)?;
                }
                (DataV2, 7, 1 | 2) => self.is_compressed = kind == TRUE,
                _ => return thrift.skip(kind),
            }
            seen |= 1 << number;
            Some(())
        })?;
        let required = if self.kind == DataV2 { 0b111_1110 } else { 0b110 };
        (seen & required == required).then_some(())
    }
}

#[allow(deprecated, reason = "old files have bit-packed levels")]
fn encoding(thrift: &mut Thrift<'_>) -> Option<Encoding> {
    use Encoding::*;
    Some(match thrift.count()? {
        0 => PLAIN,
        2 => PLAIN_DICTIONARY,
        3 => RLE,
        4 => BIT_PACKED,
        5 => DELTA_BINARY_PACKED,
        6 => DELTA_LENGTH_BYTE_ARRAY,
        7 => DELTA_BYTE_ARRAY,
        8 => RLE_DICTIONARY,
        9 => BYTE_STREAM_SPLIT,
        _ => return None,
    })
}
