//! What a source gives the combinators, and what they ask of a lambda.

use crate::kernels::job::{Density, Task};
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::kernels::threads::{Sequential, Threading};
use crate::lambda::args::{ArgsOf, Views};
use crate::lambda::bind::{Bind, InArgs, Planned};
use crate::lambda::key::{FormOf, Shaped};
use crate::lambda::resolve::Resolve;
use crate::lambda::shape::{Plain, Unmarked};
use crate::record::handle::Mapped;
use crate::record::layout::Record;
use core::marker::PhantomData;

/// What a view holds of its source. Cloning it is O(1).
pub trait Store: Clone {
    /// The record, or [`Bare`] for plain values.
    type Schema;
}

/// A store that lends its handles while it is borrowed for `'s`. Where the store itself borrows,
/// the handles have that longer lifetime.
pub trait LendsHandles<'s, Borrow = &'s Self>: Store {
    type Handles;
    fn handles(&'s self) -> Self::Handles;
}

/// The schema of a slice of plain values, and the plan of a closure over them.
pub struct Bare<T>(PhantomData<T>);

/// The handles `H` of a source with the schema `R`, to be read on the threads `X`.
pub struct SourceColumns<R, H, X>(pub(crate) H, PhantomData<fn() -> (R, X)>);

impl<R, H, X> SourceColumns<R, H, X> {
    #[inline(always)]
    pub(crate) fn new(handles: H) -> Self {
        Self(handles, PhantomData)
    }
}

pub trait Sealed {}

/// A reference to something that has rows: a table, a slice of records, a view or an Arrow batch.
/// Its methods are in [`Query`](crate::Query). It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a source of records",
    note = "pass a reference to a table, a view, a batch, or a slice of a struct that derives `Record`"
)]
pub trait Source: Copy + Sealed {
    #[doc(hidden)]
    type Schema;
    #[doc(hidden)]
    type Store: Store<Schema = Self::Schema>;
    #[doc(hidden)]
    type Handles;
    #[doc(hidden)]
    type Density: Density;
    #[doc(hidden)]
    type Threads: Threading;
    #[doc(hidden)]
    fn __store(self) -> Self::Store;
    #[doc(hidden)]
    fn __handles(self) -> Self::Handles;
    #[doc(hidden)]
    fn __rows(self) -> Rows;
}

/// The columns of a source. A table and all its filtered and sorted views have the same ones.
pub type ColumnsOf<S> = SourceColumns<<S as Source>::Schema, <S as Source>::Handles, <S as Source>::Threads>;

#[inline(always)]
pub fn columns<S: Source>(source: S) -> ColumnsOf<S> {
    SourceColumns::new(source.__handles())
}

/// What the compiler knows of one lambda: its fields, their types and the form of its result.
/// It is always inferred. See [`Lambda`].
pub trait Plan<'a>: Shaped<Plan = Self> {
    /// The lambda's argument, for a row that is borrowed for `'a`.
    type Args;
}

impl<'a, Uses: Views<'a>, Shape, Vis> Plan<'a> for Planned<Uses, Shape, Vis> {
    type Args = ArgsOf<'a, Uses, Shape>;
}

impl<T> Shaped for Bare<T> {
    type Shape = Plain;
    type Plan = Self;
}

#[diagnostic::do_not_recommend]
impl<K, T> FormOf<Bare<T>> for K {
    type Form = ();
}

impl<'a, T: 'a> Plan<'a> for Bare<T> {
    type Args = &'a T;
}

/// Columns that can give a lambda with the plan `P` its argument, borrowed for `'a`.
/// See [`Lambda`].
#[diagnostic::on_unimplemented(
    message = "this lambda cannot read these columns",
    note = "pass a property function, made with `pf!`"
)]
pub trait Reads<'a, P: Plan<'a>> {
    #[doc(hidden)]
    type Reader: Reader<Out = P::Args>;
    /// Whether the lambda gives bare fields alone.
    #[doc(hidden)]
    const GIVES_FIELDS: bool = false;
    #[doc(hidden)]
    fn reader(&self) -> Self::Reader;
}

impl<'a, R: Record, H, X, Uses, Shape: Unmarked, Vis, Routes> Reads<'a, Planned<Uses, Shape, Vis>>
    for SourceColumns<R, H, X>
where
    Uses: Views<'a> + Resolve<R, false, Routes = Routes, Vis = Vis>,
    Routes: Bind<'a, H, Uses>,
{
    type Reader = Mapped<Routes::Reader, InArgs<Uses, Shape>>;
    const GIVES_FIELDS: bool = Shape::IS_FIELDS;
    #[inline(always)]
    fn reader(&self) -> Self::Reader {
        Mapped::new(Routes::bind(&self.0))
    }
}

impl<'a, T, X> Reads<'a, Bare<T>> for SourceColumns<Bare<T>, &'a [T], X> {
    type Reader = &'a [T];
    #[inline(always)]
    fn reader(&self) -> &'a [T] {
        self.0
    }
}

/// A property function that runs on the columns `C` and returns `Out`.
///
/// Take one like this, and callers can write `pf!(..)` inline with no annotation:
///
/// ```
/// use pf::prelude::*;
/// use pf::{ColumnsOf, Lambda, Plan, Reads, Source};
///
/// fn mean<'a, S: Source, P: Plan<'a>>(source: S, value: impl Lambda<'a, ColumnsOf<S>, P, f64>) -> f64
/// where
///     ColumnsOf<S>: Reads<'a, P>,
/// {
///     let values = source.map(value);
///     values.iter().sum::<f64>() / values.len() as f64
/// }
///
/// let xs = table! { a: vec![1.0_f64, 3.0] }?;
/// assert_eq!(mean(&xs, pf!($a.powi(2))), 5.0);
/// # Ok::<(), pf::LengthError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a lambda that can run here",
    label = "this needs a `pf!(..)`",
    note = "where a combinator takes a count too, that comes first: `topby(3, pf!($a))`"
)]
pub trait Lambda<'a, C, P: Plan<'a>, Out>: FnMut(P::Args) -> Out + Sized {
    #[doc(hidden)]
    type Threads: Threading;
    #[doc(hidden)]
    fn __task(self, columns: &C) -> Task<C::Reader, Self, Out, Self::Threads>
    where
        C: Reads<'a, P>;
}

// This asks nothing of the columns. A proof about one closure serves no other, so every lambda would
// pay again for each bound here, which nearly doubles its time in the compiler.
impl<'a, R, H, P: Plan<'a>, Out, F: FnMut(P::Args) -> Out> Lambda<'a, SourceColumns<R, H, Sequential>, P, Out> for F {
    type Threads = Sequential;
    #[inline(always)]
    fn __task(
        self,
        columns: &SourceColumns<R, H, Sequential>,
    ) -> TaskOf<'a, SourceColumns<R, H, Sequential>, P, F, Out, Sequential>
    where
        SourceColumns<R, H, Sequential>: Reads<'a, P>,
    {
        Task::new(columns.reader(), self)
    }
}

type TaskOf<'a, C, P, F, Out, X> = Task<<C as Reads<'a, P>>::Reader, F, Out, X>;

#[cfg(feature = "rayon")]
mod parallel {
    use super::{Lambda, Plan, Reads, SourceColumns, TaskOf};
    use crate::kernels::job::Task;
    use crate::kernels::threads::{Parallel, Runs};

    impl<'a, R, H, P: Plan<'a>, Out, F: FnMut(P::Args) -> Out> Lambda<'a, SourceColumns<R, H, Parallel>, P, Out> for F
    where
        SourceColumns<R, H, Parallel>: Shares<'a, P::Plan, F, Out>,
    {
        type Threads = Parallel;
        #[inline(always)]
        fn __task(
            self,
            columns: &SourceColumns<R, H, Parallel>,
        ) -> TaskOf<'a, SourceColumns<R, H, Parallel>, P, F, Out, Parallel> {
            columns.share(self)
        }
    }

    /// Columns that several threads can read, each with a copy of the lambda `F`.
    pub trait Shares<'a, P: Plan<'a>, F, Out>: Reads<'a, P> {
        fn share(&self, lambda: F) -> Task<Self::Reader, F, Out, Parallel>;
    }

    impl<'a, C: Reads<'a, P>, P: Plan<'a>, F: FnMut(P::Args) -> Out, Out> Shares<'a, P, F, Out> for C
    where
        Parallel: Runs<F, (C::Reader, Out)>,
    {
        #[inline(always)]
        fn share(&self, lambda: F) -> Task<C::Reader, F, Out, Parallel> {
            Task::new(self.reader(), lambda)
        }
    }
}

/// As [`Lambda`], for a second source. With no `FnMut` above it, it leaves the closure's signature
/// to the first.
pub trait AlsoOn<'a, C: Reads<'a, P>, P: Plan<'a>, Out> {
    type Lambda: FnMut(P::Args) -> Out;
    type Threads: Threading;
    fn task(self, columns: &C) -> Task<C::Reader, Self::Lambda, Out, Self::Threads>;
}

impl<'a, C: Reads<'a, P>, P: Plan<'a>, Out, F: Lambda<'a, C, P, Out>> AlsoOn<'a, C, P, Out> for F {
    type Lambda = F;
    type Threads = <F as Lambda<'a, C, P, Out>>::Threads;
    fn task(self, columns: &C) -> Task<C::Reader, F, Out, <F as Lambda<'a, C, P, Out>>::Threads> {
        self.__task(columns)
    }
}

/// A source as an argument, where a `&Vec` or an array does not turn into a slice on its own.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a source of records",
    note = "pass a reference to a table, a view, a batch, or a slice or `Vec` of records"
)]
pub trait AsSource {
    type Source: Source;
    fn source(self) -> Self::Source;
}

#[diagnostic::do_not_recommend]
impl<S: Source> AsSource for S {
    type Source = S;
    fn source(self) -> S {
        self
    }
}
