//! Method calls. Those of single values are builtins, and the rest are drafted from a few of them.

use super::claims::Claim;
use super::draft::{Action, Inferred};
use super::{Checker, bare, place_of};
use crate::expr::builtins::{self, Builtin};
use crate::expr::error::{Checking, complain, nearest};
use crate::expr::lanes::ScalarType::{self, Bool, Char, Text};
use crate::expr::program::{OnFailure, Operand};
use crate::lambda::term::{Comparison, Constant};
use alloc::{format, string::ToString, vec, vec::Vec};
use syn::{ExprMethodCall, punctuated::Punctuated, token};

/// Methods that give an `Option`, with the builtin whose failure is their `None`.
const OPTIONAL: [(&str, &str); 11] = [
    ("checked_abs", "abs"),
    ("checked_add", "+"),
    ("checked_div", "/"),
    ("checked_mul", "*"),
    ("checked_neg", "-_"),
    ("checked_pow", "pow"),
    ("checked_rem", "%"),
    ("checked_sub", "-"),
    ("find", ".find"),
    ("strip_prefix", ".strip_prefix"),
    ("strip_suffix", ".strip_suffix"),
];

const OF_OPTIONS: &str = "and and_then as_deref expect filter is_none is_none_or is_some is_some_and map map_or or \
    unwrap unwrap_or unwrap_or_default";

pub fn arguments<'n, const N: usize>(
    given: &'n Punctuated<syn::Expr, token::Comma>,
    brackets: &token::Paren,
) -> Checking<[&'n syn::Expr; N]> {
    count_arguments(given.len(), N, brackets)?;
    Ok(core::array::from_fn(|at| &given[at]))
}

fn count_arguments(given: usize, wanted: usize, brackets: &token::Paren) -> Checking<()> {
    let noun = if wanted == 1 { "argument" } else { "arguments" };
    match given == wanted {
        true => Ok(()),
        false => complain(&brackets.span.join().byte_range(), format!("expected {wanted} {noun}, found {given}")),
    }
}

fn given<const N: usize>(call: &ExprMethodCall) -> Checking<[&syn::Expr; N]> {
    arguments(&call.args, &call.paren_token)
}

impl Checker<'_> {
    pub(super) fn method(&mut self, call: &ExprMethodCall) -> Checking<Operand> {
        let name = call.method.to_string();
        if let Some(types) = &call.turbofish {
            return complain(&place_of(types), "no method here takes types");
        }
        match (name.as_str(), bare(&call.receiver)) {
            ("contains", syn::Expr::Range(range)) => {
                return self.within(range, given::<1>(call)?[0]).map(Operand::Single);
            }
            ("contains", syn::Expr::Array(list)) => return self.among(list, given::<1>(call)?[0]).map(Operand::Single),
            ("count", syn::Expr::MethodCall(inner)) if inner.method == "chars" && inner.args.is_empty() => {
                let ([], text) = (given(call)?, self.expect(&inner.receiver, Text)?);
                return Ok(Operand::Single(self.draft.call(
                    ".chars().count()",
                    &[text],
                    Inferred::Is(ScalarType::Usize),
                )));
            }
            _ => {}
        }
        let receiver = self.check(&call.receiver)?;
        let has_float = receiver.registers().into_iter().any(|register| self.draft.inferred(register).is_float());
        match (name.as_str(), &receiver) {
            ("clone" | "to_owned", _) => given(call).map(|[]| receiver),
            ("min" | "max", _) if !has_float => {
                let other = self.like(given::<1>(call)?[0], &receiver)?;
                let comparison = if name == "min" { Comparison::AtMost } else { Comparison::Greater };
                let wins = self.draft.compare(&receiver, comparison, &other);
                Ok(self.draft.choose(wins, &receiver, &other))
            }
            (_, Operand::Single(value)) => self.method_of_single(*value, &name, call),
            (_, Operand::Optional { present, value }) => self.method_of_option(*present, *value, &name, call),
            _ => self.unknown_method(&receiver, call, Vec::new()),
        }
    }

    fn unknown_method<T>(&self, receiver: &Operand, call: &ExprMethodCall, mut known: Vec<&str>) -> Checking<T> {
        known.extend(["min", "max"]);
        let name = call.method.to_string();
        let advice = match receiver {
            Operand::Optional { value, .. } if self.builtin(*value, &name).is_some() => {
                format!("; write `.map(|x| x.{name}(..))`, or `.unwrap_or(..)` first")
            }
            _ => nearest(&name, known, ""),
        };
        complain(&place_of(&call.method), format!("unknown method of `{}`{advice}", self.draft.type_name(receiver)))
    }

    fn builtin(&self, receiver: usize, name: &str) -> Option<Builtin> {
        builtins::find(self.draft.inferred(receiver).or_default()?, name)
    }

    fn method_of_single(&mut self, value: usize, name: &str, call: &ExprMethodCall) -> Checking<Operand> {
        let Inferred::Is(scalar) = self.draft.inferred(value) else {
            return complain(&place_of(&call.receiver), "a method needs the type of this, as in `2.0_f64` or `2_i64`");
        };
        match (scalar, name) {
            (Text, "as_str" | "to_string") => return given(call).map(|[]| Operand::Single(value)),
            (Bool, "then_some") => {
                return Ok(Operand::Optional { present: value, value: self.inside(given::<1>(call)?[0])? });
            }
            _ => {}
        }
        let fallible = |name| builtins::find(scalar, name).filter(|builtin| builtin.can_fail);
        let optional = OPTIONAL.iter().filter(|pair| fallible(pair.1).is_some());
        let inner = optional.clone().find(|pair| pair.0 == name).map(|pair| pair.1);
        let Some(builtin) = builtins::find(scalar, inner.unwrap_or(name)) else {
            let known = builtins::method_names(scalar).chain(optional.map(|pair| pair.0)).collect();
            return self.unknown_method(&Operand::Single(value), call, known);
        };
        count_arguments(call.args.len(), builtin.takes.len() - 1, &call.paren_token)?;
        let mut operands = vec![value];
        for (argument, wanted) in call.args.iter().zip(&builtin.takes[1..]) {
            let is_letter = matches!(bare(argument), syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Char(_), .. }));
            operands.push(self.expect(argument, if is_letter && *wanted == Text { Char } else { *wanted })?);
        }
        self.draft.place = place_of(&call.method);
        let gives = Inferred::Is(builtin.gives);
        if let Some(inner) = inner {
            let mut call =
                |on_failure, gives| self.draft.push(Action::Call(inner.into(), operands.clone(), on_failure), gives);
            let present = call(OnFailure::Tell, Inferred::Is(Bool));
            return Ok(Operand::Optional { present, value: call(OnFailure::CarryOn, gives) });
        }
        if name == "powi"
            && let Some(Ok(exponent)) = self.draft.literal(operands[1]).map(str::parse)
        {
            return Ok(Operand::Single(self.power(value, exponent)));
        }
        let result = self.draft.call(name, &operands, gives);
        if let ("starts_with", Some(field)) = (name, self.draft.field_of(&Operand::Single(value))) {
            self.draft.claims.insert(result, Claim::StartsWith(field, operands[1]));
        }
        Ok(Operand::Single(result))
    }

    /// `powi` by a literal, as the products that the compiler makes of it.
    fn power(&mut self, base: usize, exponent: i32) -> usize {
        let like = Inferred::Like(base);
        let (mut square, mut product, mut rest) = (base, None, exponent.unsigned_abs());
        while rest > 0 {
            if rest % 2 == 1 {
                product = Some(product.map_or(square, |product| self.draft.call("*", &[product, square], like)));
            }
            rest /= 2;
            if rest > 0 {
                square = self.draft.call("*", &[square, square], like);
            }
        }
        let product = product.unwrap_or_else(|| self.draft.push(Action::Literal("1".into()), like));
        if exponent < 0 { self.draft.call("recip", &[product], like) } else { product }
    }

    fn method_of_option(
        &mut self,
        present: usize,
        value: usize,
        name: &str,
        call: &ExprMethodCall,
    ) -> Checking<Operand> {
        let (option, inside) = (Operand::Optional { present, value }, Operand::Single(value));
        let field = self.draft.field_of(&option);
        Ok(match name {
            "as_deref" | "as_ref" => given(call).map(|[]| option)?,
            "is_none" => {
                let ([], result) = (given(call)?, self.draft.test("!_", &[present]));
                self.draft.claims.extend(field.map(|field| (result, Claim::Equals(field, Constant::Missing))));
                Operand::Single(result)
            }
            "is_some" => {
                // It gets a register of its own, which says where in the program it stands.
                let ([], result) = (given(call)?, self.draft.test("&", &[present, present]));
                self.draft.claims.extend(field.map(|field| (result, Claim::IsSome(field))));
                Operand::Single(result)
            }
            "unwrap" | "expect" => {
                count_arguments(call.args.len(), usize::from(name == "expect"), &call.paren_token)?;
                call.args.iter().try_for_each(|reason| self.expect(reason, Text).map(drop))?;
                self.draft.place = place_of(&call.method);
                Operand::Single(self.draft.call("?", &[value, present], Inferred::Like(value)))
            }
            "unwrap_or" => {
                let other = self.like(given::<1>(call)?[0], &inside)?;
                self.draft.choose(present, &inside, &other)
            }
            "unwrap_or_default" => {
                let ([], zero) = (given(call)?, self.draft.push(Action::Zero, Inferred::Like(value)));
                self.draft.choose(present, &inside, &Operand::Single(zero))
            }
            "or" => {
                let other = self.like(given::<1>(call)?[0], &option)?;
                self.draft.choose(present, &option, &other)
            }
            "and" | "and_then" => {
                let [next] = given(call)?;
                match if name == "and" { self.check(next)? } else { self.closure(next, present, value)? } {
                    Operand::Optional { present: has_next, value } => {
                        Operand::Optional { present: self.draft.test("&", &[present, has_next]), value }
                    }
                    other => return self.mismatch(next, "Option<_>", &other),
                }
            }
            "map" => {
                let [closure] = given(call)?;
                let result = self.closure(closure, present, value)?;
                Operand::Optional { present, value: self.as_inside(closure, &result)? }
            }
            "map_or" => {
                let [default, closure] = given(call)?;
                let default = self.check(default)?;
                let result = self.closure(closure, present, value)?;
                let result = self.same_type(closure, &default, result)?;
                self.draft.choose(present, &result, &default)
            }
            "is_some_and" | "is_none_or" | "filter" => {
                let [closure] = given(call)?;
                let holds = match self.closure(closure, present, value)? {
                    Operand::Single(holds) if self.draft.require(holds, Inferred::Is(Bool)) => holds,
                    other => return self.mismatch(closure, "bool", &other),
                };
                match name {
                    "is_some_and" if field.is_some() => Operand::Single(self.draft.both(present, holds)),
                    "is_some_and" => Operand::Single(self.draft.test("&", &[present, holds])),
                    "is_none_or" => Operand::Single(self.draft.test("<=", &[present, holds])),
                    _ => Operand::Optional { present: self.draft.test("&", &[present, holds]), value },
                }
            }
            _ => return self.unknown_method(&option, call, OF_OPTIONS.split(' ').collect()),
        })
    }

    /// Checks the body of a closure that gets the inside of an `Option`.
    fn closure(&mut self, node: &syn::Expr, present: usize, value: usize) -> Checking<Operand> {
        let expected = || complain(&place_of(node), "expected a closure with one plain name, as in `|x| x > 0`");
        let syn::Expr::Closure(closure) = bare(node) else { return expected() };
        let mut parameter = closure.inputs.first().filter(|_| closure.inputs.len() == 1);
        while let Some(syn::Pat::Reference(reference)) = parameter {
            parameter = Some(&reference.pat);
        }
        let name = match (parameter, &closure.output) {
            (Some(syn::Pat::Ident(name)), syn::ReturnType::Default) => name.ident.to_string(),
            (Some(syn::Pat::Wild(_)), syn::ReturnType::Default) => "_".into(),
            _ => return expected(),
        };
        self.locals.push((name, value));
        let result = self.guarded(present, true, |checker| checker.check(&closure.body));
        self.locals.pop();
        result
    }

    /// `(a..b).contains(&x)`.
    fn within(&mut self, range: &syn::ExprRange, item: &syn::Expr) -> Checking<usize> {
        let is_closed = matches!(range.limits, syn::RangeLimits::Closed(_));
        let below_end = if is_closed { Comparison::AtMost } else { Comparison::Less };
        let mut bounds = Vec::new();
        for (node, comparison) in [(&range.start, Comparison::AtLeast), (&range.end, below_end)] {
            if let Some(node) = node {
                bounds.push((node, comparison, self.check(node)?));
            }
        }
        let item = self.check(item)?;
        let mut result = self.draft.flag(true);
        for (node, comparison, bound) in bounds {
            let bound = self.same_type(node, &item, bound)?;
            let holds = self.draft.compare(&item, comparison, &bound);
            result = self.draft.both(result, holds);
        }
        Ok(result)
    }

    /// `[a, b].contains(&x)`.
    fn among(&mut self, list: &syn::ExprArray, item: &syn::Expr) -> Checking<usize> {
        let members = list.elems.iter().map(|member| self.check(member)).collect::<Checking<Vec<_>>>()?;
        let item = self.check(item)?;
        let mut result = None;
        for (node, member) in list.elems.iter().zip(members) {
            let member = self.same_type(node, &item, member)?;
            let holds = self.draft.compare(&item, Comparison::Equal, &member);
            result = Some(result.map_or(holds, |earlier| self.draft.either(earlier, holds)));
        }
        Ok(result.unwrap_or_else(|| self.draft.flag(false)))
    }
}
