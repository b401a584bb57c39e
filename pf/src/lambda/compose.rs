//! [`PropertyFunction`]: what a stored lambda can do by itself.

use super::closure::ask::answer;
use super::term::Term;
use crate::lambda::args::{Access, Args, ArgsOf, Call, Lends, Slot, Use, Views};
use crate::lambda::bind::MakesArgs;
use crate::lambda::refusal::{Check, Stored, Supplies};
use crate::lambda::resolve::SameStorage;
use crate::lambda::shape::{NoRecord, Plain, Returns};
use crate::record::kind::{AsSlice, AsStr, ByValue};
use crate::record::layout::Leaves;
use crate::record::layout::{Record, ValuesOf};
use crate::record::lookup::{Absent, InColumn, Lookup};
use crate::record::tree::{One, Pair, Pick};
use alloc::{string::String, vec::Vec};

type Returned<'a, R, Shape, Kept> = <Shape as Returns<'a, R, Kept>>::Out;

/// The methods of a stored lambda. Every `pf!` closure has them.
pub trait PropertyFunction<Uses, Shape, V, Out>: Sized {
    /// The paths of the fields that it touches, in order of first use, each once. A parent covers
    /// its children, and a computed property counts as the fields that it is made of.
    fn fields(&self) -> Vec<&'static str>
    where
        Uses: Leaves<()>,
    {
        let mut paths: Vec<&'static str> = Vec::new();
        Uses::leaves(&mut paths);
        paths
    }

    /// Calls it on one record. Any record with those fields will do.
    fn apply<'a, R: MakesArgs<'a, Args<Uses, Shape, V>, Vis>, Vis>(&self, row: &'a R) -> Out;

    /// A closure over `&R` or `&&R`, for std's adapters: `rows.iter().map(f.on_rows())`.
    #[inline(always)]
    fn on_rows<R, Kept, Vis>(self) -> impl for<'a> Fn(&'a R) -> Returned<'a, NoRecord, Shape, Kept> + Clone
    where
        Self: for<'a> Lends<'a, NoRecord, Uses, Shape, Kept> + Clone,
        Uses: for<'a> Views<'a>,
        Shape: for<'a> Returns<'a, NoRecord, Kept>,
        R: for<'a> MakesArgs<'a, ArgsOf<'a, Uses, Shape>, Vis>,
    {
        #[inline(always)]
        move |row: &R| self(row.args())
    }

    /// Passes the result on to a plain function. It still touches the same fields.
    #[inline(always)]
    fn then<Kept, Next, G>(self, next: G) -> impl for<'a> Fn(Args<Uses, Plain, <Uses as Views<'a>>::Out>) -> Next + Copy
    where
        Self: for<'a> Lends<'a, NoRecord, Uses, Shape, Kept> + Copy,
        Uses: for<'a> Views<'a>,
        Shape: for<'a> Returns<'a, NoRecord, Kept>,
        G: for<'a> Fn(Returned<'a, NoRecord, Shape, Kept>) -> Next + Copy,
    {
        #[inline(always)]
        move |args: ArgsOf<'_, Uses, Plain>| match args.is_asked() {
            true => answer(0, Term::Anything),
            false => next(self(Args::new(args.into_values()))),
        }
    }

    /// Gives some fields constant values, so that it touches only the others:
    /// `f.fix(record! { c: 2.0 })`. The values are `Copy`: text is given as a `&'static str`.
    #[inline(always)]
    fn fix<Fixed: Record + Copy, Rest>(
        self,
        values: Fixed,
    ) -> impl for<'a> Fn(Args<Rest, Plain, <Rest as Views<'a>>::Out>) -> Out + Copy
    where
        Self: for<'a> Fn(Args<Uses, Shape, <Uses as Views<'a>>::Out>) -> Out + Copy,
        Uses: Without<Fixed, Rest = Rest> + for<'a> Fill<'a, Fixed, Rest>,
        Rest: for<'a> Views<'a>,
    {
        #[inline(always)]
        move |args: ArgsOf<'_, Rest, Plain>| match args.is_asked() {
            true => answer(0, Term::Anything),
            false => self(Args::new(Uses::fill(args.into_values(), &values.__split()))),
        }
    }
}

impl<Uses, Shape, V, Out, F: Fn(Args<Uses, Shape, V>) -> Out> PropertyFunction<Uses, Shape, V, Out> for F {
    #[inline(always)]
    fn apply<'a, R: MakesArgs<'a, Args<Uses, Shape, V>, Vis>, Vis>(&self, row: &'a R) -> Out {
        self(row.args())
    }
}

/// The uses that are left when the record `Fixed` supplies its fields.
pub trait Without<Fixed> {
    type Rest;
}

/// Puts the fixed values back among the others.
pub trait Fill<'a, Fixed: Record, Rest: Views<'a>>: Views<'a> {
    fn fill(rest: Rest::Out, fixed: &ValuesOf<Fixed>) -> Self::Out;
}

impl<Fixed> Without<Fixed> for () {
    type Rest = ();
}
impl<Fixed: Record> Fill<'_, Fixed, ()> for () {
    fn fill((): (), _: &ValuesOf<Fixed>) {}
}

impl<Fixed, A: Without<Fixed>, B: Without<Fixed>> Without<Fixed> for Pair<A, B> {
    type Rest = Pair<A::Rest, B::Rest>;
}
impl<'a, Fixed: Record, A: Fill<'a, Fixed, RA>, B: Fill<'a, Fixed, RB>, RA: Views<'a>, RB: Views<'a>>
    Fill<'a, Fixed, Pair<RA, RB>> for Pair<A, B>
{
    #[inline(always)]
    fn fill(rest: Pair<RA::Out, RB::Out>, fixed: &ValuesOf<Fixed>) -> Self::Out {
        Pair(A::fill(rest.0, fixed), B::fill(rest.1, fixed))
    }
}

impl<Fixed, Uses: Without<Fixed>, Shape> Without<Fixed> for Call<Uses, Shape> {
    type Rest = Uses::Rest;
}
impl<'a, Fixed: Record, Uses: Fill<'a, Fixed, Rest>, Shape, Rest: Views<'a>> Fill<'a, Fixed, Rest>
    for Call<Uses, Shape>
{
    #[inline(always)]
    fn fill(rest: Rest::Out, fixed: &ValuesOf<Fixed>) -> Self::Out {
        Args::new(Uses::fill(rest, fixed))
    }
}

impl<Fixed: Lookup<N, Found: Spares<Self>>, N, A, T, How, K> Without<Fixed> for Use<N, A, T, How, K> {
    type Rest = <Fixed::Found as Spares<Self>>::Rest;
}

/// What is left of a use, given what was found for it among the fixed values.
pub trait Spares<U> {
    type Rest;
}
impl<U> Spares<U> for Absent {
    type Rest = U;
}
impl<Route, Value, S, Vis, N, const W: bool, T, K> Spares<Use<N, Access<W, false>, T, Stored, K>>
    for InColumn<Route, Value, S, Vis>
where
    <() as Check>::Supplies<Value, T>: Sized,
    Value: Supplies<T, Kind: SameStorage<K, ()>>,
{
    type Rest = <Value::Kind as SameStorage<K, ()>>::Checked;
}

impl<'a, Fixed: Record, N, A, T, How, K> Fill<'a, Fixed, Self> for Use<N, A, T, How, K>
where
    Self: Views<'a>,
{
    #[inline(always)]
    fn fill(rest: Self::Out, _: &ValuesOf<Fixed>) -> Self::Out {
        rest
    }
}

macro_rules! fill_fixed {
    ($([$($generics:tt)*] $stored:ty, $kind:ty, $value:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Supplies<$stored> for $value {
            type Kind = $kind;
        }

        impl<'a, Fixed: Record, N, A, Route, S, Vis, $($generics)*> Fill<'a, Fixed, ()> for Use<N, A, $stored, Stored, $kind>
        where
            Fixed: Lookup<N, Found = InColumn<Route, $value, S, Vis>>,
            ValuesOf<Fixed>: Pick<Route, Out = One<$value>>,
        {
            #[inline(always)]
            fn fill((): (), fixed: &ValuesOf<Fixed>) -> Self::Out {
                Slot::new(fixed.pick().0)
            }
        }
    )*};
}
fill_fixed! {
    [T: Copy] T, ByValue, T;
    [] String, AsStr, &'static str;
    [T: 'static] Vec<T>, AsSlice, &'static [T];
}
