//! A program whose literals may not have their types yet, and how it becomes one that has.

use super::claims::{self, Claim};
use crate::expr::builtins;
use crate::expr::error::{Checking, complain};
use crate::expr::lanes::{Fixed, Lanes, ScalarType};
use crate::expr::program::{Application, Instruction, Mentioned, OnFailure, Operand, Program};
use crate::expr::stored::short_view;
use crate::kernels::{lookahead::Lookahead, reader::TextView};
use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};
use core::{cell::OnceCell, ops::Range};

/// What is known of a register's type.
#[derive(Clone, Copy, PartialEq)]
pub enum Inferred {
    Is(ScalarType),
    Integer,
    Float,
    /// The inside of a `None`.
    Unknown,
    Like(usize),
}

impl Inferred {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Integer) || matches!(self, Self::Is(scalar) if scalar.is_integer())
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float) || matches!(self, Self::Is(scalar) if scalar.is_float())
    }

    /// The type that Rust gives it if nothing else does.
    pub fn or_default(self) -> Option<ScalarType> {
        match self {
            Self::Is(scalar) => Some(scalar),
            Self::Integer => Some(ScalarType::I32),
            Self::Float => Some(ScalarType::F64),
            Self::Unknown | Self::Like(_) => None,
        }
    }
}

pub enum Action {
    Load,
    /// Text, or the digits of a number.
    Literal(String),
    Zero,
    Cast(usize),
    /// The builtin of this name on the first operand's type, or with no operand on the result's.
    Call(String, Vec<usize>, OnFailure),
}

struct Drafted {
    action: Action,
    inferred: Inferred,
    guards: Vec<(usize, bool)>,
    place: Range<usize>,
}

#[derive(Default)]
pub struct Draft {
    steps: Vec<Drafted>,
    pub fields: Vec<Mentioned>,
    pub claims: BTreeMap<usize, Claim>,
    /// The conditions around what is being checked.
    pub guards: Vec<(usize, bool)>,
    /// The tokens that new instructions come from.
    pub place: Range<usize>,
}

impl Draft {
    pub fn push(&mut self, action: Action, inferred: Inferred) -> usize {
        let guards = if matches!(action, Action::Call(..)) { self.guards.clone() } else { Vec::new() };
        self.steps.push(Drafted { action, inferred, guards, place: self.place.clone() });
        self.steps.len() - 1
    }

    pub fn call(&mut self, name: &str, operands: &[usize], gives: Inferred) -> usize {
        self.push(Action::Call(name.into(), operands.into(), OnFailure::Stop), gives)
    }

    /// A call whose result is a boolean.
    pub fn test(&mut self, name: &str, operands: &[usize]) -> usize {
        self.call(name, operands, Inferred::Is(ScalarType::Bool))
    }

    pub fn flag(&mut self, value: bool) -> usize {
        self.push(Action::Literal(format!("{value}")), Inferred::Is(ScalarType::Bool))
    }

    fn root(&self, mut register: usize) -> usize {
        while let Inferred::Like(other) = self.steps[register].inferred {
            register = other;
        }
        register
    }

    pub fn inferred(&self, register: usize) -> Inferred {
        self.steps[self.root(register)].inferred
    }

    /// The digits, if the register is a literal.
    pub fn literal(&self, register: usize) -> Option<&str> {
        if let Action::Literal(text) = &self.steps[register].action { Some(text) } else { None }
    }

    /// Narrows the register's type, and says whether it can be.
    pub fn require(&mut self, register: usize, wanted: Inferred) -> bool {
        let covers = |wide: Inferred, narrow: Inferred| match wide {
            Inferred::Integer => narrow.is_integer(),
            Inferred::Float => narrow.is_float(),
            _ => wide == Inferred::Unknown || wide == narrow,
        };
        let root = self.root(register);
        let known = &mut self.steps[root].inferred;
        if covers(*known, wanted) {
            *known = wanted;
        }
        covers(wanted, *known)
    }

    /// Gives two values one type, and says whether they can have one.
    pub fn unify(&mut self, a: &Operand, b: &Operand) -> bool {
        match (a, b) {
            (Operand::Single(a), Operand::Single(b))
            | (Operand::Optional { value: a, .. }, Operand::Optional { value: b, .. }) => {
                // The later one points to the earlier, so chains stay short.
                let (a, b) = (self.root(*a).min(self.root(*b)), self.root(*a).max(self.root(*b)));
                let fits = self.require(a, self.inferred(b));
                if fits && a != b {
                    self.steps[b].inferred = Inferred::Like(a);
                }
                fits
            }
            (Operand::Tuple(a), Operand::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.unify(a, b))
            }
            (Operand::Reverse(a), Operand::Reverse(b)) => self.unify(a, b),
            _ => false,
        }
    }

    pub fn type_name(&self, operand: &Operand) -> String {
        operand.type_name(&|register| match self.inferred(register) {
            Inferred::Is(scalar) => scalar.name(),
            Inferred::Integer => "{integer}",
            Inferred::Float => "{float}",
            Inferred::Unknown | Inferred::Like(_) => "_",
        })
    }

    /// As [`Mentioned::matches`]. `None` if the field has another use.
    fn matches(&self, field: &Mentioned) -> Option<Vec<(usize, TextView)>> {
        let uses = self.steps.iter().enumerate().filter_map(|(register, step)| match &step.action {
            Action::Call(name, operands, _) if operands.contains(&field.value) => Some((register, name, operands)),
            _ => None,
        });
        let found = uses.map(|(register, name, operands)| {
            let other = operands.iter().find(|operand| **operand != field.value).filter(|_| name == "==")?;
            Some((register, short_view(self.literal(*other)?)?))
        });
        (field.kind.scalar == ScalarType::Text).then(|| found.collect())?
    }

    pub fn finish(mut self, result: Operand) -> Checking<Program> {
        let settle = |(register, step): (usize, &Drafted)| match self.inferred(register).or_default() {
            Some(scalar) => Ok(scalar),
            None => complain(&step.place, "the type inside this `None` is unknown"),
        };
        let types = self.steps.iter().enumerate().map(settle).collect::<Checking<Vec<_>>>()?;
        let (mut instructions, mut fields) = (Vec::new(), core::mem::take(&mut self.fields));
        for field in fields.iter_mut().filter(|field| !result.registers().contains(&field.value)) {
            field.matches = self.matches(field).unwrap_or_default();
        }
        for (step, scalar) in self.steps.into_iter().zip(&types) {
            let instruction = step.resolve(*scalar, &types)?;
            instructions.push(folded(instruction, &instructions));
        }
        let term = claims::term(&self.claims, &fields, &instructions, &result);
        Ok(Program { spent: spent(&instructions, &result), instructions, types, fields, result, term })
    }
}

impl Drafted {
    fn resolve(self, scalar: ScalarType, types: &[ScalarType]) -> Checking<Instruction> {
        let Self { action, guards, place, .. } = self;
        let (builtin, operands, on_failure) = match action {
            Action::Load => return Ok(Instruction::Load),
            Action::Zero => return Ok(Instruction::Constant(Fixed::zero(scalar))),
            Action::Literal(text) => {
                return match Fixed::parse(scalar, &text) {
                    Some(Fixed::F32(value)) if value.is_infinite() => None,
                    Some(Fixed::F64(value)) if value.is_infinite() => None,
                    value => value.map(|value| Ok(Instruction::Constant(value))),
                }
                .unwrap_or_else(|| complain(&place, format!("this number is out of range for `{}`", scalar.name())));
            }
            Action::Cast(from) => (builtins::cast(types[from], scalar), vec![from], OnFailure::Stop),
            Action::Call(name, operands, on_failure) => {
                (builtins::find(operands.first().map_or(scalar, |first| types[*first]), &name), operands, on_failure)
            }
        };
        match builtin {
            Some(builtin) => Ok(Instruction::Apply(Application { builtin, on_failure, operands, guards, place })),
            None => {
                let receiver = operands.first().map_or(scalar, |first| types[*first]);
                complain(&place, format!("this does not apply to `{}`", receiver.name()))
            }
        }
    }
}

/// Runs a call on constants now. One that fails is kept, since a guard may rule out every row.
fn folded(instruction: Instruction, earlier: &[Instruction]) -> Instruction {
    let Instruction::Apply(mut call) = instruction else { return instruction };
    let constant = |operand: &usize| match &earlier[*operand] {
        Instruction::Constant(value) => Some(value.repeat(1)),
        _ => None,
    };
    let made = OnceCell::new();
    let Some(registers) = call.operands.iter().map(constant).collect::<Option<Vec<Lanes<'_>>>>() else {
        return Instruction::Apply(call);
    };
    let operands = core::mem::replace(&mut call.operands, (0..registers.len()).collect());
    let guards = core::mem::take(&mut call.guards);
    match call.run(&registers, (1, &Lookahead::default()), &made) {
        (lanes, None) => Instruction::Constant(lanes.first()),
        _ => Instruction::Apply(Application { operands, guards, ..call }),
    }
}

fn spent(instructions: &[Instruction], result: &Operand) -> Vec<Vec<usize>> {
    let mut is_needed = vec![false; instructions.len()];
    result.registers().into_iter().for_each(|register| is_needed[register] = true);
    let mut spent = vec![Vec::new(); instructions.len()];
    for (instruction, spent) in instructions.iter().zip(&mut spent).rev() {
        if let Instruction::Apply(call) = instruction {
            let read = call.operands.iter().chain(call.guards.iter().map(|guard| &guard.0));
            spent.extend(read.filter(|register| !core::mem::replace(&mut is_needed[**register], true)));
        }
    }
    spent
}
