//! The fields that a lambda touches. [`resolve`] gives each use its type and its route in a record,
//! and [`bind`] follows the routes to a reader of [`args`]. [`write`] and [`claims`] serve `update`.

pub mod args;
pub mod bind;
pub mod claims;
pub mod resolve;
pub mod write;
