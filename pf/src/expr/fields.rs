//! Walks a record's tree to list its leaves, and a source's handles to open one of them.

use super::cells::{BlockReader, FieldType};
use crate::kernels::reader::Reader;
use crate::record::inspect::OpenView;
use crate::record::layout::{Field, Flat, Inline, Layout, Nested, Record};
use crate::record::name::{Dotted, Spelled};
use crate::record::tree::{One, Pair};
use alloc::{string::String, vec::Vec};

/// A leaf that text can name.
pub struct Listed {
    pub path: &'static str,
    /// Its position among all the record's leaves.
    pub leaf: usize,
    /// `None` if an expression cannot use it.
    pub kind: Option<FieldType>,
    /// The name of its type.
    pub name: String,
}

#[derive(Default)]
pub struct Listing {
    leaves: Vec<Listed>,
    count: usize,
}

impl Listing {
    /// After a merge, a later field hides an earlier one of the same name.
    fn hide(&mut self, path: &str) {
        self.leaves.retain(|leaf| !crate::lambda::resolve::covers(path, leaf.path));
    }

    fn add(&mut self, path: &'static str, kind: Option<FieldType>, full_name: &str) {
        self.hide(path);
        let words = full_name.split_inclusive(|letter| "<>[](),; &".contains(letter));
        let name = words.filter_map(|word| word.rsplit("::").next()).collect();
        self.leaves.push(Listed { path, leaf: self.count, kind, name });
        self.count += 1;
    }
}

/// A part of a record's tree, below the path `Parent`.
pub trait ListsFields<Parent> {
    fn list(out: &mut Listing);
}

/// A record whose fields an [`Expr`](crate::Expr) can name. Every record is one.
pub trait ExprRecord: Record<Tree: ListsFields<()>> {}

impl<R: Record<Tree: ListsFields<()>>> ExprRecord for R {}

pub fn list<R: ExprRecord>() -> Vec<Listed> {
    let mut listing = Listing::default();
    R::Tree::list(&mut listing);
    listing.leaves
}

impl<Parent> ListsFields<Parent> for () {
    fn list(_: &mut Listing) {}
}

impl<Parent, A: ListsFields<Parent>, B: ListsFields<Parent>> ListsFields<Parent> for Pair<A, B> {
    fn list(out: &mut Listing) {
        A::list(out);
        B::list(out);
    }
}

impl<Parent: Spelled, N: Spelled, T, S: Flat, Vis> ListsFields<Parent> for Field<N, T, S, Vis> {
    fn list(out: &mut Listing) {
        out.add(Dotted::<Parent, N>::TEXT, FieldType::of::<&T>(), core::any::type_name::<T>());
    }
}

impl<Parent: Spelled, N: Spelled, T: Layout<Tree: ListsFields<Dotted<Parent, N>>>, Vis> ListsFields<Parent>
    for Field<N, T, Nested, Vis>
{
    fn list(out: &mut Listing) {
        out.hide(Dotted::<Parent, N>::TEXT);
        T::Tree::list(out);
    }
}

impl<Parent, R: Layout<Tree: ListsFields<Parent>>> ListsFields<Parent> for Inline<R> {
    fn list(out: &mut Listing) {
        R::Tree::list(out);
    }
}

/// A tree of handles that are valid for `'a`.
pub trait OpensLeaf<'a> {
    const LEAVES: usize;
    /// Opens that leaf alone. `None` if an expression cannot use it.
    fn open_leaf(&self, leaf: usize) -> Option<BlockReader<'a>>;
}

impl<'a> OpensLeaf<'a> for () {
    const LEAVES: usize = 0;
    fn open_leaf(&self, _: usize) -> Option<BlockReader<'a>> {
        None
    }
}

impl<'a, A: OpensLeaf<'a>, B: OpensLeaf<'a>> OpensLeaf<'a> for Pair<A, B> {
    const LEAVES: usize = A::LEAVES + B::LEAVES;
    fn open_leaf(&self, leaf: usize) -> Option<BlockReader<'a>> {
        leaf.checked_sub(A::LEAVES).map_or_else(|| self.0.open_leaf(leaf), |leaf| self.1.open_leaf(leaf))
    }
}

impl<'a, H: OpenView<Reader: Reader<Out: 'a> + 'a>> OpensLeaf<'a> for One<H> {
    const LEAVES: usize = 1;
    fn open_leaf(&self, _: usize) -> Option<BlockReader<'a>> {
        BlockReader::new(self.0.open_view())
    }
}
