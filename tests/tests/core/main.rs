//! What tables, views and columns do at run time, one module a topic.

mod calls;
mod columns;
mod display;
mod drops;
mod field_types;
mod house;
mod lengths;
mod order;
mod pruning;
mod serde_form;
mod strided;
mod vec_model;
mod views;
