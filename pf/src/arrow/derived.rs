//! What the code of `#[derive(Value)]` calls. It is no public API.
#![allow(missing_docs, reason = "it is hidden")]

pub use super::error::Error;
pub use super::value::{Meaning, Value};
pub use alloc::vec::Vec;
pub use arrow_array::ArrayRef;
pub use core::{option::Option, result::Result};

use super::columns::{Spanned, Spans};
use super::error::quoted;
use super::text::is_text;
use alloc::{format, string::String, sync::Arc};
use arrow_array::{Array, DictionaryArray, Int32Array, StringArray};
use core::fmt::{Debug, Display};

/// The meaning of a type that is stored as another. Its text must still be checked.
pub const fn meaning(stored: Meaning) -> Meaning {
    if matches!(stored, Meaning::Text) { Meaning::Plain } else { stored }
}

pub fn each<A, B>(values: Vec<A>, convert: fn(A) -> B) -> Vec<B> {
    values.into_iter().map(convert).collect()
}

pub fn convert<Stored: Debug, T: TryFrom<Stored, Error: Display>>(
    array: &ArrayRef,
    read: fn(&ArrayRef) -> Result<Vec<Stored>, Error>,
) -> Result<Vec<T>, Error> {
    let convert = |(row, stored): (usize, Stored)| {
        T::try_from(stored)
            .or_else(|cause| Err(Error::invalid::<T>(row, format!("{:?}: {cause}", read(&array.slice(row, 1))?[0]))))
    };
    read(array)?.into_iter().enumerate().map(convert).collect()
}

/// Reads an enum from the names of its variants.
pub fn variants<T: Clone>(array: &ArrayRef, names: &[&str], variants: &[T]) -> Result<Vec<T>, Error> {
    let Spanned(texts) =
        String::column(array).map_err(|error| match is_text(array.data_type()) || error.row().is_some() {
            true => error,
            false => Error::wrong_type::<T>(array.data_type()),
        })?;
    let position = |text: &str| names.iter().position(|name| *name == text);
    // Each word of a dictionary is looked up once.
    let mut known: Vec<Option<usize>> = Vec::new();
    let read = |row: usize| -> Result<T, Error> {
        let found = match texts.keys.as_ref().map(|keys| keys.0[row] as usize).filter(|key| *key < array.len()) {
            Some(key) => {
                known.resize(known.len().max(key + 1), None);
                known[key] = known[key].or_else(|| position(texts.span(row)));
                known[key]
            }
            None => position(texts.span(row)),
        };
        let unknown = || format!("{}; the variants are `{}`", quoted(texts.span(row)), names.join("`, `"));
        found.map(|at| variants[at].clone()).ok_or_else(|| Error::invalid::<T>(row, unknown()))
    };
    (0..array.len()).map(read).collect()
}

/// A dictionary of all the variants, in their order.
pub fn dictionary<T>(values: &[T], names: &[&str], key: fn(&T) -> i32) -> Result<ArrayRef, Error> {
    let (keys, names) = (Int32Array::from_iter_values(values.iter().map(key)), StringArray::from_iter_values(names));
    Ok(Arc::new(DictionaryArray::try_new(keys, Arc::new(names)).map_err(Error::of_arrow)?))
}
