//! The form of a lambda's result ([`shape`]), read as a choice of columns ([`selection`]) or as an
//! order ([`key`]).

pub mod key;
pub mod selection;
pub mod shape;
