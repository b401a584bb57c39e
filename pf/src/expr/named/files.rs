//! Columns by name on a scan, and on their way to a file.

use super::{ActsOnLeaf, LeafAction, NamedColumns};
use crate::arrow::__engine::{Leaf, Loaded, leaves_of};
use crate::arrow::export::Export;
use crate::arrow::record::{ArrowNode, ExportRecord, HandlesOf};
use crate::arrow::take::take_rows;
use crate::arrow::value::{Form, Storable};
use crate::arrow::{ArrowRecord, Error};
use crate::combinators::copy::CopyColumns;
use crate::combinators::source::{LendsHandles, Source, Store};
use crate::combinators::view::View;
use crate::expr::error::ExprError;
use crate::expr::fields::ExprRecord;
use crate::kernels::gather::Gather;
use crate::kernels::job::{Chosen, Dense, Density};
use crate::kernels::rows::Rows;
use crate::kernels::threads::{Sequential, Threading};
use crate::record::handle::OpenOwned;
use crate::record::layout::{Field, Flat, Layout};
use crate::record::tree::One;
use crate::scan::writable::{Emit, Sink};
use crate::scan::{Explanation, Scan};
use alloc::{sync::Arc, vec::Vec};
use arrow_array::ArrayRef;
use core::marker::PhantomData;

impl<'f, R: ArrowRecord + ExprRecord> Scan<'f, R> {
    /// As [`QueryExpr::propsel_names`](crate::QueryExpr::propsel_names). The other columns are decoded
    /// only if an earlier step touches them.
    pub fn propsel_names(
        self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<NamedColumns<Self>, ExprError> {
        NamedColumns::new::<R>(self, names)
    }
}

/// The leaves of `R` that a scan has read for a [`NamedColumns`].
pub struct LoadedLeaves<R>(Arc<[Option<Loaded>]>, PhantomData<fn() -> R>);

impl<R> Clone for LoadedLeaves<R> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<R> Store for LoadedLeaves<R> {
    type Schema = R;
}

impl<'s, R: ArrowRecord> LendsHandles<'s> for LoadedLeaves<R> {
    type Handles = HandlesOf<'s, R>;
    fn handles(&'s self) -> Self::Handles {
        R::Tree::handles(&mut self.0.iter().map(Option::as_ref))
    }
}

impl<R: ArrowRecord> NamedColumns<Scan<'_, R>> {
    /// Runs the scan, and holds these columns of its rows, to print them. Writing needs no such step, and streams.
    pub fn load(&self) -> Result<NamedColumns<View<LoadedLeaves<R>, Dense>>, Error> {
        let (picked, len) = self.source.load_leaves(&self.leaves)?;
        let mut all: Vec<_> = leaves_of::<R>().iter().map(|_| None).collect();
        self.leaves.iter().zip(picked).for_each(|(leaf, loaded)| all[*leaf] = Some(loaded));
        let source = View::new(LoadedLeaves(all.into(), PhantomData), Rows::First(len));
        Ok(NamedColumns { source, paths: self.paths.clone(), leaves: self.leaves.clone() })
    }

    /// As [`Scan::explain`].
    pub fn explain(&self) -> Explanation {
        self.source.explain_leaves(&self.leaves)
    }
}

impl<S> NamedColumns<S> {
    fn picked<R: ExportRecord>(&self) -> Vec<Leaf> {
        let all = leaves_of::<R>();
        self.leaves.iter().map(|leaf| all[*leaf].clone()).collect()
    }
}

impl<R: ArrowRecord> Emit for &NamedColumns<Scan<'_, R>> {
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        let leaves = self.picked::<R>();
        let mut is_empty = true;
        self.source.each_chunk(&self.leaves, &mut |arrays, len| {
            is_empty = false;
            let arrays = leaves.iter().zip(arrays).map(|(leaf, array)| leaf.rebuilt(&[array], form));
            sink(Export::of_leaves(leaves.clone(), arrays.collect::<Result<_, _>>()?, len))
        })?;
        if !is_empty {
            return Ok(());
        }
        let arrays = leaves.iter().map(|leaf| leaf.rebuilt(&[], form)).collect::<Result<_, _>>()?;
        sink(Export::of_leaves(leaves, arrays, 0))
    }
}

/// Copies the rows of one leaf into an array.
pub struct StoreColumn<'g> {
    gather: &'g Gather<'g>,
    leaf: &'g Leaf,
    form: Form,
    array: Option<Result<ArrayRef, Error>>,
}

impl<N, T: Storable, S: Flat, Vis, H: OpenOwned<T>> LeafAction<Field<N, T, S, Vis>, H> for StoreColumn<'_> {
    fn act(&mut self, handle: &One<H>) {
        let named = |error: Error| error.in_column(&self.leaf.name());
        let origin = handle.0.origin().filter(|origin| origin.through.is_empty());
        self.array = Some(match origin.and_then(|origin| origin.array.downcast_ref()) {
            Some(whole) => {
                take_rows(whole, self.gather).map_err(named).and_then(|rows| self.leaf.rebuilt(&[rows], self.form))
            }
            None => {
                let values = <Field<N, T, S, Vis> as CopyColumns<_, Sequential>>::copy::<Chosen>(handle, self.gather);
                T::store(values, self.form).map_err(named)
            }
        });
    }
}

impl<'s, S: LendsHandles<'s, Schema: ExportRecord>, D: Density, X: Threading> Emit for &'s NamedColumns<View<S, D, X>>
where
    <S::Schema as Layout>::Tree: for<'g> ActsOnLeaf<S::Handles, StoreColumn<'g>>,
{
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        let (handles, rows) = (self.source.__handles(), self.source.__rows());
        let (leaves, gather) = (self.picked::<S::Schema>(), Gather::new(&rows, 1));
        let arrays = self.leaves.iter().zip(&leaves).filter_map(|(number, leaf)| {
            let mut store = StoreColumn { gather: &gather, leaf, form, array: None };
            <S::Schema as Layout>::Tree::act_on(&handles, *number, &mut store);
            store.array
        });
        let arrays = arrays.collect::<Result<_, _>>()?;
        sink(Export::of_leaves(leaves, arrays, rows.len()))
    }
}

impl<S> Emit for NamedColumns<S>
where
    for<'s> &'s Self: Emit,
{
    fn emit(self, form: Form, sink: &mut Sink<'_>) -> Result<(), Error> {
        (&self).emit(form, sink)
    }
}
