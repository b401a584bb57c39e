//! Copies rows out of a source: as records, or column by column.

use super::source::{Bare, SourceColumns};
use crate::kernels::evaluate;
use crate::kernels::gather::Gather;
use crate::kernels::job::{Density, Task};
use crate::kernels::reader::Reader;
use crate::kernels::rows::Rows;
use crate::kernels::threads::{Runs, Sequential};
use crate::record::handle::{OpenOwned, Origin, Rebuild, RowReader, row_reader};
use crate::record::layout::{Field, Flat, Inline, Nested, NestedColumns, Node, Record, SlicesOf};
use crate::record::tree::{One, Pair};
use alloc::vec::Vec;

/// Columns whose rows can be cloned out.
#[diagnostic::on_unimplemented(
    message = "these rows cannot be copied, because a field is not `Clone`",
    note = "select the fields that you need with `propsel` first"
)]
pub trait ReadsRows {
    type Reader: Reader;
    fn row_reader(&self) -> Self::Reader;
}

#[diagnostic::do_not_recommend]
impl<R: Record<Tree: Rebuild<H>>, H, X> ReadsRows for SourceColumns<R, H, X> {
    type Reader = RowReader<R, H>;
    #[inline]
    fn row_reader(&self) -> Self::Reader {
        row_reader::<R, H>(&self.0)
    }
}

impl<'a, T: Clone, X> ReadsRows for SourceColumns<Bare<T>, &'a [T], X> {
    type Reader = <&'a [T] as OpenOwned<T>>::Reader;
    #[inline]
    fn row_reader(&self) -> Self::Reader {
        self.0.open_owned()
    }
}

/// Threads that a reader's values can be collected on.
pub trait Collects<Rd: Reader> {
    fn collect<D: Density>(reader: Rd, rows: &Rows) -> Vec<Rd::Out>;
}

/// `Runs` is asked about this in place of a lambda, since copying has none.
pub type NoLambda = ();

impl<Rd: Reader, X: Runs<NoLambda, (Rd, Rd::Out)>> Collects<Rd> for X {
    fn collect<D: Density>(reader: Rd, rows: &Rows) -> Vec<Rd::Out> {
        evaluate::collect(Task::<Rd, (), Rd::Out, X>::copying(reader).on::<D>(rows))
    }
}

/// A record whose fields are all `Clone`, in a table that is borrowed for `'a`. Code that is generic
/// over the record needs this bound to copy rows: for `get`, `iter`, `clone`, `to_vec` and `to_table`.
///
/// ```
/// use pf::{CloneFields, prelude::*};
///
/// fn ends<'a, R: CloneFields<'a>>(rows: &'a Table<R>) -> Table<R> {
///     rows.pick(&[0, rows.len() - 1]).to_table()
/// }
///
/// assert_eq!(ends(&table! { a: vec![1, 2, 3] }?).column(pf!($a)), [1, 3]);
/// # Ok::<(), pf::LengthError>(())
/// ```
pub trait CloneFields<'a>:
    'a + Record<Tree: Rebuild<SlicesOf<'a, Self>> + CopyColumns<SlicesOf<'a, Self>, Sequential> + Node<Columns: Clone>>
{
}

impl<'a, R> CloneFields<'a> for R where
    R: 'a + Record<Tree: Rebuild<SlicesOf<'a, R>> + CopyColumns<SlicesOf<'a, R>, Sequential> + Node<Columns: Clone>>
{
}

/// Copies every column below a node.
#[diagnostic::on_unimplemented(
    message = "these columns cannot be copied, because a field is not `Clone`",
    note = "select the fields that you need with `propsel` first"
)]
pub trait CopyColumns<H, X>: Node {
    fn copy<D: Density>(handles: &H, gather: &Gather<'_>) -> Self::Columns;
    /// Lists the [origin](OpenOwned::origin) of each leaf. It leaves the column of a leaf that has one empty.
    fn copy_or_lend<'h, D: Density>(handles: &'h H, gather: &Gather<'_>, origins: &mut Origins<'h>) -> Self::Columns;
}

pub type Origins<'h> = Vec<Option<Origin<'h>>>;

impl<X> CopyColumns<(), X> for () {
    fn copy<D: Density>((): &(), _: &Gather<'_>) {}
    fn copy_or_lend<D: Density>((): &(), _: &Gather<'_>, _: &mut Origins<'_>) {}
}

impl<X, A: CopyColumns<HA, X>, B: CopyColumns<HB, X>, HA, HB> CopyColumns<Pair<HA, HB>, X> for Pair<A, B> {
    fn copy<D: Density>(handles: &Pair<HA, HB>, gather: &Gather<'_>) -> Self::Columns {
        Pair(A::copy::<D>(&handles.0, gather), B::copy::<D>(&handles.1, gather))
    }
    fn copy_or_lend<'h, D: Density>(
        handles: &'h Pair<HA, HB>,
        gather: &Gather<'_>,
        origins: &mut Origins<'h>,
    ) -> Self::Columns {
        Pair(A::copy_or_lend::<D>(&handles.0, gather, origins), B::copy_or_lend::<D>(&handles.1, gather, origins))
    }
}

impl<N, T, S: Flat, Vis, H: OpenOwned<T>, X: Runs<NoLambda, (H::Reader, T)>> CopyColumns<One<H>, X>
    for Field<N, T, S, Vis>
{
    fn copy<D: Density>(One(handle): &One<H>, gather: &Gather<'_>) -> Vec<T> {
        let reader: H::Reader = handle.open_owned();
        (handle.contiguous())
            .and_then(|column| gather.copy_numbers(column))
            .unwrap_or_else(|| X::collect::<D>(reader, gather.rows))
    }
    fn copy_or_lend<'h, D: Density>(handle: &'h One<H>, gather: &Gather<'_>, origins: &mut Origins<'h>) -> Vec<T> {
        origins.push(handle.0.origin());
        if matches!(origins.last(), Some(Some(_))) {
            Vec::new()
        } else {
            <Self as CopyColumns<One<H>, X>>::copy::<D>(handle, gather)
        }
    }
}

macro_rules! copy_record {
    ([$($generics:tt)*], $node:ty) => {
        impl<$($generics)* T: Record<Tree: CopyColumns<H, X>>, H, X> CopyColumns<H, X> for $node {
            fn copy<D: Density>(handles: &H, gather: &Gather<'_>) -> NestedColumns<T> {
                NestedColumns(T::Tree::copy::<D>(handles, gather))
            }
            fn copy_or_lend<'h, D: Density>(handles: &'h H, gather: &Gather<'_>, origins: &mut Origins<'h>) -> NestedColumns<T> {
                NestedColumns(T::Tree::copy_or_lend::<D>(handles, gather, origins))
            }
        }
    };
}
copy_record!([N, Vis,], Field<N, T, Nested, Vis>);
copy_record!([], Inline<T>);
