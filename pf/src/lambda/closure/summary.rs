//! The members of a summary: `pf!` marks them in its shape, and lets `min` and its kin take any `Ord` type.

use super::probe::{Fifth, Fourth, Last, Probe, Second, Sixth, Third};
use crate::agg::sample::{AsIs, Sample};
use crate::agg::{Aggregator, TakesSample};
use crate::lambda::refusal::Check;
use crate::lambda::shape::{Kept, Marked};
use core::{convert::identity, marker::PhantomData};

impl<A: Aggregator> Probe<'_, A> {
    #[inline(always)]
    pub fn marks(&self, _: PhantomData<Marked>) {}
}

impl<T> Second<'_, T> {
    #[inline(always)]
    pub fn marks(&self, _: PhantomData<Kept>) {}
}

/// A function of `pf::agg` that takes an `S`.
pub trait Samples<S> {}
impl<F: FnOnce(S) -> Mark, S: Sample, Mark: TakesSample> Samples<S> for F {}

/// Each rung gives what turns the value into the function's argument.
macro_rules! sampler {
    ($($rung:ident [$($generics:tt)*] $value:ty => $sample:ty, $convert:expr;)*) => {$(
        impl<$($generics)*> $rung<'_, (&F, &$value)> {
            #[inline(always)]
            pub fn sampler(&self) -> fn($value) -> $sample {
                $convert
            }
        }
    )*};
}
sampler! {
    Probe [F, V: Sample] V => V, identity;
    Second ['v, F: Samples<Option<AsIs<V>>>, V: Clone] &'v Option<V> => Option<AsIs<V>>, |value| value.clone().map(AsIs);
    Third ['v, F: Samples<AsIs<V>>, V: Clone] &'v V => AsIs<V>, |value| AsIs(value.clone());
    Fourth [F: Samples<Option<AsIs<V>>>, V] Option<V> => Option<AsIs<V>>, |value| value.map(AsIs);
    Fifth [F: Samples<AsIs<V>>, V] V => AsIs<V>, AsIs;
    Last [F, V] V => V, identity;
}

// The value is no sample. The function takes a stand-in, so that it adds no second error.
impl<F: Samples<bool>, V> Sixth<'_, (&F, &V)> {
    pub fn sampler(&self) -> fn(V) -> bool
    where
        <() as Check>::Sample<V>: Sized,
        V: Sample,
    {
        unreachable!("a sample takes the first rung")
    }
}
