//! The methods of a scan that take an [`Expr`].

use super::error::{Complaint, ExprError};
use super::evaluate::{Evaluated, Evaluation};
use super::fields::{self, ExprRecord, OpensLeaf};
use super::keys::{self, KeyLayout, KeyWidth};
use super::output::ExprValue;
use super::parsed::{Compiled, Expr};
use crate::arrow::__engine::Loads;
use crate::arrow::record::{ArrowNode, HandlesOf};
use crate::arrow::{ArrowRecord, Error, ErrorKind};
use crate::kernels::order::{Natural, Order};
use crate::kernels::rows::Rows;
use crate::scan::Scan;
use alloc::{vec, vec::Vec};
use core::marker::PhantomData;

/// So that one function can use `?` on parsing and on scanning. The [`ExprError`] is the source.
impl From<ExprError> for Error {
    fn from(error: ExprError) -> Self {
        Self::caused(ErrorKind::InvalidValue, "the expression failed", error)
    }
}

/// An expression with the numbers of its leaves in the record `R`.
struct OnScan<R> {
    compiled: Compiled,
    leaves: Vec<usize>,
    record: PhantomData<fn() -> R>,
}

impl<R: ArrowRecord + ExprRecord> OnScan<R>
where
    for<'a> HandlesOf<'a, R>: OpensLeaf<'a>,
{
    fn new(compiled: &Compiled) -> Result<Self, ExprError> {
        Ok(Self { leaves: compiled.bind(&fields::list::<R>())?, compiled: compiled.clone(), record: PhantomData })
    }

    fn touched(&self) -> Vec<usize> {
        let mut leaves = self.leaves.clone();
        leaves.sort_unstable();
        leaves
    }

    fn run<T>(
        &self,
        loads: &Loads<'_>,
        rows: &Rows,
        run: impl FnOnce(&Evaluation<'_, '_>) -> Evaluated<T>,
    ) -> Result<T, Error> {
        let failed = |(row, why): (Option<usize>, Complaint)| {
            row.into_iter().fold(Error::from(self.compiled.error(why, None)), Error::at_row)
        };
        let handles = R::Tree::handles(&mut loads.iter().copied());
        self.compiled.evaluate((&handles, &self.leaves), (rows, 1), |rows| run(rows)).map_err(failed)
    }
}

/// The combinators that take an [`Expr`]. A field or a result of the wrong type is an error at once.
/// A row on which Rust would have panicked is an error of the method that runs the scan.
impl<'f, R: ArrowRecord + ExprRecord + 'f> Scan<'f, R>
where
    for<'a> HandlesOf<'a, R>: OpensLeaf<'a>,
{
    /// As [`filterby`](Self::filterby). The scan skips by the comparisons in the text.
    pub fn filterby_expr<E>(self, predicate: &Expr<E>) -> Result<Self, ExprError> {
        predicate.compiled.gives::<bool>()?;
        let bound = OnScan::<R>::new(&predicate.compiled)?;
        let program = &predicate.compiled.program;
        let mut paths = vec![""; bound.leaves.iter().max().map_or(0, |last| last + 1)];
        program.fields.iter().zip(&bound.leaves).for_each(|(field, leaf)| paths[*leaf] = field.path);
        Ok(self.filter_leaves(bound.touched(), (&program.term, &paths), move |loads, rows| {
            bound.run(loads, rows, |rows| rows.mask())
        }))
    }

    /// As [`countby`](Self::countby).
    pub fn countby_expr<E>(&self, predicate: &Expr<E>) -> Result<usize, Error> {
        self.clone().filterby_expr(predicate)?.count()
    }

    /// As [`sortby`](Self::sortby).
    pub fn sortby_expr<E>(self, key: &Expr<E>) -> Result<Self, ExprError> {
        self.sort_by_text(&key.compiled, false)
    }

    /// As [`sortby_rev`](Self::sortby_rev).
    pub fn sortby_rev_expr<E>(self, key: &Expr<E>) -> Result<Self, ExprError> {
        self.sort_by_text(&key.compiled, true)
    }

    /// As [`map`](Self::map). `T` is the expression's own type, with `String` for text.
    pub fn map_expr<T: ExprValue>(&self, value: &Expr<impl Sized>) -> Result<Vec<T>, Error> {
        value.compiled.gives::<T>()?;
        let bound = OnScan::<R>::new(&value.compiled)?;
        let append = |all: &mut Vec<T>, mut more| {
            all.append(&mut more);
            Ok(())
        };
        let step =
            |all: &mut _, loads: &Loads<'_>, rows: &_| append(all, bound.run(loads, rows, |rows| rows.values())?);
        self.fold(bound.touched(), &Vec::new, &step, &append)
    }

    fn sort_by_text(self, key: &Compiled, is_descending: bool) -> Result<Self, ExprError> {
        let (bound, layout) = (OnScan::<R>::new(key)?, KeyLayout::new(&key.program, is_descending));
        Ok(match layout.width() {
            KeyWidth::Word => self.sort_by_keys(bound, move |rows| layout.words(rows)),
            KeyWidth::TwoWords => self.sort_by_keys(bound, move |rows| layout.two_words(rows)),
            KeyWidth::Bytes => self.sort_by_keys(bound, move |rows| {
                let mut keys = Vec::new();
                for (bytes, ends) in layout.bytes(rows)? {
                    keys.extend(keys::split(&bytes, ends).map(<[u8]>::to_vec));
                }
                Ok(keys)
            }),
        })
    }

    fn sort_by_keys<K: Send + 'f>(
        self,
        bound: OnScan<R>,
        keys: impl Fn(&Evaluation<'_, '_>) -> Evaluated<Vec<K>> + Send + Sync + 'f,
    ) -> Self
    where
        Natural: Order<K>,
    {
        self.sort_leaves::<K, Natural>(bound.touched(), move |loads, rows| bound.run(loads, rows, &keys))
    }
}
