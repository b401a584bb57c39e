//! Lambdas from text, columns by name, and arrays of several dimensions.

mod arrays;
mod bad_text;
#[cfg(feature = "files")]
mod files;
mod language;
mod sources;
