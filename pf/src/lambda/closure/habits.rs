//! Methods that plain closures call on a `String` or a `Vec`, when the field reads as a borrow.
//! Any other type passes through untouched.

use super::probe::{Held, Probe, Second};
use crate::lambda::refusal::{BorrowedMutably, Check};
use crate::lambda::shape::{AsField, Member, Plain};
use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};
use core::marker::PhantomData;

/// A field that reads as a borrow, so that `clone` gives the borrow back.
pub struct BorrowedField<V>(V);

macro_rules! same_view {
    ($($method:ident, $probe:ident, $shape:ident: [$($generics:tt)*] $view:ty;)*) => {$(
        impl<'a, $($generics)*> BorrowedField<$view> {
            #[doc(hidden)]
            #[inline(always)]
            #[allow(clippy::should_implement_trait, reason = "it stands in for a method of `Option`")]
            pub fn $method(&self) -> $view {
                self.0
            }
        }

        impl<'a, $($generics)*> Probe<'_, $view> {
            #[inline(always)]
            pub fn $probe(&self) -> Held<BorrowedField<$view>> {
                Held(BorrowedField(*self.probed()))
            }

            /// As a result, it has the shape of the bare field.
            #[inline(always)]
            pub fn $shape<Path>(&self, _: PhantomData<Member<Path, AsField>>) {}
        }

        impl<'p, V> Second<'p, V> {
            #[inline(always)]
            pub fn $probe(&self) -> &'p V {
                self.probed()
            }

            #[inline(always)]
            pub fn $shape<Path>(&self, _: PhantomData<Plain>) {}
        }
    )*};
}
same_view! {
    as_str, for_as_str, shape_for_as_str: [] &'a str;
    as_slice, for_as_slice, shape_for_as_slice: [T] &'a [T];
    as_deref, for_as_deref, shape_for_as_deref: [T: ?Sized] Option<&'a T>;
    as_ref, for_as_ref, shape_for_as_ref: [T: ?Sized] Option<&'a T>;
}

macro_rules! futile_clone {
    ($([$($generics:tt)*] $view:ty, $note:literal;)*) => {$(
        impl<'a, $($generics)*> BorrowedField<$view> {
            #[inline(always)]
            #[deprecated(note = $note)]
            #[allow(clippy::should_implement_trait, reason = "only an inherent method can be deprecated")]
            pub fn clone(&self) -> $view {
                self.0
            }
        }

        impl<'a, $($generics)*> Probe<'_, $view> {
            #[inline(always)]
            pub fn for_clone(&self) -> Held<BorrowedField<$view>> {
                Held(BorrowedField(*self.probed()))
            }
        }
    )*};
}
futile_clone! {
    [] &'a str, "this gives the `&str` back; for a `String`, call `to_owned()`";
    [T] &'a [T], "this gives the slice back; for a `Vec`, call `to_owned()`";
    [] Option<&'a str>, "this gives the `Option<&str>` back; for an owned one, call `map(str::to_owned)`";
    [T] Option<&'a [T]>, "this gives the `Option<&[T]>` back; for an owned one, call `map(<[_]>::to_owned)`";
}

macro_rules! unchangeable {
    ($($(#[$condition:meta])? [$($generics:tt)*] $view:ty;)*) => {$(
        $(#[$condition])?
        impl<$($generics)*> Probe<'_, $view> {
            pub fn for_change<Field>(&self) -> &Field
            where
                <() as Check>::BorrowedMutably<$view, Field>: Sized,
                $view: BorrowedMutably<Field>,
            {
                unreachable!("the bound never holds")
            }
        }
    )*};
}
unchangeable! {
    ['a] &'a str;
    ['a, T] &'a [T];
    [T, const N: usize] [T; N];
    ['a, T, const N: usize] &'a [T; N];
    [T] Option<T>;
    ['a, T] &'a Option<T>;
    ['a, T] &'a VecDeque<T>;
    ['a, T] &'a BinaryHeap<T>;
    ['a, T] &'a BTreeSet<T>;
    ['a, K, V] &'a BTreeMap<K, V>;
    #[cfg(feature = "std")] ['a, T, S] &'a std::collections::HashSet<T, S>;
    #[cfg(feature = "std")] ['a, K, V, S] &'a std::collections::HashMap<K, V, S>;
    #[cfg(feature = "std")] ['a] &'a std::path::PathBuf;
}

impl<'p, V> Second<'p, V> {
    #[inline(always)]
    pub fn for_clone(&self) -> &'p V {
        self.probed()
    }

    #[inline(always)]
    pub fn for_change(&self) -> &'p V {
        self.probed()
    }
}
