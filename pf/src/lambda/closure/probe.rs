//! The choices that a lambda makes about its argument while it is type-checked.
//!
//! A [`Probe`] derefs down a ladder of rungs. Method lookup takes the first rung whose impl fits,
//! and a type that is still unknown fits the first.

use crate::kernels::place::Lease;
use crate::lambda::args::{
    Args, Assignable, Blank, Computed, Expand, Extract, Inside, Missing, Present, Readable, Slot, Unused,
};
use crate::lambda::bind::MakesArgs;
use crate::lambda::refusal::{ReadOnly, Stored};
use crate::lambda::resolve::Resolve;
use crate::lambda::shape::{Borrowing, Kept, Lent, Plain};
use crate::record::anonymous::Anonymous;
use crate::record::kind::{ByRef, ByValue, Exclusive, Owned};
use crate::record::layout::Layout;
use crate::record::tree::Pick;
use alloc::{string::String, vec::Vec};
use core::marker::PhantomData;
use core::ops::Deref;

macro_rules! ladder {
    ($last:ident) => {
        pub struct $last<'p, T>(&'p T);
        impl<'p, T> $last<'p, T> {
            #[inline(always)]
            fn new(value: &'p T) -> Self {
                Self(value)
            }
            /// The value under the probe.
            #[inline(always)]
            pub fn probed(&self) -> &'p T {
                self.0
            }
        }
    };
    ($rung:ident $next:ident $($rest:ident)*) => {
        pub struct $rung<'p, T>($next<'p, T>);
        impl<'p, T> $rung<'p, T> {
            #[inline(always)]
            fn new(value: &'p T) -> Self {
                Self($next::new(value))
            }
        }
        impl<'p, T> Deref for $rung<'p, T> {
            type Target = $next<'p, T>;
            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
        ladder!($next $($rest)*);
    };
}
ladder!(Probe Second Third Fourth Fifth Sixth Last);

#[inline(always)]
pub fn probe<T>(value: &T) -> Probe<'_, T> {
    Probe::new(value)
}

/// A value, where the expansion expects a reference.
pub struct Held<T>(pub(super) T);

impl<T> Deref for Held<T> {
    type Target = T;
    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

// ---- Is the argument `Args`, or a plain struct? ----

pub struct UnderCombinator<Uses, Shape, V>(PhantomData<(Uses, Shape, V)>);
pub struct UnderAdapter<T>(PhantomData<T>);

impl<Uses, Shape, V> Probe<'_, Args<Uses, Shape, V>> {
    #[inline(always)]
    pub fn mode(&self) -> UnderCombinator<Uses, Shape, V> {
        UnderCombinator(PhantomData)
    }
}

impl<T> Second<'_, T> {
    #[inline(always)]
    pub fn mode(&self) -> UnderAdapter<T> {
        UnderAdapter(PhantomData)
    }
}

/// Chooses the struct of slots that the macro built.
pub struct Slots;
/// Chooses the argument itself.
pub struct Itself<T>(T);

impl Slots {
    #[inline(always)]
    pub fn choose<Row>(self, slots: Row) -> Row {
        slots
    }
}

impl<T> Itself<T> {
    #[inline(always)]
    pub fn choose<Row>(self, _: Row) -> T {
        self.0
    }
}

impl<Uses, Shape, V> UnderCombinator<Uses, Shape, V> {
    #[inline(always)]
    pub fn is_asked(&self, args: &Args<Uses, Shape, V>) -> bool {
        args.is_asked()
    }

    #[inline(always)]
    pub fn open<'r, W: Expand<'r, Uses, V>>(
        &self,
        args: &'r Args<Uses, Shape, V>,
        _: PhantomData<(W, Shape)>,
    ) -> (W::Shared, Slots) {
        (W::shared(args.values()), Slots)
    }

    #[inline(always)]
    pub fn open_mut<'r, W: Expand<'r, Uses, V>>(
        &self,
        args: &'r mut Args<Uses, Shape, V>,
        _: PhantomData<(W, Shape)>,
    ) -> (W::Mixed, Slots) {
        (W::mixed(args.values_mut()), Slots)
    }

    /// The argument for an `f(_)`.
    #[inline(always)]
    pub fn forward<Route>(&self, args: &Args<Uses, Shape, V>, _: PhantomData<Route>) -> V::Out
    where
        V: Pick<Route, Out: Clone>,
    {
        args.values().pick().clone()
    }

    /// Ends a lambda that writes.
    #[inline(always)]
    pub fn finish<Out>(&self, args: Args<Uses, Shape, V>, _: Out) -> Uses::Changes
    where
        Uses: Extract<V>,
    {
        Uses::extract(args.into_values())
    }
}

impl<T> UnderAdapter<T> {
    #[inline(always)]
    pub fn is_asked(&self, _: &T) -> bool {
        false
    }

    #[inline(always)]
    pub fn open<'r, W: Blank, Shape>(&self, row: &'r T, _: PhantomData<(W, Shape)>) -> (W::Out, Itself<&'r T>) {
        (W::Out::default(), Itself(row))
    }

    #[inline(always)]
    pub fn open_mut<'r, W: Blank, Shape>(
        &self,
        row: &'r mut T,
        _: PhantomData<(W, Shape)>,
    ) -> (W::Out, Itself<&'r mut T>) {
        (W::Out::default(), Itself(row))
    }

    #[inline(always)]
    pub fn forward<'a, Route, Uses, Shape, V, Vis>(&self, row: &'a T, _: PhantomData<Route>) -> Args<Uses, Shape, V>
    where
        T: MakesArgs<'a, Args<Uses, Shape, V>, Vis>,
    {
        row.args()
    }

    #[inline(always)]
    pub fn finish<Out>(&self, _: T, out: Out) -> Out {
        out
    }
}

// ---- Does the closure own its row, and so can give a field away? ----

macro_rules! keeps_fields {
    ($([$($generics:tt)*] $row:ty),*) => {$(
        impl<$($generics)*> Probe<'_, $row> {
            #[inline(always)]
            pub fn giver<Fields>(&self, fields: Fields) -> Itself<Fields> {
                Itself(fields)
            }
        }
    )*};
}
keeps_fields!([Uses, Shape, V] Args<Uses, Shape, V>, [T: ?Sized] &T, [T: ?Sized] &mut T);

impl<T> Second<'_, T> {
    #[inline(always)]
    pub fn giver<Fields>(&self, _: Fields) -> Slots {
        Slots
    }
}

// ---- Does the field exist? ----

/// Gives types to a field of a lambda that never meets a source. `Literal` is the type of an
/// integer literal: it falls back to `i32` only if nothing else has chosen the second impl.
pub trait Fallback<Literal, Number, Slot> {}
impl<Number, K: Idle> Fallback<i32, Number, Slot<Number, Unused, K, Number>> for () {}
impl<U, V> Fallback<i32, (), Slot<(), Inside<U>, Inside<U>, Args<U, Plain, V>>> for () {}
impl<Number, S> Fallback<u8, Number, S> for () {}

pub trait Idle {}
impl Idle for ByValue {}
impl Idle for Owned {}

/// `holder` gives no value, only a type. The macro names the field on it in a branch that never runs.
macro_rules! existence {
    ($holder:ident, $prefer_f64:ident $(, $mut:tt)?) => {
        impl<T, How: Present, K, V> Probe<'_, &$($mut)? Slot<T, How, K, V>> {
            #[inline(always)]
            pub fn $holder<Row, Literal, Number>(
                &self,
                _: &Row,
                _: Literal,
                _: Number,
            ) -> Option<Row>
            where
                (): Fallback<Literal, Number, Slot<T, How, K, V>>,
            {
                None
            }
        }

        // The macro then names the field on the record itself, which is rustc's own error.
        impl<T, R: Layout, K, V> Second<'_, &$($mut)? Slot<T, Missing<R>, K, V>> {
            pub fn $holder<Row, Number>(&self, _: &Row, _: u8, _: Number) -> Option<R::Shown> {
                None
            }
        }

        impl<How, K> Probe<'_, &$($mut)? Slot<f64, How, K, f64>> {
            #[inline(always)]
            pub fn $prefer_f64(&self) {}
        }

        // An unknown field of a plain struct gives the same error twice, which rustc prints once.
        impl<T> Third<'_, T> {
            #[inline(always)]
            pub fn $holder<Row, Number>(&self, _: &Row, _: u8, _: Number) -> Option<Row> {
                None
            }

            #[inline(always)]
            pub fn $prefer_f64(&self) {}
        }
    };
}
// With one name for both, the unknown field of a plain struct would be ambiguous as well.
existence!(holder, prefer_f64);
existence!(holder_mut, prefer_f64_mut, mut);

// ---- How does it read? ----

impl<T, How: Readable<T, K>, K, V> Probe<'_, &Slot<T, How, K, V>> {
    #[inline(always)]
    pub fn read(&self) -> V
    where
        V: Clone,
    {
        self.probed().0.clone()
    }
}

/// A field whose parts are uses of their own: a nested record, or an anonymous one in a column. A
/// stored lambda takes every path for that, before it knows the field.
#[diagnostic::on_unimplemented(
    message = "this stored lambda cannot follow a path into a field of type `{T}`",
    note = "name the record, as in `pf!(MyRecord => ...)`, or mark the field `#[pf(nested)]`"
)]
pub trait HasParts<T, Uses> {}
#[diagnostic::do_not_recommend]
impl<Uses> HasParts<(), Uses> for Inside<Uses> {}
#[diagnostic::do_not_recommend]
impl<T: Anonymous, Uses: Resolve<T, false>> HasParts<T, Uses> for Stored {}

pub struct Parted<'p, V>(&'p V);

impl<V: Clone> Parted<'_, V> {
    #[inline(always)]
    pub fn read(&self) -> V {
        self.0.clone()
    }
}

impl<'s, T, How: HasParts<T, Uses>, Uses, V> Probe<'_, &'s Slot<T, How, Inside<Uses>, V>> {
    #[inline(always)]
    pub fn parts(&self) -> Parted<'s, V> {
        Parted(&self.probed().0)
    }
}

impl<'p, T> Second<'p, T> {
    #[inline(always)]
    pub fn parts(&self) -> Probe<'p, T> {
        Probe::new(self.probed())
    }
}

// A generic field in a computed property, where the bounds say that it is `Copy`.
impl<T: Copy> Second<'_, &Slot<T, Stored, ByRef, &T>> {
    #[inline(always)]
    pub fn read(&self) -> T {
        *self.probed().0
    }
}

impl<'a, T> Third<'_, &Slot<T, Stored, ByRef, &'a T>> {
    #[inline(always)]
    pub fn read(&self) -> &'a T {
        self.probed().0
    }
}

impl<T: Copy> Fourth<'_, T> {
    #[inline(always)]
    pub fn read(&self) -> T {
        *self.probed()
    }
}

macro_rules! read_container {
    ($([$($param:ident)?] $stored:ty => $out:ty, $method:ident;)*) => {$(
        impl<'p, $($param)?> Fifth<'p, $stored> {
            #[inline(always)]
            pub fn read(&self) -> $out {
                self.probed().$method()
            }
        }
    )*};
}
read_container! {
    [] String => &'p str, as_str;
    [T] Vec<T> => &'p [T], as_slice;
    [] Option<String> => Option<&'p str>, as_deref;
    [T] Option<Vec<T>> => Option<&'p [T]>, as_deref;
}

impl<'p, T> Last<'p, T> {
    #[inline(always)]
    pub fn read(&self) -> &'p T {
        self.probed()
    }
}

/// Probes a place that is known to be no slot.
#[inline(always)]
pub fn probe_place<T>(value: &T) -> Fourth<'_, T> {
    Fourth::new(value)
}

// ---- How is it written? ----

/// Finds the `Target` to write to in a slot's value `V`.
pub trait WritesThrough<T, V, Target> {
    fn place(value: &mut V) -> &mut Target;
}
impl<T> WritesThrough<T, T, T> for Owned {
    #[inline(always)]
    fn place(value: &mut T) -> &mut T {
        value
    }
}
impl<'a, T> WritesThrough<T, Lease<'a, T>, T> for Exclusive {
    #[inline(always)]
    fn place<'v>(value: &'v mut Lease<'a, T>) -> &'v mut T {
        value.get()
    }
}
impl<T, Uses, V> WritesThrough<T, V, V> for Inside<Uses> {
    #[inline(always)]
    fn place(value: &mut V) -> &mut V {
        value
    }
}

pub struct SlotWriter<T, How, K, V>(PhantomData<(T, How, K, V)>);
pub struct FieldWriter;

impl<T, How, K, V> SlotWriter<T, How, K, V> {
    #[inline(always)]
    pub fn whole<'v>(self, slot: &'v mut &mut Slot<T, How, K, V>) -> &'v mut T
    where
        K: WritesThrough<T, V, T>,
    {
        K::place(&mut slot.0)
    }

    #[inline(always)]
    pub fn part<'v, Target>(self, slot: &'v mut &mut Slot<T, How, K, V>) -> &'v mut Target
    where
        K: WritesThrough<T, V, Target>,
    {
        K::place(&mut slot.0)
    }
}

impl FieldWriter {
    #[inline(always)]
    pub fn whole<T>(self, field: &mut T) -> &mut T {
        field
    }

    #[inline(always)]
    pub fn part<T>(self, field: &mut T) -> &mut T {
        field
    }
}

macro_rules! writer {
    ($($method:ident on $rung:ident [$($generics:tt)*] $how:ty, $k:ty $(where $refused:ty)?;)*) => {$(
        impl<T, V, $($generics)*> $rung<'_, &mut Slot<T, $how, $k, V>> {
            #[inline(always)]
            pub fn $method(&self) -> SlotWriter<T, $how, $k, V>
            $(where $refused: Assignable<T, $k>)?
            {
                SlotWriter(PhantomData)
            }
        }
    )*};
}
writer! {
    writer on Probe [How: Assignable<T, K>, K] How, K;
    writer on Second [] Stored, Exclusive;
    writer on Third [K] ReadOnly, K where ReadOnly;
    writer on Third [K, O, D] Computed<O, D>, K where Computed<O, D>;
    // Beside an `f(_)`, which may borrow the same field, a value is cloned and written back.
    cloning_writer on Probe [How: Assignable<T, Owned>] How, Owned;
    cloning_writer on Second [] Stored, Owned;
    cloning_writer on Second [] crate::lambda::args::Opaque, Owned;
    cloning_writer on Third [U] Inside<U>, Inside<U>;
    cloning_writer on Third [K] ReadOnly, K where ReadOnly;
    cloning_writer on Third [K, O, D] Computed<O, D>, K where Computed<O, D>;
}

impl<T> Fourth<'_, T> {
    #[inline(always)]
    pub fn writer(&self) -> FieldWriter {
        FieldWriter
    }

    #[inline(always)]
    pub fn cloning_writer(&self) -> FieldWriter {
        FieldWriter
    }
}

// ---- Does the result borrow from the row? ----

impl<B: Borrowing> Probe<'_, B> {
    #[inline(always)]
    pub fn loan(&self, _: PhantomData<Lent<B::Family>>) {}
}

impl<T> Second<'_, T> {
    #[inline(always)]
    pub fn loan(&self, _: PhantomData<Kept>) {}
}
