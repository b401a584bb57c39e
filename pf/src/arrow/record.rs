//! Walks a record's fields to bind them to arrays. Every walk visits the leaves in one order.

use super::columns::Prepared;
use super::error::Error;
use super::handle::Handle;
use super::leaf::{Leaf, Loaded};
use super::value::Cell;
use crate::record::layout::{Field, Flat, Inline, Layout, Nested, NestedColumns, Node, Record};
use crate::record::name::Spelled;
use crate::record::tree::{One, Pair};
use alloc::{sync::Arc, vec::Vec};
use arrow_array::{ArrayRef, StructArray};
use arrow_schema::{FieldRef, Fields};

/// A record whose fields all have an Arrow type: see [`Value`](super::Value).
pub trait ArrowRecord: Record<Tree: ArrowNode> {}

impl<R: Record<Tree: ArrowNode>> ArrowRecord for R {}

pub type HandlesOf<'b, R> = <<R as Layout>::Tree as ArrowNode>::Handles<'b>;
type Renames = &'static [(&'static str, &'static str)];
/// The fields of a struct that is being put together.
type Children = Vec<(FieldRef, ArrayRef)>;

pub trait ArrowNode: Node<Columns: Send> {
    type Handles<'b>;
    fn leaves(renames: Renames, parent: &[&'static str], out: &mut Vec<Leaf>);
    fn handles<'b>(leaves: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b>;
    /// Moves each leaf into a `Vec`.
    fn columns(leaves: &mut dyn Iterator<Item = Loaded>) -> Self::Columns;
    /// Moves each `Vec` into an array.
    fn arrays(columns: Self::Columns, out: &mut Vec<Result<ArrayRef, Error>>);
    fn assemble(renames: Renames, arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize, out: &mut Children);
}

/// The record's leaves, in order.
pub fn leaves_of<R: ArrowRecord>() -> Vec<Leaf> {
    let mut leaves: Vec<Leaf> = Vec::new();
    R::Tree::leaves(R::RENAMED, &[], &mut leaves);
    leaves
}

/// Nests one array a leaf into the record's struct.
pub fn assemble<R: ArrowRecord>(arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize) -> StructArray {
    let mut children: Children = Vec::new();
    R::Tree::assemble(R::RENAMED, arrays, len, &mut children);
    let (fields, arrays): (Vec<FieldRef>, Vec<ArrayRef>) = children.into_iter().unzip();
    StructArray::try_new_with_length(Fields::from(fields), arrays, None, len).expect("the leaves were checked")
}

fn name<N: Spelled>(renames: Renames) -> &'static str {
    renames.iter().find(|rename| rename.0 == N::TEXT).map_or(N::TEXT, |rename| rename.1)
}

/// After a merge, a later column hides an earlier one of the same name.
fn add_child(children: &mut Children, name: &str, array: ArrayRef, nullable: bool) {
    children.retain(|child| child.0.name() != name);
    children.push((Arc::new(arrow_schema::Field::new(name, array.data_type().clone(), nullable)), array));
}

const ONE_A_LEAF: &str = "there is one for each leaf";

impl ArrowNode for () {
    type Handles<'b> = ();
    fn leaves(_: Renames, _: &[&'static str], _: &mut Vec<Leaf>) {}
    fn handles<'b>(_: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b> {}
    fn columns(_: &mut dyn Iterator<Item = Loaded>) {}
    fn arrays((): (), _: &mut Vec<Result<ArrayRef, Error>>) {}
    fn assemble(_: Renames, _: &mut dyn Iterator<Item = ArrayRef>, _: usize, _: &mut Children) {}
}

impl<A: ArrowNode, B: ArrowNode> ArrowNode for Pair<A, B> {
    type Handles<'b> = Pair<A::Handles<'b>, B::Handles<'b>>;
    fn leaves(renames: Renames, parent: &[&'static str], out: &mut Vec<Leaf>) {
        A::leaves(renames, parent, out);
        B::leaves(renames, parent, out);
    }
    fn handles<'b>(leaves: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b> {
        Pair(A::handles(leaves), B::handles(leaves))
    }
    fn columns(leaves: &mut dyn Iterator<Item = Loaded>) -> Self::Columns {
        Pair(A::columns(leaves), B::columns(leaves))
    }
    fn arrays(columns: Self::Columns, out: &mut Vec<Result<ArrayRef, Error>>) {
        A::arrays(columns.0, out);
        B::arrays(columns.1, out);
    }
    fn assemble(renames: Renames, arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize, out: &mut Children) {
        A::assemble(renames, arrays, len, out);
        B::assemble(renames, arrays, len, out);
    }
}

impl<N: Spelled, T: Cell, S: Flat, Vis> ArrowNode for Field<N, T, S, Vis> {
    type Handles<'b> = One<Handle<'b, T>>;
    fn leaves(renames: Renames, parent: &[&'static str], out: &mut Vec<Leaf>) {
        out.push(Leaf::new::<T>([parent, &[name::<N>(renames)]].concat()));
    }
    fn handles<'b>(leaves: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b> {
        One(Handle::new(leaves.next().flatten()))
    }
    fn columns(leaves: &mut dyn Iterator<Item = Loaded>) -> Vec<T> {
        let Loaded { array, checked } = leaves.next().expect(ONE_A_LEAF);
        let len = array.len();
        // With the array gone, a buffer of numbers may have one owner, and can move.
        drop(array);
        checked.downcast::<T::Checked>().expect("a leaf is loaded as its type").into_vec(len)
    }
    fn arrays(column: Vec<T>, out: &mut Vec<Result<ArrayRef, Error>>) {
        out.push(T::build(column));
    }
    fn assemble(renames: Renames, arrays: &mut dyn Iterator<Item = ArrayRef>, _: usize, out: &mut Children) {
        add_child(out, name::<N>(renames), arrays.next().expect(ONE_A_LEAF), T::NULLABLE);
    }
}

macro_rules! like_its_record {
    () => {
        type Handles<'b> = HandlesOf<'b, T>;
        fn handles<'b>(leaves: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b> {
            T::Tree::handles(leaves)
        }
        fn columns(leaves: &mut dyn Iterator<Item = Loaded>) -> NestedColumns<T> {
            NestedColumns(T::Tree::columns(leaves))
        }
        fn arrays(columns: NestedColumns<T>, out: &mut Vec<Result<ArrayRef, Error>>) {
            T::Tree::arrays(columns.0, out);
        }
    };
}

impl<N: Spelled, T: ArrowRecord, Vis> ArrowNode for Field<N, T, Nested, Vis> {
    like_its_record!();
    fn leaves(renames: Renames, parent: &[&'static str], out: &mut Vec<Leaf>) {
        T::Tree::leaves(T::RENAMED, &[parent, &[name::<N>(renames)]].concat(), out);
    }
    fn assemble(renames: Renames, arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize, out: &mut Children) {
        add_child(out, name::<N>(renames), Arc::new(assemble::<T>(arrays, len)), false);
    }
}

impl<T: ArrowRecord> ArrowNode for Inline<T> {
    like_its_record!();
    fn leaves(_: Renames, parent: &[&'static str], out: &mut Vec<Leaf>) {
        T::Tree::leaves(T::RENAMED, parent, out);
    }
    fn assemble(_: Renames, arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize, out: &mut Children) {
        T::Tree::assemble(T::RENAMED, arrays, len, out);
    }
}
