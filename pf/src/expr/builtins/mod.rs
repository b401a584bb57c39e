//! The operators and methods of single values. Each is a loop over a block, and is defined for any
//! input, since a row that a guard has ruled out is computed too.

mod numbers;
mod text;

use super::lanes::{LaneItem, Lanes, ScalarType};
use crate::kernels::lookahead::Lookahead;
use alloc::{boxed::Box, vec, vec::Vec};
use core::cell::OnceCell;
use core::panic::{RefUnwindSafe, UnwindSafe};
pub use numbers::cast;

/// Why Rust would have panicked on a row.
#[derive(Clone, Copy)]
pub enum Failure {
    Overflow,
    DivisionByZero,
    Domain,
    Bounds,
    Missing,
}

impl Failure {
    pub fn message(self) -> &'static str {
        match self {
            Self::Overflow => "the result overflows its type",
            Self::DivisionByZero => "division by zero",
            Self::Domain => "the number is too small for this method",
            Self::Bounds => "the lower bound is not at most the upper one",
            Self::Missing => "the value is `None`",
        }
    }
}

/// What a builtin gets for one block.
pub struct Invocation<'r, 'a> {
    pub registers: &'r [Lanes<'a>],
    pub operands: &'r [usize],
    pub len: usize,
    pub ahead: &'r Lookahead,
    /// Holds the text that it makes.
    pub made: &'a OnceCell<alloc::string::String>,
    /// Only the rows where the flag has this value matter. Slow builtins pass over the others.
    pub guard: Option<(&'r [bool], bool)>,
}

impl<'r, 'a> Invocation<'r, 'a> {
    #[inline]
    fn get<T: LaneItem>(&self, operand: usize) -> &'r [T] {
        T::of(&self.registers[self.operands[operand]])
    }

    fn text(&self, operand: usize) -> &'r [&'a str] {
        self.registers[self.operands[operand]].text()
    }
}

/// The results, and for each row its failure. That list is empty if no row failed.
pub type Outcome<'a> = (Lanes<'a>, Vec<Option<Failure>>);

pub trait Shareable: Send + Sync + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static> Shareable for T {}

pub struct Builtin {
    /// The types of the operands, the receiver first.
    pub takes: Vec<ScalarType>,
    pub gives: ScalarType,
    pub can_fail: bool,
    /// Whether its loop is that of [`Lookahead`].
    pub looks_ahead: bool,
    pub run: Box<dyn for<'a> Fn(&Invocation<'_, 'a>) -> Outcome<'a> + Send + Sync + UnwindSafe + RefUnwindSafe>,
}

/// A name, and what makes its builtin. Operators go by their signs, and constants start with `::`.
pub type Entry = (&'static str, fn() -> Builtin);

fn entries(receiver: ScalarType) -> impl Iterator<Item = &'static Entry> {
    let tables = match receiver {
        ScalarType::Text => &[text::COMPARISONS, text::METHODS][..],
        ScalarType::Char => &[text::COMPARISONS],
        number => numbers::tables(number),
    };
    tables.iter().copied().flatten()
}

pub fn find(receiver: ScalarType, name: &str) -> Option<Builtin> {
    entries(receiver).find(|entry| entry.0 == name).map(|entry| entry.1())
}

pub fn method_names(receiver: ScalarType) -> impl Iterator<Item = &'static str> {
    entries(receiver).map(|entry| entry.0).filter(|name| name.starts_with(char::is_alphabetic))
}

impl Builtin {
    fn total(
        takes: &[ScalarType],
        gives: ScalarType,
        run: impl for<'a> Fn(&Invocation<'_, 'a>) -> Lanes<'a> + Shareable,
    ) -> Self {
        Self {
            takes: takes.into(),
            gives,
            can_fail: false,
            looks_ahead: false,
            run: Box::new(move |call| (run(call), Vec::new())),
        }
    }

    fn partial(
        takes: &[ScalarType],
        gives: ScalarType,
        run: impl for<'a> Fn(&Invocation<'_, 'a>) -> Outcome<'a> + Shareable,
    ) -> Self {
        Self { takes: takes.into(), gives, can_fail: true, looks_ahead: false, run: Box::new(run) }
    }
}

fn constant<U: LaneItem + Shareable>(value: U) -> Builtin {
    Builtin::total(&[], U::TYPE, move |call| Lanes::owning(vec![value; call.len]))
}

fn unary<A: LaneItem, U: LaneItem>(apply: impl Fn(A) -> U + Shareable) -> Builtin {
    Builtin::total(&[A::TYPE], U::TYPE, move |call| Lanes::owning(call.get(0).iter().map(|a| apply(*a)).collect()))
}

/// As [`unary`], with one loop for all the functions of a signature. It is for those that are slow anyway.
fn unary_call<A: LaneItem, U: LaneItem>(apply: fn(A) -> U) -> Builtin {
    unary(apply)
}

fn binary_call<A: LaneItem, B: LaneItem, U: LaneItem>(apply: fn(A, B) -> U) -> Builtin {
    Builtin::total(&[A::TYPE, B::TYPE], U::TYPE, move |call| {
        Lanes::owning(call.get(0).iter().zip(call.get(1)).map(|(a, b)| apply(*a, *b)).collect())
    })
}

/// A loop that is compiled for each width of vector.
fn wide<A: LaneItem, U: LaneItem>(apply: impl Fn(A, A) -> U + Shareable) -> Builtin {
    let builtin = Builtin::total(&[A::TYPE, A::TYPE], U::TYPE, move |call| {
        Lanes::owning(call.ahead.map(call.get::<A>(0), call.get::<A>(1), &apply))
    });
    Builtin { looks_ahead: true, ..builtin }
}

/// Runs over the rows once, and again for the reasons if any failed.
#[inline]
fn attempt<T: Default>(len: usize, result: impl Fn(usize) -> Result<T, Failure>) -> (Vec<T>, Vec<Option<Failure>>) {
    let mut has_failed = false;
    let or_default = |row| {
        let result = result(row);
        has_failed |= result.is_err();
        result.unwrap_or_default()
    };
    let results = (0..len).map(or_default).collect();
    (results, if has_failed { (0..len).map(|row| result(row).err()).collect() } else { Vec::new() })
}

fn try_unary<A: LaneItem, U: LaneItem>(apply: fn(A) -> Result<U, Failure>) -> Builtin {
    Builtin::partial(&[A::TYPE], U::TYPE, move |call| {
        let a = call.get(0);
        let (results, failures) = attempt(call.len, |row| apply(a[row]));
        (Lanes::owning(results), failures)
    })
}

fn try_binary<A: LaneItem, B: LaneItem>(apply: impl Fn(A, B) -> Result<A, Failure> + Shareable) -> Builtin {
    Builtin::partial(&[A::TYPE, B::TYPE], A::TYPE, move |call| {
        let (a, b) = (&call.get(0)[..call.len], &call.get(1)[..call.len]);
        let (results, failures) = attempt(call.len, |row| apply(a[row], b[row]));
        (Lanes::owning(results), failures)
    })
}

fn try_binary_call<A: LaneItem, B: LaneItem>(apply: fn(A, B) -> Result<A, Failure>) -> Builtin {
    try_binary(apply)
}

fn try_ternary<A: LaneItem>(apply: fn(A, A, A) -> Result<A, Failure>) -> Builtin {
    Builtin::partial(&[A::TYPE; 3], A::TYPE, move |call| {
        let (a, b, c) = (call.get(0), call.get(1), call.get(2));
        let (results, failures) = attempt(call.len, |row| apply(a[row], b[row], c[row]));
        (Lanes::owning(results), failures)
    })
}

fn chosen<T: Copy>(yes: &[T], no: &[T], flags: &[bool]) -> Vec<T> {
    yes.iter().zip(no).zip(flags).map(|((yes, no), flag)| core::hint::select_unpredictable(*flag, *yes, *no)).collect()
}

/// The failures of an `unwrap`, whose second operand says which rows have a value.
fn missing(call: &Invocation<'_, '_>) -> Vec<Option<Failure>> {
    let present = call.get::<bool>(1);
    attempt(call.len, |row| if present[row] { Ok(()) } else { Err(Failure::Missing) }).1
}
