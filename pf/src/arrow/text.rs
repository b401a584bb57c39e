//! Text and binary in every layout, read where they lie.

use super::columns::{Nullable, Spanned, Spans};
use super::error::Error;
use super::value::{Value, nulls_of};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::*;
use arrow_buffer::{NullBuffer, ScalarBuffer};
use core::str::Utf8Error;

/// Declares an enum of the arrays that hold one kind of value.
macro_rules! layouts {
    ($name:ident: $span:ty { $($variant:ident($array:ty)),* }) => {
        pub enum $name {
            $($variant($array)),*
        }
        impl Layouts for $name {
            fn of(array: &dyn Array) -> Option<Self> {
                None $(.or_else(|| array.as_any().downcast_ref::<$array>().cloned().map(Self::$variant)))*
            }
        }
        impl Spans for $name {
            type Span = $span;
            #[inline(always)]
            fn span(&self, row: usize) -> &$span {
                match self {
                    $(Self::$variant(array) => array.value(row).as_ref()),*
                }
            }
        }
    };
}

pub trait Layouts: Spans + Sized {
    fn of(array: &dyn Array) -> Option<Self>;
}

layouts!(Text: str { Small(StringArray), Large(LargeStringArray), Views(StringViewArray) });
layouts!(Binary: [u8] {
    Small(BinaryArray), Large(LargeBinaryArray), Views(BinaryViewArray), Fixed(FixedSizeBinaryArray),
    SmallText(StringArray), LargeText(LargeStringArray), TextViews(StringViewArray)
});

macro_rules! keys {
    ($($variant:ident($key:ty, $arrow:ty)),*) => {
        /// Where each row's value is: at its own position, or at a dictionary's key.
        enum Keys {
            Own,
            $($variant(ScalarBuffer<$key>)),*
        }
        impl Keys {
            fn of(keys: &dyn Array) -> Option<Self> {
                None $(.or_else(|| Some(Self::$variant(keys.as_primitive_opt::<$arrow>()?.values().clone()))))*
            }
            #[inline(always)]
            fn position(&self, row: usize) -> usize {
                match self {
                    Self::Own => row,
                    $(Self::$variant(keys) => keys[row] as usize),*
                }
            }
        }
    };
}
keys!(
    I8(i8, Int8Type),
    I16(i16, Int16Type),
    I32(i32, Int32Type),
    I64(i64, Int64Type),
    U8(u8, UInt8Type),
    U16(u16, UInt16Type),
    U32(u32, UInt32Type),
    U64(u64, UInt64Type)
);

/// Values that may be behind a dictionary.
pub struct Keyed<L> {
    keys: Keys,
    values: L,
}

impl<L: Layouts> Keyed<L> {
    pub fn of(array: &dyn Array) -> Option<Self> {
        Some(match array.as_any_dictionary_opt() {
            Some(dictionary) => Self { keys: Keys::of(dictionary.keys())?, values: L::of(dictionary.values())? },
            None => Self { keys: Keys::Own, values: L::of(array)? },
        })
    }
}

impl<L: Spans> Spans for Keyed<L> {
    type Span = L::Span;
    #[inline(always)]
    fn span(&self, row: usize) -> &L::Span {
        self.values.span(self.keys.position(row))
    }
}

impl Value for String {
    type Column = Spanned<Keyed<Text>>;
    type Optional = Nullable<Self::Column>;
    const READS_DICTIONARIES: bool = true;

    fn column(array: &ArrayRef) -> Result<Self::Column, Error> {
        if let Some(text) = Keyed::of(array) {
            return Ok(Spanned(text));
        }
        let binary: Keyed<Binary> = Keyed::of(array).ok_or_else(|| Error::wrong_type::<Self>(array.data_type()))?;
        let nulls: Option<NullBuffer> = nulls_of(array);
        let validate = |row: usize| -> Result<Option<&str>, Error> {
            let bytes: Option<&[u8]> = nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)).then(|| binary.span(row));
            let invalid = |fault: Utf8Error| -> Error {
                Error::invalid::<Self>(row, format!("invalid UTF-8 at byte {}", fault.valid_up_to()))
            };
            bytes.map(str::from_utf8).transpose().map_err(invalid)
        };
        let text: LargeStringArray = (0..array.len()).map(validate).collect::<Result<_, Error>>()?;
        Ok(Spanned(Keyed { keys: Keys::Own, values: Text::Large(text) }))
    }

    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Ok(match is_small(values.iter().map(Self::len)) {
            true => Arc::new(StringArray::from_iter_values(values)),
            false => Arc::new(LargeStringArray::from_iter_values(values)),
        })
    }
}

/// Whether spans of these lengths fit 32-bit offsets.
pub fn is_small(lengths: impl Iterator<Item = usize>) -> bool {
    i32::try_from(lengths.sum::<usize>()).is_ok()
}

pub fn binary_array<'a>(values: impl Iterator<Item = &'a [u8]> + Clone) -> ArrayRef {
    match is_small(values.clone().map(<[u8]>::len)) {
        true => Arc::new(BinaryArray::from_iter_values(values)),
        false => Arc::new(LargeBinaryArray::from_iter_values(values)),
    }
}
