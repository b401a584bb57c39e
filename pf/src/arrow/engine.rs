//! Lambdas on batches that come and go, of which only the touched leaves are loaded. Scans and
//! `pf-datafusion` are built on this. It is no public API, and changes with any release.

pub use super::leaf::{Leaf, Loaded};
pub use super::record::leaves_of;
pub use super::retype::{common_type, conform, finest};
pub use super::value::{Cell, Meaning};
pub use crate::agg::{number::Widest, sample::Stowed};
pub use crate::combinators::join::keys::{Meets, Unwraps};
pub use crate::combinators::join::schema::{Optionalize, Unhidden};
pub use crate::combinators::stores::Selection;
pub use crate::combinators::summaries::GroupRow;
pub use crate::kernels::order::{Descending, Order, Part};
pub use crate::kernels::total::{Exact, Overflow, Total};
pub use crate::lambda::args::{Args, Lends, Views};
pub use crate::lambda::bind::Planned;
pub use crate::lambda::closure::ask::{Description, describe};
pub use crate::lambda::group::{KeyName, Titles, ValueName};
pub use crate::lambda::resolve::Resolve;
pub use crate::lambda::shape::{Detach, Outlives, Returns};
pub use crate::lambda::term::{Comparison, Constant, Term};
pub use crate::record::fields::RightFields;

use super::record::{ArrowNode, ArrowRecord, HandlesOf};
use crate::kernels::job::{Chosen, Dense, Task};
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::kernels::threads::Sequential;
use crate::kernels::{evaluate, total};
use crate::lambda::bind::ReadArgs;
use crate::lambda::resolve::covers;
use crate::lambda::selection::{Project, StandIn};
use crate::record::layout::{Layout, Leaves, leaves};
use crate::record::tree::{One, Pair};
use alloc::vec::Vec;
use core::iter::Sum;

/// One entry for each leaf of a record.
pub type Loads<'b> = [Option<&'b Loaded>];

/// The uses of a lambda that can run on any batch of the record `R`.
pub trait OnBatches<R, Shape>: for<'a> Views<'a> + Sized {
    /// The numbers of the leaves that it touches, ascending.
    fn leaves() -> Vec<usize>;
    /// The path of every leaf of `R`, as a term names it.
    fn paths() -> Vec<&'static str>;
    fn reader<'a>(loads: &Loads<'a>) -> impl Reader<Out = Args<Self, Shape, <Self as Views<'a>>::Out>>;
}

impl<R: ArrowRecord + Layout<Tree: Leaves<()>>, Shape, Uses: Leaves<()>> OnBatches<R, Shape> for Uses
where
    Uses:
        for<'a> Views<'a> + for<'a> ReadArgs<'a, R, HandlesOf<'a, R>, Shape, false, Values = <Uses as Views<'a>>::Out>,
{
    fn leaves() -> Vec<usize> {
        let mut touched: Vec<&'static str> = Vec::new();
        <Uses as Leaves<()>>::leaves(&mut touched);
        covered(&leaves::<R>(), &touched)
    }

    fn paths() -> Vec<&'static str> {
        leaves::<R>()
    }

    #[inline(always)]
    fn reader<'a>(loads: &Loads<'a>) -> impl Reader<Out = Args<Self, Shape, <Self as Views<'a>>::Out>> {
        <Uses as ReadArgs<'a, R, HandlesOf<'a, R>, Shape, false>>::reader(&R::Tree::handles(&mut loads.iter().copied()))
    }
}

fn covered(leaves: &[&str], touched: &[&str]) -> Vec<usize> {
    (0..leaves.len()).filter(|at| touched.iter().any(|path| covers(path, leaves[*at]))).collect()
}

/// A reference to a lambda, as a lambda. The call through `&F` itself is not always inlined, and a
/// loop then cannot use vectors.
#[inline(always)]
pub fn inlined<A, Out>(lambda: &impl Fn(A) -> Out) -> impl Fn(A) -> Out {
    #[inline(always)]
    move |args| (*lambda)(args)
}

/// Runs a kernel of `evaluate` on rows whose density is known only at run time.
macro_rules! kernels {
    ($($visibility:vis fn $name:ident[$($generics:tt)*]($out:ty) -> $result:ty = $kernel:path;)*) => {$(
        #[inline]
        #[cfg_attr(not(feature = "scan"), allow(dead_code))]
        $visibility fn $name<Rd: Reader, $($generics)*>(reader: Rd, rows: &Rows, lambda: impl FnMut(Rd::Out) -> $out) -> $result {
            let task: Task<Rd, _, $out, Sequential> = Task::new(reader, lambda);
            if matches!(rows, Rows::First(_)) { $kernel(task.on::<Dense>(rows)) } else { $kernel(task.on::<Chosen>(rows)) }
        }
    )*};
}
kernels! {
    pub(crate) fn mask[](bool) -> Vec<u64> = evaluate::mask;
    pub(crate) fn sum[Out: Sum](Out) -> Total<Out> = total::sum;
    pub(crate) fn collect[Out](Out) -> Vec<Out> = evaluate::collect;
}

/// The predicate on the first `len` rows, as one bit a row.
#[inline]
pub fn mask_all<Rd: Reader>(reader: Rd, len: usize, predicate: impl FnMut(Rd::Out) -> bool) -> Vec<u64> {
    evaluate::mask(Task::<Rd, _, bool, Sequential>::new(reader, predicate).on::<Dense>(&Rows::First(len)))
}

/// The lambda's results for the first `len` rows.
#[inline]
pub fn collect_all<Rd: Reader, Out>(reader: Rd, len: usize, lambda: impl FnMut(Rd::Out) -> Out) -> Vec<Out> {
    evaluate::collect(Task::<Rd, _, Out, Sequential>::new(reader, lambda).on::<Dense>(&Rows::First(len)))
}

/// Turns a tree of handles into one of leaf numbers.
pub trait Number {
    type Numbers: ListNumbers;
    fn numbers(next: &mut usize) -> Self::Numbers;
}

pub trait ListNumbers {
    fn list(&self, out: &mut Vec<usize>);
}

impl Number for () {
    type Numbers = ();
    fn numbers(_: &mut usize) {}
}
impl<H> Number for One<H> {
    type Numbers = One<usize>;
    fn numbers(next: &mut usize) -> One<usize> {
        *next += 1;
        One(*next - 1)
    }
}
impl<A: Number, B: Number> Number for Pair<A, B> {
    type Numbers = Pair<A::Numbers, B::Numbers>;
    fn numbers(next: &mut usize) -> Self::Numbers {
        Pair(A::numbers(next), B::numbers(next))
    }
}

impl ListNumbers for () {
    fn list(&self, _: &mut Vec<usize>) {}
}
impl ListNumbers for One<usize> {
    fn list(&self, out: &mut Vec<usize>) {
        out.push(self.0);
    }
}
/// The stand-in for a missing field, which the lambda reports.
impl ListNumbers for One<&[StandIn]> {
    fn list(&self, _: &mut Vec<usize>) {}
}
impl<A: ListNumbers, B: ListNumbers> ListNumbers for Pair<A, B> {
    fn list(&self, out: &mut Vec<usize>) {
        self.0.list(out);
        self.1.list(out);
    }
}

/// The routes of a selection from the record `R`.
pub trait SelectsLeaves<R> {
    /// For each leaf of the selection, its number in `R`.
    fn leaves() -> Vec<usize>;
}

impl<R: ArrowRecord, Routes> SelectsLeaves<R> for Routes
where
    HandlesOf<'static, R>: Number,
    Routes: Project<<HandlesOf<'static, R> as Number>::Numbers, Handles: ListNumbers>,
{
    fn leaves() -> Vec<usize> {
        let mut leaves: Vec<usize> = Vec::new();
        Routes::project(&HandlesOf::<'static, R>::numbers(&mut 0)).list(&mut leaves);
        leaves
    }
}
