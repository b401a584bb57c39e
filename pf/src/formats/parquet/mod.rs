//! Parquet files: [`scan`] reads only the columns that a pipeline touches, and [`write`](write()) writes.
//!
//! ```
//! use pf::prelude::*;
//!
//! #[derive(Record)]
//! struct Flight { month: i32, dest: String }
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("flights.parquet");
//! pf::parquet::write(&path, &table! { month: vec![1, 2], dest: vec!["IAH".to_string(), "MIA".into()] }?)?;
//! assert_eq!(pf::parquet::scan::<Flight>(&path)?.countby(pf!($dest == "IAH"))?, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod chunk;
mod dataset;
mod decode;
mod explain;
mod file;
mod pipeline;
mod progress;
mod results;
mod scan;
mod sort;
mod stream;
mod write;

pub use crate::arrow::{Error, ErrorKind};
pub use ::parquet;
pub use explain::Explanation;
pub use progress::Progress;
pub use results::Batches;
pub use scan::{Scan, scan};
pub use write::{Writable, write, write_with};
