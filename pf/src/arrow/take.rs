//! Copies some rows of an array. Of text it moves only the views or the dictionary's keys.
#![allow(unsafe_code, reason = "checking each copied view or key again would cost more than the copy")]

use super::error::Error;
use crate::kernels::gather::Gather;
use crate::kernels::rows::{Ids, RowId, Rows, with_ids};
use crate::record::handle::Renumbering;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::{ArrowDictionaryKeyType, ByteViewType};
use arrow_array::*;
use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer};
use arrow_schema::DataType;
use arrow_select::{filter::filter, take::take};

/// The rows of an array that `rows` stand for, and which of them are gaps. A gap is given some row.
pub fn follow(rows: &Rows, through: &[Renumbering<'_>]) -> (Rows, Option<BooleanArray>) {
    let (mut rows, mut gaps): (Rows, Option<BooleanBuffer>) = (rows.clone(), None);
    for step in through.iter().rev() {
        rows = match step {
            Renumbering::Rows(below) => rows.among(below),
            Renumbering::Gaps(ids) => with_ids!(ids, ids => {
                let picked: Vec<_>;
                let found = match rows {
                    Rows::First(len) => &ids[..len],
                    _ => {
                        picked = rows.to_vec().into_iter().map(|row| ids[row]).collect();
                        &picked
                    }
                };
                let more = BooleanBuffer::collect_bool(found.len(), |at| found[at] == 0);
                gaps = Some(gaps.map_or(more.clone(), |gaps| &gaps | &more));
                let below = found.iter().map(|id| id.get().saturating_sub(1));
                Rows::listed(Ids::collect(found.iter().max().map_or(0, |id| id.get()), found.len(), below))
            }),
        };
    }
    (rows, gaps.map(BooleanArray::from))
}

/// The rows that `gather` lists. The result shares the buffers of long text with `array`.
pub fn take_rows(array: &ArrayRef, gather: &Gather<'_>) -> Result<ArrayRef, Error> {
    if let Rows::First(len) = gather.rows {
        return Ok(array.slice(0, *len));
    }
    let whole: &dyn Array = array;
    Ok(downcast_primitive_array! {
        whole => Arc::new(numbers(whole, gather)?),
        DataType::Utf8View => Arc::new(views(whole.as_string_view(), gather)?),
        DataType::BinaryView => Arc::new(views(whole.as_binary_view(), gather)?),
        DataType::Dictionary(..) => downcast_dictionary_array! {
            whole => Arc::new(keys(whole, gather)?),
            _ => unreachable!("it is a dictionary"),
        },
        // Repeated rows may need more than the offsets can count.
        DataType::Utf8 => match with_arrow(whole, gather.rows) {
            Ok(taken) => taken,
            Err(_) => Arc::new(views(&StringViewArray::from(whole.as_string::<i32>()), gather)?),
        },
        _ => with_arrow(whole, gather.rows)?,
    })
}

fn with_arrow(array: &dyn Array, rows: &Rows) -> Result<ArrayRef, Error> {
    let taken = match rows {
        Rows::Masked(words, len) => {
            let rows = array.len().min(64 * words.len());
            let mask = BooleanArray::from(bits(words, rows));
            filter(&array.slice(0, rows), &mask).map(|kept| kept.slice(0, *len))
        }
        _ => take(array, &UInt64Array::from_iter_values(rows.to_vec().into_iter().map(|row| row as u64)), None),
    };
    taken.map_err(Error::of_arrow)
}

fn nulls(array: &dyn Array, gather: &Gather<'_>) -> Result<Option<NullBuffer>, Error> {
    let Some(nulls) = array.nulls().filter(|nulls| nulls.null_count() > 0) else { return Ok(None) };
    // For so few rows, a pass over all the bits would cost the most.
    if gather.rows.len() < nulls.len() / 64 {
        let valid = with_arrow(&BooleanArray::from(nulls.inner().clone()), gather.rows)?;
        return Ok(Some(NullBuffer::new(valid.as_boolean().values().clone())));
    }
    let words = gather.copy_bits(&nulls.inner().bit_chunks().iter_padded().collect::<Vec<_>>());
    Ok(Some(NullBuffer::new(bits(&words, gather.rows.len()))))
}

/// The first `len` bits, as Arrow holds them.
pub fn bits(words: &[u64], len: usize) -> BooleanBuffer {
    BooleanBuffer::new(Buffer::from_vec(words.iter().map(|word| word.to_le()).collect::<Vec<u64>>()), 0, len)
}

fn numbers<A: ArrowPrimitiveType>(array: &PrimitiveArray<A>, gather: &Gather<'_>) -> Result<PrimitiveArray<A>, Error> {
    let taken = PrimitiveArray::new(gather.copy_plain(array.values()).into(), nulls(array, gather)?);
    Ok(taken.with_data_type(array.data_type().clone()))
}

fn views<V: ByteViewType>(
    array: &GenericByteViewArray<V>,
    gather: &Gather<'_>,
) -> Result<GenericByteViewArray<V>, Error> {
    let (views, nulls) = (gather.copy_plain(array.views()), nulls(array, gather)?);
    assert!(nulls.as_ref().is_none_or(|nulls| nulls.len() == views.len()));
    // SAFETY: each view is one of a valid array with the same buffers, beside its own bit of the nulls.
    Ok(unsafe { GenericByteViewArray::new_unchecked(views.into(), array.data_buffers().to_vec(), nulls) })
}

fn keys<K: ArrowDictionaryKeyType>(
    array: &DictionaryArray<K>,
    gather: &Gather<'_>,
) -> Result<DictionaryArray<K>, Error> {
    let keys = numbers(array.keys(), gather)?;
    // SAFETY: each key that is not null is one of a valid dictionary with the same values.
    Ok(unsafe { DictionaryArray::new_unchecked(keys, array.values().clone()) })
}
