//! A slice of plain values as a source. Its lambdas are plain closures over `&T`.

use crate::combinators::group::Groups;
use crate::combinators::mask::Mask;
use crate::combinators::query::Query;
use crate::combinators::source::Bare;
use crate::combinators::view::View;
use crate::error::LengthError;
use crate::kernels::job::Dense;
use crate::kernels::rows::Rows;
use crate::kernels::threads::Sequential;
use crate::lambda::key::Key;
use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String, sync::Arc, vec::Vec};
use core::{cmp::Reverse, iter::Sum, time::Duration};

/// The source of a view of plain values.
pub struct Values<'a, T>(&'a [T]);

impl<T> Clone for Values<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for Values<'_, T> {}

super::dense_source!(['a, T] Values<'a, T>, Bare<T>, &'a [T], |values| values.0, values.0.len());

/// A view of any slice, whose combinators take plain closures over `&T`. O(1).
///
/// Slices of numbers, text and tuples have the combinators already: see [`QueryValues`].
pub fn values<T>(slice: &[T]) -> View<Values<'_, T>, Dense> {
    View::new(Values(slice), Rows::First(slice.len()))
}

/// The std types, which cannot be records. The compiler quotes the next line when a derive is missing.
pub trait StdValue {} // A struct of your own needs `#[derive(Record)]` instead.

macro_rules! value {
    ($($simple:ty),*; $([$($generics:tt)*] $generic:ty),*) => {
        $(impl StdValue for $simple {})*
        $(impl<$($generics)*> StdValue for $generic {})*
    };
}
value!(
    bool, char, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, String, Duration, ();
    [T: ?Sized] &T, [T: ?Sized] Box<T>, [T: ?Sized] Rc<T>, [T: ?Sized] Arc<T>, [T] Option<T>, [T] Vec<T>,
    [T] Reverse<T>, [T, const N: usize] [T; N], [] Cow<'_, str>, [A] (A,), [A, B] (A, B), [A, B, C] (A, B, C),
    [A, B, C, D] (A, B, C, D), [A, B, C, D, E] (A, B, C, D, E), [A, B, C, D, E, F] (A, B, C, D, E, F)
);

/// Declares the trait and its impl, which hands each method to [`Query`].
macro_rules! forward {
    ($(fn $name:ident[$($generics:tt)*]($($argument:ident: $ty:ty),*) -> $out:ty;)*) => {
        /// The combinators of [`Query`] on a slice of numbers, text, tuples or other std types,
        /// with plain closures over `&T`. For a slice of anything else, use [`values`].
        pub trait QueryValues<'a, T: 'a>: Sized {
            #[doc(hidden)]
            fn __values(self) -> Values<'a, T>;
            $(
                #[doc = concat!("See [`Query::", stringify!($name), "`].")]
                #[inline]
                #[track_caller]
                fn $name<$($generics)*>(self, $($argument: $ty),*) -> $out {
                    Query::$name(self.__values(), $($argument),*)
                }
            )*

            /// See [`Query::par`].
            #[cfg(feature = "rayon")]
            fn par(self) -> View<Values<'a, T>, Dense, crate::kernels::threads::Parallel> {
                Query::par(self.__values())
            }
        }
    };
}
forward! {
    fn map[Out](value: impl FnMut(&'a T) -> Out) -> Vec<Out>;
    fn map_into[Out](value: impl FnMut(&'a T) -> Out, out: &mut [Out]) -> ();
    fn try_map_into[Out](value: impl FnMut(&'a T) -> Out, out: &mut [Out]) -> Result<(), LengthError>;
    fn countby[](predicate: impl FnMut(&'a T) -> bool) -> usize;
    fn sumby[Out: Sum](value: impl FnMut(&'a T) -> Out) -> Out;
    fn minby[K: Key<Bare<T>, M>, M](key: impl FnMut(&'a T) -> K) -> Option<K>;
    fn maxby[K: Key<Bare<T>, M>, M](key: impl FnMut(&'a T) -> K) -> Option<K>;
    fn filterby[](predicate: impl FnMut(&'a T) -> bool) -> View<Values<'a, T>>;
    fn mask[](predicate: impl FnMut(&'a T) -> bool) -> Mask;
    fn select[](mask: &Mask) -> View<Values<'a, T>>;
    fn try_select[](mask: &Mask) -> Result<View<Values<'a, T>>, LengthError>;
    fn pick[](positions: &[usize]) -> View<Values<'a, T>>;
    fn sortby[K: Key<Bare<T>, M>, M](key: impl FnMut(&'a T) -> K) -> View<Values<'a, T>>;
    fn sortby_rev[K: Key<Bare<T>, M>, M](key: impl FnMut(&'a T) -> K) -> View<Values<'a, T>>;
    fn topby[K: Key<Bare<T>, M>, M](count: usize, key: impl FnMut(&'a T) -> K) -> View<Values<'a, T>>;
    fn bottomby[K: Key<Bare<T>, M>, M](count: usize, key: impl FnMut(&'a T) -> K) -> View<Values<'a, T>>;
    fn groupby[K: Key<Bare<T>, M>, M](key: impl FnMut(&'a T) -> K) -> Groups<K, Values<'a, T>, Sequential>;
}

impl<'a, T: StdValue> QueryValues<'a, T> for &'a [T] {
    #[inline]
    fn __values(self) -> Values<'a, T> {
        Values(self)
    }
}
