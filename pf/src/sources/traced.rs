//! A source that notes which columns were asked for.

use crate::combinators::decorate::{Decorate, Wrapper};
use crate::combinators::source::{AsSource, LendsHandles, Source, Store};
use crate::combinators::view::View;
use crate::kernels::reader::Reader;
use crate::record::layout::{Layout, Leaves, leaves};
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering};

/// Notes which columns the combinators read.
///
/// ```
/// use pf::prelude::*;
///
/// let xs = table! { a: vec![1, 2], b: vec![3, 4], c: vec![5, 6] }?;
/// let trace = pf::Trace::new(&xs);
/// let _sorted = trace.view().filterby(pf!($c > 5)).sortby(pf!($a));
/// assert_eq!(trace.take_columns(), ["a", "c"]);
/// # Ok::<(), pf::LengthError>(())
/// ```
pub struct Trace<S> {
    source: S,
    opened: Vec<AtomicBool>,
}

impl<S: Source<Schema: Layout<Tree: Leaves<()>>>> Trace<S> {
    /// Starts to watch a source.
    pub fn new(source: impl AsSource<Source = S>) -> Self {
        let opened: Vec<AtomicBool> = leaves::<S::Schema>().iter().map(|_| AtomicBool::new(false)).collect();
        Self { source: source.source(), opened }
    }

    /// The source's rows. What is read through this view, or one made from it, is noted.
    pub fn view(&self) -> View<Traced<'_, S::Store>, S::Density, S::Threads> {
        View::new(Traced(self.source.__store(), &self.opened), self.source.__rows())
    }

    /// The columns that were read since the last call, in the record's order.
    pub fn take_columns(&self) -> Vec<&'static str> {
        let was_read = |(name, opened): (&'static str, &AtomicBool)| -> Option<&'static str> {
            opened.swap(false, Ordering::Relaxed).then_some(name)
        };
        leaves::<S::Schema>().into_iter().zip(&self.opened).filter_map(was_read).collect()
    }
}

impl<S> core::fmt::Debug for Trace<S> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Trace").field("opened", &self.opened).finish_non_exhaustive()
    }
}

#[derive(Clone)]
pub struct Traced<'t, S>(pub(crate) S, pub(crate) &'t [AtomicBool]);

impl<S: Store> Store for Traced<'_, S> {
    type Schema = S::Schema;
}

impl<'s, 't, S: LendsHandles<'s, Handles: Decorate<&'t [AtomicBool]>>> LendsHandles<'s> for Traced<'t, S> {
    type Handles = <S::Handles as Decorate<&'t [AtomicBool]>>::Out;
    fn handles(&'s self) -> Self::Handles {
        self.0.handles().decorate(self.1, &mut 0)
    }
}

impl Wrapper for &[AtomicBool] {
    type Reader<Rd: Reader> = Rd;
    fn wrap<Rd: Reader>(self, leaf: usize, reader: Rd) -> Rd {
        self[leaf].store(true, Ordering::Relaxed);
        reader
    }
}
