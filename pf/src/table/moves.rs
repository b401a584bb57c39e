//! Moves whole columns in and out of a table.

use super::Table;
use crate::error::LengthError;
use crate::lambda::args::{ArgsOf, Views};
use crate::lambda::resolve::Resolve;
use crate::lambda::selection::{TakesColumns, Yield};
use crate::record::columns::{ColumnAction, Columns};
use crate::record::layout::{Field, Flat, Leaves, Nested, NestedColumns, Node, Record, StorageOf, leaves};
use crate::record::lookup::{InColumn, Lookup};
use crate::record::tree::{One, Pair, Pick};
use alloc::vec::Vec;

type VecsOf<R> = <StorageOf<R> as Columns>::Vecs;

impl ColumnAction for Vec<usize> {
    fn apply<T>(&mut self, column: &mut Vec<T>) {
        self.push(column.len());
    }
}

/// `table! { .. }`.
pub fn table_from<R: Record<Tree: Leaves<()>>>(mut columns: StorageOf<R>) -> Result<Table<R>, LengthError> {
    let mut lengths: Vec<usize> = Vec::new();
    columns.each(&mut lengths);
    let named: Vec<(&'static str, usize)> = leaves::<R>().into_iter().zip(lengths).collect();
    for column in &named {
        LengthError::check(named[0], *column).map_err(LengthError::of_columns)?;
    }
    Ok(Table { columns, len: named.first().map_or(0, |column| column.1) })
}

impl<T> Yield for Vec<T> {
    type Column = Self;
    fn give(self) -> Self {
        self
    }
}

/// Takes a node's columns, by name, from those of the record `Q`.
#[diagnostic::on_unimplemented(
    message = "these columns do not match the record's fields",
    note = "give one column for each field, with the same name and type"
)]
pub trait Adopt<Q, Vecs>: Node {
    type Vis;
    fn adopt(vecs: &mut Vecs) -> Self::Columns;
}

impl<Q, Vecs> Adopt<Q, Vecs> for () {
    type Vis = ();
    fn adopt(_: &mut Vecs) {}
}

impl<Q, Vecs, A: Adopt<Q, Vecs>, B: Adopt<Q, Vecs>> Adopt<Q, Vecs> for Pair<A, B> {
    type Vis = Pair<A::Vis, B::Vis>;
    fn adopt(vecs: &mut Vecs) -> Self::Columns {
        Pair(A::adopt(vecs), B::adopt(vecs))
    }
}

#[diagnostic::do_not_recommend]
impl<Q, Vecs, N, T, S: Flat, Vis, Route, QS, QVis> Adopt<Q, Vecs> for Field<N, T, S, Vis>
where
    Q: Lookup<N, Found = InColumn<Route, T, QS, QVis>>,
    Vecs: Pick<Route, Out = One<Vec<T>>>,
{
    type Vis = Pair<Vis, QVis>;
    fn adopt(vecs: &mut Vecs) -> Vec<T> {
        core::mem::take(&mut vecs.pick_mut().0)
    }
}

#[diagnostic::do_not_recommend]
impl<Q, Vecs, N, T: Record, Vis, Route, QS, QVis> Adopt<Q, Vecs> for Field<N, T, Nested, Vis>
where
    Q: Lookup<N, Found = InColumn<Route, T, QS, QVis>>,
    Vecs: Pick<Route, Out = One<Vec<T>>>,
{
    type Vis = Pair<Vis, QVis>;
    fn adopt(vecs: &mut Vecs) -> NestedColumns<T> {
        NestedColumns(Table::from(core::mem::take(&mut vecs.pick_mut().0)).columns)
    }
}

impl<R: Record> Table<R> {
    /// Takes over the columns of a [`table!`](crate::table), matched by name. It copies nothing,
    /// except that a `Vec` of nested records is split into its leaves.
    ///
    /// ```
    /// # use pf::prelude::*;
    /// # #[derive(Record)] struct Point { a: f64, b: f64 }
    /// let xs = Table::<Point>::from_columns(table! { b: vec![3.0], a: vec![1.0] }?);
    /// let (a, b): (Vec<f64>, Vec<f64>) = xs.into_columns(pf!(($a, $b)));
    /// assert_eq!((a, b), (vec![1.0], vec![3.0]));
    /// # Ok::<(), pf::LengthError>(())
    /// ```
    pub fn from_columns<Q: Record, Vis>(columns: Table<Q>) -> Self
    where
        R::Tree: Adopt<Q, VecsOf<Q>, Vis = Vis>,
    {
        const { assert!(Q::Tree::NAMES == R::Tree::NAMES, "the record has no field for one of the columns") };
        let len = columns.len;
        Self::from_parts(R::Tree::adopt(&mut columns.into_vecs()), len)
    }

    /// Moves out the columns that the lambda names, as one `Vec` or a tuple or record of them, and
    /// drops the others. It copies nothing, and does not call the lambda.
    pub fn into_columns<'a, Uses, Shape, Vis, ShapeVis, Out>(
        self,
        _fields: impl FnOnce(ArgsOf<'a, Uses, Shape>) -> Out,
    ) -> Shape::Columns
    where
        Uses: Views<'a> + Resolve<R, false, Vis = Vis>,
        Shape: TakesColumns<R, VecsOf<R>, Vis = ShapeVis>,
    {
        Shape::take(self.into_vecs()).0
    }
}
