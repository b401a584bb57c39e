//! Recognises well-known types inside generic code. The checks fold away when it is compiled.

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
        // SAFETY: it has no parameter.
        unsafe impl Lifeless for $plain {}
    )*};
}
lifeless!(bool, f32, f64, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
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
