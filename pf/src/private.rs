//! What generated code names. It is no public API, and changes with any release.
//!
//! Unsafe code trusts the impls that the macros generate. Code that names this module by hand, or
//! calls a hidden method, is outside the crate's promise of soundness.

pub use crate::__pf_if_serde as if_serde;
pub use crate::combinators::has::Declared;
pub use crate::combinators::stores::SelectionOf;
pub use crate::kernels::isa::Isa;
pub use crate::lambda::args::{Access, Args, ArgsOf, Views, Want, WantCall};
pub use crate::lambda::bind::Planned;
pub use crate::lambda::closure::ask::{answer, tied, tied_ref};
pub use crate::lambda::closure::call::{IsNoMethod, invoke, reach};
pub use crate::lambda::closure::glue::{
    again, call_on, compare, lending, literal, own_type, run, settled, typed, typed_writing,
};
pub use crate::lambda::closure::probe::{probe, probe_place};
pub use crate::lambda::resolve::{Compute, Inputs, InputsOf, Settled, WantInside};
pub use crate::lambda::shape::{AsField, Labeled, Member, Members, Plain, Reversed, Segment};
pub use crate::record::anonymous::{Anonymous, Assemble, Lendable, SameFields};
pub use crate::record::kind::{ByValue, Classify, Reading, Unclassified, classified};
pub use crate::record::layout::{Alias, Field, Layout, Nested, Node, Open, Record, Storage, Struct, ValuesOf};
pub use crate::record::lookup::{At, Branch, Computes};
pub use crate::record::name::{Chars, Name};
pub use crate::record::structs::AsRow;
pub use crate::record::tree::{Here, Left, One, Pair, Right};
pub use crate::table::table_from;
pub use core::cmp::{Eq, Ord, Ordering, PartialOrd};
pub use core::hash::{Hash, Hasher};
pub use core::ops::{Drop, Neg, Not};
pub use core::option::Option::{self, Some};
pub use core::primitive::{bool as Bool, str as Str, usize as Usize};
pub use core::result::Result;
pub use core::{clone::Clone, cmp::PartialEq, fmt, marker::Copy, marker::PhantomData, mem::offset_of};
pub use pf_macros::{args, comparator, field, record, selection, table};
#[cfg(feature = "serde")]
pub use serde::ser::{Serialize, SerializeStruct, Serializer};

pub mod term {
    pub use crate::lambda::term::{Comparison, all, any, anything, compare, presence, starts_with};
}

/// What `#[derive(Value)]` names.
#[cfg(feature = "arrow")]
pub mod values {
    pub use crate::arrow::derived::*;
}
