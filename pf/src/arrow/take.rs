//! Copies some rows of an array. Of text it moves only the views or the dictionary's keys.
#![allow(unsafe_code, reason = "checking each copied view or key again would cost more than the copy")]

use super::error::Error;
use crate::kernels::gather::Gather;
use crate::kernels::rows::Rows;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::{ArrowDictionaryKeyType, ByteViewType};
use arrow_array::*;
use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer};
use arrow_schema::DataType;
use arrow_select::{filter::filter, take::take};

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
            let words: Vec<u64> = words.iter().map(|word| word.to_le()).collect();
            let bits = array.len().min(64 * words.len());
            let mask = BooleanArray::from(BooleanBuffer::new(Buffer::from_vec(words), 0, bits));
            filter(&array.slice(0, bits), &mask).map(|kept| kept.slice(0, *len))
        }
        _ => take(array, &UInt64Array::from_iter_values(rows.to_vec().into_iter().map(|row| row as u64)), None),
    };
    taken.map_err(Error::of_arrow)
}

fn nulls(array: &dyn Array, rows: &Rows) -> Result<Option<NullBuffer>, Error> {
    let Some(nulls) = array.nulls().filter(|nulls| nulls.null_count() > 0) else { return Ok(None) };
    let valid = with_arrow(&BooleanArray::from(nulls.inner().clone()), rows)?;
    Ok(Some(NullBuffer::new(valid.as_boolean().values().clone())))
}

fn numbers<A: ArrowPrimitiveType>(array: &PrimitiveArray<A>, gather: &Gather<'_>) -> Result<PrimitiveArray<A>, Error> {
    let taken = PrimitiveArray::new(gather.copy_plain(array.values()).into(), nulls(array, gather.rows)?);
    Ok(taken.with_data_type(array.data_type().clone()))
}

fn views<V: ByteViewType>(
    array: &GenericByteViewArray<V>,
    gather: &Gather<'_>,
) -> Result<GenericByteViewArray<V>, Error> {
    let (views, nulls) = (gather.copy_plain(array.views()), nulls(array, gather.rows)?);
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
