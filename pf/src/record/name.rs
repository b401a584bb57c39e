//! Field names as types.
//!
//! A name holds ten hex digits of a hash, which order names, and its whole text. Two names with
//! equal digits and different text do not compare at all, so a collision cannot bind a column.

use core::marker::PhantomData;

/// A field's name.
#[rustfmt::skip]
pub struct Name<
    const A: u8, const B: u8, const C: u8, const D: u8, const E: u8,
    const F: u8, const G: u8, const H: u8, const I: u8, const J: u8,
    Text,
>(PhantomData<Text>);

/// Up to sixteen bytes of a name, low byte first, and the rest of it.
pub struct Chars<const BYTES: u128, Rest = ()>(PhantomData<Rest>);

/// A name below another, as in `pos.x`. The root is `()`.
pub struct Dotted<Parent, N>(PhantomData<(Parent, N)>);

const LONGEST_PATH: usize = 512;

/// Text that is put together during compilation.
#[derive(Clone, Copy)]
pub struct Letters {
    bytes: [u8; LONGEST_PATH],
    len: usize,
}

impl Letters {
    const EMPTY: Self = Self { bytes: [0; LONGEST_PATH], len: 0 };

    /// Appends `bytes` up to the first zero.
    const fn push(mut self, bytes: &[u8]) -> Self {
        let mut at = 0;
        while at < bytes.len() && bytes[at] != 0 {
            assert!(self.len < LONGEST_PATH, "a field's path is limited to 512 bytes");
            self.bytes[self.len] = bytes[at];
            self.len += 1;
            at += 1;
        }
        self
    }

    const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => panic!("a field's name is UTF-8"),
        }
    }
}

/// A type that spells a name.
pub trait Spelled {
    const LETTERS: Letters;
    const TEXT: &'static str = Self::LETTERS.as_str();
}

impl Spelled for () {
    const LETTERS: Letters = Letters::EMPTY;
}

impl<const BYTES: u128, Rest: Spelled> Spelled for Chars<BYTES, Rest> {
    const LETTERS: Letters = Letters::EMPTY.push(&BYTES.to_le_bytes()).push(&Rest::LETTERS.bytes);
}

impl<Parent: Spelled, N: Spelled> Spelled for Dotted<Parent, N> {
    const LETTERS: Letters = match Parent::LETTERS.len {
        0 => N::LETTERS,
        _ => Parent::LETTERS.push(b".").push(&N::LETTERS.bytes),
    };
}

/// A name as a list of digits, so that a comparison stops at the first difference.
pub struct Digit<const VALUE: u8, Rest>(PhantomData<Rest>);

macro_rules! digit_list {
    ($text:ident:) => { $text };
    ($text:ident: $first:ident $($rest:ident)*) => { Digit<$first, digit_list!($text: $($rest)*)> };
}

macro_rules! name_impls {
    ($($digit:ident $other:ident)*) => {
        impl<$(const $digit: u8,)* Text: Spelled> Spelled for Name<$($digit,)* Text> {
            const LETTERS: Letters = Text::LETTERS;
        }
        impl<$(const $digit: u8, const $other: u8,)* X, Y> Compare<Name<$($other,)* Y>> for Name<$($digit,)* X>
        where
            digit_list!(X: $($digit)*): Compare<digit_list!(Y: $($other)*)>,
        {
            type Order = <digit_list!(X: $($digit)*) as Compare<digit_list!(Y: $($other)*)>>::Order;
        }
    };
}
name_impls!(A K B L C M D N E O F P G Q H R I S J T);

pub struct Less;
pub struct Equal;
pub struct Greater;

/// Orders two names, or parts of them.
#[diagnostic::on_unimplemented(message = "two different field names have the same hash", note = "rename one of them")]
pub trait Compare<Other> {
    type Order;
}

impl<const BYTES: u128, Rest> Compare<Chars<BYTES, Rest>> for Chars<BYTES, Rest> {
    type Order = Equal;
}

impl<const A: u8, const B: u8, X, Y> Compare<Digit<B, Y>> for Digit<A, X>
where
    Nibble<A>: Compare<Nibble<B>, Order: OrElse<X, Y>>,
{
    type Order = <<Nibble<A> as Compare<Nibble<B>>>::Order as OrElse<X, Y>>::Order;
}

/// Keeps an order, or compares `X` with `Y` after a tie.
pub trait OrElse<X, Y> {
    type Order;
}
impl<X, Y> OrElse<X, Y> for Less {
    type Order = Less;
}
impl<X, Y> OrElse<X, Y> for Greater {
    type Order = Greater;
}
impl<X: Compare<Y>, Y> OrElse<X, Y> for Equal {
    type Order = X::Order;
}

pub struct Nibble<const VALUE: u8>;

macro_rules! order_nibbles {
    () => {};
    ($least:literal $($greater:literal)*) => {
        impl Compare<Nibble<$least>> for Nibble<$least> { type Order = Equal; }
        $(
            impl Compare<Nibble<$greater>> for Nibble<$least> { type Order = Less; }
            impl Compare<Nibble<$least>> for Nibble<$greater> { type Order = Greater; }
        )*
        order_nibbles!($($greater)*);
    };
}
order_nibbles!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
