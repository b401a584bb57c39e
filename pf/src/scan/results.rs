//! The methods that run a scan.

use super::chunk::Chunk;
use super::pipeline::{Pipeline, Running};
use super::steps::{Detached, Scan, owned_results};
use crate::arrow::__engine::{
    self as engine, Args, Detach, Lends, Loaded, Loads, OnBatches, Order, Outlives, Planned, Resolve, Views,
};
use crate::arrow::{ArrowRecord, Batch, Error};
use crate::kernels::evaluate::concatenate;
use crate::kernels::rows::Rows;
use crate::kernels::total::Total;
use crate::lambda::key::Key;
use crate::record::layout::Record;
use crate::table::Table;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::iter::{FusedIterator, Sum};

macro_rules! extreme_method {
    ($(#[$doc:meta])* $name:ident, $beats:expr) => {
        $(#[$doc])*
        pub fn $name<Uses, Shape, Vis, Kept, M, O>(
            &self,
            key: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Sync,
        ) -> Result<Option<Detached<R, Shape, Kept>>, Error>
        where
            Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
            Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept>,
            Detached<R, Shape, Kept>: Key<Planned<Uses, Shape, Vis>, M, Order = O> + Send,
            O: Order<Detached<R, Shape, Kept>>,
        {
            fn best<K, O: Order<K>>(keys: impl Iterator<Item = K>) -> Option<K> {
                keys.reduce(|best: K, next: K| if O::compare(&next, &best) == $beats { next } else { best })
            }
            let of_rows = |loads: &Loads<'_>, rows: &Rows| {
                best::<_, O>(owned_results::<R, Uses, Shape, Kept>(loads, rows, &key).into_iter())
            };
            let merge = |a: Option<_>, b: Option<_>| best::<_, O>(a.into_iter().chain(b));
            Ok(self.reduce(Uses::leaves(), &of_rows, &merge)?.flatten())
        }
    };
}

impl<'f, R: ArrowRecord> Scan<'f, R> {
    /// Streams the rows, with these leaves of `R` loaded. Each part of a file is folded into a state of
    /// its own from `start`, and the states are merged in order, so the threads change nothing.
    /// An error's row counts in the loaded arrays, and is turned into a place in the file.
    pub(crate) fn fold<A: Send>(
        &self,
        leaves: Vec<usize>,
        start: &(dyn Fn() -> A + Sync),
        step: &(dyn Fn(&mut A, &Loads<'_>, &Rows) -> Result<(), Error> + Sync),
        merge: &(dyn Fn(&mut A, A) -> Result<(), Error> + Sync),
    ) -> Result<A, Error> {
        let reading = self.reading(leaves);
        let step = |state: &mut A, chunk: Chunk| step(state, &chunk.loads(&reading), &chunk.rows);
        self.pipeline.fold(&reading.touched, start, &step, merge)
    }

    fn reduce<A: Send>(
        &self,
        leaves: Vec<usize>,
        of_rows: &(dyn Fn(&Loads<'_>, &Rows) -> A + Sync),
        merge: &(dyn Fn(A, A) -> A + Sync),
    ) -> Result<Option<A>, Error> {
        let reading = self.reading(leaves);
        self.pipeline.reduce(&reading.touched, &|chunk| Ok(of_rows(&chunk.loads(&reading), &chunk.rows)), merge)
    }

    /// The number of rows. It decodes only what the steps touch, which may be nothing.
    pub fn count(&self) -> Result<usize, Error> {
        let add = |total: &mut usize, more| {
            *total += more;
            Ok(())
        };
        self.fold(Vec::new(), &|| 0, &|total, _, rows| add(total, rows.len()), &add)
    }

    /// The number of rows that satisfy the predicate. It streams.
    pub fn countby<Uses, Shape, Vis>(
        &self,
        predicate: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> bool + Sync,
    ) -> Result<usize, Error>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let predicate = &predicate;
        self.clone()
            .filterby::<Uses, Shape, Vis>(
                #[inline(always)]
                |args| (*predicate)(args),
            )
            .count()
    }

    /// The sum of the lambda's results. It streams. Floats are added batch by batch, so the last
    /// digits can differ from those of a table's sum. They do not depend on the threads.
    /// An integer or decimal total that does not fit its type is an error.
    pub fn sumby<Uses, Shape, Vis, Out: Sum + Send>(
        &self,
        value: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> Out + Sync,
    ) -> Result<Out, Error>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let sum = |loads: &Loads<'_>, rows: &Rows| engine::sum(Uses::reader(loads), rows, engine::inlined(&value));
        Ok(self.reduce(Uses::leaves(), &sum, &Total::plus)?.unwrap_or(Total::Empty).finish()?)
    }

    extreme_method! {
        /// The least key, or `None` if there are no rows. It streams.
        minby, Ordering::Less
    }

    extreme_method! {
        /// The greatest key, or `None` if there are no rows. It streams.
        maxby, Ordering::Greater
    }

    /// The lambda's result for each row. It holds the results only.
    pub fn map<Uses, Shape, Vis, Kept>(
        &self,
        value: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Sync,
    ) -> Result<Vec<Detached<R, Shape, Kept>>, Error>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
        Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept, Owned: Send>,
    {
        let results = |loads: &Loads<'_>, rows: &Rows| owned_results::<R, Uses, Shape, Kept>(loads, rows, &value);
        Ok(self.reduce(Uses::leaves(), &results, &concatenate)?.unwrap_or_default())
    }

    /// A table of the records that the lambda returns. It holds the results only.
    pub fn map_table<Uses, Shape, Vis, Kept>(
        &self,
        row: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Sync,
    ) -> Result<Table<Detached<R, Shape, Kept>>, Error>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
        Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept, Owned: Record + Send>,
    {
        self.map(row).map(Table::from)
    }

    /// Reads the selected columns of the rows into a table.
    pub fn to_table(&self) -> Result<Table<R>, Error> {
        let table = |mut chunk: Chunk| {
            let leaves = (0..self.selected.len()).map(|at| kept_leaf(&self.pipeline, &self.selected, at, &mut chunk));
            Ok(Batch::<R>::of_leaves(leaves.collect::<Result<_, _>>()?, chunk.rows.len()).into_table())
        };
        let append = |mut left: Table<R>, mut right: Table<R>| -> Table<R> {
            left.append(&mut right);
            left
        };
        Ok(self.pipeline.reduce(&self.selected, &table, &append)?.unwrap_or_default())
    }

    /// Reads the selected columns of the rows into a [`Batch`]. That is the compact form for data
    /// with text, which it holds as the keys of a dictionary or as views, with no allocation a value.
    pub fn to_batch(&self) -> Result<Batch<R>, Error> {
        let (leaves, len) = self.pipeline.join(&self.selected)?;
        Ok(Batch::of_leaves(leaves, len))
    }

    /// Reads the selected columns of the rows into a `Vec`.
    pub fn to_vec(&self) -> Result<Vec<R>, Error> {
        self.to_table().map(Vec::from)
    }

    /// Iterates over the rows in batches, none of them empty. It streams, and ends after an error.
    pub fn batches(&self) -> Batches<'f, R> {
        Batches { scan: self.clone(), run: None }
    }
}

/// The kept rows of one of the selected leaves, which are asked for in order.
fn kept_leaf(pipeline: &Pipeline<'_>, selected: &[usize], at: usize, chunk: &mut Chunk) -> Result<Loaded, Error> {
    let leaf = selected[at];
    let is_whole = matches!(chunk.rows, Rows::First(len) if len == chunk.len);
    match chunk.leaves[leaf].take_if(|_| is_whole && !selected[at + 1..].contains(&leaf)) {
        Some(loaded) => Ok(loaded),
        None => pipeline.dataset.leaves[leaf].load(chunk.kept(leaf)?),
    }
}

/// The batches of a scan, from [`Scan::batches`].
#[must_use = "a scan reads nothing until its batches are asked for"]
pub struct Batches<'f, R> {
    scan: Scan<'f, R>,
    run: Option<Running<'f>>,
}

impl<R: ArrowRecord> Batches<'_, R> {
    fn try_next(&mut self) -> Result<Option<Batch<R>>, Error> {
        let Scan { pipeline, selected, .. } = &self.scan;
        let run = match &mut self.run {
            Some(run) => run,
            unstarted => unstarted.insert(pipeline.start(selected)?),
        };
        let Some(mut chunk) = run.next()?.filter(|chunk| chunk.rows.len() > 0) else { return Ok(None) };
        let load = |(at, leaf): (usize, &usize)| {
            let loaded = kept_leaf(pipeline, selected, at, &mut chunk)?;
            let declared = pipeline.dataset.as_declared(*leaf, &loaded.array)?;
            declared.map_or(Ok(loaded), |array| pipeline.dataset.leaves[*leaf].load(array))
        };
        let leaves = selected.iter().enumerate().map(load).collect::<Result<_, _>>()?;
        Ok(Some(Batch::of_leaves(leaves, chunk.rows.len())))
    }
}

impl<R: ArrowRecord> Iterator for Batches<'_, R> {
    type Item = Result<Batch<R>, Error>;
    fn next(&mut self) -> Option<Self::Item> {
        let item = self.try_next().transpose();
        if !matches!(item, Some(Ok(_))) {
            self.run = Some(Running::Sorted(None));
        }
        item
    }
}

impl<R: ArrowRecord> FusedIterator for Batches<'_, R> {}

impl<R> core::fmt::Debug for Batches<'_, R> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Batches").field("scan", &self.scan).finish_non_exhaustive()
    }
}
