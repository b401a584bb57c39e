//! The comparisons in a predicate, as the term that a scan skips by.

use crate::expr::lanes::Fixed;
use crate::expr::program::{Instruction, Mentioned, OnFailure, Operand};
use crate::lambda::term::{Comparison, Constant, Term};
use alloc::{collections::BTreeMap, vec, vec::Vec};

/// What holds of a row wherever a register is true. A field is its position among those mentioned.
pub enum Claim {
    Both(usize, usize),
    Either(usize, usize),
    Compares(usize, Comparison, Operand),
    Equals(usize, Constant),
    IsSome(usize),
    StartsWith(usize, usize),
}

/// A comparison that follows something which can fail says nothing: skipping by it would hide the error.
pub fn term(
    claims: &BTreeMap<usize, Claim>,
    fields: &[Mentioned],
    instructions: &[Instruction],
    result: &Operand,
) -> Term {
    let can_fail = |instruction: &Instruction| matches!(instruction, Instruction::Apply(call) if call.builtin.can_fail && call.on_failure == OnFailure::Stop);
    let first_failing = instructions.iter().position(can_fail).unwrap_or(usize::MAX);
    let fixed = |register: usize| match &instructions[register] {
        Instruction::Constant(value) => constant(value),
        _ => None,
    };
    let mut terms = BTreeMap::new();
    for (register, claim) in claims {
        // A boolean field is loaded once, so its own register does not say where it is tested.
        let mut take = |operand: &usize| match instructions[*operand] {
            Instruction::Load if *register > first_failing => Term::Anything,
            _ => terms.remove(operand).unwrap_or(Term::Anything),
        };
        let term = match claim {
            Claim::Both(a, b) => Some(Term::All(joined(take(a), take(b), true))),
            Claim::Either(a, b) => Some(Term::Any(joined(take(a), take(b), false))),
            _ if *register > first_failing => None,
            Claim::Compares(field, comparison, other) => match other {
                Operand::Optional { present, .. } if fixed(*present) == Some(Constant::Bool(false)) => {
                    Some(Constant::Missing)
                }
                Operand::Optional { present, value } => fixed(*present).and(fixed(*value)),
                Operand::Single(value) => fixed(*value),
                _ => None,
            }
            .map(|constant| Term::Compare(fields[*field].path, *comparison, constant)),
            Claim::Equals(field, value) => Some(Term::Compare(fields[*field].path, Comparison::Equal, value.clone())),
            Claim::IsSome(field) => Some(Term::Compare(fields[*field].path, Comparison::Greater, Constant::Missing)),
            Claim::StartsWith(field, start) => match fixed(*start) {
                Some(Constant::Text(start)) => Some(Term::StartsWith(fields[*field].path, start)),
                _ => None,
            },
        };
        terms.extend(term.map(|term| (*register, term)));
    }
    let Operand::Single(result) = result else { return Term::Anything };
    terms.remove(result).unwrap_or(Term::Anything)
}

/// Keeps a chain of one operator flat.
fn joined(first: Term, second: Term, is_all: bool) -> Vec<Term> {
    let mut terms = match (first, is_all) {
        (Term::All(terms), true) | (Term::Any(terms), false) => terms,
        (other, _) => vec![other],
    };
    terms.push(second);
    terms
}

fn constant(value: &Fixed) -> Option<Constant> {
    macro_rules! constant {
        ($($integer:ident)*) => {
            match value {
                $(Fixed::$integer(value) => Constant::Integer((*value).try_into().ok()?),)*
                Fixed::I128(value) => Constant::Integer(*value),
                Fixed::Bool(value) => Constant::Bool(*value),
                Fixed::F32(value) => Constant::Float((*value).into()),
                Fixed::F64(value) => Constant::Float(*value),
                Fixed::Text(text) => Constant::Text(text.clone()),
            }
        };
    }
    Some(constant!(I8 I16 I32 I64 Isize U8 U16 U32 U64 U128 Usize))
}
