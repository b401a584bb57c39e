//! A record's leaves with their types erased, so that one copy of the code finds and checks them.

use super::columns::Prepared;
use super::error::{Error, ErrorKind, type_name};
use super::parse::{self, Conventions};
use super::retype::{common_type, conform, keep_zones};
use super::text::{is_text, rebuild_text, with_texts};
use super::uuids::uuid_text;
use super::value::{Cell, Form, Meaning, UUID_EXTENSION, nulls_of};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, StructArray};
use arrow_schema::{DataType, Fields};
use arrow_select::concat::concat;
use core::any::Any;

/// A [`Cell::Checked`].
pub type Checked = Box<dyn Any + Send + Sync>;

/// One leaf of a record.
#[derive(Clone)]
pub struct Leaf {
    /// Its names in Arrow, from the outermost struct in.
    pub path: Vec<&'static str>,
    /// Whether the field is an `Option`.
    pub nullable: bool,
    pub meaning: Meaning,
    /// How a time is spelled in text, from `#[pf(format)]`.
    pub format: Option<&'static str>,
    pub type_name: fn() -> String,
    check: fn(&ArrayRef) -> Result<Checked, Error>,
    rebuild: fn(&[ArrayRef], Form) -> Result<ArrayRef, Error>,
}

/// An array that fits its leaf.
pub struct Loaded {
    pub array: ArrayRef,
    pub checked: Checked,
}

impl Leaf {
    pub fn new<T: Cell>(path: Vec<&'static str>) -> Self {
        let rebuild = |parts: &[ArrayRef], form: Form| -> Result<ArrayRef, Error> {
            let mut values: Vec<T> = Vec::with_capacity(parts.iter().map(Array::len).sum());
            for part in parts {
                values.append(&mut T::check(part)?.into_vec(part.len()));
            }
            T::build_as(values, form)
        };
        let check = |array: &ArrayRef| -> Result<Checked, Error> { Ok(Box::new(T::check(array)?)) };
        Self { path, nullable: T::NULLABLE, meaning: T::MEANS, format: None, type_name: type_name::<T>, check, rebuild }
    }

    pub fn name(&self) -> String {
        self.path.join(".")
    }

    /// The type that an empty column of it is written as.
    pub fn data_type(&self) -> DataType {
        (self.rebuild)(&[], Form::Portable).map_or(DataType::Null, |array| array.data_type().clone())
    }

    pub fn load(&self, array: ArrayRef) -> Result<Loaded, Error> {
        let named = |error: Error| error.in_column(&self.name());
        let array = match self.format.is_some() && is_text(array.data_type()) {
            true => with_texts(&array, |texts| self.parse(&texts.collect::<Vec<_>>())).map_err(named)??,
            false => array,
        };
        let checked = (self.check)(&array).map_err(named)?;
        Ok(Loaded { array, checked })
    }

    /// Reads values from their text, into an array for [`load`](Self::load).
    pub fn parse(&self, cells: &[Option<&str>]) -> Result<ArrayRef, Error> {
        parse::column(self, cells, &Conventions::default()).map_err(|error| error.in_column(&self.name()))
    }

    /// Joins arrays of any types that fit into a fresh one of the type that the leaf is written as.
    pub fn unify(&self, parts: &[ArrayRef]) -> Result<ArrayRef, Error> {
        self.rebuilt(parts, Form::Portable)
    }

    /// Joins arrays that fit, whose types may differ from file to file.
    pub fn join(&self, parts: &[ArrayRef]) -> Result<ArrayRef, Error> {
        concat_all(parts).or_else(|_| self.rebuilt(parts, Form::Compact))
    }

    /// The values of arrays that fit, in the leaf's own type. Timestamps keep their zone.
    pub fn rebuilt(&self, parts: &[ArrayRef], form: Form) -> Result<ArrayRef, Error> {
        let rebuild = || -> Result<ArrayRef, Error> {
            if let [whole] = parts
                && self.is_own(whole.data_type(), form)
            {
                return Ok(whole.clone());
            }
            if self.meaning == Meaning::Text {
                let texts: Vec<ArrayRef> =
                    parts.iter().map(|part| rebuild_text(part, form)).collect::<Result<_, _>>()?;
                if let Ok(joined) = concat_all(&texts) {
                    return Ok(joined);
                }
            }
            let array = (self.rebuild)(parts, form)?;
            let zoned = parts.iter().filter(|part| part.logical_null_count() < part.len() || parts.len() == 1);
            let mut types = zoned.map(|part| keep_zones(array.data_type(), part.data_type()));
            let first = types.next().unwrap_or_else(|| array.data_type().clone());
            conform(&array, &types.try_fold(first, |first, next| common_type(&first, &next))?)
        };
        rebuild().map_err(|error| error.in_column(&self.name()))
    }

    /// Whether an array of this type is what its values would be built into.
    fn is_own(&self, found: &DataType, form: Form) -> bool {
        match (self.meaning, form) {
            (Meaning::Text, Form::Compact) => found.is_string(),
            _ => !found.is_nested() && !matches!(found, DataType::Dictionary(..)) && *found == self.data_type(),
        }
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
            let is_uuid = parent.fields()[at].extension_type_name() == Some(UUID_EXTENSION);
            array = match nulls_of(parent) {
                Some(nulls) if parent.column(at).logical_null_count() < parent.len() => {
                    let hidden = BooleanArray::from(!nulls.inner());
                    arrow_select::nullif::nullif(parent.column(at), &hidden).map_err(Error::of_arrow)?
                }
                _ => parent.column(at).clone(),
            };
            if is_uuid && self.meaning == Meaning::Text {
                array = uuid_text(&array);
            }
        }
        Ok(array)
    }
}

fn concat_all(parts: &[ArrayRef]) -> Result<ArrayRef, arrow_schema::ArrowError> {
    concat(&parts.iter().map(ArrayRef::as_ref).collect::<Vec<&dyn Array>>())
}

/// The position of the one field with this name.
fn position(fields: &Fields, name: &str) -> Result<usize, Error> {
    let names: Vec<&str> = fields.iter().map(|field| field.name().as_str()).collect();
    let is_it = |other: &&str| *other == name;
    let cause: String = match (names.iter().position(is_it), names.iter().rposition(is_it)) {
        (Some(first), Some(last)) if first == last => return Ok(first),
        (Some(_), _) => "several columns have this name".into(),
        (None, _) => format!("no such column; {}", suggestion(&names, name)),
    };
    Err(Error::new(ErrorKind::MissingColumn, cause))
}

pub fn suggestion(names: &[&str], wanted: &str) -> String {
    const MOST_LISTED: usize = 12;
    let letters = |name: &str| -> String { name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "") };
    let distance = |name: &&&str| strsim::damerau_levenshtein(&letters(name), &letters(wanted));
    match names.iter().min_by_key(distance) {
        None => "there are no columns".into(),
        Some(nearest) if distance(&nearest) <= wanted.len().div_ceil(3) => {
            format!("did you mean `{nearest}`? Rename the field, or add `#[pf(rename = {nearest:?})]`")
        }
        Some(nearest) if names.len() > MOST_LISTED => format!("the nearest of the {} is `{nearest}`", names.len()),
        Some(_) => format!("the columns are `{}`", names.join("`, `")),
    }
}
