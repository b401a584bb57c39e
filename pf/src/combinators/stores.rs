//! The stores that combinators build: a selection of columns, and two sources side by side.

use super::column::Refers;
use super::decorate::{Decorate, Wrapper};
use super::source::{LendsHandles, Store};
use crate::kernels::job::{Chosen, Dense};
use crate::kernels::reader::{Exposed, Reader};
use crate::kernels::rows::Rows;
use crate::lambda::bind::Planned;
use crate::lambda::refusal::{Check, StoredField};
use crate::lambda::selection::{Project, Selects};
use crate::record::anonymous::Merged;
use crate::record::layout::{Record, SlicesOf};
use crate::record::tree::Pair;
use crate::table::Table;
use alloc::{sync::Arc, vec::Vec};
use core::marker::PhantomData;

/// The source of a view that [`propsel`](crate::Query::propsel) gave: some columns of `S`, seen as
/// the record `Row`.
pub struct Selected<S, Row, Routes>(S, PhantomData<fn() -> (Row, Routes)>);

impl<S, Row, Routes> Selected<S, Row, Routes> {
    pub(crate) fn new(store: S) -> Self {
        Self(store, PhantomData)
    }
}

impl<S: Clone, Row, Routes> Clone for Selected<S, Row, Routes> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<S: Store, Row, Routes> Store for Selected<S, Row, Routes> {
    type Schema = Row;
}

impl<'s, S: LendsHandles<'s>, Row, Routes: Project<S::Handles>> LendsHandles<'s> for Selected<S, Row, Routes> {
    type Handles = Routes::Handles;
    #[inline]
    fn handles(&'s self) -> Routes::Handles {
        Routes::project(&self.0.handles())
    }
}

/// The store of the selection from `S` that has this shape.
pub type SelectionOf<S, Shape> =
    Selected<S, <Shape as Selects<<S as Store>::Schema>>::Row, <Shape as Selects<<S as Store>::Schema>>::Routes>;

/// The plan of a lambda that only names columns of the record `R`.
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub trait Selection<R> {
    type Row: Record;
    type Routes;
}

impl<R, Uses, Shape: Selects<R>, Vis> Selection<R> for Planned<Uses, Shape, Vis>
where
    <() as Check>::StoredField<Shape::Verdict, R>: Sized,
    Shape::Verdict: StoredField<R>,
{
    type Row = Shape::Row;
    type Routes = Shape::Routes;
}

/// The source of a view that [`innermerge`](crate::Query::innermerge) or
/// [`with`](crate::Query::with) gave.
#[derive(Clone)]
pub struct SideBySide<L, R>(pub(crate) L, pub(crate) R);

impl<L: Store, R: Store> Store for SideBySide<L, R> {
    type Schema = Merged<L::Schema, R::Schema>;
}

impl<'s, L: LendsHandles<'s>, R: LendsHandles<'s>> LendsHandles<'s> for SideBySide<L, R> {
    type Handles = Pair<L::Handles, R::Handles>;
    #[inline]
    fn handles(&'s self) -> Self::Handles {
        Pair(self.0.handles(), self.1.handles())
    }
}

/// The new columns of `with`.
impl<R: Record> Store for Arc<Table<R>> {
    type Schema = R;
}

impl<'s, R: Record> LendsHandles<'s> for Arc<Table<R>> {
    type Handles = SlicesOf<'s, R>;
    #[inline]
    fn handles(&'s self) -> Self::Handles {
        self.slices()
    }
}

/// A store whose rows are numbered as a view has them.
#[derive(Clone)]
pub struct Renumbered<S>(S, Rows);

impl<S> Renumbered<S> {
    pub(crate) fn new(store: S, rows: &Rows) -> Self {
        Self(store, rows.indexed())
    }
}

impl<S: Store> Store for Renumbered<S> {
    type Schema = S::Schema;
}

impl<'s, S: LendsHandles<'s, Handles: Decorate<&'s Rows>>> LendsHandles<'s> for Renumbered<S> {
    type Handles = <S::Handles as Decorate<&'s Rows>>::Out;
    fn handles(&'s self) -> Self::Handles {
        self.0.handles().decorate(&self.1, &mut 0)
    }
}

/// Reads through [indexed](Rows::indexed) rows.
#[derive(Clone, Copy)]
pub struct Indirect<'s, Rd> {
    reader: Rd,
    rows: &'s Rows,
    start: usize,
    /// The rows from `start` on, if they are a list of the usual kind.
    listed: &'s [u32],
}

impl<Rd> Indirect<'_, Rd> {
    #[inline(always)]
    fn row(&self, position: usize) -> usize {
        #[inline(never)]
        fn unlisted(rows: &Rows, position: usize) -> usize {
            rows.at(position)
        }
        match (self.listed.get(position), self.rows) {
            (Some(row), _) => *row as usize,
            (None, Rows::First(_)) => self.start + position,
            (None, rows) => unlisted(rows, self.start + position),
        }
    }
}

impl<Rd: Reader> Reader for Indirect<'_, Rd> {
    type Out = Rd::Out;
    #[inline(always)]
    fn window(self, start: usize, _: usize) -> Self {
        Self { start: self.start + start, listed: self.listed.get(start..).unwrap_or_default(), ..self }
    }
    #[inline(always)]
    fn read(self, row: usize) -> Rd::Out {
        self.reader.read(self.row(row))
    }
    fn expose<'s>(&'s self, columns: &mut Vec<Exposed<'s>>) -> bool {
        let first = columns.len();
        let is_exposed = self.start == 0 && self.reader.expose(columns);
        if !matches!(self.rows, Rows::First(_)) {
            columns[first..].iter_mut().for_each(|column| column.through.push(self.rows));
        }
        is_exposed
    }
}

impl<Rd: Refers> Refers for Indirect<'_, Rd> {
    type Value = Rd::Value;
    fn refer(&self, row: usize) -> &Rd::Value {
        self.reader.refer(self.row(row))
    }
}

impl<'s> Wrapper for &'s Rows {
    type Reader<Rd: Reader> = Indirect<'s, Rd>;
    #[inline]
    fn wrap<Rd: Reader>(self, _: usize, reader: Rd) -> Indirect<'s, Rd> {
        Indirect { reader, rows: self, start: 0, listed: self.narrow_list().unwrap_or_default() }
    }
    fn rows(&self) -> Option<&Rows> {
        Some(self)
    }
}

/// Turns a view into a store whose rows count from zero.
pub trait Renumber<S: Store> {
    type Store: Store<Schema = S::Schema>;
    fn renumber(store: S, rows: &Rows) -> Self::Store;
}

impl<S: Store> Renumber<S> for Dense {
    type Store = S;
    fn renumber(store: S, _: &Rows) -> S {
        store
    }
}

impl<S: Store> Renumber<S> for Chosen {
    type Store = Renumbered<S>;
    fn renumber(store: S, rows: &Rows) -> Renumbered<S> {
        Renumbered::new(store, rows)
    }
}
