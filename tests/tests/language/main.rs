//! What must compile: the lambda language and the derive, one module a topic.

mod composition;
mod derive;
mod everyday;
mod expressions;
mod field_types;
mod hygiene;
mod inline;
mod libraries;
mod lints;
mod paths;
mod stored;
#[cfg(feature = "files")]
mod terms;
mod wide;
