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
//! [`Value`] lists the field types.
#![forbid(unsafe_code)]

#[doc(hidden)]
#[path = "engine.rs"]
pub mod __engine;
mod batch;
mod columns;
mod decimal;
mod error;
mod export;
mod handle;
#[allow(missing_docs, reason = "what leaves this module is hidden")]
pub(crate) mod leaf;
mod lists;
mod numbers;
mod record;
mod structs;
mod text;
mod time;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
mod value;

pub use arrow_array::RecordBatch;
pub use batch::Batch;
pub use decimal::Decimal;
pub use error::{Error, ErrorKind};
pub use export::ToRecordBatch;
pub use record::ArrowRecord;
pub use time::{TimestampMicros, TimestampMillis, TimestampNanos};
pub use value::Value;
pub use {arrow_array, arrow_buffer, arrow_schema, arrow_select, chrono, half};
