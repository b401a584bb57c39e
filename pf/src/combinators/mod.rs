//! The combinators, written once for every source that is in memory.

pub mod column;
pub mod copy;
pub mod decorate;
pub mod group;
pub mod has;
pub mod join;
pub mod mask;
pub mod merge;
pub mod query;
#[cfg(feature = "serde")]
mod serde;
pub mod source;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
pub mod stores;
pub mod summaries;
pub mod update;
pub mod view;
