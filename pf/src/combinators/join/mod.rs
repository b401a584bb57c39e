//! [`Joins`]: views that pair the rows of two sources by key. [`keys`] brings the two keys to one
//! type, [`schema`] finds the fields of the result, and [`outer`] reads a side that has gaps.

#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
pub mod keys;
mod outer;
#[allow(missing_docs, reason = "what leaves this module undocumented is hidden")]
pub mod schema;

use super::query::{ViewOf, job};
use super::source::{AsSource, ColumnsOf, Lambda, Plan, Reads, Source};
use super::stores::{Renumbered, Selected, SideBySide};
use super::view::View;
use crate::kernels::group::RowNumbers;
use crate::kernels::group::join::{KeyIndex, matched};
use crate::kernels::group::pairs::{RowPairs, TooManyRows, pair};
use crate::kernels::job::Dense;
use crate::kernels::rows::{Ids, Rows};
use crate::record::fields::RightFields;
use crate::record::layout::Layout;
use crate::record::tree::Here;
use alloc::{sync::Arc, vec::Vec};
use keys::{Meets, Unwraps};
use outer::Outer;
use schema::{Optionalize, Unhidden};

type SchemaTree<S> = <<S as Source>::Schema as Layout>::Tree;
type Added<L, R> = <SchemaTree<R> as Unhidden<<L as Source>::Schema, Here>>::Fields;
type AddedRoutes<L, R> = <SchemaTree<R> as Unhidden<<L as Source>::Schema, Here>>::Routes;
/// The right side's store, without the fields that the left side hides.
type RightStore<L, R> = Selected<<R as Source>::Store, RightFields<Added<L, R>>, AddedRoutes<L, R>>;
type Joined<L, Right> = View<SideBySide<Renumbered<<L as Source>::Store>, Right>, Dense, <L as Source>::Threads>;

/// The number of each row's key on both sides, and the count of distinct keys on the right.
struct KeyNumbers {
    left: Vec<RowNumbers>,
    right: RowNumbers,
    keys: usize,
}

impl KeyNumbers {
    #[track_caller]
    fn pair(&self, is_outer: bool) -> RowPairs {
        match pair(&self.left, (&self.right, self.keys), is_outer) {
            Ok(positions) => positions,
            Err(TooManyRows(rows)) => {
                panic!(
                    "this join would have {rows} rows, which is more than memory holds; look for keys that repeat on both sides"
                )
            }
        }
    }
}

fn joined<L: Source, Right>(left: L, positions: Option<Ids>, right: Right) -> Joined<L, Right> {
    let rows = positions.map_or_else(|| left.__rows(), |positions| left.__rows().pick(positions));
    View::new(SideBySide(Renumbered::new(left.__store(), &rows), right), Rows::First(rows.len()))
}

/// Declares the joins, which take the same arguments and start alike.
macro_rules! joins {
    ($($(#[$doc:meta])* fn $name:ident($left:ident, $right:pat_param, $numbers:ident) -> $view:ty
        where [$($bounds:tt)*] $body:block)*) => {$(
        $(#[$doc])*
        #[track_caller]
        fn $name<'a, Right: Source, P: Plan<'a>, Q: Plan<'a>, K, L, LeftParts, RightParts, M>(
            self,
            right: impl AsSource<Source = Right>,
            left_key: impl Lambda<'a, ColumnsOf<Self>, P, K>,
            right_key: impl Lambda<'a, ColumnsOf<Right>, Q, L>,
        ) -> $view
        where
            ColumnsOf<Self>: Reads<'a, P>,
            ColumnsOf<Right>: Reads<'a, Q>,
            P::Shape: Unwraps<Self::Schema, K, Parts = LeftParts>,
            Q::Shape: Unwraps<Right::Schema, L, Parts = RightParts>,
            LeftParts: Meets<RightParts, M, Key: Sync>,
            $($bounds)*
        {
            let right = right.source();
            let of_right = |key| LeftParts::right(Q::Shape::parts(key)?);
            let (index, numbers) = KeyIndex::<_, LeftParts::Order>::new(job(right, &right.__rows(), right_key), of_right);
            let left = index.probe(
                job(self, &self.__rows(), left_key),
                <ColumnsOf<Self>>::GIVES_FIELDS,
                #[inline(always)]
                |key| P::Shape::parts(key)?.left(),
            );
            let ($left, $right, $numbers) = (self, right, KeyNumbers { left, right: numbers, keys: index.len() });
            $body
        }
    )*};
}

/// The joins of tables, views, batches and slices of records. Each gives a view, and copies no column.
///
/// A join reads the columns of its two keys, and calls each lambda at most once a row. It indexes the right
/// side's keys, so put the smaller side there. Keys are equal if they tie in a sort. An `Option<K>`
/// joins a `K`, and `None` matches nothing.
pub trait Joins: Source {
    joins! {
        /// A row for each pair with equal keys, with the fields of both sides. Rows come in the order
        /// of `self`, and the matches of each in the order of `right`. A name on both sides means the
        /// left one. The view keeps at most 8 bytes a row.
        ///
        /// It panics with the number of rows, before it allocates them, if they cannot be held.
        fn joinby(left, right, numbers) -> Joined<Self, Renumbered<RightStore<Self, Right>>>
        where [Right::Schema: Layout<Tree: Unhidden<Self::Schema, Here>>]
        {
            let RowPairs { lefts, rights } = numbers.pair(false);
            joined(left, lefts, Renumbered::new(Selected::new(right.__store()), &right.__rows().pick(rights)))
        }

        /// As [`joinby`](Self::joinby), and each left row that has no match is kept once. So each field
        /// of the right side reads as an `Option`. One that is an `Option` already stays one.
        fn left_joinby(left, right, numbers) -> Joined<Self, Outer<RightStore<Self, Right>>>
        where [Right::Schema: Layout<Tree: Unhidden<Self::Schema, Here, Fields: Optionalize>>]
        {
            let RowPairs { lefts, rights } = numbers.pair(true);
            joined(left, lefts, Outer(Selected::new(right.__store()), Arc::new(right.__rows().pick_from_one(rights))))
        }

        /// A view of the rows of `self` that have a match, each once. It stores one bit a row.
        fn semi_joinby(left, _, numbers) -> ViewOf<Self> where [] {
            View::new(left.__store(), left.__rows().keep(matched(&numbers.left, true)))
        }

        /// A view of the rows of `self` that have no match, those whose key is `None` included.
        fn anti_joinby(left, _, numbers) -> ViewOf<Self> where [] {
            View::new(left.__store(), left.__rows().keep(matched(&numbers.left, false)))
        }
    }
}

impl<S: Source> Joins for S {}
