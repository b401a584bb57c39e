//! [`Scan`], and the combinators that add a step to it.

use super::Error;
use super::chunk::Footprint;
use super::dataset::Dataset;
use super::explain::Explanation;
use super::file::lock;
use super::pipeline::{Pipeline, Step, leaves_needed};
use super::progress::Progress;
use super::sort::SortBy;
use crate::arrow::__engine::{
    self as engine, Args, Descending, Detach, Lends, Loads, OnBatches, Order, Outlives, Planned, Resolve, Selection,
    SelectsLeaves, Views, leaves_of,
};
use crate::arrow::ArrowRecord;
use crate::kernels::rows::Rows;
use crate::lambda::key::Key;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::{fmt, marker::PhantomData};
use std::{path::Path, sync::Mutex};

/// Opens a Parquet file, or every file at any depth of a folder, as rows of the record `R`.
///
/// It reads the footers and checks them against the record, which can name any of the columns in
/// any order. A folder's files come in the order of their names. Names that start with `.` or `_`
/// are skipped. If a file changes afterwards, reading it is an error.
pub fn scan<R: ArrowRecord>(path: impl AsRef<Path>) -> Result<Scan<'static, R>, Error> {
    let dataset = Dataset::open(path.as_ref(), leaves_of::<R>())?;
    Ok(Scan {
        selected: (0..dataset.leaves.len()).collect(),
        pipeline: Pipeline { dataset: Arc::new(dataset), steps: Vec::new(), listener: None, threads: 1 },
        record: PhantomData,
    })
}

/// A lazy pipeline over Parquet files, from [`scan`]. Its lambdas live for `'f`.
///
/// It chains as a table does, and reads nothing until a method that returns a `Result`. That
/// decodes the leaves that the lambdas and the result touch, and no others. A filter's leaves are
/// decoded first, and later ones only for the rows that it kept.
///
/// A scan streams: it holds the footers and a few batches of rows. The exception is a sort that no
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

pub(super) type Detached<R, Shape, Kept> = <Shape as Outlives<R, Kept>>::Owned;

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
            let keys = move |loads: &Loads<'_>, rows: &Rows| owned_results::<R, Uses, Shape, Kept>(loads, rows, &key);
            let reading: Footprint = self.reading(Uses::leaves());
            let sorter: SortBy<'f, _, $direction> = SortBy { reading, keys: Box::new(keys), order: PhantomData };
            self.then(Step::Sort(Arc::new(sorter)))$(.take($count))?
        }
    };
}

pub(super) fn owned_results<'a, R, Uses: OnBatches<R, Shape>, Shape: Detach<'a, R, Kept>, Kept>(
    loads: &Loads<'a>,
    rows: &Rows,
    lambda: &impl Lends<'a, R, Uses, Shape, Kept>,
) -> Vec<Detached<R, Shape, Kept>> {
    engine::collect(Uses::reader(loads), rows, |args| Shape::detach(lambda(args)))
}

impl<'f, R: ArrowRecord> Scan<'f, R> {
    pub(super) fn reading(&self, leaves: Vec<usize>) -> Footprint {
        let touched: Vec<usize> = leaves.into_iter().map(|leaf| self.selected[leaf]).collect();
        Footprint { selected: self.selected.clone(), touched }
    }

    fn then(mut self, step: Step<'f>) -> Self {
        self.pipeline.steps.push(step);
        self
    }

    /// Keeps the rows that satisfy the predicate. Later steps decode only those rows.
    pub fn filterby<Uses, Shape, Vis>(
        self,
        predicate: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> bool + Send + Sync + 'f,
    ) -> Self
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let reading = self.reading(Uses::leaves());
        let mask = move |loads: &Loads<'_>, rows: &Rows| engine::mask(Uses::reader(loads), rows, &predicate);
        self.then(Step::Filter(reading, Arc::new(mask)))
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

    /// Spreads the row groups over rayon's pool. Results equal the sequential ones.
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

    /// The columns that [`to_table`](Self::to_table) would read, and their bytes against the
    /// files'. It reads nothing.
    pub fn explain(&self) -> Explanation {
        Explanation::new(&self.pipeline.dataset, &leaves_needed(&self.pipeline.steps, &self.selected))
    }
}

impl<R> Clone for Scan<'_, R> {
    fn clone(&self) -> Self {
        Self { pipeline: self.pipeline.clone(), selected: self.selected.clone(), record: PhantomData }
    }
}

impl<R> fmt::Debug for Scan<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (files, steps) = (self.pipeline.dataset.parts.len(), self.pipeline.steps.len());
        f.debug_struct("Scan").field("files", &files).field("steps", &steps).finish_non_exhaustive()
    }
}
