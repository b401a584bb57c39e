//! [`RightFields`]: a record that is any tree of fields, such as the right side of a join.

use super::layout::{Field, Layout, Node, Record, Storage, Struct, ValuesOf};
use super::structs::AsRow;
use super::tree::{One, Pair};
use core::{fmt, mem::offset_of};

/// The right side of a row of a join: the fields that the left side does not hide. Reach them with a lambda.
#[repr(transparent)]
pub struct RightFields<Tree: Node>(Tree::Values);

const MOST_FIELDS: usize = 1024;

/// Where each field of a tree lies among its values.
pub trait LaidOut: Node {
    const OFFSETS: [usize; MOST_FIELDS] = [0; MOST_FIELDS];
}

impl LaidOut for () {}

impl<N, T, S: Storage<T>, Vis> LaidOut for Field<N, T, S, Vis> {
    const OFFSETS: [usize; MOST_FIELDS] = [offset_of!(One<T>, 0); MOST_FIELDS];
}

impl<A: LaidOut, B: LaidOut> LaidOut for Pair<A, B> {
    const OFFSETS: [usize; MOST_FIELDS] = {
        assert!(Self::WIDTH <= MOST_FIELDS, "a slice of joined rows takes at most 1,024 fields from the right");
        let (mut offsets, right, mut at) = (A::OFFSETS, B::OFFSETS, 0);
        while at < Self::WIDTH {
            offsets[at] = match at.checked_sub(A::WIDTH) {
                None => offset_of!(Pair<A::Values, B::Values>, 0) + offsets[at],
                Some(later) => offset_of!(Pair<A::Values, B::Values>, 1) + right[later],
            };
            at += 1;
        }
        offsets
    };
}

#[diagnostic::do_not_recommend]
impl<Tree: Node> Layout for RightFields<Tree> {
    type Tree = Tree;
    type Index = Tree;
    type Shown = RightSide;
}

/// Stands for the fields in an error.
pub struct RightSide;

#[diagnostic::do_not_recommend]
impl<Tree: LaidOut> Record for RightFields<Tree> {
    const NAME: &'static str = "";
    const OFFSETS: &'static [usize] = &Tree::OFFSETS;
    fn __split(self) -> ValuesOf<Self> {
        self.0
    }
    fn __join(values: ValuesOf<Self>) -> Self {
        Self(values)
    }
}

impl<Tree: LaidOut> Struct for RightFields<Tree> {}

impl<Tree: LaidOut> AsRow for RightFields<Tree> {
    type Row = Self;
    fn as_row(&self) -> &Self {
        self
    }
}

impl<Tree: Node<Values: Clone>> Clone for RightFields<Tree> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<Tree: Node<Values: PartialEq>> PartialEq for RightFields<Tree> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// Adds each field of a tree to a struct that is being printed.
pub trait DebugFields: Node {
    fn debug(values: &Self::Values, out: &mut fmt::DebugStruct<'_, '_>);
}

impl DebugFields for () {
    fn debug((): &(), _: &mut fmt::DebugStruct<'_, '_>) {}
}

impl<N: super::name::Spelled, T: fmt::Debug, S: Storage<T>, Vis> DebugFields for Field<N, T, S, Vis> {
    fn debug(One(value): &One<T>, out: &mut fmt::DebugStruct<'_, '_>) {
        out.field(N::TEXT, value);
    }
}

impl<A: DebugFields, B: DebugFields> DebugFields for Pair<A, B> {
    fn debug(values: &Self::Values, out: &mut fmt::DebugStruct<'_, '_>) {
        A::debug(&values.0, out);
        B::debug(&values.1, out);
    }
}

impl<Tree: DebugFields> fmt::Debug for RightFields<Tree> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("record!");
        Tree::debug(&self.0, &mut out);
        out.finish()
    }
}
