//! How a value of each type reads: by value, as `&str`, as a slice or by reference.

use alloc::{string::String, vec::Vec};
use core::marker::PhantomData;

/// A way to read a stored value. The derive computes the code with [`Classify`].
pub struct Reading<const CODE: u8>;
pub type ByRef = Reading<0>;
pub type ByValue = Reading<1>;
pub type AsStr = Reading<2>;
pub type AsSlice = Reading<3>;
pub type AsOptionalStr = Reading<4>;
pub type AsOptionalSlice = Reading<5>;

/// The storage of an `Option` of a type that is not `Copy`, after a left join. It reads as a clone.
pub type Cloned = Reading<6>;
/// Added to the code of [`ByRef`] or [`ByValue`] in the storage of an `Option`.
const OPTIONAL: u8 = 8;

/// The code of a field's storage, from what [`Classify`] found.
pub const fn classified(copy: u8, container: u8, optional: u8) -> u8 {
    if container > 0 { container } else { copy + optional }
}

/// A clone: a rebuilt record, a computed value, or a value that is written back.
pub struct Owned;
/// `&mut T`.
pub struct Exclusive;

/// The type that a `T` reads as, for the lifetime `'a`.
pub trait Kind<'a, T> {
    type Out;
}

/// A [`Kind`] that can be read from a `&T`.
pub trait Lend<'a, T>: Kind<'a, T> {
    fn lend(value: &'a T) -> Self::Out;
}

/// The types whose reading follows from the type alone. Exactly one impl fits each, so the
/// compiler infers `K` even when it learns the type late.
#[diagnostic::on_unimplemented(
    message = "this stored lambda cannot tell how to read a field of type `{Self}`",
    label = "read here",
    note = "name the record: `pf!(MyRecord => ...)`"
)]
pub trait ReadsAs<K> {}

/// As [`ReadsAs`], for a field that is assigned to.
#[diagnostic::on_unimplemented(
    message = "this stored lambda cannot tell how to write a field of type `{Self}`",
    label = "written here",
    note = "name the record: `pf!(MyRecord => ...)`"
)]
pub trait WritesAs<K> {}

/// Finds the reading of a concrete type: an inherent constant hides the one in [`Unclassified`].
pub struct Classify<T>(PhantomData<T>);

pub trait Unclassified {
    const COPY: u8 = 0;
    const CONTAINER: u8 = 0;
    const OPTIONAL: u8 = 0;
}
impl<T> Unclassified for Classify<T> {}

impl<T: Copy> Classify<T> {
    pub const COPY: u8 = 1;
}
impl<T> Classify<Option<T>> {
    pub const OPTIONAL: u8 = OPTIONAL;
}
impl<T: Copy> ReadsAs<ByValue> for T {}
impl<T: Copy> WritesAs<Owned> for T {}

macro_rules! lend {
    ($kind:ty, [$($generics:tt)*], $stored:ty => $out:ty, |$value:ident| $read:expr) => {
        impl<'a, $($generics)*> Kind<'a, $stored> for $kind {
            type Out = $out;
        }
        impl<'a, $($generics)*> Lend<'a, $stored> for $kind {
            #[inline(always)]
            fn lend($value: &'a $stored) -> $out {
                $read
            }
        }
    };
}
lend!(ByRef, [T: 'a], T => &'a T, |value| value);
lend!(ByValue, [T: Copy], T => T, |value| *value);
lend!(Owned, [T: Clone], T => T, |value| value.clone());
lend!(AsStr, [], String => &'a str, |value| value);
lend!(AsSlice, [T: 'a], Vec<T> => &'a [T], |value| value);
lend!(AsOptionalStr, [], Option<String> => Option<&'a str>, |value| value.as_deref());
lend!(AsOptionalSlice, [T: 'a], Option<Vec<T>> => Option<&'a [T]>, |value| value.as_deref());

macro_rules! container {
    ($code:literal, [$($param:ident)?], $stored:ty) => {
        impl<$($param)?> Classify<$stored> {
            pub const CONTAINER: u8 = $code;
        }
        impl<$($param)?> ReadsAs<Reading<$code>> for $stored {}
        impl<$($param)?> WritesAs<Exclusive> for $stored {}
    };
}
container!(2, [], String);
container!(3, [T], Vec<T>);
container!(4, [], Option<String>);
container!(5, [T], Option<Vec<T>>);

impl<'a, T: 'a> Kind<'a, T> for Exclusive {
    type Out = crate::kernels::place::Lease<'a, T>;
}
