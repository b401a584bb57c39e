//! Compares and chooses between values of any type, as instructions on their single parts.

use super::claims::Claim;
use super::draft::{Draft, Inferred};
use crate::expr::program::Operand;
use crate::lambda::term::Comparison::{self, AtLeast, AtMost, Equal, Greater, Less};
use alloc::boxed::Box;

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Less => Greater,
        AtMost => AtLeast,
        Equal => Equal,
        AtLeast => AtMost,
        Greater => Less,
    }
}

impl Draft {
    /// The position of the field that the operand is, or is the inside of.
    pub fn field_of(&self, operand: &Operand) -> Option<usize> {
        self.fields.iter().position(|field| match *operand {
            Operand::Single(value) => field.value == value,
            Operand::Optional { present, value } => (field.present, field.value) == (Some(present), value),
            _ => false,
        })
    }

    pub fn both(&mut self, a: usize, b: usize) -> usize {
        let result = self.test("&", &[a, b]);
        self.claims.insert(result, Claim::Both(a, b));
        result
    }

    pub fn either(&mut self, a: usize, b: usize) -> usize {
        let result = self.test("|", &[a, b]);
        self.claims.insert(result, Claim::Either(a, b));
        result
    }

    /// The two have one type.
    pub fn compare(&mut self, a: &Operand, comparison: Comparison, b: &Operand) -> usize {
        let result = self.compare_parts(a, comparison, b);
        if let Some(field) = self.field_of(a) {
            self.claims.insert(result, Claim::Compares(field, comparison, b.clone()));
        } else if let Some(field) = self.field_of(b) {
            self.claims.insert(result, Claim::Compares(field, mirrored(comparison), a.clone()));
        }
        result
    }

    fn compare_parts(&mut self, a: &Operand, comparison: Comparison, b: &Operand) -> usize {
        let sign = match comparison {
            Greater | AtLeast => return self.compare_parts(b, mirrored(comparison), a),
            Less => "<",
            AtMost => "<=",
            Equal => "==",
        };
        match (a, b) {
            (Operand::Single(a), Operand::Single(b)) => self.test(sign, &[*a, *b]),
            (&Operand::Optional { present: has_a, value: a }, &Operand::Optional { present: has_b, value: b }) => {
                let inside = self.test(sign, &[a, b]);
                // On booleans, `<=` is "implies".
                if comparison == AtMost {
                    let holds = self.test("&", &[has_b, inside]);
                    return self.test("<=", &[has_a, holds]);
                }
                let outside = if comparison == Equal { self.test("==", &[has_a, has_b]) } else { has_b };
                let holds = self.test("<=", &[has_a, inside]);
                self.test("&", &[outside, holds])
            }
            (Operand::Tuple(a), Operand::Tuple(b)) => {
                let mut rest = self.flag(comparison != Less);
                for (a, b) in a.iter().zip(b).rev() {
                    let same = self.compare_parts(a, Equal, b);
                    rest = self.test("&", &[same, rest]);
                    if comparison != Equal {
                        let less = self.compare_parts(a, Less, b);
                        rest = self.test("|", &[less, rest]);
                    }
                }
                rest
            }
            (Operand::Reverse(a), Operand::Reverse(b)) => self.compare_parts(b, comparison, a),
            _ => unreachable!("the two have one type"),
        }
    }

    /// `if flag { yes } else { no }`. The two have one type.
    pub fn choose(&mut self, flag: usize, yes: &Operand, no: &Operand) -> Operand {
        let mut single = |yes: usize, no: usize| self.call("?:", &[yes, no, flag], Inferred::Like(yes));
        match (yes, no) {
            (Operand::Single(yes), Operand::Single(no)) => Operand::Single(single(*yes, *no)),
            (
                &Operand::Optional { present: has_yes, value: yes },
                &Operand::Optional { present: has_no, value: no },
            ) => Operand::Optional { present: single(has_yes, has_no), value: single(yes, no) },
            (Operand::Tuple(yes), Operand::Tuple(no)) => {
                Operand::Tuple(yes.iter().zip(no).map(|(yes, no)| self.choose(flag, yes, no)).collect())
            }
            (Operand::Reverse(yes), Operand::Reverse(no)) => Operand::Reverse(Box::new(self.choose(flag, yes, no))),
            _ => unreachable!("the two have one type"),
        }
    }
}
