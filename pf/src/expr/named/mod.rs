//! [`NamedColumns`]: a selection by names that are known only at run time.

#[cfg(feature = "scan")]
mod files;

use super::error::{Complaint, ExprError, nearest};
use super::fields::{self, ExprRecord, Listed};
use crate::combinators::source::LendsHandles;
use crate::combinators::source::Source;
use crate::combinators::view::View;
use crate::kernels::job::Density;
use crate::kernels::threads::Threading;
use crate::lambda::resolve::covers;
use crate::record::inspect::{Inspect, Visitor};
use crate::record::layout::{Field, Flat, Inline, Layout, Nested};
use crate::record::tree::{One, Pair};
use crate::table::display_columns;
use alloc::{format, vec::Vec};
use core::fmt;

/// Some columns of a view or a scan, from [`propsel_names`](crate::QueryExpr::propsel_names).
///
/// Their types are not known to the compiler, so it takes no lambda. Print it, or pass it to a
/// format's `write`. Either reads these columns and no others.
#[derive(Clone)]
#[must_use = "a selection does nothing until it is printed or written"]
pub struct NamedColumns<S> {
    source: S,
    paths: Vec<&'static str>,
    /// For each path, its position among the record's leaves.
    leaves: Vec<usize>,
}

impl<S> NamedColumns<S> {
    pub(super) fn new<R: ExprRecord>(
        source: S,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, ExprError> {
        let record = fields::list::<R>();
        let mut picked = Vec::new();
        names.into_iter().try_for_each(|name| pick(&record, name.as_ref(), &mut picked))?;
        let (paths, leaves) = picked.into_iter().unzip();
        Ok(Self { source, paths, leaves })
    }

    /// The paths of its columns, in order.
    pub fn fields(&self) -> Vec<&'static str> {
        self.paths.clone()
    }
}

/// Adds the leaves that a name covers. It may have a `$` before it, as in a lambda.
fn pick(record: &[Listed], name: &str, picked: &mut Vec<(&'static str, usize)>) -> Result<(), ExprError> {
    let refuse = |message| Err(ExprError::new(Complaint { message, place: 0..name.len() }, &name.into(), None));
    let (path, earlier) = (name.trim().trim_start_matches('$'), picked.len());
    for listed in record.iter().filter(|listed| covers(path, listed.path)) {
        if picked.contains(&(listed.path, listed.leaf)) {
            return refuse(format!("`{}` is selected twice", listed.path));
        }
        picked.push((listed.path, listed.leaf));
    }
    match picked.len() > earlier {
        true => Ok(()),
        false => refuse(format!("unknown field{}", nearest(path, record.iter().map(|listed| listed.path), ""))),
    }
}

/// Something to do with the field `F`, whose handle is `H`.
pub trait LeafAction<F, H> {
    fn act(&mut self, handle: &One<H>);
}

/// A part of a record's tree, on one of whose leaves `A` can act.
pub trait ActsOnLeaf<H, A> {
    const LEAVES: usize;
    fn act_on(handles: &H, leaf: usize, action: &mut A);
}

impl<A> ActsOnLeaf<(), A> for () {
    const LEAVES: usize = 0;
    fn act_on((): &(), _: usize, _: &mut A) {}
}

impl<A, L: ActsOnLeaf<HL, A>, R: ActsOnLeaf<HR, A>, HL, HR> ActsOnLeaf<Pair<HL, HR>, A> for Pair<L, R> {
    const LEAVES: usize = L::LEAVES + R::LEAVES;
    fn act_on(handles: &Pair<HL, HR>, leaf: usize, action: &mut A) {
        match leaf.checked_sub(L::LEAVES) {
            None => L::act_on(&handles.0, leaf, action),
            Some(leaf) => R::act_on(&handles.1, leaf, action),
        }
    }
}

impl<N, T, S: Flat, Vis, H, A: LeafAction<Self, H>> ActsOnLeaf<One<H>, A> for Field<N, T, S, Vis> {
    const LEAVES: usize = 1;
    fn act_on(handle: &One<H>, _: usize, action: &mut A) {
        action.act(handle);
    }
}

macro_rules! like_its_record {
    ([$($generics:tt)*], $node:ty) => {
        impl<$($generics)* T: Layout<Tree: ActsOnLeaf<H, A>>, H, A> ActsOnLeaf<H, A> for $node {
            const LEAVES: usize = <T::Tree as ActsOnLeaf<H, A>>::LEAVES;
            fn act_on(handles: &H, leaf: usize, action: &mut A) {
                T::Tree::act_on(handles, leaf, action);
            }
        }
    };
}
like_its_record!([N, Vis,], Field<N, T, Nested, Vis>);
like_its_record!([], Inline<T>);

/// Shows the value in one row.
pub struct ShowCell<'v, 'w>(usize, &'v mut Visitor<'w>);

impl<F: Inspect<One<H>>, H> LeafAction<F, H> for ShowCell<'_, '_> {
    fn act(&mut self, handle: &One<H>) {
        F::inspect(handle, self.0, true, self.1);
    }
}

/// Prints the rows as a view does.
impl<S, D: Density, X: Threading> fmt::Display for NamedColumns<View<S, D, X>>
where
    S: for<'s> LendsHandles<'s, Schema: Layout>,
    <S::Schema as Layout>::Tree: for<'s, 'v, 'w> ActsOnLeaf<<S as LendsHandles<'s>>::Handles, ShowCell<'v, 'w>>,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (handles, rows) = ((&self.source).__handles(), (&self.source).__rows());
        let cells = |row: usize, visit: &mut Visitor<'_>| {
            for leaf in &self.leaves {
                <S::Schema as Layout>::Tree::act_on(&handles, *leaf, &mut ShowCell(row, visit));
            }
        };
        display_columns(&self.paths, &rows, &cells, f)
    }
}

impl<S: fmt::Debug> fmt::Debug for NamedColumns<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NamedColumns").field("source", &self.source).field("fields", &self.paths).finish()
    }
}
