//! Looks at every field of a row, to print it.

use super::layout::{Field, Flat, Inline, Nested, NestedColumns, Record, StorageOf};
use super::name::Spelled;
use super::tree::{One, Pair};
use crate::kernels::reader::Reader;
use crate::record::handle::Borrowed;
use alloc::vec::Vec;
use core::fmt::{self, Debug};

/// A column that can be read in the way that suits it best.
pub trait OpenView {
    type Reader: Reader;
    fn open_view(&self) -> Self::Reader;
}

impl<H: Borrowed> OpenView for H {
    type Reader = H;
    #[inline]
    fn open_view(&self) -> H {
        *self
    }
}

pub type Visitor<'v> = dyn FnMut(&'static str, &dyn Debug) + 'v;

pub trait Inspect<H> {
    /// Visits each field, or with `leaves` each leaf.
    fn inspect(handles: &H, row: usize, leaves: bool, visit: &mut Visitor<'_>);
}

impl Inspect<()> for () {
    fn inspect((): &(), _: usize, _: bool, _: &mut Visitor<'_>) {}
}

impl<A: Inspect<HA>, B: Inspect<HB>, HA, HB> Inspect<Pair<HA, HB>> for Pair<A, B> {
    fn inspect(handles: &Pair<HA, HB>, row: usize, leaves: bool, visit: &mut Visitor<'_>) {
        A::inspect(&handles.0, row, leaves, visit);
        B::inspect(&handles.1, row, leaves, visit);
    }
}

impl<N: Spelled, T, S: Flat, Vis, H: OpenView<Reader: Reader<Out: Debug>>> Inspect<One<H>> for Field<N, T, S, Vis> {
    fn inspect(handle: &One<H>, row: usize, _: bool, visit: &mut Visitor<'_>) {
        visit(N::TEXT, &handle.0.open_view().read(row));
    }
}

// A table's own columns serve as handles here. That needs no lifetime, which `Debug` could not name.
impl<N: Spelled, T: Debug, S: Flat, Vis> Inspect<Vec<T>> for Field<N, T, S, Vis> {
    fn inspect(column: &Vec<T>, row: usize, _: bool, visit: &mut Visitor<'_>) {
        visit(N::TEXT, &column[row]);
    }
}

/// The tree inside a nested record's handles or columns.
pub trait Unnest {
    type Tree;
    fn tree(&self) -> &Self::Tree;
}

impl<R: Record> Unnest for NestedColumns<R> {
    type Tree = StorageOf<R>;
    fn tree(&self) -> &StorageOf<R> {
        &self.0
    }
}

macro_rules! already_a_tree {
    ($([$($generics:tt)*] $tree:ty),*) => {$(
        impl<$($generics)*> Unnest for $tree {
            type Tree = Self;
            fn tree(&self) -> &Self {
                self
            }
        }
    )*};
}
already_a_tree!([] (), [H] One<H>, [A, B] Pair<A, B>);

impl<N: Spelled, T: Record<Tree: Inspect<H::Tree>>, Vis, H: Unnest> Inspect<H> for Field<N, T, Nested, Vis> {
    fn inspect(handles: &H, row: usize, leaves: bool, visit: &mut Visitor<'_>) {
        let handles: &H::Tree = handles.tree();
        match leaves {
            true => T::Tree::inspect(handles, row, true, visit),
            false => visit(N::TEXT, &debug_row::<T, H::Tree>(handles, row)),
        }
    }
}

impl<T: Record<Tree: Inspect<H::Tree>>, H: Unnest> Inspect<H> for Inline<T> {
    fn inspect(handles: &H, row: usize, leaves: bool, visit: &mut Visitor<'_>) {
        T::Tree::inspect(handles.tree(), row, leaves, visit);
    }
}

/// A row as a derived `Debug` would print it.
pub fn debug_row<R: Record<Tree: Inspect<H>>, H>(handles: &H, row: usize) -> impl Debug {
    fmt::from_fn(move |f| {
        let mut is_tuple = false;
        R::Tree::inspect(handles, row, false, &mut |name, _| is_tuple |= name == "0");
        if is_tuple {
            let mut tuple: fmt::DebugTuple<'_, '_> = f.debug_tuple(R::NAME);
            R::Tree::inspect(handles, row, false, &mut |_, value| _ = tuple.field(value));
            return tuple.finish();
        }
        let mut fields: fmt::DebugStruct<'_, '_> = f.debug_struct(if R::NAME.is_empty() { "record!" } else { R::NAME });
        R::Tree::inspect(handles, row, false, &mut |name, value| _ = fields.field(name, value));
        fields.finish()
    })
}
