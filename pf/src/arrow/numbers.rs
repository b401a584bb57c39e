//! Numbers and booleans, read where they lie.

use super::columns::{Cloning, Nullable, Prepared};
use super::error::Error;
use super::exact;
use super::value::{ByteCasts, Value};
use crate::record::handle::OpenOwned;
use alloc::{sync::Arc, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, BooleanArray, PrimitiveArray};
use arrow_buffer::{ArrowNativeType, BooleanBuffer, ScalarBuffer};
use half::f16;
use std::sync::OnceLock;

pub enum Numbers<T: ArrowNativeType> {
    Exact(ScalarBuffer<T>),
    /// A narrower type, widened when it is first read.
    Narrow(ArrayRef, fn(&dyn Array) -> Vec<T>, OnceLock<Vec<T>>),
}

impl<T: ArrowNativeType> Prepared<T> for Numbers<T> {
    type View<'a> = &'a [T];
    type Clones<'a> = Cloning<'a, T>;
    fn view(&self) -> &[T] {
        match self {
            Self::Exact(values) => values,
            Self::Narrow(array, widen, wide) => wide.get_or_init(|| widen(array)),
        }
    }
    fn clones(&self) -> Cloning<'_, T> {
        self.view().open_owned()
    }
    fn as_slice(&self) -> Option<&[T]> {
        Some(self.view())
    }
    fn into_vec(self, _: usize) -> Vec<T> {
        match self {
            Self::Exact(values) => values.into_inner().into_vec().unwrap_or_else(|shared| shared.typed_data().to_vec()),
            Self::Narrow(array, widen, wide) => wide.into_inner().unwrap_or_else(|| widen(&array)),
        }
    }
}

fn widen<A: ArrowPrimitiveType, T: From<A::Native>>(array: &dyn Array) -> Vec<T> {
    array.as_primitive::<A>().values().iter().map(|value| T::from(*value)).collect()
}

macro_rules! numbers {
    ($($number:ty: $own:ty $(| $same:ty)?, [$($narrower:ty),*] $(, $bytes:expr)?;)*) => {$(
        impl Value for $number {
            type Column = Numbers<Self>;
            type Optional = Nullable<Numbers<Self>>;
            $(const AS_BYTES: Option<ByteCasts<Self>> = Some($bytes);)?

            fn column(array: &ArrayRef) -> Result<Numbers<Self>, Error> {
                if let Some(exact) = array.as_primitive_opt::<$own>() {
                    return Ok(Numbers::Exact(exact.values().clone()));
                }
                $(if let Some(exact) = array.as_primitive_opt::<$same>() {
                    return Ok(Numbers::Exact(exact.values().clone()));
                })?
                $(if array.as_primitive_opt::<$narrower>().is_some() {
                    return Ok(Numbers::Narrow(array.clone(), widen::<$narrower, Self>, OnceLock::new()));
                })*
                Ok(Numbers::Exact(exact::read::<Self>(array)?.into()))
            }

            fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
                Ok(Arc::new(PrimitiveArray::<$own>::new(values.into(), None)))
            }
        }
    )*};
}
numbers! {
    u8: UInt8Type, [], ByteCasts(|bytes: &[u8]| bytes, |bytes: &[u8]| bytes);
    u16: UInt16Type, [UInt8Type];
    u32: UInt32Type, [UInt8Type, UInt16Type];
    u64: UInt64Type, [UInt8Type, UInt16Type, UInt32Type];
    i8: Int8Type, [];
    i16: Int16Type, [Int8Type, UInt8Type];
    i32: Int32Type | Date32Type, [Int8Type, Int16Type, UInt8Type, UInt16Type];
    i64: Int64Type, [Int8Type, Int16Type, Int32Type, UInt8Type, UInt16Type, UInt32Type];
    f16: Float16Type, [Int8Type, UInt8Type];
    f32: Float32Type, [Float16Type, Int8Type, Int16Type, UInt8Type, UInt16Type];
    f64: Float64Type, [Float16Type, Float32Type, Int8Type, Int16Type, Int32Type, UInt8Type, UInt16Type, UInt32Type];
}

macro_rules! sizes {
    ($($size:ty: $wide:ty),*) => {$(
        impl Value for $size {
            type Column = Vec<Self>;
            type Optional = Vec<Option<Self>>;
            fn column(array: &ArrayRef) -> Result<Vec<Self>, Error> {
                exact::read(array)
            }
            fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
                <$wide>::array(values.into_iter().map(|value| value as $wide).collect())
            }
        }
    )*};
}
sizes!(usize: u64, isize: i64);

impl Value for bool {
    type Column = BooleanBuffer;
    type Optional = Nullable<BooleanBuffer>;
    fn column(array: &ArrayRef) -> Result<BooleanBuffer, Error> {
        let flags: &BooleanArray =
            array.as_boolean_opt().ok_or_else(|| Error::wrong_type::<Self>(array.data_type()))?;
        Ok(flags.values().clone())
    }
    fn array(values: Vec<Self>) -> Result<ArrayRef, Error> {
        Ok(Arc::new(BooleanArray::from(values)))
    }
}
