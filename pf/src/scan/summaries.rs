//! Summaries of a scan, and its joins with a source in memory.

use super::distinct::DistinctBy;
use super::pipeline::Step;
use super::steps::{Detached, Scan};
use crate::agg::{self, Aggregator};
use crate::arrow::__engine::{
    Args, Detach, Lends, Loads, OnBatches, Order, Outlives, Planned, Resolve, Term, Views, inlined,
};
use crate::arrow::{ArrowRecord, Error, ErrorKind};
use crate::combinators::join::keys::{Meets, Unwraps};
use crate::combinators::query::job;
use crate::combinators::source::{AsSource, ColumnsOf, Lambda, Plan, Reads, Source};
use crate::combinators::summaries::{GroupRow, group_table, mask_of};
use crate::kernels::group::join::{KeyIndex, matched};
use crate::kernels::group::{fold_all, group, partial::Partial};
use crate::kernels::job::{Chosen, Dense, Task};
use crate::kernels::rows::Rows;
use crate::kernels::threads::Sequential;
use crate::lambda::group::{KeyName, Owns, Titles, ValueName};
use crate::lambda::key::{Key, OrderOf};
use crate::lambda::shape::Unmarked;
use crate::table::Table;
use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use core::marker::PhantomData;

/// Runs `$body` on the job of a lambda, over rows whose density is known only at run time.
macro_rules! with_job {
    ($reader:expr, $rows:ident, $lambda:expr, |$job:ident| $body:expr) => {{
        let task: Task<_, _, _, Sequential> = Task::new($reader, inlined($lambda));
        if matches!($rows, Rows::First(_)) {
            let $job = task.on::<Dense>($rows);
            $body
        } else {
            let $job = task.on::<Chosen>($rows);
            $body
        }
    }};
}

/// The shape of a key that can be grouped while it still borrows from its batch.
#[diagnostic::on_unimplemented(message = "this key has no order, so it cannot be grouped")]
pub trait GroupsBorrowed<'a, R, Kept, M>: Detach<'a, R, Kept> + Unmarked {
    type Order: Order<Self::Out>;
}

#[diagnostic::do_not_recommend]
impl<'a, R, Kept, M, S: Detach<'a, R, Kept, Out: Key<Planned<(), S, ()>, M>> + Unmarked> GroupsBorrowed<'a, R, Kept, M>
    for S
{
    type Order = OrderOf<S::Out, Planned<(), S, ()>, M>;
}

fn no_summary(reason: String) -> Error {
    Error::new(ErrorKind::InvalidValue, reason)
}

macro_rules! match_method {
    ($(#[$doc:meta])* $name:ident, $is_wanted:literal) => {
        $(#[$doc])*
        pub fn $name<'r, Right: Source, Uses, Shape, Vis, Kept, Q: Plan<'r>, L, Owned, LeftParts, RightParts, M>(
            self,
            right: impl AsSource<Source = Right>,
            left_key: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Send + Sync + 'f,
            right_key: impl Lambda<'r, ColumnsOf<Right>, Q, L>,
        ) -> Self
        where
            Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
            Shape: for<'a> Detach<'a, R, Kept> + Unmarked + Outlives<R, Kept> + Unwraps<R, Detached<R, Shape, Kept>, Parts = LeftParts>,
            ColumnsOf<Right>: Reads<'r, Q>,
            Q::Shape: Owns<'r, Right::Schema, L, Owned = Owned> + Unwraps<Right::Schema, Owned, Parts = RightParts>,
            LeftParts: Meets<RightParts, M, Key: Send + Sync + 'f, Order: 'f>,
        {
            let right = right.source();
            let of_right = |key| LeftParts::right(Q::Shape::parts(Q::Shape::own(key))?);
            let (index, _) = KeyIndex::<_, LeftParts::Order>::new(job(right, &right.__rows(), right_key), of_right);
            self.filter_leaves(Uses::leaves(), (&Term::Anything, &[]), move |loads, rows| {
                let key = |key| Shape::parts(Shape::detach(key)).and_then(Meets::left);
                let numbers = with_job!(Uses::reader(loads), rows, &left_key, |job| index.probe(job, Shape::IS_FIELDS, key));
                Ok(matched(&numbers, $is_wanted))
            })
        }
    };
}

impl<'f, R: ArrowRecord> Scan<'f, R> {
    /// Folds all the rows with an aggregator of [`agg`], or a tuple or a record of them. It streams.
    ///
    /// Floats are added batch by batch, so the last digits can differ from those of a table's
    /// summary. They do not depend on the threads. A [`sum`](agg::sum) that does not fit is an error.
    pub fn aggregate<Uses, Shape, Vis, A: Aggregator>(
        &self,
        summary: impl for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> A + Sync,
    ) -> Result<A::Output, Error>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
    {
        let merge = |state: &mut A::State, later| {
            A::merge(state, later);
            Ok(())
        };
        let step = |state: &mut A::State, loads: &Loads<'_>, rows: &Rows| {
            merge(state, with_job!(Uses::reader(loads), rows, &summary, |job| fold_all(job)))
        };
        agg::finish::<A>(self.fold(Uses::leaves(), &A::State::default, &step, &merge)?).map_err(no_summary)
    }

    /// As [`Summaries::aggregateby`](crate::Summaries::aggregateby). It streams, so its memory grows
    /// with the groups and not with the rows, unless an aggregator keeps values.
    pub fn aggregateby<Uses, Shape, Vis, Kept, M, Borrowed, O, SumUses, SumShape, SumVis, A: Aggregator>(
        &self,
        key: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Sync,
        summary: impl for<'a> Fn(Args<SumUses, SumShape, <SumUses as Views<'a>>::Out>) -> A + Sync,
    ) -> Result<Table<GroupRow<Shape, Detached<R, Shape, Kept>, SumShape, A::Output>>, Error>
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
        Shape: for<'a> GroupsBorrowed<'a, R, Kept, Borrowed>
            + Outlives<R, Kept>
            + Titles<KeyName, Detached<R, Shape, Kept>>,
        Detached<R, Shape, Kept>: Key<Planned<Uses, Shape, Vis>, M, Order = O> + Send,
        O: Order<Detached<R, Shape, Kept>>,
        SumUses: Resolve<R, false, Vis = SumVis> + OnBatches<R, SumShape>,
        SumShape: Titles<ValueName, A::Output>,
    {
        let step = |groups: &mut Partial<_, A::State>, loads: &Loads<'_>, rows: &Rows| {
            let ids = number_keys::<R, Uses, Shape, Kept, Borrowed, _>(groups, loads, rows, &key);
            with_job!(SumUses::reader(loads), rows, &summary, |job| groups.add(job, &ids));
            groups.trim::<O>(A::merge);
            Ok(())
        };
        let merge = |groups: &mut Partial<_, A::State>, later| {
            groups.append(later);
            groups.trim::<O>(A::merge);
            Ok(())
        };
        let mut groups = self.fold([Uses::leaves(), SumUses::leaves()].concat(), &Partial::default, &step, &merge)?;
        groups.merge_repeats::<O>(A::merge);
        group_table::<Shape, _, SumShape, A>(groups.keys.into_iter(), groups.states).map_err(no_summary)
    }

    /// Keeps each distinct key's first row, in the order of the rows. It holds only those rows.
    pub fn distinctby<Uses, Shape, Vis, Kept, M, Borrowed, O>(
        self,
        key: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Send + Sync + 'f,
    ) -> Self
    where
        Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
        Shape: for<'a> GroupsBorrowed<'a, R, Kept, Borrowed> + Outlives<R, Kept>,
        Detached<R, Shape, Kept>: Key<Planned<Uses, Shape, Vis>, M, Order = O> + Send + 'f,
        O: Order<Detached<R, Shape, Kept>> + 'f,
    {
        let firsts =
            move |loads: &Loads<'_>, rows: &Rows| first_rows::<R, Uses, Shape, Kept, Borrowed>(loads, rows, &key);
        let step =
            DistinctBy::<_, O> { reading: self.reading(Uses::leaves()), firsts: Box::new(firsts), order: PhantomData };
        self.then(Step::Sort(Arc::new(step)))
    }

    match_method! {
        /// Keeps the rows whose key has a match in a source in memory. It takes that side's keys at
        /// once, and the scan still streams. Keys match as in [`Joins`](crate::Joins).
        semi_joinby, true
    }

    match_method! {
        /// As [`semi_joinby`](Self::semi_joinby), for the rows that have no match.
        anti_joinby, false
    }
}

fn number_keys<'a, R, Uses: OnBatches<R, Shape>, Shape: GroupsBorrowed<'a, R, Kept, M>, Kept, M, State: Default>(
    groups: &mut Partial<Detached<R, Shape, Kept>, State>,
    loads: &Loads<'a>,
    rows: &Rows,
    key: &impl Lends<'a, R, Uses, Shape, Kept>,
) -> Vec<u32> {
    with_job!(Uses::reader(loads), rows, key, |job| groups.number::<Shape::Order, _>(
        job,
        Shape::IS_FIELDS,
        Shape::detach
    ))
}

/// The distinct keys in the order of their first rows, and one bit a row that marks those.
fn first_rows<'a, R, Uses: OnBatches<R, Shape>, Shape: GroupsBorrowed<'a, R, Kept, M>, Kept, M>(
    loads: &Loads<'a>,
    rows: &Rows,
    key: &impl Lends<'a, R, Uses, Shape, Kept>,
) -> (Vec<Detached<R, Shape, Kept>>, Vec<u64>) {
    let task: Task<_, _, _, Sequential> = Task::new(Uses::reader(loads), inlined(key));
    let (keys, ids) = group::<Shape::Order, _>(task.on::<Chosen>(rows), Shape::IS_FIELDS);
    let firsts = ids.firsts(keys.len());
    let mut keys: Vec<_> = firsts.iter().zip(keys).collect();
    keys.sort_unstable_by_key(|(first, _)| **first);
    (keys.into_iter().map(|(_, key)| Shape::detach(key)).collect(), mask_of(&firsts, rows.len()))
}
