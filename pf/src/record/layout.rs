//! What the derive implements: a record's fields as a tree of types.

use super::columns::{ColumnAction, Columns, Drain, LendsSlices};
use super::kind::Reading;
use super::name::{Dotted, Spelled};
use super::tree::{One, Pair};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// A struct whose fields can be stored and read one by one.
///
/// Get it from [`#[derive(Record)]`](macro@crate::Record). Anonymous records and tuples of up to
/// twelve members have it too. Its items are no public API: do not implement it by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a record",
    label = "a record is needed here; in a lambda, name each column: `{{ name: .. }}`",
    note = "add `#[derive(Record)]` to a struct, or make an anonymous record: `pf!({{ sum: $a + $b }})`"
)]
pub trait Record: Layout + Sized {
    /// The struct's name, or "" for an anonymous record.
    #[doc(hidden)]
    const NAME: &'static str;
    /// `offset_of!` each field, in the tree's order. Strided access relies on it.
    #[doc(hidden)]
    const OFFSETS: &'static [usize];
    /// Pairs of a field's name and its name in files.
    #[doc(hidden)]
    const RENAMED: &'static [(&'static str, &'static str)] = &[];
    /// Pairs of a field's name and its `#[pf(format)]`.
    #[doc(hidden)]
    const FORMATS: &'static [(&'static str, &'static str)] = &[];
    #[doc(hidden)]
    fn __split(self) -> ValuesOf<Self>;
    #[doc(hidden)]
    fn __join(values: ValuesOf<Self>) -> Self;
}

/// The types that describe a record. Apart from [`Record`] so that its impl can hide private types.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a record",
    label = "a record is needed here",
    note = "add `#[derive(Record)]` to the struct"
)]
pub trait Layout {
    /// The fields, in order.
    type Tree: Node;
    /// Finds a field by name.
    type Index;
    /// The record as errors show it, without the types that only the library needs.
    type Shown;
}

/// A record whose slices take property functions. Slices of tuples take plain closures instead.
pub trait Struct: Record {}

pub type ValuesOf<R> = <<R as Layout>::Tree as Node>::Values;
pub type StorageOf<R> = <<R as Layout>::Tree as Node>::Columns;

pub type SlicesOf<'a, R> = <StorageOf<R> as LendsSlices<'a>>::Slices;

/// Names a type without spelling it, which lets a public impl mention private types.
pub trait Alias {
    type Same;
}
impl<T> Alias for T {
    type Same = T;
}

/// A field named `N` of type `T` with storage `S`. `Vis` is a type as visible as the field.
pub struct Field<N, T, S, Vis = ()>(PhantomData<(N, T, S, Vis)>);

/// A record whose fields count as its parent's.
pub struct Inline<R>(PhantomData<R>);

/// Storage in one column, for a type that is generic where the record is declared.
pub struct Open;
/// Storage in one column for each leaf.
pub struct Nested;

/// Storage in one column.
pub trait Flat {}
impl Flat for Open {}
impl<const CODE: u8> Flat for Reading<CODE> {}

/// A part of a record's tree.
pub trait Node {
    type Values;
    type Columns: Columns<Values = Self::Values>;
    /// The number of fields, with a nested record as one.
    const WIDTH: usize;
    /// The same, but with the fields of each side of a merge.
    const NAMES: usize = Self::WIDTH;
}

impl Node for () {
    type Values = ();
    type Columns = ();
    const WIDTH: usize = 0;
}

impl<L: Node, R: Node> Node for Pair<L, R> {
    type Values = Pair<L::Values, R::Values>;
    type Columns = Pair<L::Columns, R::Columns>;
    const WIDTH: usize = L::WIDTH + R::WIDTH;
    const NAMES: usize = L::NAMES + R::NAMES;
}

impl<N, T, S: Storage<T>, Vis> Node for Field<N, T, S, Vis> {
    type Values = One<T>;
    type Columns = S::Columns;
    const WIDTH: usize = 1;
}

impl<R: Record> Node for Inline<R> {
    type Values = One<R>;
    type Columns = NestedColumns<R>;
    const WIDTH: usize = 1;
    const NAMES: usize = R::Tree::NAMES;
}

/// The columns that hold a field.
pub trait Storage<T> {
    type Columns: Columns<Values = One<T>>;
}
impl<T, S: Flat> Storage<T> for S {
    type Columns = Vec<T>;
}
impl<T: Record> Storage<T> for Nested {
    type Columns = NestedColumns<T>;
}

/// Lists the paths that a record has or a lambda touches, below `Parent`, in order.
pub trait Leaves<Parent> {
    fn leaves(out: &mut Vec<&'static str>);
}

impl<Parent> Leaves<Parent> for () {
    fn leaves(_: &mut Vec<&'static str>) {}
}

impl<Parent, L: Leaves<Parent>, R: Leaves<Parent>> Leaves<Parent> for Pair<L, R> {
    fn leaves(out: &mut Vec<&'static str>) {
        L::leaves(out);
        R::leaves(out);
    }
}

impl<Parent: Spelled, N: Spelled, T, S: Flat, Vis> Leaves<Parent> for Field<N, T, S, Vis> {
    fn leaves(out: &mut Vec<&'static str>) {
        out.push(Dotted::<Parent, N>::TEXT);
    }
}

impl<Parent, N, T, Vis> Leaves<Parent> for Field<N, T, Nested, Vis>
where
    T: Layout<Tree: Leaves<Dotted<Parent, N>>>,
{
    fn leaves(out: &mut Vec<&'static str>) {
        T::Tree::leaves(out);
    }
}

impl<Parent, R: Layout<Tree: Leaves<Parent>>> Leaves<Parent> for Inline<R> {
    fn leaves(out: &mut Vec<&'static str>) {
        R::Tree::leaves(out);
    }
}

/// The paths of a record's leaves, in order.
pub fn leaves<R: Layout<Tree: Leaves<()>>>() -> Vec<&'static str> {
    let mut paths: Vec<&'static str> = Vec::new();
    R::Tree::leaves(&mut paths);
    paths
}

/// The columns of a nested record.
pub struct NestedColumns<R: Record>(pub StorageOf<R>);

pub struct NestedDrain<R: Record>(<StorageOf<R> as Columns>::Drain);

impl<R: Record> Columns for NestedColumns<R> {
    type Values = One<R>;
    type Drain = NestedDrain<R>;
    type Vecs = <StorageOf<R> as Columns>::Vecs;
    type Places<'a>
        = <StorageOf<R> as Columns>::Places<'a>
    where
        R: 'a;
    fn into_vecs(self) -> Self::Vecs {
        self.0.into_vecs()
    }
    #[inline]
    unsafe fn places(&mut self) -> Self::Places<'_> {
        // SAFETY: the caller's promise.
        unsafe { self.0.places() }
    }
    fn empty() -> Self {
        Self(Columns::empty())
    }
    #[inline]
    fn push(&mut self, One(record): One<R>) {
        self.0.push(record.__split());
    }
    fn append(&mut self, other: &mut Self) {
        self.0.append(&mut other.0);
    }
    fn swap_remove(&mut self, row: usize) -> One<R> {
        One(R::__join(self.0.swap_remove(row)))
    }
    fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }
    fn each(&mut self, action: &mut impl ColumnAction) {
        self.0.each(action);
    }
    fn drain(self) -> NestedDrain<R> {
        NestedDrain(self.0.drain())
    }
}

impl<'a, R: Record> LendsSlices<'a> for NestedColumns<R> {
    type Slices = SlicesOf<'a, R>;
    #[inline]
    fn slices(&'a self) -> Self::Slices {
        self.0.slices()
    }
}

impl<R: Record> Drain for NestedDrain<R> {
    type Values = One<R>;
    fn front(&mut self) -> Option<One<R>> {
        self.0.front().map(R::__join).map(One)
    }
    fn back(&mut self) -> Option<One<R>> {
        self.0.back().map(R::__join).map(One)
    }
}

impl<R: Record> Clone for NestedColumns<R>
where
    StorageOf<R>: Clone,
{
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<R: Record, Q: Record> PartialEq<NestedColumns<Q>> for NestedColumns<R>
where
    StorageOf<R>: PartialEq<StorageOf<Q>>,
{
    fn eq(&self, other: &NestedColumns<Q>) -> bool {
        self.0 == other.0
    }
}
