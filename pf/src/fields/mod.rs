//! Names, records and the traits of lambdas: what generated code talks to.

pub mod anonymous;
pub mod args;
pub mod bind;
pub mod claims;
pub mod columns;
pub mod glue;
pub mod inspect;
pub mod key;
pub mod kind;
pub mod lookup;
pub mod name;
pub mod probe;
pub mod record;
pub mod resolve;
pub mod selection;
pub mod shape;
pub mod structs;
pub mod tree;
pub mod write;
