//! [`Query`]: the combinators that read. Each is a thin call into a kernel.

use super::column::NamesColumn;
use super::copy::{Collects, CopyColumns, ReadsRows};
use super::group::Groups;
use super::mask::Mask;
use super::merge::{Interleave, Merge};
use super::source::{AlsoOn, AsSource, ColumnsOf, Lambda, Plan, Reads, Source, columns};
use super::stores::{Renumber, Selected, SelectionOf, SideBySide};
use super::view::View;
use crate::error::{LengthError, or_panic};
use crate::kernels::gather::Gather;
use crate::kernels::job::{Chosen, Dense, Work};
use crate::kernels::order::{Descending, Order};
use crate::kernels::reader::Reader;
use crate::kernels::rows::{Ids, Rows};
use crate::kernels::threads::threads_for;
use crate::kernels::{evaluate, sort, top, total};
use crate::lambda::key::{FormOf, GivesKey, OrderOf};
use crate::lambda::refusal::GivesFields;
use crate::lambda::resolve::Known;
use crate::lambda::selection::Selects;
use crate::record::layout::{Layout, Record};
use crate::table::Table;
use alloc::{sync::Arc, vec::Vec};
use core::iter::Sum;

/// Some rows of the source `S`.
pub type ViewOf<S> = View<<S as Source>::Store, Chosen, <S as Source>::Threads>;
type Flattened<S> = <<S as Source>::Density as Renumber<<S as Source>::Store>>::Store;
type Beside<S, Right> = View<SideBySide<Flattened<S>, Right>, Dense, <S as Source>::Threads>;
type SourceRows<S> = <ColumnsOf<S> as ReadsRows>::Reader;
type TreeOf<S> = <<S as Source>::Schema as Layout>::Tree;

#[inline(always)]
pub fn job<'a, S: Source, P: Plan<'a>, Out>(
    source: S,
    rows: &Rows,
    lambda: impl Lambda<'a, ColumnsOf<S>, P, Out>,
) -> impl Work<Out = Out>
where
    ColumnsOf<S>: Reads<'a, P>,
{
    lambda.__task(&columns(source)).on::<S::Density>(rows)
}

/// A lambda whose results can be added.
#[diagnostic::on_unimplemented(
    message = "`{Out}` cannot be summed",
    label = "this gives a `{Out}`; return a number, as `$name.len()` does",
    note = "to join text, collect `map(..)` instead"
)]
pub trait GivesSum<Out>: Known<Out, Then = Out> + Known<Out, Then: Sum> {}

#[diagnostic::do_not_recommend]
impl<F, Out: Sum> GivesSum<Out> for F {}

/// The combinators of tables, views, selections, batches and slices of records.
///
/// A combinator reads the columns that its lambda names and no others. It calls the lambda once a
/// row, and never on a row that the view has dropped. Only [`to_table`](Self::to_table),
/// [`to_vec`](Self::to_vec) and [`mergeby`](Self::mergeby) copy columns. `n` is the number of rows.
pub trait Query: Source {
    /// The lambda's result for each row. O(n), and it allocates the result only.
    #[inline]
    fn map<'a, P: Plan<'a>, Out>(self, value: impl Lambda<'a, ColumnsOf<Self>, P, Out>) -> Vec<Out>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        evaluate::collect(job(self, &self.__rows(), value))
    }

    /// As [`map`](Self::map), into a slice. It allocates nothing.
    ///
    /// Like `copy_from_slice`, it panics if the lengths differ. See [`try_map_into`](Self::try_map_into).
    #[inline]
    #[track_caller]
    fn map_into<'a, P: Plan<'a>, Out>(self, value: impl Lambda<'a, ColumnsOf<Self>, P, Out>, out: &mut [Out])
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        or_panic(self.try_map_into(value, out));
    }

    /// As [`map_into`](Self::map_into), with an error if the lengths differ.
    #[inline]
    fn try_map_into<'a, P: Plan<'a>, Out>(
        self,
        value: impl Lambda<'a, ColumnsOf<Self>, P, Out>,
        out: &mut [Out],
    ) -> Result<(), LengthError>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        LengthError::check(("the source", rows.len()), ("the output", out.len()))?;
        evaluate::overwrite(job(self, &rows, value), out);
        Ok(())
    }

    /// A new table of the records that the lambda returns: anonymous ones, derived ones or tuples.
    /// O(n).
    #[must_use]
    fn map_table<'a, P: Plan<'a>, Row: Record>(self, row: impl Lambda<'a, ColumnsOf<Self>, P, Row>) -> Table<Row>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        let mut table: Table<Row> = Table::with_capacity(rows.len());
        evaluate::for_each(job(self, &rows, row), |row| table.push(row));
        table
    }

    /// The number of rows that satisfy the predicate. O(n), with no allocation.
    #[inline]
    #[must_use]
    fn countby<'a, P: Plan<'a>>(self, predicate: impl Lambda<'a, ColumnsOf<Self>, P, bool>) -> usize
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        evaluate::count(job(self, &self.__rows(), predicate))
    }

    /// The sum of the lambda's results. O(n), with no copy.
    ///
    /// Floats are added in fixed blocks, so the sum does not depend on the threads or the CPU.
    /// Below 4,096 rows it equals `Iterator::sum`, except that no rows give `0.0`.
    ///
    /// Integers and decimals are added exactly. It panics, in every profile, if the total does not
    /// fit their type.
    #[inline]
    #[track_caller]
    #[must_use]
    fn sumby<'a, P: Plan<'a>, Out>(self, value: impl Lambda<'a, ColumnsOf<Self>, P, Out> + GivesSum<Out>) -> Out
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        or_panic(total::sum(job(self, &self.__rows(), value)).finish())
    }

    /// The least key, or `None` if there are no rows. O(n), with no copy.
    /// For its row, use [`bottomby(1, key)`](Self::bottomby).
    #[must_use]
    fn minby<'a, P: Plan<'a>, K: FormOf<P>, M>(
        self,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
    ) -> Option<K>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        evaluate::best(job(self, &self.__rows(), key), |a, b| OrderOf::<K, P, M>::compare(a, b).is_lt())
    }

    /// The greatest key, or `None` if there are no rows. A NaN is greatest. O(n), with no copy.
    /// For its row, use [`topby(1, key)`](Self::topby).
    #[must_use]
    fn maxby<'a, P: Plan<'a>, K: FormOf<P>, M>(
        self,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
    ) -> Option<K>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        evaluate::best(job(self, &self.__rows(), key), |a, b| OrderOf::<K, P, M>::compare(a, b).is_gt())
    }

    /// A view of the rows that satisfy the predicate. O(n). It stores one bit a row.
    #[inline]
    fn filterby<'a, P: Plan<'a>>(self, predicate: impl Lambda<'a, ColumnsOf<Self>, P, bool>) -> ViewOf<Self>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        View::new(self.__store(), evaluate::kept(job(self, &rows, predicate), &rows))
    }

    /// The predicate's result as one bit a row. O(n).
    #[inline]
    fn mask<'a, P: Plan<'a>>(self, predicate: impl Lambda<'a, ColumnsOf<Self>, P, bool>) -> Mask
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        Mask { words: evaluate::mask(job(self, &rows, predicate)), len: rows.len() }
    }

    /// A view of the rows whose bit is set, by their position in `self`. It reads no column, and
    /// copies the mask.
    ///
    /// Like indexing, it panics if the lengths differ. See [`try_select`](Self::try_select).
    #[track_caller]
    fn select(self, mask: &Mask) -> ViewOf<Self> {
        or_panic(self.try_select(mask))
    }

    /// As [`select`](Self::select), with an error if the lengths differ.
    fn try_select(self, mask: &Mask) -> Result<ViewOf<Self>, LengthError> {
        let rows = self.__rows();
        LengthError::check(("the source", rows.len()), ("the mask", mask.len))?;
        Ok(View::new(self.__store(), rows.keep(mask.words.clone())))
    }

    /// A view in ascending order of the [`Key`](crate::Key). The sort is stable, and moves no data.
    ///
    /// Numbers, text and tuples of them are radix sorted in about O(n), and other keys in
    /// O(n log n). A number as the key takes at most 24 bytes a row. The view keeps 4.
    #[inline]
    fn sortby<'a, P: Plan<'a>, K: FormOf<P>, M>(
        self,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
    ) -> ViewOf<Self>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        View::new(self.__store(), sort::sorted::<OrderOf<K, P, M>, _>(job(self, &rows, key), &rows))
    }

    /// As [`sortby`](Self::sortby), descending. Ties keep their order.
    #[inline]
    fn sortby_rev<'a, P: Plan<'a>, K: FormOf<P>, M>(
        self,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
    ) -> ViewOf<Self>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        View::new(self.__store(), sort::sorted::<Descending<OrderOf<K, P, M>>, _>(job(self, &rows, key), &rows))
    }

    /// Equals `sortby_rev(key).take(count)`, in one pass and O(`count`) memory. No copy.
    fn topby<'a, P: Plan<'a>, K: FormOf<P>, M>(
        self,
        count: usize,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
    ) -> ViewOf<Self>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        View::new(
            self.__store(),
            rows.pick(top::least::<Descending<OrderOf<K, P, M>>, _>(job(self, &rows, key), count)),
        )
    }

    /// Equals `sortby(key).take(count)`, in one pass and O(`count`) memory. No copy.
    fn bottomby<'a, P: Plan<'a>, K: FormOf<P>, M>(
        self,
        count: usize,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
    ) -> ViewOf<Self>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        View::new(self.__store(), rows.pick(top::least::<OrderOf<K, P, M>, _>(job(self, &rows, key), count)))
    }

    /// Each distinct key with a view of its rows, in key order. It costs a sort, and copies no column.
    fn groupby<'a, P: Plan<'a>, K: FormOf<P>, M>(
        self,
        key: impl Lambda<'a, ColumnsOf<Self>, P, K> + GivesKey<K, K::Form, M>,
    ) -> Groups<K, Self::Store, Self::Threads>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        let rows = self.__rows();
        let keys: Vec<K> = evaluate::collect(job(self, &rows, key));
        Groups::new::<OrderOf<K, P, M>>(self.__store(), &rows, keys, threads_for::<Self::Threads>(rows.len()))
    }

    /// Merges two sources that are sorted by the key into a new table, in O(n). It copies every
    /// column. On a tie, the rows of `self` come first. A side that is not sorted is sorted first.
    fn mergeby<'a, P: Plan<'a>, K: FormOf<P>, M, Other, F>(self, other: Other, key: F) -> Table<Self::Schema>
    where
        Other: AsSource<Source: Source<Schema: Layout<Tree = TreeOf<Self>>>>,
        Self::Schema: Record<Tree: Interleave<Self::Handles, <Other::Source as Source>::Handles>>,
        ColumnsOf<Self>: Reads<'a, P>,
        ColumnsOf<Other::Source>: Reads<'a, P>,
        F: Lambda<'a, ColumnsOf<Self>, P, K> + AlsoOn<'a, ColumnsOf<Other::Source>, P, K> + Clone,
        F: GivesKey<K, K::Form, M>,
    {
        let other = other.source();
        let (left, right) = (self.__rows(), other.__rows());
        let right_job = key.clone().task(&columns(other)).on::<<Other::Source as Source>::Density>(&right);
        let merge = Merge::plan::<OrderOf<K, P, M>, K>((job(self, &left, key), &left), (right_job, &right));
        Table::from_parts(TreeOf::<Self>::interleave(&self.__handles(), &other.__handles(), &merge), merge.sides.len())
    }

    /// A view of the first `count` rows, or of all if there are fewer. O(1). It reads no column.
    fn take(self, count: usize) -> View<Self::Store, Self::Density, Self::Threads> {
        View::new(self.__store(), self.__rows().take(count))
    }

    /// A view of all but the first `count` rows. It reads no column. O(1) after a sort, and
    /// otherwise it stores one bit a row.
    fn skip(self, count: usize) -> ViewOf<Self> {
        View::new(self.__store(), self.__rows().skip(count))
    }

    /// A view of the rows at these positions, in this order. It reads no column, and copies the
    /// positions. Like indexing, it panics if one is out of bounds.
    #[track_caller]
    fn pick(self, positions: &[usize]) -> ViewOf<Self> {
        let rows = self.__rows();
        let len = rows.len();
        if let Some(position) = positions.iter().find(|position| **position >= len) {
            panic!("index out of bounds: the len is {len} but the index is {position}");
        }
        View::new(self.__store(), rows.pick(Ids::collect(len, positions.len(), positions.iter().copied())))
    }

    /// All the rows, as the type that `filterby` and `sortby` give: `View<&Table<R>>` for a table.
    /// It undoes `par()`. O(1). It reads no column.
    fn view(self) -> View<Self::Store> {
        View::new(self.__store(), self.__rows())
    }

    /// A view of some columns, perhaps under new names: `pf!({ $c, d: $a })` or `pf!(($c, $a))`.
    /// [`selection!`](crate::selection) names the type of the second.
    /// O(1), with no copy and no allocation. The lambda is not called.
    fn propsel<'a, P: Plan<'a, Shape: Selects<Self::Schema>>, Out>(
        self,
        _fields: impl FnOnce(P::Args) -> Out + GivesFields<<P::Shape as Selects<Self::Schema>>::Verdict>,
    ) -> View<SelectionOf<Self::Store, P::Shape>, Self::Density, Self::Threads>
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        View::new(Selected::new(self.__store()), self.__rows())
    }

    /// One column, with no copy: `&[T]` of a table, [`Strided`](crate::Strided) of a slice, and
    /// [`Cells`](crate::Cells) of a sorted or filtered view. O(1), except that a filtered view
    /// lists its rows first. The lambda is not called.
    #[inline]
    fn column<'a, P: Plan<'a> + NamesColumn<Self::Schema, Self::Handles, Self::Density>, Out>(
        self,
        _field: impl FnOnce(P::Args) -> Out,
    ) -> P::Column
    where
        ColumnsOf<Self>: Reads<'a, P>,
    {
        P::column(self.__handles(), &self.__rows())
    }

    /// The columns of both sources side by side. `other` wins on a name. It copies no column, and
    /// is O(1) unless a side is a filtered view. It is an error if the lengths differ.
    fn innermerge<Other>(self, other: Other) -> Result<Beside<Self, Flattened<Other::Source>>, LengthError>
    where
        Self::Density: Renumber<Self::Store>,
        Other: AsSource<Source: Source<Density: Renumber<<Other::Source as Source>::Store>>>,
    {
        let other = other.source();
        let len = self.__rows().len();
        LengthError::check(("the left source", len), ("the right source", other.__rows().len()))?;
        Ok(View::new(SideBySide(flattened(self), flattened(other)), Rows::First(len)))
    }

    /// The old columns, borrowed, beside the new ones that the lambda computes. A new column wins
    /// on a name. O(n), and it allocates the new columns only.
    fn with<'a, P: Plan<'a>, Row: Record>(
        self,
        row: impl Lambda<'a, ColumnsOf<Self>, P, Row>,
    ) -> Beside<Self, Arc<Table<Row>>>
    where
        ColumnsOf<Self>: Reads<'a, P>,
        Self::Density: Renumber<Self::Store>,
    {
        let new = self.map_table(row);
        let len = new.len();
        View::new(SideBySide(flattened(self), Arc::new(new)), Rows::First(len))
    }

    /// The same rows, with combinators that run on rayon's pool. O(1).
    ///
    /// Results equal the sequential ones, the order of ties and float sums included. Each piece of
    /// the work gets a clone of the lambda. Small inputs stay on the calling thread.
    #[cfg(feature = "rayon")]
    fn par(self) -> View<Self::Store, Self::Density, crate::kernels::threads::Parallel> {
        View::new(self.__store(), self.__rows())
    }

    /// The number that each row has in the table, slice or batch below the view. After
    /// [`innermerge`](Self::innermerge) or [`with`](Self::with), rows count from there. O(n).
    #[must_use]
    fn indices(self) -> Vec<usize> {
        self.__rows().to_vec()
    }

    /// Copies the rows into a `Vec`. It reads the selected columns only.
    #[must_use]
    fn to_vec(self) -> Vec<<SourceRows<Self> as Reader>::Out>
    where
        ColumnsOf<Self>: ReadsRows,
        Self::Threads: Collects<SourceRows<Self>>,
    {
        Self::Threads::collect::<Self::Density>(columns(self).row_reader(), &self.__rows())
    }

    /// Copies the rows into a table, a column at a time. It reads the selected columns only.
    #[must_use]
    fn to_table(self) -> Table<Self::Schema>
    where
        Self::Schema: Record<Tree: CopyColumns<Self::Handles, Self::Threads>>,
    {
        let rows = self.__rows();
        let gather = Gather::new(&rows, threads_for::<Self::Threads>(rows.len()));
        Table::from_parts(TreeOf::<Self>::copy::<Self::Density>(&self.__handles(), &gather), rows.len())
    }
}

impl<S: Source> Query for S {}

fn flattened<S: Source<Density: Renumber<S::Store>>>(source: S) -> Flattened<S> {
    S::Density::renumber(source.__store(), &source.__rows())
}
