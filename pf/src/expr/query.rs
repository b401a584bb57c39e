//! [`QueryExpr`]: the combinators that take an [`Expr`], on sources in memory.

use super::error::ExprError;
use super::evaluate::{Evaluated, Evaluation};
use super::fields::{self, ExprRecord, OpensLeaf};
use super::keys::KeyLayout;
use super::named::NamedColumns;
use super::output::ExprValue;
use super::parsed::{Compiled, Expr};
use crate::combinators::query::ViewOf;
use crate::combinators::source::Source;
use crate::combinators::view::View;
use crate::kernels::threads::threads_for;
use alloc::vec::Vec;

/// The combinators that take an [`Expr`], on tables, views, selections, batches and slices of records.
///
/// Each reads the columns that the text names and no others. It is an error if the source lacks one
/// of those or has it with another type, if the result has the wrong type, or if Rust would have
/// panicked on a row. That error is the first such row's, on any number of threads.
pub trait QueryExpr<'a>: Source<Schema: ExprRecord, Handles: OpensLeaf<'a>> {
    /// As [`filterby`](crate::Query::filterby).
    fn filterby_expr<R>(self, predicate: &Expr<R>) -> Result<ViewOf<Self>, ExprError> {
        predicate.compiled.gives::<bool>()?;
        let kept = run(self, &predicate.compiled, |rows| rows.mask())?;
        Ok(View::new(self.__store(), self.__rows().keep(kept)))
    }

    /// As [`countby`](crate::Query::countby).
    fn countby_expr<R>(self, predicate: &Expr<R>) -> Result<usize, ExprError> {
        predicate.compiled.gives::<bool>()?;
        run(self, &predicate.compiled, |rows| rows.count())
    }

    /// As [`sortby`](crate::Query::sortby). Every expression is a key.
    fn sortby_expr<R>(self, key: &Expr<R>) -> Result<ViewOf<Self>, ExprError> {
        sort(self, &key.compiled, false)
    }

    /// As [`sortby_rev`](crate::Query::sortby_rev).
    fn sortby_rev_expr<R>(self, key: &Expr<R>) -> Result<ViewOf<Self>, ExprError> {
        sort(self, &key.compiled, true)
    }

    /// As [`map`](crate::Query::map). `T` is the expression's own type, with `String` for text.
    fn map_expr<T: ExprValue>(self, value: &Expr<impl Sized>) -> Result<Vec<T>, ExprError> {
        value.compiled.gives::<T>()?;
        run(self, &value.compiled, |rows| rows.values())
    }

    /// The columns with these names, in this order, to print or to write. A nested record's name gives
    /// all its leaves. It copies nothing. It is an error if a name is unknown or comes twice.
    fn propsel_names(
        self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<NamedColumns<View<Self::Store, Self::Density, Self::Threads>>, ExprError> {
        NamedColumns::new::<Self::Schema>(View::new(self.__store(), self.__rows()), names)
    }
}

impl<'a, S: Source<Schema: ExprRecord, Handles: OpensLeaf<'a>>> QueryExpr<'a> for S {}

fn run<'a, S: QueryExpr<'a>, T>(
    source: S,
    compiled: &Compiled,
    run: impl FnOnce(&Evaluation<'_, 'a>) -> Evaluated<T>,
) -> Result<T, ExprError> {
    let (leaves, rows) = (compiled.bind(&fields::list::<S::Schema>())?, source.__rows());
    compiled
        .evaluate((&source.__handles(), &leaves), (&rows, threads_for::<S::Threads>(rows.len())), run)
        .map_err(|(row, why)| compiled.error(why, row))
}

fn sort<'a, S: QueryExpr<'a>>(source: S, key: &Compiled, is_descending: bool) -> Result<ViewOf<S>, ExprError> {
    let order = run(source, key, |rows| KeyLayout::new(&key.program, is_descending).sort(rows))?;
    Ok(View::new(source.__store(), source.__rows().pick(order.into_ids())))
}
