//! Joins of frames. Each side's lambda gives one column of encoded keys, which the engine joins on.

use crate::function::owned_results;
use crate::steps::Steps;
use crate::udf::{Body, Udf, name_for};
use crate::{Frame, fence, key};
use datafusion::common::{JoinType, Result};
use datafusion::logical_expr::{Expr, ScalarUDF, ident};
use pf::__private::{Here, Layout};
use pf::Merged;
use pf::arrow::__engine::{
    Detach, Leaf, Lends, Meets, OnBatches, Optionalize, Order, Outlives, Resolve, RightFields, SelectsLeaves, Unhidden,
    Unwraps, describe, leaves_of,
};
use pf::arrow::ArrowRecord;

/// The fields of the record `Q` that `R` does not hide.
type Added<R, Q> = <<Q as Layout>::Tree as Unhidden<R, Here>>::Fields;
type AddedRoutes<R, Q> = <<Q as Layout>::Tree as Unhidden<R, Here>>::Routes;

/// A key's function. It gives a null for a key that matches nothing.
#[track_caller]
fn key_function<
    R: ArrowRecord + 'static,
    Uses: OnBatches<R, Shape>,
    Shape,
    Kept,
    Owned: 'static,
    K: 'static,
    O: Order<K>,
>(
    side: &str,
    lambda: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Send + Sync + 'static,
    common: fn(Owned) -> Option<K>,
) -> Result<ScalarUDF>
where
    Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept, Owned = Owned>,
{
    let name = name_for::<(R, K), _>(side, &lambda, describe(&lambda).tokens);
    let body: Body = Box::new(move |loads, len| {
        let keys: Vec<_> = owned_results::<R, Uses, Shape, Kept>(loads, len, &lambda).into_iter().map(common).collect();
        Ok(key::encode::<O, K>(keys.iter().map(Option::as_ref)))
    });
    Ok(Udf::scalar::<R>(name, Uses::leaves(), (key::data_type::<O, K>()?, true), body))
}

/// The same rows, with a column for the key, each leaf and each sort. Their names start with `side`.
fn keyed(steps: Steps, key: &ScalarUDF, side: &str) -> Result<Steps> {
    let mut columns = vec![fence::key(&steps.rows, steps.call(key))?.alias(side)];
    let mut column = |value: Expr| {
        let name = format!("{side} {}", columns.len());
        columns.push(value.alias(&name));
        ident(name)
    };
    let leaves = steps.leaves.into_iter().map(&mut column).collect();
    let fenced = steps.order.iter().map(|sort| Ok(sort.with_expr(column(fence::key(&steps.rows, sort.expr.clone())?))));
    let order = fenced.collect::<Result<_>>()?;
    Ok(Steps { rows: steps.rows.select(columns)?, leaves, order })
}

/// `added` numbers the right side's leaves that the result has, out of `right_leaves`.
fn join(
    kind: JoinType,
    (left, left_key): (Steps, ScalarUDF),
    (mut right, right_key): (Steps, ScalarUDF),
    (added, right_leaves): (Vec<usize>, Vec<Leaf>),
) -> Result<Steps> {
    if left.order.is_empty() || matches!(kind, JoinType::LeftSemi | JoinType::LeftAnti) {
        right.order.clear();
    }
    // After a left join, a null in a plain field would pass for a missing match.
    for leaf in added.iter().filter(|leaf| kind == JoinType::Left && !right_leaves[**leaf].nullable) {
        right.leaves[*leaf] =
            fence::key(&right.rows, Udf::required(&right_leaves[*leaf], right.leaves[*leaf].clone()))?;
    }
    let (mut left, mut right) = (keyed(left, &left_key, "left")?, keyed(right, &right_key, "right")?.select(&added));
    left.leaves.append(&mut right.leaves);
    left.order.append(&mut right.order);
    Ok(Steps { rows: left.rows.join_on(right.rows, kind, [ident("left").eq(ident("right"))])?, ..left })
}

/// Declares the joins, which take the same arguments.
macro_rules! joins {
    ($($(#[$doc:meta])* fn $name:ident($kind:ident, $added:expr) -> $row:ty where [$($bounds:tt)*];)*) => {$(
        $(#[$doc])*
        #[track_caller]
        #[allow(clippy::type_complexity, reason = "the fields of the result are a type")]
        pub fn $name<Q, Uses, Shape, Vis, Kept, K, Parts, QUses, QShape, QVis, QKept, L, QParts, M>(
            self,
            right: Frame<Q>,
            left_key: impl for<'a> Lends<'a, R, Uses, Shape, Kept> + Send + Sync + 'static,
            right_key: impl for<'a> Lends<'a, Q, QUses, QShape, QKept> + Send + Sync + 'static,
        ) -> Result<Frame<$row>>
        where
            Q: ArrowRecord + 'static,
            Uses: Resolve<R, false, Vis = Vis> + OnBatches<R, Shape>,
            Shape: for<'a> Detach<'a, R, Kept> + Outlives<R, Kept, Owned = K> + Unwraps<R, K, Parts = Parts>,
            QUses: Resolve<Q, false, Vis = QVis> + OnBatches<Q, QShape>,
            QShape: for<'a> Detach<'a, Q, QKept> + Outlives<Q, QKept, Owned = L> + Unwraps<Q, L, Parts = QParts>,
            Parts: Meets<QParts, M, Key: 'static>,
            K: 'static,
            L: 'static,
            $($bounds)*
        {
            let left_key = key_function::<R, Uses, Shape, Kept, K, Parts::Key, Parts::Order>(
                concat!(stringify!($name), "'s left key"),
                left_key,
                |key| Shape::parts(key)?.left(),
            )?;
            let right_key = key_function::<Q, QUses, QShape, QKept, L, Parts::Key, Parts::Order>(
                concat!(stringify!($name), "'s right key"),
                right_key,
                |key| Parts::right(QShape::parts(key)?),
            )?;
            join(JoinType::$kind, (self.steps, left_key), (right.steps, right_key), ($added, leaves_of::<Q>())).map(Frame::of)
        }
    )*};
}

impl<R: ArrowRecord + 'static> Frame<R> {
    joins! {
        /// A row for each pair with equal keys, with the fields of both sides. Keys match as in
        /// [`pf::Joins`], and a name on both sides means the left one.
        ///
        /// A sort of `self` still holds, and then a sort of `right` orders the matches of each row.
        /// The query runs in the session of `self`. A key with an `Ord` of its own is an error.
        fn joinby(Inner, AddedRoutes::<R, Q>::leaves()) -> Merged<R, RightFields<Added<R, Q>>>
        where [Q: Layout<Tree: Unhidden<R, Here, Routes: SelectsLeaves<Q>>>];

        /// As [`joinby`](Self::joinby), and each left row that has no match is kept once. So each
        /// field of the right side reads as an `Option`.
        fn left_joinby(Left, AddedRoutes::<R, Q>::leaves()) -> Merged<R, RightFields<<Added<R, Q> as Optionalize>::Fields>>
        where [Q: Layout<Tree: Unhidden<R, Here, Routes: SelectsLeaves<Q>, Fields: Optionalize>>];

        /// Keeps the rows that have a match, each once.
        fn semi_joinby(LeftSemi, Vec::new()) -> R where [];

        /// Keeps the rows that have no match, those whose key is `None` included.
        fn anti_joinby(LeftAnti, Vec::new()) -> R where [];
    }
}
