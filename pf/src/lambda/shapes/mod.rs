//! The form of a lambda's result ([`shape`]), read as a choice of columns ([`selection`]), as an
//! order ([`key`]) or as the columns of a summary ([`group`]).

pub mod group;
pub mod key;
pub mod selection;
pub mod shape;
