//! Arrow record batches as sources: [`Batch`] in, and [`ToRecordBatch`] out.
//!
//! ```
//! use pf::{arrow::Batch, prelude::*};
//!
//! #[derive(Record)]
//! struct Flight { dest: String, dep_delay: Option<i64> }
//!
//! let columns = table! { dep_delay: vec![Some(130), None], dest: vec!["IAH".to_string(), "MIA".into()] }?;
//! let batch = Batch::<Flight>::try_new(columns.into_record_batch())?;
//! assert_eq!(batch.filterby(pf!($dep_delay > Some(120))).map(pf!($dest)), ["IAH"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Value`](trait@Value) lists the field types.
#![deny(unsafe_code)]

#[doc(hidden)]
#[path = "engine.rs"]
pub mod __engine;
mod batch;
pub(crate) mod columns;
mod decimal;
pub(crate) mod derived;
pub(crate) mod error;
pub(crate) mod exact;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
pub(crate) mod export;
mod handle;
#[allow(missing_docs, reason = "what leaves this module is hidden")]
pub(crate) mod leaf;
mod lists;
mod numbers;
pub(crate) mod parse;
pub(crate) mod record;
mod recycle;
pub(crate) mod retype;
mod short;
mod structs;
pub(crate) mod take;
pub(crate) mod text;
mod time;
pub(crate) mod uuids;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
pub(crate) mod value;

pub use arrow_array::RecordBatch;
pub use batch::Batch;
pub use decimal::Decimal;
pub use error::{Error, ErrorKind};
pub use export::{ToBatch, ToRecordBatch};
pub use record::ArrowRecord;
pub use time::{TimestampMicros, TimestampMillis, TimestampNanos};
#[cfg(feature = "uuid")]
pub use uuid;
pub use value::Value;

/// Makes an enum or a type of your own a [`Value`](trait@Value), so that it can be a field in Arrow and in files.
///
/// | on | it is stored as |
/// | --- | --- |
/// | an enum whose variants have no fields | the variant's name, in a dictionary |
/// | a struct with one field | that field |
/// | any type with `#[pf(via = Other)]` | `Other`, through `TryFrom<Other>` and `Into<Other>` |
///
/// An enum takes `#[pf(rename_all = "..")]`, and a variant `#[pf(rename = "..")]`. The type must be `Clone`.
///
/// ```
/// use pf::prelude::*;
///
/// #[derive(pf::arrow::Value, Clone, Copy, Debug, PartialEq)]
/// #[pf(rename_all = "lowercase")]
/// enum Level { Low, High }
///
/// #[derive(Record)]
/// struct Event { level: Level }
///
/// let events = Table::<Event>::try_from(table! { level: vec!["high", "low"] }?.into_record_batch())?;
/// assert_eq!(events.map(pf!($level)), [Level::High, Level::Low]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use pf_macros::Value;
pub use {arrow_array, arrow_buffer, arrow_schema, arrow_select, chrono, half};
