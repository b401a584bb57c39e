//! Text and binary in every layout, read where they lie.

use super::columns::{Nullable, Prepared, Spanned, Spans};
use super::error::Error;
use super::short::ShortTexts;
use super::value::{Cell, Form, Meaning, Storable, Value, nulls_of};
use crate::kernels::reader::Reader;
use alloc::{boxed::Box, format, string::String, sync::Arc, vec::Vec};
use arrow_array::builder::GenericStringBuilder;
use arrow_array::cast::AsArray;
use arrow_array::*;
use arrow_buffer::{ArrowNativeType, NullBuffer, ScalarBuffer};
use arrow_schema::DataType;
use core::str::Utf8Error;

/// Declares an enum of the arrays that hold one kind of value.
macro_rules! layouts {
    ($name:ident: $span:ty { $($variant:ident($array:ty)),* } $($methods:item)*) => {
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
            $($methods)*
        }
    };
}

pub trait Layouts: Spans + Sized {
    fn of(array: &dyn Array) -> Option<Self>;
}

layouts! {
    Text: str { Small(StringArray), Large(LargeStringArray), Views(StringViewArray) }
    fn short(&self) -> ShortTexts<'_> {
        if let Self::Views(array) = self { ShortTexts::new(array) } else { ShortTexts::default() }
    }
    #[inline(always)]
    fn of_text(text: &str) -> Option<&str> {
        Some(text)
    }
}
layouts!(Binary: [u8] {
    Small(BinaryArray), Large(LargeBinaryArray), Views(BinaryViewArray), Fixed(FixedSizeBinaryArray),
    SmallText(StringArray), LargeText(LargeStringArray), TextViews(StringViewArray)
});

/// A dictionary's keys in one width. Those of 32 bits are not copied.
pub fn keys_of(dictionary: &dyn AnyDictionaryArray) -> Option<ScalarBuffer<u32>> {
    let keys: &dyn Array = dictionary.keys();
    u32::try_from(dictionary.values().len()).ok()?;
    downcast_integer_array! {
        keys => Some(match keys.data_type().primitive_width() {
            Some(4) => keys.values().inner().clone().into(),
            _ => keys.values().iter().map(|key| key.as_usize() as u32).collect(),
        }),
        _ => None,
    }
}

/// Values that may be behind a dictionary.
pub struct Keyed<L> {
    /// With the number of values.
    pub keys: Option<(ScalarBuffer<u32>, usize)>,
    pub values: L,
}

impl<L: Layouts> Keyed<L> {
    pub fn of(array: &dyn Array) -> Option<Self> {
        Some(match array.as_any_dictionary_opt() {
            Some(dictionary) => Self {
                values: L::of(dictionary.values())?,
                keys: Some((keys_of(dictionary)?, dictionary.values().len())),
            },
            None => Self { keys: None, values: L::of(array)? },
        })
    }
}

impl<L: Spans> Spans for Keyed<L> {
    type Span = L::Span;
    #[inline(always)]
    fn span(&self, row: usize) -> &L::Span {
        self.values.span(self.keys.as_ref().map_or(row, |keys| keys.0[row] as usize))
    }
    fn keys(&self) -> Option<(&[u32], usize)> {
        self.keys.as_ref().map(|(keys, values)| (&keys[..], *values))
    }
    fn short(&self) -> ShortTexts<'_> {
        self.values.short()
    }
    #[inline(always)]
    fn of_text(text: &str) -> Option<&L::Span> {
        L::of_text(text)
    }
}

/// Each row of an array that reads as text.
pub fn with_texts<Out>(
    array: &ArrayRef,
    read: impl FnOnce(&mut dyn ExactSizeIterator<Item = Option<&str>>) -> Out,
) -> Result<Out, Error> {
    let column = Option::<String>::check(array)?;
    let texts = column.view();
    Ok(read(&mut (0..array.len()).map(|row| texts.read(row))))
}

pub fn is_text(data_type: &DataType) -> bool {
    match data_type {
        DataType::Dictionary(_, values) => is_text(values),
        other => other.is_string(),
    }
}

/// `bytes` is the length of them all.
fn text_array<'a>(texts: impl ExactSizeIterator<Item = Option<&'a str>>, bytes: usize, form: Form) -> ArrayRef {
    fn with_offsets<'a, O: OffsetSizeTrait>(
        texts: impl ExactSizeIterator<Item = Option<&'a str>>,
        bytes: usize,
    ) -> ArrayRef {
        let mut builder: GenericStringBuilder<O> = GenericStringBuilder::with_capacity(texts.len(), bytes);
        builder.extend(texts);
        Arc::new(builder.finish())
    }
    match (form, is_small([bytes].into_iter())) {
        (Form::Compact, true) => Arc::new(texts.collect::<StringViewArray>()),
        (Form::Portable, true) => with_offsets::<i32>(texts, bytes),
        (_, false) => with_offsets::<i64>(texts, bytes),
    }
}

fn store_texts<'a>(texts: impl ExactSizeIterator<Item = Option<&'a str>> + Clone, form: Form) -> ArrayRef {
    text_array(texts.clone(), texts.flatten().map(str::len).sum(), form)
}

/// The text of any layout in one form, with no `String` on the way.
pub fn rebuild_text(array: &ArrayRef, form: Form) -> Result<ArrayRef, Error> {
    let bytes: usize = with_texts(array, |texts| texts.flatten().map(str::len).sum())?;
    with_texts(array, |texts| text_array(texts, bytes, form))
}

impl Value for String {
    type Column = Spanned<Keyed<Text>>;
    type Optional = Nullable<Self::Column>;
    const READS_DICTIONARIES: bool = true;
    const MEANING: Meaning = Meaning::Text;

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
        Ok(Spanned(Keyed { keys: None, values: Text::Large(text) }))
    }

    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Ok(store_texts(values.iter().map(|text| Some(&**text)), Form::Portable))
    }

    fn compact(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Ok(store_texts(values.iter().map(|text| Some(&**text)), Form::Compact))
    }
}

impl Storable for &str {
    type Owned = String;
    fn store(values: Vec<Self>, form: Form) -> Result<ArrayRef, Error> {
        Ok(store_texts(values.iter().copied().map(Some), form))
    }
}

impl Storable for Option<&str> {
    type Owned = Option<String>;
    fn store(values: Vec<Self>, form: Form) -> Result<ArrayRef, Error> {
        Ok(store_texts(values.iter().copied(), form))
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl Value for $pointer {
            type Column = Vec<Self>;
            type Optional = Vec<Option<Self>>;
            const READS_DICTIONARIES: bool = true;
            const MEANING: Meaning = Meaning::Text;
            fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
                let Spanned(texts) = String::column(array)?;
                Ok((0..array.len()).map(|row| texts.span(row).into()).collect())
            }
            fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
                Ok(store_texts(values.iter().map(|text| Some(&**text)), Form::Portable))
            }
        }
    )*};
}
pointers!(Box<str>, Arc<str>);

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
