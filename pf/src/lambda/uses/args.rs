//! A lambda's argument: the fields that it touches, and nothing else.

use crate::lambda::refusal::{
    Check, ComputedValue, FindsField, HasColumn, ReadOnly, Stored, TakesFields, ThisLambda, Writes,
};
use crate::lambda::shape::{Plain, Returns};
use crate::record::kind::{ByRef, ByValue, Exclusive, Kind, Owned, ReadsAs, WritesAs};
use crate::record::layout::Layout;
use crate::record::tree::Pair;
use core::marker::PhantomData;

/// Invariant. Subtyping would give each copy of an unknown type its own inference variable, and the
/// time to check a nested path would grow exponentially with its depth.
type Marker<T> = PhantomData<fn(T) -> T>;

/// The argument of a property function. `Uses` lists its fields, `Shape` is the form of its
/// result, and `V` holds one row's values.
pub struct Args<Uses, Shape, V>(Payload<V>, Marker<(Uses, Shape)>);

/// With a tag of its own, which folds away in a loop where a niche might not.
#[derive(Clone)]
#[repr(u8)]
enum Payload<V> {
    Row(V),
    /// The lambda is asked about itself.
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    Question,
}

macro_rules! values {
    ($($method:ident($($borrow:tt)*);)*) => {$(
        #[inline(always)]
        pub(crate) fn $method(self: $($borrow)* Self) -> $($borrow)* V {
            match $($borrow)* self.0 {
                Payload::Row(values) => values,
                Payload::Question => unreachable!("a lambda that is asked returns at once"),
            }
        }
    )*};
}

impl<Uses, Shape, V> Args<Uses, Shape, V> {
    #[inline(always)]
    pub(crate) fn new(values: V) -> Self {
        Self(Payload::Row(values), PhantomData)
    }

    #[cfg(feature = "arrow")]
    pub(crate) fn asking() -> Self {
        Self(Payload::Question, PhantomData)
    }

    #[inline(always)]
    pub(crate) fn is_asked(&self) -> bool {
        matches!(self.0, Payload::Question)
    }

    values! {
        values(&);
        values_mut(&mut);
        into_values();
    }
}

impl<Uses, Shape, V: Clone> Clone for Args<Uses, Shape, V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

#[diagnostic::do_not_recommend]
impl<Uses, Shape, V> TakesFields for Args<Uses, Shape, V> {
    type Fields = Self;
    #[inline(always)]
    fn into_fields(self) -> Self {
        self
    }
}

/// One field's value `V`: a `T`, held as `How` says and read as the kind `K`.
pub struct Slot<T, How, K, V>(pub(crate) V, Marker<(T, How, K)>);

impl<T, How, K, V> Slot<T, How, K, V> {
    #[inline(always)]
    pub(crate) fn new(value: V) -> Self {
        Self(value, PhantomData)
    }
}

impl<T, How, K, V: Clone> Clone for Slot<T, How, K, V> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

/// A field that a lambda uses. The source supplies `T` and `How`, and the lambda picks `K`.
pub struct Use<N, A, T, How, K>(Marker<(N, A, T, How, K)>);
/// `f(_)`: the fields of another lambda.
pub struct Call<Uses, Shape>(Marker<(Uses, Shape)>);

/// What a lambda does with a field: takes it whole or a part of it, and reads or writes.
pub struct Access<const WHOLE: bool, const WRITES: bool>;

// How a field is held, if not as `Stored` or `ReadOnly`.

/// In one column, and known to read by reference.
pub struct Opaque;
/// In several columns, all of them used.
pub struct Rebuilt;
/// In several columns, of which `Uses` are used. This is its own kind too.
pub struct Inside<Uses>(Marker<Uses>);
/// Computed from other fields.
pub struct Computed<Owner, Definition>(Marker<(Owner, Definition)>);
/// No field of the record `R`.
pub struct Missing<R>(Marker<R>);
/// In a lambda that never meets a source.
pub struct Unused;

/// The values of a list of uses, borrowed for `'a`.
pub trait Views<'a> {
    type Out;
}

pub type ArgsOf<'a, Uses, Shape> = Args<Uses, Shape, <Uses as Views<'a>>::Out>;

impl Views<'_> for () {
    type Out = ();
}
impl<'a, L: Views<'a>, R: Views<'a>> Views<'a> for Pair<L, R> {
    type Out = Pair<L::Out, R::Out>;
}
impl<'a, N, A, T, How, K: Kind<'a, T>> Views<'a> for Use<N, A, T, How, K> {
    type Out = Slot<T, How, K, K::Out>;
}
impl<'a, Uses: Views<'a>, Shape> Views<'a> for Call<Uses, Shape> {
    type Out = ArgsOf<'a, Uses, Shape>;
}
impl<'a, T, Uses: Views<'a>> Kind<'a, T> for Inside<Uses> {
    type Out = ArgsOf<'a, Uses, Plain>;
}

/// A property function whose result may borrow from the row, for one lifetime.
pub trait Lends<'a, R, Uses: Views<'a>, Shape: Returns<'a, R, K>, K>:
    Fn(Args<Uses, Shape, Uses::Out>) -> Shape::Out
{
}

impl<'a, R, Uses: Views<'a>, Shape: Returns<'a, R, K>, K, F> Lends<'a, R, Uses, Shape, K> for F where
    F: Fn(Args<Uses, Shape, Uses::Out>) -> Shape::Out
{
}

/// Infers the kind `K` of a field that is read.
pub trait Readable<T, K> {}
impl<T: ReadsAs<K>, K> Readable<T, K> for Stored {}
impl<T> Readable<T, ByRef> for Opaque {}
impl<T> Readable<T, Owned> for Rebuilt {}
impl<T, Owner, Definition> Readable<T, Owned> for Computed<Owner, Definition> {}
impl<T, Uses> Readable<T, Inside<Uses>> for Inside<Uses> {}
impl<T> Readable<T, ByValue> for Unused {}
// `K` stays open, which silences every error that would follow from the missing field.
impl<T, K, R> Readable<T, K> for Missing<R> {}

/// Infers the kind `K` of a field that is written.
pub trait Assignable<T, K> {}
impl<T: WritesAs<K>, K> Assignable<T, K> for Stored {}
impl<T> Assignable<T, Exclusive> for Opaque {}
impl<T> Assignable<T, Owned> for Rebuilt {}
impl<T, Uses> Assignable<T, Inside<Uses>> for Inside<Uses> {}
impl<T> Assignable<T, Owned> for Unused {}
impl<T, K, R> Assignable<T, K> for Missing<R> {}

impl<T, K> Assignable<T, K> for ReadOnly
where
    <() as Check>::Writes<ThisLambda, Stored, T>: Sized,
    ThisLambda: Writes<Stored, T>,
{
}

impl<T, K, Owner, Definition> Assignable<T, K> for Computed<Owner, Definition>
where
    <() as Check>::HasColumn<ComputedValue, T>: Sized,
    ComputedValue: HasColumn<T>,
{
}

/// The field exists.
pub trait Present {}
impl Present for Stored {}
impl Present for Opaque {}
impl Present for Rebuilt {}
impl Present for ReadOnly {}
impl Present for Unused {}
impl<Uses> Present for Inside<Uses> {}
impl<Owner, Definition> Present for Computed<Owner, Definition> {}

impl<R: Layout> Present for Missing<R>
where
    <() as Check>::FindsField<ThisLambda, R::Shown, Stored>: Sized,
    ThisLambda: FindsField<R::Shown, Stored>,
{
}

/// An inline lambda takes this `How`, and then reports the field on its own token.
#[diagnostic::do_not_recommend]
impl<L, Shown, R> FindsField<Shown, Missing<R>> for L {
    type Checked = ();
}

/// A field as the macro sees it, before any type is known.
pub struct Want<N, A>(Marker<(N, A)>);
/// `f(_)` as the macro sees it.
pub struct WantCall;

/// Gives `Uses` and `V` the structure of a tree of wants, and lends out the slots.
pub trait Expand<'r, Uses, V> {
    type Shared;
    type Mixed;
    fn shared(values: &'r V) -> Self::Shared;
    /// Written slots come as `&mut`.
    fn mixed(values: &'r mut V) -> Self::Mixed;
}

impl<'r> Expand<'r, (), ()> for () {
    type Shared = ();
    type Mixed = ();
    fn shared((): &'r ()) {}
    fn mixed((): &'r mut ()) {}
}

impl<'r, L, R, UL, UR, VL, VR> Expand<'r, Pair<UL, UR>, Pair<VL, VR>> for Pair<L, R>
where
    L: Expand<'r, UL, VL>,
    R: Expand<'r, UR, VR>,
{
    type Shared = Pair<L::Shared, R::Shared>;
    type Mixed = Pair<L::Mixed, R::Mixed>;
    #[inline(always)]
    fn shared(values: &'r Pair<VL, VR>) -> Self::Shared {
        Pair(L::shared(&values.0), R::shared(&values.1))
    }
    #[inline(always)]
    fn mixed(values: &'r mut Pair<VL, VR>) -> Self::Mixed {
        Pair(L::mixed(&mut values.0), R::mixed(&mut values.1))
    }
}

macro_rules! expand_want {
    ($writes:literal $(, $mut:tt)?) => {
        impl<'r, N, const WHOLE: bool, T: 'r, How: 'r, K: 'r, V: 'r>
            Expand<'r, Use<N, Access<WHOLE, $writes>, T, How, K>, Slot<T, How, K, V>>
            for Want<N, Access<WHOLE, $writes>>
        {
            type Shared = &'r Slot<T, How, K, V>;
            type Mixed = &'r $($mut)? Slot<T, How, K, V>;
            #[inline(always)]
            fn shared(slot: &'r Slot<T, How, K, V>) -> Self::Shared {
                slot
            }
            #[inline(always)]
            fn mixed(slot: &'r mut Slot<T, How, K, V>) -> Self::Mixed {
                slot
            }
        }
    };
}
expand_want!(false);
expand_want!(true, mut);

impl<'r, Uses, Shape, V> Expand<'r, Call<Uses, Shape>, Args<Uses, Shape, V>> for WantCall {
    type Shared = ();
    type Mixed = ();
    fn shared(_: &'r Args<Uses, Shape, V>) {}
    fn mixed(_: &'r mut Args<Uses, Shape, V>) {}
}

/// The slots of a tree of wants when the argument is a plain struct: none.
pub trait Blank {
    type Out: Default;
}
impl Blank for () {
    type Out = ();
}
impl Blank for WantCall {
    type Out = ();
}
impl<N, A> Blank for Want<N, A> {
    type Out = ();
}
impl<L: Blank, R: Blank> Blank for Pair<L, R> {
    type Out = Pair<L::Out, R::Out>;
}

/// What a writing lambda hands back: the new values of the fields that it got by value. So its
/// type holds no `&mut`, and storing it keeps nothing borrowed.
pub trait Written {
    type Changes;
}

pub trait Extract<V>: Written {
    fn extract(values: V) -> Self::Changes;
}

macro_rules! no_changes {
    ([$($generics:tt)*], $node:ty) => {
        impl<$($generics)*> Written for $node {
            type Changes = ();
        }
        impl<$($generics)* V> Extract<V> for $node {
            #[inline(always)]
            fn extract(_: V) {}
        }
    };
}
no_changes!([], ());
no_changes!([Uses, Shape,], Call<Uses, Shape>);
no_changes!([N, const W: bool, T, How, K,], Use<N, Access<W, false>, T, How, K>);
no_changes!([N, const W: bool, T, How,], Use<N, Access<W, true>, T, How, Exclusive>);

impl<L: Written, R: Written> Written for Pair<L, R> {
    type Changes = Pair<L::Changes, R::Changes>;
}
impl<L: Extract<VL>, R: Extract<VR>, VL, VR> Extract<Pair<VL, VR>> for Pair<L, R> {
    #[inline(always)]
    fn extract(values: Pair<VL, VR>) -> Self::Changes {
        Pair(L::extract(values.0), R::extract(values.1))
    }
}

impl<N, const W: bool, T, How> Written for Use<N, Access<W, true>, T, How, Owned> {
    type Changes = T;
}
impl<N, const W: bool, T, How> Extract<Slot<T, How, Owned, T>> for Use<N, Access<W, true>, T, How, Owned> {
    #[inline(always)]
    fn extract(slot: Slot<T, How, Owned, T>) -> T {
        slot.0
    }
}

impl<N, const W: bool, T, How, U: Written> Written for Use<N, Access<W, true>, T, How, Inside<U>> {
    type Changes = U::Changes;
}
impl<N, const W: bool, T, How, U: Extract<V>, V> Extract<Slot<T, How, Inside<U>, Args<U, Plain, V>>>
    for Use<N, Access<W, true>, T, How, Inside<U>>
{
    #[inline(always)]
    fn extract(slot: Slot<T, How, Inside<U>, Args<U, Plain, V>>) -> U::Changes {
        U::extract(slot.0.into_values())
    }
}
