//! Brings the keys of two sides to one type, in which `None` has no place.

use crate::kernels::order::{ByOrd, Natural, Order, Part};
use crate::lambda::key::Ordered;
use crate::lambda::refusal::{Check, JoinsWith};
use crate::lambda::shape::{Labeled, Member, Members, NoColumn, Reversed, Walk};
use crate::record::kind::Reading;
use crate::record::layout::{Nested, Open, Record, ValuesOf};
use crate::record::lookup::{Absent, InColumn};
use crate::record::tree::{One, Pair};
use alloc::string::String;
use core::hash::{Hash, Hasher};
use core::{any::type_name, marker::PhantomData, mem::discriminant};

/// Takes a key `V` of this shape apart, and the `Option` off each field of `R` that is declared as one.
pub trait Unwraps<R, V> {
    type Parts;
    fn parts(key: V) -> Option<Self::Parts>;
}

macro_rules! unwraps {
    ($([$($generics:tt)*] $shape:ty, $key:ty => $parts:ty, |$name:pat_param| $unwrap:expr;)*) => {$(
        impl<'v, R, $($generics)*> Unwraps<R, $key> for $shape {
            type Parts = $parts;
            #[inline(always)]
            fn parts($name: $key) -> Option<$parts> {
                $unwrap
            }
        }
    )*};
}
unwraps! {
    [Path: Walk<R, Found = F>, F: Unwraps<R, V>, Loan, V] Member<Path, Loan>, V => F::Parts, |key| F::parts(key);
    [P, Tree: Unwraps<R, ValuesOf<V>>, V: Record] Members<P, Tree>, V => Tree::Parts, |key| Tree::parts(key.__split());
    [N, S: Unwraps<R, V>, V] Labeled<N, S>, One<V> => S::Parts, |One(key)| S::parts(key);
    [A: Unwraps<R, V>, B: Unwraps<R, W>, V, W] Pair<A, B>, Pair<V, W> => Pair<A::Parts, B::Parts>,
        |Pair(first, second)| Some(Pair(A::parts(first)?, B::parts(second)?));
    [] (), () => (), |()| Some(());
    [Route, T, S: Unwraps<R, V>, Vis, V] InColumn<Route, T, S, Vis>, V => S::Parts, |key| S::parts(key);
    [V] Reading<8>, &'v Option<V> => One<&'v V>, |key| key.as_ref().map(One);
    [V] Reading<8>, Option<V> => One<V>, |key| key.map(One);
    [S, V] Reversed<S>, V => One<V>, |key| Some(One(key));
}

macro_rules! storages {
    ($($whole:ty),*; $($optional:ty),*) => {
        $(unwraps!([V] $whole, V => One<V>, |key| Some(One(key)););)*
        $(unwraps!([V] $optional, Option<V> => One<V>, |key| key.map(One););)*
    };
}
storages!(
    NoColumn, Absent, Open, Nested, Reading<0>, Reading<1>, Reading<2>, Reading<3>;
    Reading<4>, Reading<5>, Reading<6>, Reading<9>
);

/// The parts of a left key, which can meet the parts `Right`. The compiler infers `M`.
pub trait Meets<Right, M> {
    type Key;
    type Order: Order<Self::Key>;
    fn left(self) -> Option<Self::Key>;
    fn right(right: Right) -> Option<Self::Key>;
}

impl Meets<(), ()> for () {
    type Key = ();
    type Order = Natural;
    fn left(self) -> Option<()> {
        Some(())
    }
    fn right((): ()) -> Option<()> {
        Some(())
    }
}

impl<A: Meets<C, M>, B: Meets<D, N>, C, D, M, N> Meets<Pair<C, D>, Pair<M, N>> for Pair<A, B> {
    type Key = (A::Key, B::Key);
    type Order = (A::Order, B::Order);
    #[inline(always)]
    fn left(self) -> Option<Self::Key> {
        Some((self.0.left()?, self.1.left()?))
    }
    #[inline(always)]
    fn right(Pair(first, second): Pair<C, D>) -> Option<Self::Key> {
        Some((A::right(first)?, B::right(second)?))
    }
}

impl<K, L, M> Meets<One<L>, One<M>> for One<K>
where
    <() as Check>::JoinsWith<K, L, M>: Sized,
    K: JoinsWith<L, M>,
{
    type Key = K::Key;
    type Order = K::Order;
    #[inline(always)]
    fn left(self) -> Option<K::Key> {
        self.0.left_key()
    }
    #[inline(always)]
    fn right(right: One<L>) -> Option<K::Key> {
        K::right_key(right.0)
    }
}

/// The two sides differ as `WAY` says, and their key has the marker `M`.
pub struct Meeting<const WAY: u8, M>(PhantomData<M>);

macro_rules! joins_with {
    ($([$($generics:tt)*] $left:ty, $right:ty, $m:ty => $key:ty: $order:ty,
        |$a:ident| $from_left:expr, |$b:ident| $from_right:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> JoinsWith<$right, $m> for $left {
            type Key = $key;
            type Order = $order;
            #[inline(always)]
            fn left_key(self) -> Option<$key> {
                let $a = self;
                $from_left
            }
            #[inline(always)]
            fn right_key($b: $right) -> Option<$key> {
                $from_right
            }
        }
    )*};
}
joins_with! {
    // A `None` that is not in the index matches nothing.
    [K: Ordered<(), M>, M] K, K, Meeting<0, M> => K: K::Order,
        |key| Some(key), |key| Some(key).filter(|key| !is_missing::<K::Order, K>(key));
    [K: Ordered<(), M>, M] Option<K>, K, Meeting<1, M> => K: K::Order, |key| key, |key| Some(key);
    [K: Ordered<(), M>, M] K, Option<K>, Meeting<2, M> => K: K::Order, |key| Some(key), |key| key;
    ['k] String, &'k str, Meeting<3, ()> => String: ByOrd, |key| Some(key), |key| Some(key.into());
    ['k] &'k str, String, Meeting<4, ()> => String: ByOrd, |key| Some(key.into()), |key| Some(key);
}

/// Catches the number of an enum's variant.
struct Variant(isize);

impl Hasher for Variant {
    fn finish(&self) -> u64 {
        0
    }
    fn write(&mut self, bytes: &[u8]) {
        self.0 |= bytes.iter().fold(0, |all, byte| all | isize::from(*byte));
    }
}

/// Whether a key is `None`, where no declaration said that it is an `Option`.
#[inline]
fn is_missing<O: Order<K>, K>(key: &K) -> bool {
    const OPTION: &str = "core::option::Option<";
    if !O::is_opaque() {
        return (0..O::parts()).any(|index| matches!(O::part(key, index), Part::Absent));
    }
    let name = type_name::<K>();
    let is_hidden = name.strip_prefix('&').is_some_and(|referent| referent.starts_with(OPTION));
    assert!(!is_hidden, "a join cannot tell `None` in a key of type `{name}`; write `$key.as_ref()` on both sides");
    let mut variant = Variant(0);
    discriminant(key).hash(&mut variant);
    name.starts_with(OPTION) && variant.0 == 0
}
