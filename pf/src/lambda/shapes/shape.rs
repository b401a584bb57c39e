//! The form of a lambda's result, as the macro sees it: a bare field, a tuple, a record, or
//! anything else. Selections, sort keys and borrowed results all rest on it.

use crate::lambda::refusal::{Check, InSummary};
use crate::record::anonymous::Holding;
use crate::record::kind::Reading;
use crate::record::layout::{Flat, Nested, Open, Record, ValuesOf};
use crate::record::lookup::{Absent, InColumn, Lookup, Property, Under};
use crate::record::tree::{One, Pair};
use alloc::borrow::{Cow, ToOwned};
use alloc::{string::String, vec::Vec};
use core::{cmp::Reverse, marker::PhantomData};

/// One value. `Path` is its path if it is a bare field, and `()` otherwise.
pub struct Member<Path, Loan>(PhantomData<(Path, Loan)>);
/// `Reverse(..)` around a shape.
pub struct Reversed<Shape>(PhantomData<Shape>);
/// A tuple or record literal: a prototype of its type, and a tree of [`Labeled`] shapes.
pub struct Members<Prototype, Tree>(PhantomData<(Prototype, Tree)>);
pub struct Labeled<N, Shape>(PhantomData<(N, Shape)>);
/// One name of a path, and the rest of it.
pub struct Segment<N, Rest = ()>(PhantomData<(N, Rest)>);

/// The value borrows nothing from the row.
pub struct Kept;
/// The value borrows as the field at its path does.
pub struct AsField;
/// The value borrows as `Family` says.
pub struct Lent<Family>(PhantomData<Family>);

/// The value is an aggregator.
pub struct Marked;

/// A shape with no aggregator in it.
pub trait Unmarked {
    /// Whether it is bare fields alone, so that equal fields give equal results.
    const IS_FIELDS: bool = false;
}
impl<Path> Unmarked for Member<Path, Kept> {}
impl<Path, Family> Unmarked for Member<Path, Lent<Family>> {}
impl<Path> Unmarked for Member<Path, Marked>
where
    <() as Check>::InSummary<Path>: Sized,
    Path: InSummary,
{
}
impl<S> Unmarked for Reversed<S> {}

macro_rules! fields_if {
    ($([$($generics:tt)*] $shape:ty: $is_fields:expr;)*) => {$(
        impl<$($generics)*> Unmarked for $shape {
            const IS_FIELDS: bool = $is_fields;
        }
    )*};
}
fields_if! {
    [] (): true;
    [Path] Member<Path, AsField>: true;
    [N, S: Unmarked] Labeled<N, S>: S::IS_FIELDS;
    [A: Unmarked, B: Unmarked] Pair<A, B>: A::IS_FIELDS && B::IS_FIELDS;
    [P, Tree: Unmarked] Members<P, Tree>: Tree::IS_FIELDS;
}

/// The shape of most lambdas.
pub type Plain = Member<(), Kept>;

/// Follows a path in the record `R`. Finds a [`InColumn`], [`Absent`] or [`NoColumn`].
pub trait Walk<R> {
    type Found;
}

/// A value that has no column of its own.
pub struct NoColumn;
/// Stands for the record where none is known.
pub struct NoRecord;

impl<R> Walk<R> for () {
    type Found = NoColumn;
}
impl<R: Lookup<N, Found: WalkOn<Rest>>, N, Rest> Walk<R> for Segment<N, Rest> {
    type Found = <R::Found as WalkOn<Rest>>::Found;
}
impl<R, Path: Walk<R>, Loan> Walk<R> for Member<Path, Loan> {
    type Found = Path::Found;
}
impl<R, Shape> Walk<R> for Reversed<Shape> {
    type Found = NoColumn;
}
#[diagnostic::do_not_recommend]
impl crate::record::layout::Layout for NoRecord {
    type Tree = ();
    type Index = ();
    type Shown = Self;
}

pub trait WalkOn<Rest> {
    type Found;
}
impl<Rest> WalkOn<Rest> for Absent {
    type Found = Absent;
}
impl<Rest, Route, Owner, Definition, T> WalkOn<Rest> for Property<Route, Owner, Definition, T> {
    type Found = NoColumn;
}
impl<Route, T, S, Vis> WalkOn<()> for InColumn<Route, T, S, Vis> {
    type Found = Self;
}
impl<N, Rest, Route, T, S: Flat, Vis> WalkOn<Segment<N, Rest>> for InColumn<Route, T, S, Vis> {
    type Found = NoColumn;
}
impl<N, Rest, Route, T, Vis> WalkOn<Segment<N, Rest>> for InColumn<Route, T, Nested, Vis>
where
    Segment<N, Rest>: Walk<T, Found: Under<Route>>,
{
    type Found = <<Segment<N, Rest> as Walk<T>>::Found as Under<Route>>::Found;
}
impl<Prefix> Under<Prefix> for NoColumn {
    type Found = NoColumn;
}

/// The lambda's result for a row that is borrowed for `'a`. `K` holds the parts that borrow
/// nothing, and is inferred.
pub trait Returns<'a, R, K> {
    type Out;
}

/// The result with every borrow made owned, for a source that outlives no batch.
#[cfg_attr(not(feature = "scan"), allow(dead_code))]
pub trait Outlives<R, K> {
    type Owned;
}

#[cfg_attr(not(feature = "scan"), allow(dead_code))]
pub trait Detach<'a, R, K>: Returns<'a, R, K> + Outlives<R, K> {
    fn detach(out: Self::Out) -> Self::Owned;
}

macro_rules! result {
    (
        [$($generics:tt)*] $shape:ty, $k:ty,
        [$($returns:tt)*] $out:ty,
        [$($outlives:tt)*] $owned:ty,
        [$($detach:tt)*] |$value:ident| $body:expr
    ) => {
        impl<'a, R, $($generics)*> Returns<'a, R, $k> for $shape where $($returns)* {
            type Out = $out;
        }
        impl<R, $($generics)*> Outlives<R, $k> for $shape where $($outlives)* {
            type Owned = $owned;
        }
        impl<'a, R, $($generics)*> Detach<'a, R, $k> for $shape where $($detach)* {
            #[inline]
            fn detach($value: $out) -> $owned {
                $body
            }
        }
    };
}

/// Passes all three on to another shape.
macro_rules! same_result {
    ([$($generics:tt)*] $shape:ty => $inner:ty $(, $($bounds:tt)*)?) => {
        result!(
            [$($generics)*, K] $shape, K,
            [$inner: Returns<'a, R, K>, $($($bounds)*)?] <$inner as Returns<'a, R, K>>::Out,
            [$inner: Outlives<R, K>, $($($bounds)*)?] <$inner as Outlives<R, K>>::Owned,
            [$inner: Detach<'a, R, K>, $($($bounds)*)?] |out| <$inner as Detach<'a, R, K>>::detach(out)
        );
    };
}

/// Wraps another shape's result.
macro_rules! wrapped_result {
    ($shape:ty => $wrapper:ident, |$value:ident| $body:expr) => {
        result!(
            [S, K] $shape, K,
            [S: Returns<'a, R, K>] $wrapper<S::Out>,
            [S: Outlives<R, K>] $wrapper<S::Owned>,
            [S: Detach<'a, R, K>] |$value| $body
        );
    };
}

/// The family of `&T`.
pub struct Ref<T: ?Sized>(PhantomData<T>);
/// The family of `Cow<str>`.
pub struct CowStr;

result!([K] Kept, K, [] K, [] K, [] |out| out);
result!([](), (), [](), [](), [] | out | out);
result!([] CowStr, (), [] Cow<'a, str>, [] String, [] |out| out.into_owned());
result!(
    [T: ?Sized] Ref<T>, (),
    [T: 'a] &'a T, [T: ToOwned] T::Owned, [T: ToOwned + 'a] |out| out.to_owned()
);
result!(
    [A, B, KA, KB] Pair<A, B>, Pair<KA, KB>,
    [A: Returns<'a, R, KA>, B: Returns<'a, R, KB>] Pair<A::Out, B::Out>,
    [A: Outlives<R, KA>, B: Outlives<R, KB>] Pair<A::Owned, B::Owned>,
    [A: Detach<'a, R, KA>, B: Detach<'a, R, KB>] |out| Pair(A::detach(out.0), B::detach(out.1))
);
wrapped_result!(Option<S> => Option, |out| out.map(S::detach));
wrapped_result!(Reversed<S> => Reverse, |out| Reverse(S::detach(out.0)));
result!(
    [N, S, K] Labeled<N, S>, K,
    [S: Returns<'a, R, K>] One<S::Out>,
    [S: Outlives<R, K>] One<S::Owned>,
    [S: Detach<'a, R, K>] |out| One(S::detach(out.0))
);
same_result!([Path] Member<Path, Kept> => Kept);

impl<R, K> Returns<'_, R, K> for Member<(), Marked> {
    type Out = K;
}

same_result!([Path, Family] Member<Path, Lent<Family>> => Family);
same_result!(
    [Path] Member<Path, AsField> => <Path::Found as LoanOf>::Family,
    Path: Walk<R, Found: LoanOf>
);

result!(
    [P, Tree, K] Members<P, Tree>, K,
    [Tree: Returns<'a, R, K>, P: Holding<Tree::Out>] <P as Holding<Tree::Out>>::Literal,
    [Tree: Outlives<R, K>, P: Holding<Tree::Owned>] <P as Holding<Tree::Owned>>::Literal,
    [Tree: Detach<'a, R, K>, P: Holding<Tree::Out> + Holding<Tree::Owned>] |out| {
        let values: ValuesOf<<P as Holding<Tree::Out>>::Literal> = out.__split();
        Record::__join(Tree::detach(values))
    }
);

/// How the field that was found borrows.
pub trait LoanOf {
    type Family;
}

macro_rules! loan {
    ($([$($generics:tt)*] $found:ty => $family:ty;)*) => {$(
        impl<$($generics)*> LoanOf for $found {
            type Family = $family;
        }
    )*};
}
loan! {
    [] Absent => Kept;
    [] NoColumn => Kept;
    [Route, T, Vis] InColumn<Route, T, Open, Vis> => Kept;
    [Route, T, Vis] InColumn<Route, T, Nested, Vis> => Kept;
    [Route, T, Vis] InColumn<Route, T, Reading<0>, Vis> => Ref<T>;
    [Route, T, Vis] InColumn<Route, T, Reading<1>, Vis> => Kept;
    [Route, T, Vis] InColumn<Route, T, Reading<6>, Vis> => Kept;
    [Route, T, Vis] InColumn<Route, T, Reading<8>, Vis> => Ref<T>;
    [Route, T, Vis] InColumn<Route, T, Reading<9>, Vis> => Kept;
    [Route, T, Vis] InColumn<Route, T, Reading<2>, Vis> => Ref<str>;
    [Route, T, Vis] InColumn<Route, Vec<T>, Reading<3>, Vis> => Ref<[T]>;
    [Route, T, Vis] InColumn<Route, T, Reading<4>, Vis> => Option<Ref<str>>;
    [Route, T, Vis] InColumn<Route, Option<Vec<T>>, Reading<5>, Vis> => Option<Ref<[T]>>;
}

/// The result types that count as borrowing from the row.
pub trait Borrowing {
    type Family;
}
impl<T: ?Sized> Borrowing for &T {
    type Family = Ref<T>;
}
impl Borrowing for Cow<'_, str> {
    type Family = CowStr;
}
impl<B: Borrowing> Borrowing for Option<B> {
    type Family = Option<B::Family>;
}
impl<B: Borrowing> Borrowing for Reverse<B> {
    type Family = Reversed<B::Family>;
}
