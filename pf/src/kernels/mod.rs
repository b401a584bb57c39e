//! Loops over plain slices and readers. They know nothing of macros, records or files.

pub mod bits;
pub mod buffer;
pub mod cast;
pub mod coded;
pub mod compress;
pub mod decimal;
pub mod evaluate;
pub mod gather;
pub mod group;
pub mod isa;
pub mod job;
#[cfg(feature = "expr")]
pub mod lookahead;
pub mod merge;
#[allow(missing_docs, reason = "what leaves this module is hidden")]
pub mod order;
pub mod place;
pub mod reader;
pub mod route;
pub mod rows;
pub mod sort;
pub mod spare;
pub mod stretches;
pub mod strided;
pub mod threads;
pub mod tile;
#[cfg(feature = "arrow")]
pub mod timestamp;
pub mod top;
#[allow(missing_docs, reason = "what leaves this module is hidden")]
pub mod total;
