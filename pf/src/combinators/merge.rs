//! `mergeby`: two sorted sources into one table.

use crate::kernels::job::Work;
use crate::kernels::order::Order;
use crate::kernels::rows::Rows;
use crate::kernels::{evaluate, merge, sort};
use crate::record::handle::OpenOwned;
use crate::record::layout::{Field, Flat, Inline, Nested, NestedColumns, Node, Record};
use crate::record::tree::{One, Pair};
use alloc::vec::Vec;

/// The rows of both sides in key order, and the side that each merged row comes from.
pub struct Merge {
    left: Rows,
    right: Rows,
    pub sides: Vec<bool>,
}

impl Merge {
    pub fn plan<O: Order<K>, K>(
        (left_job, left): (impl Work<Out = K>, &Rows),
        (right_job, right): (impl Work<Out = K>, &Rows),
    ) -> Self {
        if O::bits().is_some() {
            let word = |key: K| -> u64 { O::word(&key) };
            let keys: [Vec<u64>; 2] =
                [evaluate::collect_words(left_job, word), evaluate::collect_words(right_job, word)];
            return Self::of_keys::<crate::kernels::order::Natural, u64>(keys, [left, right]);
        }
        Self::of_keys::<O, K>([evaluate::collect(left_job), evaluate::collect(right_job)], [left, right])
    }

    fn of_keys<O: Order<K>, K>(mut keys: [Vec<K>; 2], rows: [&Rows; 2]) -> Self {
        let [left, right]: [Rows; 2] = core::array::from_fn(|side| {
            let keys: &mut Vec<K> = &mut keys[side];
            if keys.is_sorted_by(|a, b| O::compare(a, b).is_le()) {
                return rows[side].indexed();
            }
            let order = sort::sort_keys::<O, K>(keys, 1);
            crate::kernels::gather::permute(keys, &order);
            let positions = order.into_ids();
            rows[side].pick(positions)
        });
        let sides: Vec<bool> = merge::sides(&keys[0], &keys[1], |a, b| O::compare(a, b).is_lt());
        Self { left, right, sides }
    }
}

/// Interleaves every column below a node.
#[diagnostic::on_unimplemented(message = "these sources cannot be merged, because a field is not `Clone`")]
pub trait Interleave<L, R>: Node {
    fn interleave(left: &L, right: &R, merge: &Merge) -> Self::Columns;
}

impl Interleave<(), ()> for () {
    fn interleave((): &(), (): &(), _: &Merge) {}
}

impl<A: Interleave<LA, RA>, B: Interleave<LB, RB>, LA, LB, RA, RB> Interleave<Pair<LA, LB>, Pair<RA, RB>>
    for Pair<A, B>
{
    fn interleave(left: &Pair<LA, LB>, right: &Pair<RA, RB>, merge: &Merge) -> Self::Columns {
        Pair(A::interleave(&left.0, &right.0, merge), B::interleave(&left.1, &right.1, merge))
    }
}

impl<N, T, S: Flat, Vis, L: OpenOwned<T>, R: OpenOwned<T>> Interleave<One<L>, One<R>> for Field<N, T, S, Vis> {
    fn interleave(left: &One<L>, right: &One<R>, merge: &Merge) -> Vec<T> {
        merge::interleave((left.0.open_owned(), &merge.left), (right.0.open_owned(), &merge.right), &merge.sides)
    }
}

macro_rules! interleave_record {
    ([$($generics:tt)*], $node:ty) => {
        impl<$($generics)* T: Record<Tree: Interleave<L, R>>, L, R> Interleave<L, R> for $node {
            fn interleave(left: &L, right: &R, merge: &Merge) -> NestedColumns<T> {
                NestedColumns(T::Tree::interleave(left, right, merge))
            }
        }
    };
}
interleave_record!([N, Vis,], Field<N, T, Nested, Vis>);
interleave_record!([], Inline<T>);
