//! [`Summaries`]: `aggregate`, `aggregateby` and `distinctby`.

use super::query::{ViewOf, job};
use super::source::{Bare, ColumnsOf, Lambda, Plan, Reads, Source, SourceColumns};
use super::view::View;
use crate::agg::{self, Aggregator};
use crate::error::or_panic;
use crate::kernels::group::{drain, fold_all, fold_groups, group};
use crate::kernels::job::Work;
use crate::kernels::rows::Rows;
use crate::lambda::args::Views;
use crate::lambda::bind::{Bind, InArgs, Planned};
use crate::lambda::group::{KeyName, Owns, Titles, ValueName};
use crate::lambda::key::{FormOf, GivesKey, OrderOf};
use crate::lambda::resolve::{Known, Resolve};
use crate::record::anonymous::Merged;
use crate::record::handle::Mapped;
use crate::record::layout::Record;
use crate::table::Table;
use alloc::{string::String, vec, vec::Vec};
use core::marker::PhantomData;

/// The schema `R`, for a lambda that may return aggregators.
pub struct Summed<R>(PhantomData<R>);

type SummedColumns<S> = SourceColumns<Summed<<S as Source>::Schema>, <S as Source>::Handles, <S as Source>::Threads>;

impl<'a, R: Record, H, X, Uses, Shape, Vis, Routes> Reads<'a, Planned<Uses, Shape, Vis>>
    for SourceColumns<Summed<R>, H, X>
where
    Uses: Views<'a> + Resolve<R, false, Routes = Routes, Vis = Vis>,
    Routes: Bind<'a, H, Uses>,
{
    type Reader = Mapped<Routes::Reader, InArgs<Uses, Shape>>;
    #[inline(always)]
    fn reader(&self) -> Self::Reader {
        Mapped::new(Routes::bind(&self.0))
    }
}

impl<'a, T, X> Reads<'a, Bare<T>> for SourceColumns<Summed<Bare<T>>, &'a [T], X> {
    type Reader = &'a [T];
    #[inline(always)]
    fn reader(&self) -> &'a [T] {
        self.0
    }
}

#[inline(always)]
fn summary_job<'a, S: Source, P: Plan<'a>, A>(
    source: S,
    rows: &Rows,
    summary: impl Lambda<'a, SummedColumns<S>, P, A>,
) -> impl Work<Out = A>
where
    SummedColumns<S>: Reads<'a, P>,
{
    summary.__task(&SourceColumns::new(source.__handles())).on::<S::Density>(rows)
}

/// A row of the result of `aggregateby`, from the shape and the value of its key and of its summary.
pub type GroupRow<KeyShape, K, Shape, Out> =
    Merged<<KeyShape as Titles<KeyName, K>>::Row, <Shape as Titles<ValueName, Out>>::Row>;

/// The table of each key with its summary.
pub fn group_table<KeyShape: Titles<KeyName, K>, K, Shape: Titles<ValueName, A::Output>, A: Aggregator>(
    keys: impl ExactSizeIterator<Item = K>,
    states: Vec<A::State>,
) -> Result<Table<GroupRow<KeyShape, K, Shape, A::Output>>, String> {
    let mut table = Table::with_capacity(keys.len());
    for (key, state) in keys.zip(states) {
        table.push(Merged { left: KeyShape::row(key), right: Shape::row(agg::finish::<A>(state)?) });
    }
    Ok(table)
}

/// One bit for each of `len` rows, set at these positions.
pub fn mask_of(positions: &[usize], len: usize) -> Vec<u64> {
    let mut words = vec![0; len.div_ceil(64)];
    positions.iter().for_each(|position| words[position / 64] |= 1 << (position % 64));
    words
}

/// A lambda whose result is an [`Aggregator`]. This says what that bound says, but its error is on the lambda.
pub trait GivesSummary<A, Out>: Known<A, Then = A> + Known<A, Then: Aggregator<Output = Out>> {}

impl<F, A: Aggregator<Output = Out>, Out> GivesSummary<A, Out> for F {}

/// The summaries of tables, views, batches and slices of records. The aggregators are in [`agg`].
///
/// Each reads the columns that its lambdas name, and calls each lambda at most once a row. Results do not
/// depend on the threads or the CPU. Up to 131,071 rows, floats are added in the rows' order.
pub trait Summaries: Source {
    /// Folds all the rows with an aggregator, or a tuple or a record of them. O(n).
    ///
    /// It panics if a [`sum`](agg::sum) does not fit.
    #[inline]
    #[must_use]
    #[track_caller]
    fn aggregate<'a, P: Plan<'a>, A, Out>(
        self,
        summary: impl Lambda<'a, SummedColumns<Self>, P, A> + GivesSummary<A, Out>,
    ) -> Out
    where
        SummedColumns<Self>: Reads<'a, P>,
    {
        or_panic(agg::finish::<A>(fold_all(summary_job(self, &self.__rows(), summary))))
    }

    /// A table of each distinct key with the summary of its rows, in key order. It hashes the
    /// keys, in O(n) and 4 bytes a row. Keys with an `Ord` of their own are sorted instead.
    ///
    /// A key that is a field, a tuple of fields or a record keeps those names, and any other is
    /// `key`. A summary that is one aggregator is `value`. It panics if a [`sum`](agg::sum) does not fit.
    #[must_use]
    #[track_caller]
    fn aggregateby<'a, P: Plan<'a>, Q: Plan<'a>, K: FormOf<P>, M, Owned, A, Out>(
        self,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
        summary: impl Lambda<'a, SummedColumns<Self>, Q, A> + GivesSummary<A, Out>,
    ) -> Table<GroupRow<P::Shape, Owned, Q::Shape, Out>>
    where
        ColumnsOf<Self>: Reads<'a, P>,
        SummedColumns<Self>: Reads<'a, Q>,
        P::Shape: Owns<'a, Self::Schema, K, Owned = Owned> + Titles<KeyName, Owned>,
        Q::Shape: Titles<ValueName, Out>,
    {
        let rows = self.__rows();
        let (keys, ids) = group::<OrderOf<K, P, M>, _>(job(self, &rows, key), <ColumnsOf<Self>>::GIVES_FIELDS);
        let states = fold_groups(summary_job(self, &rows, summary), &ids, keys.len());
        or_panic(group_table::<P::Shape, Owned, Q::Shape, A>(
            drain::<OrderOf<K, P, M>, K>(keys).map(P::Shape::own),
            states,
        ))
    }

    /// A view of each distinct key's first row, in the order of the rows. O(n). It copies no column.
    fn distinctby<'a, P: Plan<'a>, K: FormOf<P>, M>(
        self,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
    ) -> ViewOf<Self>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        let (keys, ids) = group::<OrderOf<K, P, M>, _>(job(self, &rows, key), <ColumnsOf<Self>>::GIVES_FIELDS);
        View::new(self.__store(), rows.keep(mask_of(&ids.firsts(keys.len()), rows.len())))
    }
}

impl<S: Source> Summaries for S {}
