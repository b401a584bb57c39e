//! The aggregators of rows and of conditions.

use super::Aggregator;

/// A `bool`, or an `Option` of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a condition",
    label = "this needs a `bool` or an `Option<bool>`"
)]
pub trait Flag: Into<Option<bool>> {}
#[diagnostic::do_not_recommend]
impl Flag for bool {}
#[diagnostic::do_not_recommend]
impl Flag for Option<bool> {}

/// From [`count`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Count;

/// The number of rows.
#[inline(always)]
pub fn count() -> Count {
    Count
}

impl Aggregator for Count {
    type State = usize;
    type Output = usize;
    #[inline(always)]
    fn add(self, count: &mut usize) {
        *count += 1;
    }
    fn merge(count: &mut usize, later: usize) {
        *count += later;
    }
    fn finish(count: usize) -> usize {
        count
    }
}

/// Each counts the rows whose condition is `$counted`.
macro_rules! conditions {
    ($($(#[$doc:meta])* $function:ident, $mark:ident: $counted:literal, |$count:ident| -> $output:ty $finish:block)*) => {$(
        #[doc = concat!("From [`", stringify!($function), "`].")]
        #[derive(Clone, Copy, Debug)]
        #[must_use]
        pub struct $mark(#[doc(hidden)] pub Option<bool>);

        $(#[$doc])*
        #[inline(always)]
        pub fn $function(condition: impl Flag) -> $mark {
            $mark(condition.into())
        }

        impl Aggregator for $mark {
            type State = usize;
            type Output = $output;
            #[inline(always)]
            fn add(self, count: &mut usize) {
                *count += usize::from(self.0 == Some($counted));
            }
            fn merge(count: &mut usize, later: usize) {
                *count += later;
            }
            fn finish($count: usize) -> $output $finish
        }
    )*};
}
conditions! {
    /// The number of rows where the condition is true.
    count_if, CountIf: true, |count| -> usize { count }
    /// Whether the condition is true in some row. With no value, it is not.
    any, Any: true, |count| -> bool { count > 0 }
    /// Whether the condition is false in no row. With no value, that holds.
    all, All: false, |count| -> bool { count == 0 }
}
