//! File formats, one a folder. Each is a public module of the crate.

#[cfg(feature = "csv")]
pub mod csv;
#[cfg(feature = "parquet")]
pub mod parquet;
