//! Seeded comparisons with std, on each instruction set. The limit on instruction sets holds for
//! the whole process, so these tests have a binary of their own.

mod coded;
mod copying;
mod groups;
mod harness;
mod keys;
#[cfg(feature = "files")]
mod layouts;
mod misbehaving;
mod queries;
mod shapes;
mod writing;
