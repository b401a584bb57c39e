//! What the derive talks to: names as types, a record's tree of fields, its columns, and the handles
//! that lend them. It knows no lambda.

pub mod anonymous;
pub mod columns;
pub mod fields;
pub mod handle;
pub mod inspect;
pub mod kind;
pub mod layout;
pub mod lookup;
pub mod name;
#[cfg(feature = "serde")]
mod serde;
pub mod structs;
pub mod tree;
