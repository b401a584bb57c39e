//! Lambdas from text. The floors above may use what this file exports.
//!
//! Text goes through [`tokens`], syn and [`check`] to a [`program`]: a flat list of [`builtins`] on
//! [`lanes`]. [`evaluate`] runs that a block of rows at a time, on columns that [`fields`] finds and
//! [`cells`] or [`stored`] reads. [`keys`] and [`output`] take the results, for [`query`] in memory and for `scans`.
//! [`named`] selects columns by names that come as text.
#![deny(unsafe_code)]

mod builtins;
#[allow(unsafe_code)]
mod cells;
mod check;
mod error;
mod evaluate;
mod fields;
mod keys;
mod lanes;
mod named;
mod output;
mod parsed;
mod program;
mod query;
#[cfg(feature = "scan")]
mod scans;
mod stored;
mod tokens;

pub use error::ExprError;
pub use fields::ExprRecord;
pub use named::NamedColumns;
pub use output::ExprValue;
pub use parsed::Expr;
pub use query::QueryExpr;
