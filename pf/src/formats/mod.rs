//! File formats, one a folder. Each is a public module of the crate.

pub mod parquet;
