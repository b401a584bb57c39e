//! The simple comparisons in a predicate, by which a scan skips rows that cannot match.

use alloc::{string::String, vec::Vec};

/// A condition that every row which a predicate keeps satisfies. Other rows may satisfy it too.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// Nothing is known.
    Anything,
    /// Each of these holds.
    All(Vec<Term>),
    /// One of these holds. With none, no row matches.
    Any(Vec<Term>),
    /// `field OP constant`, as Rust compares: `None` is below every value, and NaN gives false.
    /// The field is named by its path in the lambda's record, as in `pos.x`.
    Compare(&'static str, Comparison, Constant),
    /// The field is text that starts like this.
    StartsWith(&'static str, String),
}

/// `$x.is_none()` is `Equal` to [`Constant::Missing`], and `$x.is_some()` is `Greater`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

/// A value of a field's type, with `Some` taken off.
#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    /// `None`.
    Missing,
    Bool(bool),
    Integer(i128),
    /// An `f32` is widened, which is exact.
    Float(f64),
    Text(String),
    /// Days since 1970.
    Date(i32),
    /// Nanoseconds since 1970.
    Instant(i128),
    /// The digits, and how many of them follow the point.
    Decimal(i128, u8),
}
