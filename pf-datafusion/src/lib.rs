//! Runs pf lambdas in DataFusion and, with the feature `ballista`, on a cluster.
//!
//! A lambda becomes a scalar function whose arguments are the columns that it touches, so the
//! engine reads no others. [`Frame`] is a `DataFrame` typed by a record, and [`Function`] is one
//! lambda for use in any expression.
//!
#![doc = include_str!("../../docs/scale.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "ballista")]
pub mod cluster;
mod fence;
mod frame;
mod function;
mod join;
mod key;
mod load;
mod steps;
mod summary;
mod terms;
mod total;
mod udf;

pub use datafusion;
pub use frame::Frame;
pub use function::Function;
pub use summary::Summary;
pub use total::Total;
