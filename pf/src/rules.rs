//! The names in pf's compile errors. Each trait is one rule, and an error says which was broken.
//!
//! They are here to be looked up. Do not name or implement them: they can change with any release.

pub use crate::combinators::query::GivesSum;
pub use crate::combinators::summaries::GivesSummary;
pub use crate::combinators::update::AreChanges;
pub use crate::combinators::view::Mutable;
pub use crate::lambda::closure::habits::BorrowedField;
pub use crate::lambda::key::{FormOf, GivesKey, Ordered};
pub use crate::lambda::refusal::*;
pub use crate::sources::values::StdValue;
