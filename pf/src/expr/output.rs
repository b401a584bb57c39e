//! The Rust types that an expression's results come out as.

use super::lanes::{LaneItem, Lanes};
use super::program::{Operand, tuple_name};
use alloc::{format, string::String, vec::Vec};
use core::cmp::Reverse;

/// A type that `map_expr` can give: a number, `bool` or `String`, or an `Option`, a `Reverse` or
/// a tuple of those. It is sealed.
#[diagnostic::on_unimplemented(
    message = "an expression cannot give `{Self}`",
    note = "it gives a number, `bool` or `String`, or an `Option`, a `Reverse` or a tuple of those"
)]
pub trait ExprValue: FromLanes {}

impl<T: FromLanes> ExprValue for T {}

pub trait FromLanes: Send + Sized {
    /// The name that the expression's type must have.
    fn type_name() -> String;
    fn extend(out: &mut Vec<Self>, operand: &Operand, registers: &[Lanes<'_>]);

    fn block(operand: &Operand, registers: &[Lanes<'_>]) -> alloc::vec::IntoIter<Self> {
        let mut out = Vec::new();
        Self::extend(&mut out, operand, registers);
        out.into_iter()
    }
}

const CHECKED: &str = "the names of the types were compared";

macro_rules! items {
    ($($item:ident)*) => {$(
        impl FromLanes for $item {
            fn type_name() -> String {
                Self::TYPE.name().into()
            }
            fn extend(out: &mut Vec<Self>, operand: &Operand, registers: &[Lanes<'_>]) {
                let Operand::Single(register) = operand else { unreachable!("{CHECKED}") };
                out.extend_from_slice(Self::of(&registers[*register]));
            }
        }
    )*};
}
items!(bool i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64);

impl FromLanes for String {
    fn type_name() -> String {
        "&str".into()
    }
    fn extend(out: &mut Vec<Self>, operand: &Operand, registers: &[Lanes<'_>]) {
        let Operand::Single(register) = operand else { unreachable!("{CHECKED}") };
        out.extend(registers[*register].text().iter().map(|text| Self::from(*text)));
    }
}

impl<T: FromLanes> FromLanes for Option<T> {
    fn type_name() -> String {
        format!("Option<{}>", T::type_name())
    }
    fn extend(out: &mut Vec<Self>, operand: &Operand, registers: &[Lanes<'_>]) {
        let Operand::Optional { present, value } = operand else { unreachable!("{CHECKED}") };
        let values = T::block(&Operand::Single(*value), registers);
        out.extend(bool::of(&registers[*present]).iter().zip(values).map(|(present, value)| present.then_some(value)));
    }
}

impl<T: FromLanes> FromLanes for Reverse<T> {
    fn type_name() -> String {
        format!("Reverse<{}>", T::type_name())
    }
    fn extend(out: &mut Vec<Self>, operand: &Operand, registers: &[Lanes<'_>]) {
        let Operand::Reverse(inner) = operand else { unreachable!("{CHECKED}") };
        out.extend(T::block(inner, registers).map(Reverse));
    }
}

macro_rules! tuples {
    () => {};
    ($First:ident $first:ident $($T:ident $member:ident)*) => {
        impl<$First: FromLanes, $($T: FromLanes),*> FromLanes for ($First, $($T,)*) {
            fn type_name() -> String {
                tuple_name(&[$First::type_name(), $($T::type_name()),*])
            }
            fn extend(out: &mut Vec<Self>, operand: &Operand, registers: &[Lanes<'_>]) {
                let Operand::Tuple(members) = operand else { unreachable!("{CHECKED}") };
                let [$first, $($member),*] = &members[..] else { unreachable!("{CHECKED}") };
                $(let mut $member = $T::block($member, registers);)*
                out.extend($First::block($first, registers).map_while(|$first| Some(($first, $($member.next()?,)*))));
            }
        }
        tuples!($($T $member)*);
    };
}
tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);
