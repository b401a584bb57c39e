//! Recognises well-known types inside generic code. The checks fold away when it is compiled.

use alloc::string::String;
use core::{any::TypeId, marker::PhantomData};

/// Whether `T` is `U`, apart from lifetimes.
#[inline(always)]
pub fn is<T, U>() -> bool {
    (const { size_of::<T>() == size_of::<U>() }) && typeid::of::<T>() == typeid::of::<U>()
}

macro_rules! is_any {
    ($t:ty: $($candidate:ty),*) => { false $(|| is::<$t, $candidate>())* };
}

#[inline(always)]
pub fn is_float<T>() -> bool {
    is_any!(T: f32, f64)
}

#[inline(always)]
pub fn is_integer<T>() -> bool {
    is_any!(T: u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize)
}

/// The value as a `U`, if it is one.
///
/// # Safety
/// Every lifetime in `U` must be shared and no longer than the borrow of `value`.
#[inline(always)]
pub unsafe fn downcast<T, U>(value: &T) -> Option<&U> {
    // SAFETY: the types differ in lifetimes at most, and the caller has made those short enough.
    is::<T, U>().then(|| unsafe { &*core::ptr::from_ref(value).cast::<U>() })
}

/// A type with no lifetime, so that [`is`] tells it from every other.
///
/// # Safety
/// The type must have no lifetime in it.
pub unsafe trait Lifeless: Copy {}

macro_rules! lifeless {
    ($($plain:ty),*) => {$(
        // SAFETY: it has no lifetime.
        unsafe impl Lifeless for $plain {}
    )*};
}
lifeless!(bool, char, f32, f64, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
// SAFETY: its parameter is a number.
unsafe impl<const SCALE: u8> Lifeless for super::decimal::Decimal<SCALE> {}
// SAFETY: its parameter has no lifetime.
unsafe impl<T: Lifeless> Lifeless for Option<T> {}

/// A copy of the value as a `U`, if it is one.
#[inline(always)]
pub fn read_as<T, U: Lifeless>(value: &T) -> Option<U> {
    // SAFETY: `U` has no lifetime.
    unsafe { downcast::<T, U>(value) }.copied()
}

/// The value as a `T`, if that is its type.
#[inline(always)]
pub fn give_as<U: Lifeless, T>(value: U) -> Option<T> {
    // SAFETY: `U` has no lifetime, so `T` is the very same `Copy` type.
    is::<T, U>().then(|| unsafe { core::mem::transmute_copy(&value) })
}

#[cfg(feature = "arrow")]
mod times {
    use super::{super::timestamp::*, Lifeless};
    use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
    lifeless!(NaiveDate, NaiveDateTime, DateTime<Utc>, TimestampMillis, TimestampMicros, TimestampNanos);
}

/// A borrowed value with its type erased, so that one copy of the code looks at all of them.
#[derive(Clone, Copy)]
pub struct Erased<'v> {
    id: TypeId,
    /// Absent where only the type is known.
    address: Option<*const ()>,
    borrow: PhantomData<&'v ()>,
}

impl<'v> Erased<'v> {
    pub fn of<T: ?Sized>(value: &'v T) -> Self {
        Self { address: Some(core::ptr::from_ref(value).cast()), ..Self::of_type::<T>() }
    }

    pub fn of_type<T: ?Sized>() -> Self {
        Self { id: typeid::of::<T>(), address: None, borrow: PhantomData }
    }

    /// `Some` if the type is `U`, with the value if there is one.
    ///
    /// # Safety
    /// Every lifetime in `U` must be `'v`, and shared.
    unsafe fn get<U: 'v>(self) -> Option<Option<&'v U>> {
        // SAFETY: the types differ in lifetimes at most, and the value's own outlive its borrow.
        (self.id == typeid::of::<U>()).then(|| self.address.map(|address| unsafe { &*address.cast::<U>() }))
    }

    /// Looks for a `U`, alone or behind references and an `Option`. The layers of the result say
    /// whether it is one, whether there is a value, and whether that is `Some`.
    ///
    /// # Safety
    /// As [`get`](Self::get).
    unsafe fn find<U: 'v>(self) -> Option<Option<Option<&'v U>>> {
        // SAFETY: each type is `U` with shared borrows of `'v` around it.
        unsafe {
            (self.get::<U>().map(|value| value.map(Some)))
                .or_else(|| Some(self.get::<&'v U>()?.copied().map(Some)))
                .or_else(|| Some(self.get::<Option<U>>()?.map(Option::as_ref)))
                .or_else(|| Some(self.get::<Option<&'v U>>()?.copied()))
                .or_else(|| Some(self.get::<&'v Option<U>>()?.map(|value| value.as_ref())))
        }
    }

    /// As [`find`](Self::find), for a plain value.
    pub fn find_plain<U: Lifeless + 'v>(self) -> Option<Option<Option<&'v U>>> {
        // SAFETY: `U` has no lifetime.
        unsafe { self.find::<U>() }
    }

    /// As [`find`](Self::find), for a `&str` or a `String`.
    pub fn find_text(self) -> Option<Option<Option<&'v str>>> {
        // SAFETY: the one lifetime is `'v`.
        let (borrowed, owned) = unsafe { (self.find::<&'v str>(), self.find::<String>()) };
        let borrowed = borrowed.map(|value| value.map(Option::<&&str>::copied));
        borrowed.or_else(|| Some(owned?.map(|value| value.map(String::as_str))))
    }
}

/// A slice that is borrowed for `'s`, of a type that outlives `'a`.
#[derive(Clone, Copy)]
pub struct ErasedSlice<'s, 'a> {
    start: *const (),
    len: usize,
    id: TypeId,
    lifetimes: PhantomData<(&'s (), &'a ())>,
}

/// The bits of integers, by their bytes.
#[derive(Clone, Copy)]
pub enum Integers<'s> {
    One(&'s [u8]),
    Two(&'s [u16]),
    Four(&'s [u32]),
    Eight(&'s [u64]),
}

impl<'s, 'a> ErasedSlice<'s, 'a> {
    #[inline]
    pub fn new<T: 'a>(items: &'s [T]) -> Self {
        Self { start: items.as_ptr().cast(), len: items.len(), id: typeid::of::<T>(), lifetimes: PhantomData }
    }

    /// # Safety
    /// `T` must be covariant in its lifetimes, and they must all be `'a`.
    #[cfg(feature = "expr")]
    pub unsafe fn get<T>(self) -> Option<&'s [T]> {
        // SAFETY: the types differ in lifetimes at most, and the caller has only shortened those.
        (self.id == typeid::of::<T>()).then(|| unsafe { core::slice::from_raw_parts(self.start.cast(), self.len) })
    }

    /// `None` unless the items are integers of up to 64 bits, booleans or letters.
    pub fn integers(self) -> Option<Integers<'s>> {
        macro_rules! widths {
            ($($variant:ident $bits:ty: $($integer:ty),*;)*) => {$($(
                if size_of::<$integer>() == size_of::<$bits>() && self.id == TypeId::of::<$integer>() {
                    // SAFETY: the two have one layout with no padding, and any bits are an unsigned integer.
                    return Some(Integers::$variant(unsafe { core::slice::from_raw_parts(self.start.cast(), self.len) }));
                }
            )*)*};
        }
        widths! {
            One u8: u8, i8, bool;
            Two u16: u16, i16;
            Four u32: u32, i32, char, usize, isize;
            Eight u64: u64, i64, usize, isize;
        }
        None
    }
}
