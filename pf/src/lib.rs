//! Property functions: closures whose type carries the fields that they touch, so that sorts,
//! filters and selections read only those columns.
//!
//! ```
//! use pf::prelude::*;
//!
//! #[derive(Record, Clone, Debug, PartialEq)]
//! struct Point { a: f64, b: f64, c: f64 }
//!
//! let xs: Table<Point> = (0..5).map(f64::from).map(|a| Point { a, b: -a, c: 1.0 }).collect();
//! let top = xs.filterby(pf!($a < 4.0)).sortby_rev(pf!($a + $c.powi(2))).take(2);
//! assert_eq!(top.indices(), [3, 2]);
//! println!("{}", top.propsel(pf!({ $a, depth: $b })));
//! ```
//!
//! Start with [`pf!`] for the lambdas, [`Query`], [`QueryMut`], [`Summaries`] and [`Joins`] for the
//! combinators, and [`Table`].
//!
//! | feature | what it adds |
//! | --- | --- |
//! | `std` (default) | huge pages for large buffers; without it the crate is `no_std` with `alloc` |
//! | `rayon` | `par()` |
//! | `serde` | `Serialize` and `Deserialize` for [`Table`], and `Serialize` for views and anonymous records |
//! | `arrow` | the module `arrow`: record batches as sources |
//! | `uuid` | `Uuid` as a field in Arrow and in files |
//! | `csv` | the module `csv`: lazy scans of CSV files, and writing them |
//! | `parquet` | the module `parquet`: lazy scans of files, and writing them |
//! | `expr` | `Expr`: lambdas parsed from text at run time, and columns selected by name |
//! | `ndarray` | the module `ndarray`: one field of an array of records, as an array |
#![no_std]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod agg;
#[cfg(feature = "arrow")]
pub mod arrow;
mod combinators;
mod error;
#[cfg(feature = "expr")]
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
mod expr;
#[cfg(feature = "scan")]
mod formats;
mod kernels;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
mod lambda;
mod macros;
#[cfg(feature = "ndarray")]
pub mod ndarray;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
mod record;
pub mod rules;
#[cfg(feature = "scan")]
#[cfg_attr(not(any(feature = "csv", feature = "parquet")), allow(dead_code, unused_imports))]
mod scan;
mod sources;
mod table;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
/// Errors name this macro, so it has a short path.
#[doc(hidden)]
pub use pf_macros::lambda as pf_lambda;

pub use combinators::column::{Cells, Column};
pub use combinators::copy::CloneFields;
pub use combinators::group::Groups;
pub use combinators::has::Has;
pub use combinators::join::Joins;
pub use combinators::mask::Mask;
pub use combinators::query::Query;
pub use combinators::source::{ColumnsOf, Lambda, Plan, Reads, Source};
pub use combinators::summaries::Summaries;
pub use combinators::update::{QueryMut, ViewMut};
pub use combinators::view::View;
pub use error::LengthError;
#[cfg(feature = "expr")]
pub use expr::{Expr, ExprError, ExprRecord, ExprValue, NamedColumns, QueryExpr};
#[cfg(any(feature = "csv", feature = "parquet"))]
pub use formats::*;
pub use kernels::job::{Chosen, Dense};
pub use kernels::spare::limit_spare_memory;
pub use kernels::strided::{Strided, StridedIter, StridedMut};
#[cfg(feature = "rayon")]
pub use kernels::threads::Parallel;
pub use kernels::threads::Sequential;
pub use lambda::compose::PropertyFunction;
pub use lambda::key::Key;
pub use record::anonymous::{Merged, NamedTuple};
pub use record::layout::Record;
pub use sources::traced::Trace;
pub use sources::values::{QueryValues, Values, values};
pub use table::{IntoIter, Iter, Table};

/// Makes a struct a [`Record`](trait@Record): named, tuple, unit or generic. Fields can have any type.
///
/// | attribute | on | meaning |
/// | --- | --- | --- |
/// | `#[pf(nested)]` | a field that is a record | store it leaf by leaf, so `$pos.x` reads one column |
/// | `#[pf(rename = "Body Mass (g)")]` | a field | its name in Arrow and in files |
/// | `#[pf(rename_all = "camelCase")]` | the struct | the same for every field, by a rule that serde has too |
/// | `#[pf(format = "%d/%m/%Y")]` | a date or time field | its spelling as text, in chrono's notation |
/// | `#[pf(computed(r: f64 = $x.hypot($y)))]` | the struct | a property that reads like a field |
/// | `#[pf(crate = other_name)]` | the struct | the path of `pf`, if it is reached through a re-export |
///
/// A private field stays private: only code that can see it can run a lambda on it. But the
/// derive opens a record to Arrow and to files, as serde's derives do: any code can read its private
/// fields from a record batch, and make a record from one. The struct cannot be packed or implement `Drop`, since a table takes its rows apart.
pub use pf_macros::Record;

/// Everything that a pipeline needs: `use pf::prelude::*;`.
pub mod prelude {
    #[cfg(feature = "expr")]
    pub use crate::QueryExpr;
    #[cfg(feature = "arrow")]
    pub use crate::arrow::{ToBatch, ToRecordBatch};
    pub use crate::{
        Column, Joins, Mask, PropertyFunction, Query, QueryMut, QueryValues, Record, Summaries, Table, View,
    };
    pub use crate::{pf, record, table};
    pub use core::cmp::Reverse;
}
