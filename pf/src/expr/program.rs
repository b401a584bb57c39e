//! A checked expression: a flat list of instructions, each of which fills one register with a block
//! of values. Nothing here recurses, so a long expression needs no stack.

use super::builtins::{Builtin, Failure, Invocation};
use super::cells::FieldType;
use super::error::Complaint;
use super::lanes::{Fixed, LaneItem, Lanes, ScalarType};
use crate::kernels::lookahead::Lookahead;
use crate::kernels::reader::TextView;
use crate::lambda::term::Term;
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use core::{cell::OnceCell, ops::Range};

/// The registers that hold a value of any type.
#[derive(Clone, PartialEq)]
pub enum Operand {
    Single(usize),
    /// `value` has no meaning where `present` is false.
    Optional {
        present: usize,
        value: usize,
    },
    Tuple(Vec<Operand>),
    Reverse(Box<Operand>),
}

impl Operand {
    pub fn registers(&self) -> Vec<usize> {
        match self {
            Self::Single(register) => vec![*register],
            Self::Optional { present, value } => vec![*present, *value],
            Self::Tuple(members) => members.iter().flat_map(Self::registers).collect(),
            Self::Reverse(inner) => inner.registers(),
        }
    }

    /// Its type as Rust writes it.
    pub fn type_name(&self, scalar: &dyn Fn(usize) -> &'static str) -> String {
        match self {
            Self::Single(register) => scalar(*register).into(),
            Self::Optional { value, .. } => format!("Option<{}>", scalar(*value)),
            Self::Tuple(members) => {
                tuple_name(&members.iter().map(|member| member.type_name(scalar)).collect::<Vec<_>>())
            }
            Self::Reverse(inner) => format!("Reverse<{}>", inner.type_name(scalar)),
        }
    }
}

pub fn tuple_name(members: &[String]) -> String {
    format!("({}{})", members.join(", "), if members.len() == 1 { "," } else { "" })
}

/// A field that the text names.
#[derive(Clone)]
pub struct Mentioned {
    pub path: &'static str,
    pub kind: FieldType,
    pub present: Option<usize>,
    pub value: usize,
    /// Its first mention.
    pub place: Range<usize>,
    /// If it is text that is only ever compared with short constants: the register of each answer, and
    /// the constant's view.
    pub matches: Vec<(usize, TextView)>,
}

/// What a call does about a row on which its builtin fails.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFailure {
    Stop,
    /// The row's result has no meaning.
    CarryOn,
    /// The call's result is whether the row succeeded.
    Tell,
}

pub struct Application {
    pub builtin: Builtin,
    pub on_failure: OnFailure,
    pub operands: Vec<usize>,
    /// Rust would run it only on the rows where each of these registers has this value.
    pub guards: Vec<(usize, bool)>,
    pub place: Range<usize>,
}

pub enum Instruction {
    /// A column fills the register.
    Load,
    Constant(Fixed),
    Apply(Application),
}

pub struct Program {
    pub instructions: Vec<Instruction>,
    /// The type of each instruction's register.
    pub types: Vec<ScalarType>,
    /// For each instruction, the registers that nothing needs after it.
    pub spent: Vec<Vec<usize>>,
    pub fields: Vec<Mentioned>,
    pub result: Operand,
    #[cfg_attr(not(feature = "scan"), allow(dead_code))]
    pub term: Term,
}

impl Application {
    /// The results, and the first row that matters and fails.
    pub fn run<'a>(
        &self,
        registers: &[Lanes<'a>],
        (len, ahead): (usize, &Lookahead),
        made: &'a OnceCell<String>,
    ) -> (Lanes<'a>, Option<(usize, Failure)>) {
        let flags = |&(register, wanted): &(usize, bool)| (bool::of(&registers[register]), wanted);
        let guard = self.guards.last().map(flags);
        let (lanes, failures) =
            (self.builtin.run)(&Invocation { registers, operands: &self.operands, len, ahead, made, guard });
        match self.on_failure {
            OnFailure::Stop => {
                let matters =
                    |row: usize| self.guards.iter().rev().map(flags).all(|(flags, wanted)| flags[row] == wanted);
                let mut failed = failures.iter().enumerate().filter_map(|(row, failure)| Some((row, (*failure)?)));
                (lanes, failed.find(|(row, _)| matters(*row)))
            }
            OnFailure::CarryOn => (lanes, None),
            OnFailure::Tell if failures.is_empty() => (Lanes::owning(vec![true; len]), None),
            OnFailure::Tell => (Lanes::owning(failures.iter().map(Option::is_none).collect()), None),
        }
    }
}

impl Program {
    pub fn type_name(&self) -> String {
        self.result.type_name(&|register| self.types[register].name())
    }

    /// The rows of a block: a multiple of 64, and few enough that the registers stay in the cache.
    pub fn block_len(&self) -> usize {
        ((1 << 16) / self.instructions.len().max(1).next_power_of_two()).clamp(64, 4096)
    }

    /// The loops of a block that look ahead, if its columns are read in place.
    pub fn loops_ahead(&self) -> usize {
        let is_one =
            |instruction: &&Instruction| matches!(instruction, Instruction::Apply(call) if call.builtin.looks_ahead);
        self.instructions.iter().filter(is_one).count()
            + self.fields.iter().map(|field| field.matches.len()).sum::<usize>()
    }

    /// The registers of the constants, for blocks of up to `len` rows.
    pub fn constants(&self, len: usize) -> Vec<Option<Lanes<'_>>> {
        (self.instructions.iter())
            .map(
                |instruction| {
                    if let Instruction::Constant(value) = instruction { Some(value.repeat(len)) } else { None }
                },
            )
            .collect()
    }

    /// Fills the registers that are still empty. The error is that of the first row which
    /// fails, as it would be if the rows ran one by one.
    pub fn run<'a>(
        &self,
        registers: &mut [Lanes<'a>],
        (len, ahead): (usize, &Lookahead),
        made: &'a [OnceCell<String>],
    ) -> Result<(), (usize, Complaint)> {
        let mut first: Option<(usize, Failure, &Application)> = None;
        for (register, instruction) in self.instructions.iter().enumerate() {
            let Instruction::Apply(call) = instruction else { continue };
            if registers[register].is_written() {
                continue;
            }
            let (lanes, failed) = call.run(registers, (len, ahead), &made[register]);
            registers[register] = lanes;
            if let Some((row, failure)) = failed.filter(|(row, _)| first.is_none_or(|first| *row < first.0)) {
                first = Some((row, failure, call));
            }
            self.spent[register].iter().for_each(|spent| registers[*spent] = Lanes::EMPTY);
        }
        first.map_or(Ok(()), |(row, failure, call)| {
            Err((row, Complaint { message: failure.message().into(), place: call.place.clone() }))
        })
    }
}
