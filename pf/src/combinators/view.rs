//! [`View`]: some rows of a source, in some order.

use super::copy::ReadsRows;
use super::source::{LendsHandles, Sealed, Source, SourceColumns, Store, columns};
use crate::kernels::job::{Chosen, Density};
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::kernels::threads::{Sequential, Threading};
use crate::record::inspect::Inspect;
use crate::record::layout::{Leaves, Record};
use crate::table::{Iter, display};
use core::{fmt, marker::PhantomData};

/// Some rows and columns of a source, in some order. It holds row numbers and no values.
///
/// A view borrows the data, and not the view that it was made from, so `View<&Table<R>>` can be
/// returned from a function. Cloning one is O(1). Its combinators are in [`Query`](crate::Query).
///
/// `S` is the source. `D` is [`Dense`](crate::Dense) while the view holds the source's first rows in
/// their order, so that its columns are slices, and [`Chosen`] after a filter or a sort. `X` is
/// [`Sequential`], or `Parallel` after `par()`. [`view`](crate::Query::view) gives the defaults.
#[must_use = "a view leaves its source as it is; to change that, see `sortby_in_place` and `retainby`"]
pub struct View<S, D = Chosen, X = Sequential> {
    store: S,
    /// Always `Rows::First` if `D` is dense.
    rows: Rows,
    marker: PhantomData<fn() -> (D, X)>,
}

impl<S, D, X> View<S, D, X> {
    #[inline]
    pub(crate) fn new(store: S, rows: Rows) -> Self {
        Self { store, rows, marker: PhantomData }
    }

    /// The number of rows. O(1).
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// See [`Query::indices`](crate::Query::indices). Generic code can call this one with no bounds.
    pub fn indices(&self) -> alloc::vec::Vec<usize> {
        self.rows.to_vec()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// It is here for its error.
    #[doc(hidden)]
    pub fn update<F>(&self, _: F)
    where
        Self: Mutable,
    {
    }
}

/// `update` needs a source that is borrowed mutably. No view is one.
#[diagnostic::on_unimplemented(
    message = "a view only reads, so it has no `update`",
    label = "filter with `filterby_mut` or `select_mut` to write"
)]
pub trait Mutable {}

type ViewRows<'s, S, X> =
    <SourceColumns<<S as Store>::Schema, <S as LendsHandles<'s>>::Handles, X> as ReadsRows>::Reader;

impl<'s, S: LendsHandles<'s> + 's, D: Density, X: Threading> View<S, D, X> {
    /// A clone of the row at `position` in the view, if there is one.
    pub fn get(&'s self, position: usize) -> Option<<ViewRows<'s, S, X> as Reader>::Out>
    where
        SourceColumns<S::Schema, S::Handles, X>: ReadsRows,
    {
        (position < self.len()).then(|| columns(self).row_reader().read(self.rows.at(position)))
    }

    /// A clone of the first row, if there is one.
    pub fn first(&'s self) -> Option<<ViewRows<'s, S, X> as Reader>::Out>
    where
        SourceColumns<S::Schema, S::Handles, X>: ReadsRows,
    {
        self.get(0)
    }

    /// A clone of the last row, if there is one.
    pub fn last(&'s self) -> Option<<ViewRows<'s, S, X> as Reader>::Out>
    where
        SourceColumns<S::Schema, S::Handles, X>: ReadsRows,
    {
        self.get(self.len().checked_sub(1)?)
    }

    /// Iterates over clones of the rows.
    pub fn iter(&'s self) -> Iter<ViewRows<'s, S, X>>
    where
        SourceColumns<S::Schema, S::Handles, X>: ReadsRows,
    {
        Iter::new(columns(self).row_reader(), &self.rows)
    }
}

impl<'s, S: LendsHandles<'s>, D: Density, X: Threading> IntoIterator for &'s View<S, D, X>
where
    SourceColumns<S::Schema, S::Handles, X>: ReadsRows,
{
    type Item = <ViewRows<'s, S, X> as Reader>::Out;
    type IntoIter = Iter<ViewRows<'s, S, X>>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// Clones the rows. A view that holds columns of its own, as after `with`, is iterated by reference.
impl<S: for<'s> LendsHandles<'s, Handles = H>, H, D, X> IntoIterator for View<S, D, X>
where
    SourceColumns<S::Schema, H, X>: ReadsRows,
{
    type Item = <Self::IntoIter as Iterator>::Item;
    type IntoIter = Iter<<SourceColumns<S::Schema, H, X> as ReadsRows>::Reader>;
    fn into_iter(self) -> Self::IntoIter {
        Iter::new(SourceColumns::<S::Schema, H, X>::new(self.store.handles()).row_reader(), &self.rows)
    }
}

impl<S: Clone, D, X> Clone for View<S, D, X> {
    fn clone(&self) -> Self {
        Self::new(self.store.clone(), self.rows.clone())
    }
}

impl<S, D, X> Sealed for &View<S, D, X> {}

impl<'s, S: LendsHandles<'s>, D: Density, X: Threading> Source for &'s View<S, D, X> {
    type Schema = S::Schema;
    type Store = S;
    type Handles = S::Handles;
    type Density = D;
    type Threads = X;
    #[inline]
    fn __store(self) -> S {
        self.store.clone()
    }
    #[inline]
    fn __handles(self) -> S::Handles {
        self.store.handles()
    }
    #[inline]
    fn __rows(self) -> Rows {
        self.rows.clone()
    }
}

/// Prints the rows as an aligned table, with the middle of a long one left out. `{:#}` prints all.
impl<S, D, X> fmt::Display for View<S, D, X>
where
    S: for<'s> LendsHandles<'s, Schema: Record<Tree: Leaves<()>>>,
    <S::Schema as crate::record::layout::Layout>::Tree: for<'s> Inspect<<S as LendsHandles<'s>>::Handles>,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display::<S::Schema, <S as LendsHandles<'_>>::Handles>(&self.store.handles(), &self.rows, f)
    }
}

impl<S, D, X> fmt::Debug for View<S, D, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("len", &self.len()).finish_non_exhaustive()
    }
}
