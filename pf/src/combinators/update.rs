//! [`QueryMut`]: the combinators that write.
//!
//! They read and write through places, which check no single row. Three things make that sound.
//! Each loop first takes a window of every column that it opens, which is checked. A lambda that is
//! called works for every lifetime, and so does the order of a key, so no borrow outlives its call
//! or its sort. And `assert_distinct` shows, from the routes, that nothing else reaches a column
//! that is lent mutably.

use super::mask::Mask;
use crate::error::{LengthError, or_panic};
use crate::kernels::isa::vectorized_in_place;
use crate::kernels::job::{Dense, Task};
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::kernels::sort::{self, Permutation};
use crate::kernels::threads::Sequential;
use crate::kernels::{bits, evaluate};
use crate::lambda::args::{Args, ArgsOf, Lends, Views, Written};
use crate::lambda::bind::{Planned, ReadArgs};
use crate::lambda::claims::{Claiming, assert_distinct};
use crate::lambda::key::{Key, OrderOf};
use crate::lambda::resolve::Resolve;
use crate::lambda::selection::TakesColumns;
use crate::lambda::shape::{Plain, Returns};
use crate::lambda::write::Commit;
use crate::record::layout::Record;
use crate::table::Table;
use alloc::vec::Vec;
use core::fmt;

/// A mutable reference to a table or a slice of records.
pub trait SourceMut<'s>: Sized {
    type Row: Record;
    type Places;
    fn row_count(&self) -> usize;
    /// # Safety
    /// The places must be used as [`Place::new`](crate::kernels::place::Place::new) says, and not
    /// after the next call to a method of `self`. Rows must stay below `row_count`.
    unsafe fn places(&mut self) -> Self::Places;
    fn permute(self, order: &Permutation);
}

/// The lambda of `update` assigns to a field.
#[diagnostic::on_unimplemented(
    message = "this lambda assigns to no field, so `update` would change nothing",
    label = "this needs a `$field = ..`",
    note = "assign, as in `pf!($b *= 2.0)`; for a method that mutates, write `(&mut $tags).push(..)`"
)]
pub trait AreChanges<Changes> {
    #[doc(hidden)]
    fn changes(self) -> Changes;
}

#[diagnostic::do_not_recommend]
impl<Changes> AreChanges<Changes> for Changes {
    #[inline(always)]
    fn changes(self) -> Changes {
        self
    }
}

/// The uses of a lambda that updates the record `R` through the places `H`.
pub trait Updates<'s, R, H, Vis>: Written + Sized {
    type Values;
    fn run(
        places: &H,
        rows: Option<&[u64]>,
        len: usize,
        lambda: impl FnMut(Args<Self, Plain, Self::Values>) -> Self::Changes,
    );
}

impl<'s, R, H, Vis, Uses> Updates<'s, R, H, Vis> for Uses
where
    Uses: Resolve<R, true, Vis = Vis, Routes: Claiming> + ReadArgs<'s, R, H, Plain, true> + Commit<H, Uses::Routes>,
{
    type Values = Uses::Values;
    #[inline]
    fn run(
        places: &H,
        rows: Option<&[u64]>,
        len: usize,
        mut lambda: impl FnMut(Args<Self, Plain, Self::Values>) -> Self::Changes,
    ) {
        assert_distinct::<Uses::Routes>();
        const { assert!(!(Uses::LEASES && Uses::CALLS), "a field is lent mutably beside an `f(_)`") };
        vectorized_in_place(
            len,
            places,
            &mut lambda,
            #[inline(always)]
            |places, lambda| {
                let reader = Uses::reader(places).window(0, len);
                let update = |row: usize| Uses::commit(places, row, call(lambda, reader.read(row)));
                match rows {
                    None => (0..len).for_each(update),
                    Some(words) => bits::Ones::new(words, 0).take_while(|row| *row < len).for_each(update),
                }
            },
        );
    }
}

#[inline(always)]
fn call<A, Out>(lambda: &mut impl FnMut(A) -> Out, args: A) -> Out {
    lambda(args)
}

/// Some rows of a mutable source, from [`filterby_mut`](QueryMut::filterby_mut) or
/// [`select_mut`](QueryMut::select_mut).
#[must_use = "this changes nothing until `update` is called on it"]
pub struct ViewMut<S> {
    source: S,
    /// As long as the source.
    kept: Vec<u64>,
}

impl<S> fmt::Debug for ViewMut<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ViewMut").field("len", &bits::count_ones(&self.kept)).finish_non_exhaustive()
    }
}

impl<'s, S: SourceMut<'s>> ViewMut<S> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        bits::count_ones(&self.kept)
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// As [`QueryMut::update`], on these rows only.
    pub fn update<Uses, Vis, Out>(
        &mut self,
        mut assign: impl for<'a> FnMut(Args<Uses, Plain, <Uses as Views<'a>>::Out>) -> Out,
    ) where
        Uses: for<'a> Views<'a> + Updates<'s, S::Row, S::Places, Vis, Values = <Uses as Views<'s>>::Out>,
        Out: AreChanges<Uses::Changes>,
    {
        let len = self.source.row_count();
        // SAFETY: see the top of this file.
        let places: S::Places = unsafe { self.source.places() };
        Uses::run(&places, Some(&self.kept), len, |args| assign(args).changes());
    }
}

/// The combinators that change a table or a slice of records in place.
pub trait QueryMut<'s>: SourceMut<'s> {
    /// Runs a lambda that assigns to fields, such as `pf!($c = $a + $b)`, on each row. It touches
    /// the columns that the lambda names, in O(n) and with no allocation.
    ///
    /// If the lambda panics, the earlier rows keep their changes and every row is whole.
    #[inline]
    fn update<Uses, Vis, Out>(
        mut self,
        mut assign: impl for<'a> FnMut(Args<Uses, Plain, <Uses as Views<'a>>::Out>) -> Out,
    ) where
        Uses: for<'a> Views<'a> + Updates<'s, Self::Row, Self::Places, Vis, Values = <Uses as Views<'s>>::Out>,
        Out: AreChanges<Uses::Changes>,
    {
        let len = self.row_count();
        // SAFETY: see the top of this file.
        let places = unsafe { self.places() };
        Uses::run(
            &places,
            None,
            len,
            #[inline(always)]
            |args| assign(args).changes(),
        );
    }

    /// The rows that satisfy the predicate, to [`update`](ViewMut::update). O(n). It stores one
    /// bit a row.
    fn filterby_mut<Uses, Shape, Vis>(
        mut self,
        predicate: impl for<'a> FnMut(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> bool,
    ) -> ViewMut<Self>
    where
        Uses: for<'a> Views<'a>
            + Resolve<Self::Row, false, Vis = Vis>
            + ReadArgs<'s, Self::Row, Self::Places, Shape, false, Values = <Uses as Views<'s>>::Out>,
    {
        let rows = Rows::First(self.row_count());
        // SAFETY: see the top of this file.
        let places = unsafe { self.places() };
        let task: Task<_, _, bool, Sequential> = Task::new(Uses::reader(&places), predicate);
        ViewMut { kept: evaluate::mask(task.on::<Dense>(&rows)), source: self }
    }

    /// The rows whose bit is set, to [`update`](ViewMut::update). It copies the mask.
    ///
    /// Like indexing, it panics if the lengths differ. See [`try_select_mut`](Self::try_select_mut).
    #[track_caller]
    fn select_mut(self, mask: &Mask) -> ViewMut<Self> {
        or_panic(self.try_select_mut(mask))
    }

    /// As [`select_mut`](Self::select_mut), with an error if the lengths differ.
    fn try_select_mut(self, mask: &Mask) -> Result<ViewMut<Self>, LengthError> {
        LengthError::check(("the source", self.row_count()), ("the mask", mask.len))?;
        Ok(ViewMut { source: self, kept: mask.words.clone() })
    }

    /// Sorts the rows themselves, as [`sortby`](crate::Query::sortby) orders them. It moves every
    /// column through one spare buffer, and clones nothing. If the lambda panics, no row has moved.
    fn sortby_in_place<Uses, Shape, Vis, Kept, M>(mut self, key: impl for<'a> Lends<'a, Self::Row, Uses, Shape, Kept>)
    where
        Uses: for<'a> Views<'a>
            + Resolve<Self::Row, false, Vis = Vis>
            + ReadArgs<'s, Self::Row, Self::Places, Shape, false, Values = <Uses as Views<'s>>::Out>,
        Shape: for<'a> Returns<'a, Self::Row, Kept>,
        for<'a> KeyOf<'a, Self::Row, Shape, Kept>: Key<Planned<Uses, Shape, Vis>, M>,
    {
        let rows = Rows::First(self.row_count());
        // SAFETY: see the top of this file.
        let places = unsafe { self.places() };
        let task: Task<_, _, KeyOf<'s, Self::Row, Shape, Kept>, Sequential> = Task::new(Uses::reader(&places), key);
        let order: Permutation = sort::sort::<
            OrderOf<KeyOf<'s, Self::Row, Shape, Kept>, Planned<Uses, Shape, Vis>, M>,
            _,
        >(task.on::<Dense>(&rows));
        self.permute(&order);
    }

    /// One column to write to, or a tuple of different ones: `&mut [T]` of a table, and
    /// [`StridedMut`](crate::StridedMut) of a slice. O(1), with no copy. The lambda is not called.
    #[inline]
    fn column_mut<'a, Uses, Shape, Vis, ShapeVis, Out>(
        mut self,
        _fields: impl FnOnce(ArgsOf<'a, Uses, Shape>) -> Out,
    ) -> Shape::Columns
    where
        Uses: Views<'a> + Resolve<Self::Row, false, Vis = Vis>,
        Shape: TakesColumns<Self::Row, Self::Places, Vis = ShapeVis>,
    {
        // SAFETY: `self` is given up, and taking a place moves it out of the tree.
        Shape::take(unsafe { self.places() }).0
    }
}

type KeyOf<'s, R, Shape, Kept> = <Shape as Returns<'s, R, Kept>>::Out;

impl<'s, S: SourceMut<'s>> QueryMut<'s> for S {}

impl<R: Record> Table<R> {
    /// Keeps the rows that satisfy the predicate, and drops the others. It reads the columns that
    /// the lambda names, then closes the gaps in every column. If the lambda panics, nothing changes.
    pub fn retainby<'s, Uses, Shape, Vis>(
        &'s mut self,
        predicate: impl for<'a> FnMut(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> bool,
    ) where
        Uses: for<'a> Views<'a>
            + Resolve<R, false, Vis = Vis>
            + ReadArgs<'s, R, <&'s mut Self as SourceMut<'s>>::Places, Shape, false, Values = <Uses as Views<'s>>::Out>,
    {
        let view: ViewMut<&'s mut Self> = self.filterby_mut(predicate);
        view.source.keep(&view.kept);
    }
}
