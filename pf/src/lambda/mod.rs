//! What `pf!` talks to: a lambda's uses, the shape of its result, and the routes to its columns.
//! It knows no source.

pub mod args;
pub mod bind;
pub mod claims;
pub mod compose;
pub mod glue;
pub mod key;
pub mod probe;
pub mod resolve;
pub mod selection;
pub mod shape;
pub mod term;
pub mod write;
