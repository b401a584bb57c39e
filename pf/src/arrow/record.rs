//! Walks a record's fields to bind them to arrays. Every walk visits the leaves in one order.

use super::columns::Prepared;
use super::error::Error;
use super::handle::Handle;
use super::leaf::{Leaf, Loaded};
use super::value::{Cell, Form, Storable, field_of};
use crate::record::layout::{Field, Flat, Inline, Layout, Nested, NestedColumns, Node, Record};
use crate::record::name::Spelled;
use crate::record::tree::{One, Pair};
use alloc::{sync::Arc, vec::Vec};
use arrow_array::{ArrayRef, StructArray};
use arrow_schema::{FieldRef, Fields};

/// A record whose fields all have an Arrow type: see [`Value`](super::Value).
pub trait ArrowRecord: Record<Tree: ArrowNode> {}

impl<R: Record<Tree: ArrowNode>> ArrowRecord for R {}

/// A record that can be written. Its fields may borrow, as `&str` does.
pub trait ExportRecord: Record<Tree: ExportNode> {}

impl<R: Record<Tree: ExportNode>> ExportRecord for R {}

pub type HandlesOf<'b, R> = <<R as Layout>::Tree as ArrowNode>::Handles<'b>;
/// The fields of a struct that is being put together.
type Children = Vec<(FieldRef, ArrayRef)>;

/// What a record's attributes say of its fields in files.
#[derive(Clone, Copy)]
pub struct Attributes {
    renamed: &'static [(&'static str, &'static str)],
    formats: &'static [(&'static str, &'static str)],
}

impl Attributes {
    fn of<R: Record>() -> Self {
        Self { renamed: R::RENAMED, formats: R::FORMATS }
    }

    fn name(self, field: &'static str) -> &'static str {
        self.renamed.iter().find(|pair| pair.0 == field).map_or(field, |pair| pair.1)
    }

    fn format(self, field: &str) -> Option<&'static str> {
        self.formats.iter().find(|pair| pair.0 == field).map(|pair| pair.1)
    }
}

/// The walks that writing needs.
pub trait ExportNode: Node {
    fn leaves(attributes: Attributes, parent: &[&'static str], out: &mut Vec<Leaf>);
    /// Moves each `Vec` into an array.
    fn arrays(columns: Self::Columns, form: Form, out: &mut Vec<Result<ArrayRef, Error>>);
    fn assemble(attributes: Attributes, arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize, out: &mut Children);
}

/// The walks that reading needs too.
pub trait ArrowNode: ExportNode + Node<Columns: Send> {
    type Handles<'b>;
    fn handles<'b>(leaves: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b>;
    /// Moves each leaf into a `Vec`.
    fn columns(leaves: &mut dyn Iterator<Item = Loaded>) -> Self::Columns;
}

/// The record's leaves, in order.
pub fn leaves_of<R: ExportRecord>() -> Vec<Leaf> {
    let mut leaves: Vec<Leaf> = Vec::new();
    R::Tree::leaves(Attributes::of::<R>(), &[], &mut leaves);
    leaves
}

/// Nests one array a leaf into the record's struct.
pub fn assemble<R: ExportRecord>(arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize) -> StructArray {
    let mut children: Children = Vec::new();
    R::Tree::assemble(Attributes::of::<R>(), arrays, len, &mut children);
    let (fields, arrays): (Vec<FieldRef>, Vec<ArrayRef>) = children.into_iter().unzip();
    StructArray::try_new_with_length(Fields::from(fields), arrays, None, len).expect("the leaves were checked")
}

/// After a merge, a later column hides an earlier one of the same name.
fn add_child(children: &mut Children, field: arrow_schema::Field, array: ArrayRef) {
    children.retain(|child| child.0.name() != field.name());
    children.push((Arc::new(field), array));
}

const ONE_A_LEAF: &str = "there is one for each leaf";

impl ExportNode for () {
    fn leaves(_: Attributes, _: &[&'static str], _: &mut Vec<Leaf>) {}
    fn arrays((): (), _: Form, _: &mut Vec<Result<ArrayRef, Error>>) {}
    fn assemble(_: Attributes, _: &mut dyn Iterator<Item = ArrayRef>, _: usize, _: &mut Children) {}
}

impl ArrowNode for () {
    type Handles<'b> = ();
    fn handles<'b>(_: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b> {}
    fn columns(_: &mut dyn Iterator<Item = Loaded>) {}
}

impl<A: ExportNode, B: ExportNode> ExportNode for Pair<A, B> {
    fn leaves(attributes: Attributes, parent: &[&'static str], out: &mut Vec<Leaf>) {
        A::leaves(attributes, parent, out);
        B::leaves(attributes, parent, out);
    }
    fn arrays(columns: Self::Columns, form: Form, out: &mut Vec<Result<ArrayRef, Error>>) {
        A::arrays(columns.0, form, out);
        B::arrays(columns.1, form, out);
    }
    fn assemble(attributes: Attributes, arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize, out: &mut Children) {
        A::assemble(attributes, arrays, len, out);
        B::assemble(attributes, arrays, len, out);
    }
}

impl<A: ArrowNode, B: ArrowNode> ArrowNode for Pair<A, B> {
    type Handles<'b> = Pair<A::Handles<'b>, B::Handles<'b>>;
    fn handles<'b>(leaves: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b> {
        Pair(A::handles(leaves), B::handles(leaves))
    }
    fn columns(leaves: &mut dyn Iterator<Item = Loaded>) -> Self::Columns {
        Pair(A::columns(leaves), B::columns(leaves))
    }
}

impl<N: Spelled, T: Storable, S: Flat, Vis> ExportNode for Field<N, T, S, Vis> {
    fn leaves(attributes: Attributes, parent: &[&'static str], out: &mut Vec<Leaf>) {
        let mut leaf = Leaf::new::<T::Owned>([parent, &[attributes.name(N::TEXT)]].concat());
        leaf.format = attributes.format(N::TEXT);
        out.push(leaf);
    }
    fn arrays(column: Vec<T>, form: Form, out: &mut Vec<Result<ArrayRef, Error>>) {
        out.push(T::store(column, form));
    }
    fn assemble(attributes: Attributes, arrays: &mut dyn Iterator<Item = ArrayRef>, _: usize, out: &mut Children) {
        let array = arrays.next().expect(ONE_A_LEAF);
        add_child(out, field_of::<T::Owned>(attributes.name(N::TEXT), &array), array);
    }
}

impl<N: Spelled, T: Cell, S: Flat, Vis> ArrowNode for Field<N, T, S, Vis> {
    type Handles<'b> = One<Handle<'b, T>>;
    fn handles<'b>(leaves: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b> {
        One(Handle::new(leaves.next().flatten()))
    }
    fn columns(leaves: &mut dyn Iterator<Item = Loaded>) -> Vec<T> {
        let Loaded { array, checked } = leaves.next().expect(ONE_A_LEAF);
        let len = array.len();
        // With the array gone, a buffer of numbers may have one owner, and can move.
        drop(array);
        let column = checked.downcast::<T::Checked>().expect("a leaf is loaded as its type").into_vec(len);
        // A table relies on this, and an impl of `Value` might be made by hand.
        assert_eq!(column.len(), len, "a column has one value for each row");
        column
    }
}

impl<N: Spelled, T: ExportRecord, Vis> ExportNode for Field<N, T, Nested, Vis> {
    fn leaves(attributes: Attributes, parent: &[&'static str], out: &mut Vec<Leaf>) {
        T::Tree::leaves(Attributes::of::<T>(), &[parent, &[attributes.name(N::TEXT)]].concat(), out);
    }
    fn arrays(columns: NestedColumns<T>, form: Form, out: &mut Vec<Result<ArrayRef, Error>>) {
        T::Tree::arrays(columns.0, form, out);
    }
    fn assemble(attributes: Attributes, arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize, out: &mut Children) {
        let array: ArrayRef = Arc::new(assemble::<T>(arrays, len));
        add_child(out, arrow_schema::Field::new(attributes.name(N::TEXT), array.data_type().clone(), false), array);
    }
}

impl<T: ExportRecord> ExportNode for Inline<T> {
    fn leaves(_: Attributes, parent: &[&'static str], out: &mut Vec<Leaf>) {
        T::Tree::leaves(Attributes::of::<T>(), parent, out);
    }
    fn arrays(columns: NestedColumns<T>, form: Form, out: &mut Vec<Result<ArrayRef, Error>>) {
        T::Tree::arrays(columns.0, form, out);
    }
    fn assemble(_: Attributes, arrays: &mut dyn Iterator<Item = ArrayRef>, len: usize, out: &mut Children) {
        T::Tree::assemble(Attributes::of::<T>(), arrays, len, out);
    }
}

macro_rules! like_its_record {
    ($([$($generics:tt)*] $node:ty),*) => {$(
        impl<$($generics)*> ArrowNode for $node {
            type Handles<'b> = HandlesOf<'b, T>;
            fn handles<'b>(leaves: &mut dyn Iterator<Item = Option<&'b Loaded>>) -> Self::Handles<'b> {
                T::Tree::handles(leaves)
            }
            fn columns(leaves: &mut dyn Iterator<Item = Loaded>) -> NestedColumns<T> {
                NestedColumns(T::Tree::columns(leaves))
            }
        }
    )*};
}
like_its_record!([N: Spelled, T: ArrowRecord, Vis] Field<N, T, Nested, Vis>, [T: ArrowRecord] Inline<T>);
