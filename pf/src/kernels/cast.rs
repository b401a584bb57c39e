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
