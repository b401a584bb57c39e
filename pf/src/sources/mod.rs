//! The sources. Each lends its columns by name, and gets every combinator for it.

pub mod slice;
pub mod table;
pub mod traced;
pub mod values;

/// Makes a reference a dense, sequential source and its own store.
macro_rules! dense_source {
    ([$($generics:tt)*] $source:ty, $schema:ty, $handles:ty, |$this:ident| $lend:expr, $len:expr) => {
        impl<$($generics)*> $crate::combinators::source::Sealed for $source {}

        impl<$($generics)*> $crate::combinators::source::Store for $source {
            type Schema = $schema;
        }

        impl<'s, $($generics)*> $crate::combinators::source::LendsHandles<'s> for $source {
            type Handles = $handles;
            #[inline]
            fn handles(&'s self) -> $handles {
                $crate::combinators::source::Source::__handles(*self)
            }
        }

        impl<$($generics)*> $crate::combinators::source::Source for $source {
            type Schema = $schema;
            type Store = Self;
            type Handles = $handles;
            type Density = $crate::kernels::job::Dense;
            type Threads = $crate::kernels::threads::Sequential;
            #[inline]
            fn __store(self) -> Self {
                self
            }
            #[inline]
            fn __handles(self) -> $handles {
                let $this: Self = self;
                $lend
            }
            #[inline]
            fn __rows(self) -> $crate::kernels::rows::Rows {
                let $this: Self = self;
                $crate::kernels::rows::Rows::First($len)
            }
        }
    };
}
pub(crate) use dense_source;
