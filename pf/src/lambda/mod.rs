//! What `pf!` talks to. It knows no source.
//!
//! A lambda has *uses*, the fields that it touches, and a *shape*, the form of its result. Its
//! expansion calls into [`closure`]. [`term`] is what a scan can skip by, and [`compose`] has the
//! methods of a stored lambda. [`refusal`] has the messages of misuse.

pub mod closure;
pub mod compose;
pub mod refusal;
mod shapes;
pub mod term;
mod uses;

pub use shapes::{group, key, selection, shape};
pub use uses::{args, bind, claims, resolve, write};
