//! Binary trees of types and values. They hold any number of fields at logarithmic depth.

use core::{cmp::Ordering, marker::PhantomData};

/// An inner node. The empty tree is `()`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pair<L, R>(pub L, pub R);

/// A leaf.
#[derive(Clone, Copy, Debug)]
pub struct One<T>(pub T);

/// The end of a route through a tree.
pub struct Here;
/// A route that goes left.
pub struct Left<Next>(PhantomData<Next>);
/// A route that goes right.
pub struct Right<Next>(PhantomData<Next>);

/// Follows a route.
pub trait Pick<Route> {
    type Out;
    fn pick(&self) -> &Self::Out;
    fn pick_mut(&mut self) -> &mut Self::Out;
}

impl<T> Pick<Here> for T {
    type Out = T;
    #[inline(always)]
    fn pick(&self) -> &T {
        self
    }
    #[inline(always)]
    fn pick_mut(&mut self) -> &mut T {
        self
    }
}

macro_rules! turn {
    ($turn:ident, $side:ident, $index:tt) => {
        impl<L, R, Next> Pick<$turn<Next>> for Pair<L, R>
        where
            $side: Pick<Next>,
        {
            type Out = $side::Out;
            #[inline(always)]
            fn pick(&self) -> &Self::Out {
                self.$index.pick()
            }
            #[inline(always)]
            fn pick_mut(&mut self) -> &mut Self::Out {
                self.$index.pick_mut()
            }
        }

        impl<Next: Join<Tail>, Tail> Join<Tail> for $turn<Next> {
            type Out = $turn<Next::Out>;
        }
    };
}
turn!(Left, L, 0);
turn!(Right, R, 1);

/// Appends one route to another.
pub trait Join<Tail> {
    type Out;
}

impl<Tail> Join<Tail> for Here {
    type Out = Tail;
}

impl<L: PartialEq<L2>, R: PartialEq<R2>, L2, R2> PartialEq<Pair<L2, R2>> for Pair<L, R> {
    fn eq(&self, other: &Pair<L2, R2>) -> bool {
        self.0 == other.0 && self.1 == other.1
    }
}

impl<T: PartialEq<U>, U> PartialEq<One<U>> for One<T> {
    fn eq(&self, other: &One<U>) -> bool {
        self.0 == other.0
    }
}

impl<L: Eq, R: Eq> Eq for Pair<L, R> {}

impl<L: PartialOrd, R: PartialOrd> PartialOrd for Pair<L, R> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (&self.0, &self.1).partial_cmp(&(&other.0, &other.1))
    }
}

impl<L: Ord, R: Ord> Ord for Pair<L, R> {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.0, &self.1).cmp(&(&other.0, &other.1))
    }
}
