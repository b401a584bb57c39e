//! The right side of a left join, whose rows may be missing.

use super::schema::{AsOption, Optionalize};
use crate::combinators::column::{Cells, Prefix};
use crate::combinators::source::{LendsHandles, Store};
use crate::kernels::reader::Reader;
use crate::kernels::rows::{Ids, Rows};
use crate::record::fields::RightFields;
use crate::record::handle::{OpenAs, OpenOwned, Origin, Renumbering};
use crate::record::inspect::OpenView;
use crate::record::kind::{AsOptionalSlice, AsOptionalStr, AsSlice, AsStr, ByRef, ByValue, Kind, Owned};
use crate::record::layout::{Field, Flat, Layout, Nested};
use crate::record::tree::{One, Pair};
use alloc::{string::String, sync::Arc, vec::Vec};
use core::marker::PhantomData;

/// For each row of the join, one more than its row in the store `S`, or zero.
#[derive(Clone)]
pub struct Outer<S>(pub(super) S, pub(super) Arc<Ids>);

type StoredTree<S> = <<S as Store>::Schema as Layout>::Tree;

impl<S: Store<Schema: Layout<Tree: Optionalize>>> Store for Outer<S> {
    type Schema = RightFields<<StoredTree<S> as Optionalize>::Fields>;
}

impl<'s, S: LendsHandles<'s, Schema: Layout<Tree: Optionalize + Gaps<'s, S::Handles>>>> LendsHandles<'s> for Outer<S> {
    type Handles = <StoredTree<S> as Gaps<'s, S::Handles>>::Handles;
    fn handles(&'s self) -> Self::Handles {
        StoredTree::<S>::gaps(self.0.handles(), &self.1)
    }
}

/// Wraps the handles `H` of a tree of fields.
pub trait Gaps<'s, H> {
    type Handles;
    fn gaps(handles: H, rows: &'s Ids) -> Self::Handles;
}

impl Gaps<'_, ()> for () {
    type Handles = ();
    fn gaps((): (), _: &Ids) {}
}

impl<'s, A: Gaps<'s, HA>, B: Gaps<'s, HB>, HA, HB> Gaps<'s, Pair<HA, HB>> for Pair<A, B> {
    type Handles = Pair<A::Handles, B::Handles>;
    fn gaps(handles: Pair<HA, HB>, rows: &'s Ids) -> Self::Handles {
        Pair(A::gaps(handles.0, rows), B::gaps(handles.1, rows))
    }
}

impl<'s, N, T: Layout<Tree: Gaps<'s, H>>, Vis, H> Gaps<'s, H> for Field<N, T, Nested, Vis> {
    type Handles = <T::Tree as Gaps<'s, H>>::Handles;
    fn gaps(handles: H, rows: &'s Ids) -> Self::Handles {
        T::Tree::gaps(handles, rows)
    }
}

impl<'s, N, T, S: Flat + AsOption<T>, Vis, H> Gaps<'s, One<H>> for Field<N, T, S, Vis> {
    type Handles = One<Gapped<'s, H, T, S::Value>>;
    fn gaps(One(inner): One<H>, rows: &'s Ids) -> Self::Handles {
        One(Gapped::new(inner, rows))
    }
}

/// A handle or a reader that gives `From`, seen as giving the `Option` `To`. That is `Option<From>`,
/// or `From` itself.
pub struct Gapped<'s, Inner, From, To> {
    inner: Inner,
    rows: &'s Ids,
    start: usize,
    marker: PhantomData<fn(From) -> To>,
}

impl<'s, Inner, From, To> Gapped<'s, Inner, From, To> {
    fn new(inner: Inner, rows: &'s Ids) -> Self {
        Self { inner, rows, start: 0, marker: PhantomData }
    }
}

impl<Inner: Clone, From, To> Clone for Gapped<'_, Inner, From, To> {
    fn clone(&self) -> Self {
        Self { inner: self.inner.clone(), ..*self }
    }
}
impl<Inner: Copy, From, To> Copy for Gapped<'_, Inner, From, To> {}

macro_rules! reads {
    ($([$($generics:tt)*] $from:ty => $to:ty, |$found:ident| $out:expr;)*) => {$(
        impl<$($generics)* Rd: Reader<Out = $from>> Reader for Gapped<'_, Rd, $from, $to> {
            type Out = $to;
            #[inline(always)]
            fn window(self, start: usize, _: usize) -> Self {
                Self { start: self.start + start, ..self }
            }
            #[inline(always)]
            fn read(self, row: usize) -> $to {
                let $found = self.rows.get(self.start + row).checked_sub(1).map(|row| self.inner.read(row));
                $out
            }
        }
    )*};
}
reads! {
    [V,] V => Option<V>, |found| found;
    [V,] Option<V> => Option<V>, |found| found.flatten();
    ['a, V,] &'a Option<V> => &'a Option<V>, |found| found.unwrap_or(&None);
}

macro_rules! opens {
    ($([$($generics:tt)*] $from:ty as $inner:ty => $to:ty as $kind:ty;)*) => {$(
        impl<'a, 's, $($generics)* H: OpenAs<'a, $from, $inner>> OpenAs<'a, $to, $kind> for Gapped<'s, H, $from, $to> {
            type Reader = Gapped<'s, H::Reader, <$inner as Kind<'a, $from>>::Out, <$kind as Kind<'a, $to>>::Out>;
            fn open(&self) -> Self::Reader {
                Gapped::new(self.inner.open(), self.rows)
            }
        }
    )*};
}
opens! {
    [T: Copy,] T as ByValue => Option<T> as ByValue;
    [] String as AsStr => Option<String> as AsOptionalStr;
    [T: 'a,] Vec<T> as AsSlice => Option<Vec<T>> as AsOptionalSlice;
    [T: Copy,] Option<T> as ByValue => Option<T> as ByValue;
    [] Option<String> as AsOptionalStr => Option<String> as AsOptionalStr;
    [T: 'a,] Option<Vec<T>> as AsOptionalSlice => Option<Vec<T>> as AsOptionalSlice;
    [T: 'a,] Option<T> as ByRef => Option<T> as ByRef;
}

impl<'s, H: OpenOwned<From>, From, To> OpenOwned<To> for Gapped<'s, H, From, To>
where
    Gapped<'s, H::Reader, From, To>: Reader<Out = To>,
{
    type Reader = Gapped<'s, H::Reader, From, To>;
    fn open_owned(&self) -> Self::Reader {
        Gapped::new(self.inner.open_owned(), self.rows)
    }
    fn origin(&self) -> Option<Origin<'_>> {
        let mut origin = self.inner.origin().filter(|_| (0..self.rows.len()).any(|at| self.rows.get(at) > 0))?;
        origin.through.push(Renumbering::Gaps(self.rows));
        Some(origin)
    }
}

impl<H, From, To: Clone> OpenAs<'_, To, Owned> for Gapped<'_, H, From, To>
where
    Self: OpenOwned<To>,
{
    type Reader = <Self as OpenOwned<To>>::Reader;
    fn open(&self) -> Self::Reader {
        self.open_owned()
    }
}

impl<'s, H: OpenView, T> OpenView for Gapped<'s, H, T, Option<T>> {
    type Reader = Gapped<'s, H::Reader, <H::Reader as Reader>::Out, Option<<H::Reader as Reader>::Out>>;
    fn open_view(&self) -> Self::Reader {
        Gapped::new(self.inner.open_view(), self.rows)
    }
}

impl<'s, H: OpenView<Reader: Reader<Out = V>>, V, T> OpenView for Gapped<'s, H, Option<T>, Option<T>>
where
    Gapped<'s, H::Reader, V, V>: Reader,
{
    type Reader = Gapped<'s, H::Reader, V, V>;
    fn open_view(&self) -> Self::Reader {
        Gapped::new(self.inner.open_view(), self.rows)
    }
}

impl<H, From, To> Prefix for Gapped<'_, H, From, To>
where
    Self: OpenView,
{
    type Column = Cells<<Self as OpenView>::Reader>;
    fn prefix(&self, len: usize) -> Self::Column {
        Cells::new(self.open_view(), &Rows::First(len))
    }
}
