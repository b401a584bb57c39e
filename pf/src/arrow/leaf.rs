//! A record's leaves with their types erased, so that one copy of the code finds and checks them.

use super::columns::Prepared;
use super::error::{Error, ErrorKind};
use super::value::{Cell, nulls_of};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, StructArray};
use arrow_schema::Fields;
use core::any::Any;

/// A [`Cell::Checked`].
pub type Checked = Box<dyn Any + Send + Sync>;

/// One leaf of a record.
#[derive(Clone)]
pub struct Leaf {
    /// Its names in Arrow, from the outermost struct in.
    pub path: Vec<&'static str>,
    check: fn(&ArrayRef) -> Result<Checked, Error>,
    unify: fn(&[ArrayRef]) -> Result<ArrayRef, Error>,
}

/// An array that fits its leaf.
pub struct Loaded {
    pub array: ArrayRef,
    pub checked: Checked,
}

impl Leaf {
    pub fn new<T: Cell>(path: Vec<&'static str>) -> Self {
        let unify = |parts: &[ArrayRef]| -> Result<ArrayRef, Error> {
            let mut values: Vec<T> = Vec::with_capacity(parts.iter().map(Array::len).sum());
            for part in parts {
                values.append(&mut T::check(part)?.into_vec(part.len()));
            }
            T::build(values)
        };
        Self { path, check: |array: &ArrayRef| Ok(Box::new(T::check(array)?)), unify }
    }

    pub fn name(&self) -> String {
        self.path.join(".")
    }

    pub fn load(&self, array: ArrayRef) -> Result<Loaded, Error> {
        let checked = (self.check)(&array).map_err(|error| error.in_column(&self.name()))?;
        Ok(Loaded { array, checked })
    }

    /// Joins arrays of any types that fit into a fresh one of the type that the leaf is written as.
    pub fn unify(&self, parts: &[ArrayRef]) -> Result<ArrayRef, Error> {
        (self.unify)(parts).map_err(|error| error.in_column(&self.name()))
    }

    /// Finds the leaf's array. Where a struct around it is null, it is null too.
    pub fn find(&self, root: &StructArray) -> Result<ArrayRef, Error> {
        let mut array: ArrayRef = alloc::sync::Arc::new(root.clone());
        for (depth, name) in self.path.iter().enumerate() {
            let located = |error: Error, depth: usize| -> Error { error.in_column(&self.path[..depth].join(".")) };
            let parent: &StructArray = array.as_struct_opt().ok_or_else(|| {
                let cause = format!("expected a struct, found {}", array.data_type());
                located(Error::new(ErrorKind::WrongType, cause), depth)
            })?;
            let at = position(parent.fields(), name).map_err(|error| located(error, depth + 1))?;
            array = match nulls_of(parent) {
                Some(nulls) if parent.column(at).logical_null_count() < parent.len() => {
                    let hidden = BooleanArray::from(!nulls.inner());
                    arrow_select::nullif::nullif(parent.column(at), &hidden).map_err(Error::of_arrow)?
                }
                _ => parent.column(at).clone(),
            };
        }
        Ok(array)
    }
}

/// The position of the one field with this name.
fn position(fields: &Fields, name: &str) -> Result<usize, Error> {
    let names: Vec<&str> = fields.iter().map(|field| field.name().as_str()).collect();
    let is_it = |other: &&str| -> bool { *other == name };
    let cause: String = match (names.iter().position(is_it), names.iter().rposition(is_it)) {
        (Some(first), Some(last)) if first == last => return Ok(first),
        (Some(_), _) => "several columns have this name".into(),
        (None, _) => format!("no such column; {}", suggestion(&names, name)),
    };
    Err(Error::new(ErrorKind::MissingColumn, cause))
}

fn suggestion(names: &[&str], wanted: &str) -> String {
    const MOST_LISTED: usize = 12;
    let letters = |name: &str| -> String { name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "") };
    let distance = |name: &&&str| -> usize { strsim::damerau_levenshtein(&letters(name), &letters(wanted)) };
    match names.iter().min_by_key(distance) {
        None => "there are no columns".into(),
        Some(nearest) if distance(&nearest) <= wanted.len().div_ceil(3) => {
            format!("did you mean `{nearest}`? Rename the field, or add `#[pf(rename = {nearest:?})]`")
        }
        Some(nearest) if names.len() > MOST_LISTED => format!("the nearest of the {} is `{nearest}`", names.len()),
        Some(_) => format!("the columns are `{}`", names.join("`, `")),
    }
}
