//! Numbers, times and decimals of four or eight bytes.

use super::flat::{Assembler, PageValues};
use crate::formats::parquet::Error;
use crate::formats::parquet::damage::damaged;
use crate::formats::parquet::pages::PageData;
use alloc::{format, sync::Arc, vec, vec::Vec};
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, Decimal128Array, PrimitiveArray, make_array};
use arrow_buffer::{ArrowNativeType, NullBuffer};
use arrow_schema::DataType;
use parquet::basic::Type;

/// The bytes of each stored number, if the column is one for this decoder.
pub fn width(stored: Type, data_type: &DataType) -> Option<usize> {
    use DataType::*;
    match (stored, data_type) {
        (Type::INT32, Int8 | Int16 | Int32 | UInt32 | Date32 | Time32(_) | Decimal128(..)) => Some(4),
        (Type::INT64, Int64 | UInt64 | Timestamp(..) | Time64(_) | Duration(_) | Decimal128(..)) => Some(8),
        (Type::FLOAT, Float32) => Some(4),
        (Type::DOUBLE, Float64) => Some(8),
        _ => None,
    }
}

/// `i32` or `i64`, which stands for any number of its size.
pub trait Word: ArrowNativeType + Into<i64> {
    type Arrow: ArrowPrimitiveType<Native = Self>;
    fn copy_from(bytes: &[u8], out: &mut [Self]);
}

macro_rules! words {
    ($($word:ty: $arrow:ty),*) => {$(
        impl Word for $word {
            type Arrow = $arrow;
            fn copy_from(bytes: &[u8], out: &mut [Self]) {
                for (slot, bytes) in out.iter_mut().zip(bytes.as_chunks().0) {
                    *slot = Self::from_le_bytes(*bytes);
                }
            }
        }
    )*};
}
words!(i32: Int32Type, i64: Int64Type);

pub struct NumberValues<W> {
    data_type: DataType,
    /// Whether the least `i64` stands for a null.
    marks_missing: bool,
    dictionary: Vec<W>,
    out: Vec<W>,
}

impl<W> NumberValues<W> {
    pub fn new(data_type: &DataType, marks_missing: bool) -> Self {
        Self { data_type: data_type.clone(), marks_missing, dictionary: Vec::new(), out: Vec::new() }
    }
}

impl<W: Word> Assembler for NumberValues<W> {
    type Token = W;

    fn set_dictionary(&mut self, page: &PageData) -> Result<(), Error> {
        self.dictionary = vec![W::default(); page.header.values as usize];
        W::copy_from(&page.data, &mut self.dictionary);
        Ok(())
    }

    fn begin(&mut self, len: usize) {
        self.out = Vec::with_capacity(len);
    }

    fn decode(&self, page: &mut PageValues, out: &mut [W]) -> Option<()> {
        match page {
            PageValues::Keys(keys) => keys.look_up(&self.dictionary, out),
            PageValues::Plain(bytes, at) => {
                W::copy_from(bytes[*at..].get(..size_of_val(out))?, out);
                *at += size_of_val(out);
                Some(())
            }
        }
    }

    fn append(&mut self, _: &PageValues, tokens: &[W]) -> Result<(), Error> {
        self.out.extend_from_slice(tokens);
        Ok(())
    }

    fn finish(&mut self, mut nulls: Option<NullBuffer>) -> Result<ArrayRef, Error> {
        if self.marks_missing {
            let present = self.out.iter().map(|count| (*count).into() != i64::MIN).collect();
            nulls = NullBuffer::union(nulls.as_ref(), Some(&present));
        }
        let words = PrimitiveArray::<W::Arrow>::new(core::mem::take(&mut self.out).into(), nulls);
        Ok(match self.data_type {
            DataType::Int8 => Arc::new(narrow::<W, Int8Type>(&words)?),
            DataType::Int16 => Arc::new(narrow::<W, Int16Type>(&words)?),
            DataType::Decimal128(..) => {
                let digits: Decimal128Array = words.unary(|word| word.into().into());
                Arc::new(digits.with_data_type(self.data_type.clone()))
            }
            _ if self.data_type == *words.data_type() => Arc::new(words),
            _ => {
                let retyped = words.into_data().into_builder().data_type(self.data_type.clone());
                make_array(retyped.build().map_err(Error::of_arrow)?)
            }
        })
    }
}

fn narrow<W: Word, A: ArrowPrimitiveType<Native: TryFrom<i64>>>(
    words: &PrimitiveArray<W::Arrow>,
) -> Result<PrimitiveArray<A>, Error> {
    let unfit = |word: W| damaged(format!("a column of {} holds {word:?}", A::DATA_TYPE));
    words.try_unary(|word| word.into().try_into().map_err(|_| unfit(word)))
}
