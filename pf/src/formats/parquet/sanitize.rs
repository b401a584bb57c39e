//! Copies a footer with only the fields that a scan uses, each of the type that it must have.
//!
//! Thrift has a reader skip a field of another type. The parquet crate reads it as what it expected,
//! and may then allocate from whatever bytes follow. Dremio writes such a field, and fastparquet an
//! empty list with no type.

use super::thrift::{LIST, STRUCT, Thrift};
use Wire::*;
use alloc::vec::Vec;

/// How a value is laid out. A struct lists its fields by number.
enum Wire {
    Flag,
    Byte,
    Integer,
    Bytes,
    List(&'static Wire),
    Struct(&'static [(i64, Wire)]),
    /// Any choice that is not listed is an empty struct.
    Union(&'static [(i64, Wire)]),
}

const TIME: Wire = Struct(&[(1, Flag), (2, Union(&[]))]);
const LOGICAL_TYPE: Wire =
    Union(&[(5, Struct(&[(1, Integer), (2, Integer)])), (7, TIME), (8, TIME), (10, Struct(&[(1, Byte), (2, Flag)]))]);

#[rustfmt::skip]
const SCHEMA_ELEMENT: Wire = Struct(&[
    (1, Integer), (2, Integer), (3, Integer), (4, Bytes), (5, Integer), (6, Integer), (7, Integer), (8, Integer),
    (10, LOGICAL_TYPE),
]);

#[rustfmt::skip]
const COLUMN_METADATA: Wire = Struct(&[
    (1, Integer), (2, List(&Integer)), (4, Integer), (5, Integer), (6, Integer), (7, Integer), (9, Integer),
    (11, Integer), (12, STATISTICS), (13, List(&PAGE_ENCODING_STATS)), (14, Integer), (15, Integer),
]);

const STATISTICS: Wire = Struct(&[(1, Bytes), (2, Bytes), (3, Integer), (5, Bytes), (6, Bytes)]);
const PAGE_ENCODING_STATS: Wire = Struct(&[(1, Integer), (2, Integer), (3, Integer)]);
const COLUMN_CHUNK: Wire =
    Struct(&[(2, Integer), (3, COLUMN_METADATA), (4, Integer), (5, Integer), (6, Integer), (7, Integer)]);
const ROW_GROUP: Wire = Struct(&[(1, List(&COLUMN_CHUNK)), (2, Integer), (3, Integer)]);

#[rustfmt::skip]
const FILE_METADATA: Wire = Struct(&[
    (1, Integer), (2, List(&SCHEMA_ELEMENT)), (3, Integer), (4, List(&ROW_GROUP)),
    (5, List(&Struct(&[(1, Bytes), (2, Bytes)]))), (6, Bytes), (7, List(&Union(&[]))),
]);

/// `None` is damage.
pub fn sanitize(footer: &[u8]) -> Option<Vec<u8>> {
    let mut out = Vec::with_capacity(footer.len());
    FILE_METADATA.copy(&mut Thrift::new(footer), footer, &mut out).map(|()| out)
}

impl Wire {
    fn fits(&self, kind: u8) -> bool {
        matches!((self, kind), (Flag, 1 | 2) | (Byte, 3) | (Integer, 4..=6) | (Bytes, 8))
            || matches!((self, kind), (List(_), LIST) | (Struct(_) | Union(_), STRUCT))
    }

    fn copy(&self, thrift: &mut Thrift<'_>, bytes: &[u8], out: &mut Vec<u8>) -> Option<()> {
        let start = thrift.at;
        match self {
            Flag => {}
            Byte => _ = thrift.byte()?,
            Integer => _ = thrift.unsigned()?,
            Bytes => _ = thrift.binary()?,
            List(item) => {
                let (len, kind) = thrift.list().filter(|(len, kind)| *len == 0 || item.fits(*kind))?;
                out.push(bytes[start] & 0xf0 | if len == 0 && !item.fits(kind) { STRUCT } else { kind });
                out.extend_from_slice(&bytes[start + 1..thrift.at]);
                return (0..len).try_for_each(|_| item.copy(thrift, bytes, out));
            }
            Struct(fields) | Union(fields) => {
                let other = matches!(self, Union(_)).then_some(&Struct(&[]));
                let mut latest = 0;
                thrift.fields(|thrift, number, kind| {
                    let wire = fields.iter().find(|field| field.0 == number).map(|field| &field.1).or(other);
                    let Some(wire) = wire.filter(|wire| wire.fits(kind)) else { return thrift.skip(kind) };
                    match number.checked_sub(core::mem::replace(&mut latest, number))? {
                        step @ 1..=15 => out.push((step as u8) << 4 | kind),
                        _ => out.extend([kind, (number.clamp(0, 63) as u8) << 1]),
                    }
                    wire.copy(thrift, bytes, out)
                })?;
                out.push(0);
                return Some(());
            }
        }
        out.extend_from_slice(&bytes[start..thrift.at]);
        Some(())
    }
}
