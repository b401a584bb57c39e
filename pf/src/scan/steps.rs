//! [`Scan`], and the combinators that add a step to it.

use super::chunk::Footprint;
use super::condition::Condition;
use super::dataset::Dataset;
use super::explain::Explanation;
use super::lock;
use super::pipeline::{Pipeline, Step};
use super::progress::Progress;
use super::sort::SortBy;
use super::stream::Filter;
use crate::arrow::__engine::{
    self as engine, Args, Descending, Detach, Lends, Loads, OnBatches, Order, Outlives, Planned, Resolve, Selection,
    SelectsLeaves, Views,
};
use crate::arrow::{ArrowRecord, Error};
use crate::kernels::rows::Rows;
use crate::lambda::key::Key;
use crate::lambda::term::Term;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::{fmt, marker::PhantomData};
use std::sync::Mutex;

/// A lazy pipeline over files, from the `scan` of a format. Its lambdas live for `'f`.
///
/// It chains as a table does, and reads nothing until a method that returns a `Result`. That
/// decodes the leaves that the lambdas and the result touch, and no others. A filter's leaves are
/// decoded first, and later ones only for the rows that it kept.
///
/// A scan streams: it holds what it knows of each file and a few batches of rows. The exception is a sort that no
/// `take` follows directly, which holds the needed leaves of all its rows.
///
/// Lambdas are `Fn + Send + Sync`. No batch outlives the scan, so text in a result is a `String`.
#[must_use = "a scan reads nothing until a result is asked for"]
pub struct Scan<'f, R> {
    pub(super) pipeline: Pipeline<'f>,
    /// For each leaf of `R`, its number in the record that the scan was opened with.
    pub(super) selected: Arc<[usize]>,
    record: PhantomData<fn() -> R>,
}

pub type Detached<R, Shape, Kept> = <Shape as Outlives<R, Kept>>::Owned;

/// Declares a sort, whose bounds are long and the same each time.
macro_rules! sort_method {
    ($(#[$doc:meta])* $name:ident($($count:ident)?), $order:ident => $direction:ty) => {
        $(#[$doc])*
        pub fn $name<Uses, Shape, Vis, Kept, M, $order>(
            self,
            $($count: usize,)?
            key: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Send + Sync + 'f,
        ) -> Self
        where
            Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
            Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept>,
            Detached<R, Shape, Kept>: Key<Planned<Uses, Shape, Vis>, M, Order = $order> + Send + 'f,
            $order: Order<Detached<R, Shape, Kept>> + 'f,
        {
            self.sort_leaves::<_, $direction>(Uses::leaves(), move |loads, rows| {
                Ok(owned_results::<R, Uses, Shape, Kept>(loads, rows, &key))
            })$(.take($count))?
        }
    };
}

pub fn owned_results<'a, R, Uses: OnBatches<R, Shape>, Shape: Detach<'a, R, Kept>, Kept>(
    loads: &Loads<'a>,
    rows: &Rows,
    lambda: &impl Lends<'a, R, Uses, Shape, Kept>,
) -> Vec<Detached<R, Shape, Kept>> {
    engine::collect(
        Uses::reader(loads),
        rows,
        #[inline(always)]
        |args| Shape::detach((*lambda)(args)),
    )
}

impl<'f, R: ArrowRecord> Scan<'f, R> {
    /// The dataset must have the leaves of `R`.
    pub(crate) fn open(dataset: Dataset) -> Self {
        let selected = (0..dataset.leaves.len()).collect();
        let pipeline = Pipeline { dataset: Arc::new(dataset), steps: Vec::new(), listener: None, threads: 1 };
        Self { pipeline, selected, record: PhantomData }
    }

    /// Adds a filter that reads these leaves of `R`, and gives one bit for each of the rows. Rows that
    /// fail `term` may be skipped, and `paths` names each leaf of `R` as the term does.
    pub(crate) fn filter_leaves(
        self,
        leaves: Vec<usize>,
        (term, paths): (&Term, &[&str]),
        mask: impl Fn(&Loads<'_>, &Rows) -> Result<Vec<u64>, Error> + Send + Sync + 'f,
    ) -> Self {
        let leaf_of = |path: &str| Some(self.selected[*leaves.iter().rfind(|leaf| paths.get(**leaf) == Some(&path))?]);
        let condition = Condition::of_term(term, &leaf_of);
        let filter = Filter { reading: self.reading(leaves), predicate: Arc::new(mask), condition };
        self.then(Step::Filter(filter))
    }

    /// Adds a sort that reads these leaves of `R`, and gives a key for each of the rows.
    pub(crate) fn sort_leaves<K: Send + 'f, O: Order<K> + 'f>(
        self,
        leaves: Vec<usize>,
        keys: impl Fn(&Loads<'_>, &Rows) -> Result<Vec<K>, Error> + Send + Sync + 'f,
    ) -> Self {
        let sorter = SortBy::<K, O> { reading: self.reading(leaves), keys: Box::new(keys), order: PhantomData };
        self.then(Step::Sort(Arc::new(sorter)))
    }

    pub(super) fn reading(&self, leaves: Vec<usize>) -> Footprint {
        let touched: Vec<usize> = leaves.into_iter().map(|leaf| self.selected[leaf]).collect();
        Footprint { selected: self.selected.clone(), touched }
    }

    pub(super) fn then(mut self, step: Step<'f>) -> Self {
        self.pipeline.steps.push(step);
        self
    }

    /// Keeps the rows that satisfy the predicate. Later steps decode only those rows.
    ///
    /// Its simple comparisons skip what cannot match, so it is not called on every row. One that touches
    /// only partitions is first called once for each file, and that answer stands for all of its rows.
    pub fn filterby<Uses, Shape, Vis>(
        self,
        predicate: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> bool + Send + Sync + 'f,
    ) -> Self
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let term = engine::describe::<Uses, Shape, bool>(&predicate).term;
        self.filter_leaves(Uses::leaves(), (&term, &Uses::paths()), move |loads, rows| {
            Ok(engine::mask(Uses::reader(loads), rows, engine::inlined(&predicate)))
        })
    }

    sort_method! {
        /// Sorts stably by the key. It holds all its rows, unless a `take` follows directly.
        sortby(), O => O
    }

    sort_method! {
        /// As [`sortby`](Self::sortby), descending. Ties keep their order.
        sortby_rev(), O => Descending<O>
    }

    sort_method! {
        /// Equals `sortby_rev(key).take(count)`. It holds O(`count`) rows.
        topby(count), O => Descending<O>
    }

    sort_method! {
        /// Equals `sortby(key).take(count)`. It holds O(`count`) rows.
        bottomby(count), O => O
    }

    /// Keeps the first `count` rows. With no sort before it, the scan stops reading there.
    pub fn take(self, count: usize) -> Self {
        self.then(Step::Take(count))
    }

    /// Keeps some columns, perhaps under new names. The others are decoded only if an earlier
    /// lambda touches them. The lambda is not called.
    pub fn propsel<'a, Uses, Shape, Vis, Out, Row, Routes>(
        self,
        _fields: impl FnOnce(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> Out,
    ) -> Scan<'f, Row>
    where
        Uses: Views<'a> + Resolve<R, false, Vis = Vis>,
        Planned<Uses, Shape, Vis>: Selection<R, Row = Row, Routes = Routes>,
        Routes: SelectsLeaves<R>,
    {
        Scan { selected: self.reading(Routes::leaves()).touched.into(), pipeline: self.pipeline, record: PhantomData }
    }

    /// Spreads the row groups, or the blocks of a CSV file, over rayon's pool. Results equal the sequential ones.
    /// [`batches`](Self::batches), and a `take` with no sort before it, still read in order.
    #[cfg(feature = "rayon")]
    pub fn par(mut self) -> Self {
        self.pipeline.threads = rayon::current_num_threads();
        self
    }

    /// Calls `report` after each batch of rows, and once at the end.
    pub fn on_progress(mut self, report: impl FnMut(Progress) + Send + 'f) -> Self {
        let report = Mutex::new(report);
        self.pipeline.listener = Some(Arc::new(move |progress| lock(&report)(progress)));
        self
    }

    /// The columns and row groups that [`to_table`](Self::to_table) would read, and their bytes against
    /// the files'. It decodes no row, but may read the indexes that tell what to skip.
    pub fn explain(&self) -> Explanation {
        Explanation::new(&self.pipeline.stream(&self.selected))
    }
}

impl<R> Clone for Scan<'_, R> {
    fn clone(&self) -> Self {
        Self { pipeline: self.pipeline.clone(), selected: self.selected.clone(), record: PhantomData }
    }
}

impl<R> fmt::Debug for Scan<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (files, steps) = (self.pipeline.dataset.files.len(), self.pipeline.steps.len());
        f.debug_struct("Scan").field("files", &files).field("steps", &steps).finish_non_exhaustive()
    }
}
