//! Lets a field compare with a value of its stored type. The first rung leaves both sides as they
//! are, so what compiles without it keeps its meaning.

use super::probe::{Fifth, Fourth, Held, Last, Probe, Second, Third};
use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use core::ops::Deref;

/// Text and lists as `&str` and `&[T]`, however they are held.
pub trait Viewed<'a> {
    type Out;
    fn view(&'a self) -> Self::Out;
}

macro_rules! viewed {
    ($([$($generics:tt)*] $held:ty => $view:ty;)*) => {$(
        impl<'a, $($generics)*> Viewed<'a> for $held {
            type Out = &'a $view;
            #[inline(always)]
            fn view(&'a self) -> &'a $view {
                self
            }
        }
    )*};
}
viewed! {
    [] str => str;
    [] String => str;
    [] Box<str> => str;
    [] Cow<'_, str> => str;
    [T: 'a] [T] => [T];
    [T: 'a] Vec<T> => [T];
    [T: 'a, const N: usize] [T; N] => [T];
}

impl<'a, T: Viewed<'a> + ?Sized> Viewed<'a> for &T {
    type Out = T::Out;
    #[inline(always)]
    fn view(&'a self) -> T::Out {
        T::view(self)
    }
}

impl<'a, T: Viewed<'a>> Viewed<'a> for Option<T> {
    type Out = Option<T::Out>;
    #[inline(always)]
    fn view(&'a self) -> Self::Out {
        self.as_ref().map(T::view)
    }
}

macro_rules! rungs {
    ($method:ident, $Compare:ident) => {
        impl<'a, L: $Compare<R> + ?Sized, R: ?Sized> Probe<'_, (&'a L, &'a R)> {
            #[inline(always)]
            pub fn $method(&self) -> (&'a L, &'a R) {
                *self.probed()
            }
        }

        impl<'a, L: $Compare<R> + ?Sized, R: ?Sized> Second<'_, (&'a &L, &'a R)> {
            #[inline(always)]
            pub fn $method(&self) -> (&'a L, &'a R) {
                (self.probed().0, self.probed().1)
            }
        }

        impl<'a, L: $Compare<R> + ?Sized, R: ?Sized> Third<'_, (&'a L, &'a &R)> {
            #[inline(always)]
            pub fn $method(&self) -> (&'a L, &'a R) {
                (self.probed().0, self.probed().1)
            }
        }

        impl<'a, L: Viewed<'a, Out: $Compare<R::Out>> + ?Sized, R: Viewed<'a> + ?Sized> Fourth<'_, (&'a L, &'a R)> {
            #[inline(always)]
            pub fn $method(&self) -> (Held<L::Out>, Held<R::Out>) {
                (Held(self.probed().0.view()), Held(self.probed().1.view()))
            }
        }

        // The bare operator would coerce the reference in `Some(reference)`.
        impl<'a, L: ?Sized, R: Deref<Target = L> + ?Sized> Fifth<'_, (&'a Option<&L>, &'a Option<&R>)> {
            #[inline(always)]
            pub fn $method(&self) -> (Held<Option<&'a L>>, Held<Option<&'a L>>) {
                (Held(*self.probed().0), Held(self.probed().1.map(R::deref)))
            }
        }

        // The operator then gives the compiler's own error.
        impl<'a, L: ?Sized, R: ?Sized> Last<'_, (&'a L, &'a R)> {
            #[inline(always)]
            pub fn $method(&self) -> (&'a L, &'a R) {
                *self.probed()
            }
        }
    };
}
rungs!(equated, PartialEq);
rungs!(ordered, PartialOrd);
