//! Checks the types of syn's tree as Rust would, and drafts its instructions on the way.
//!
//! This file has the operators and the names, and [`methods`] the calls.

mod claims;
mod compare;
mod draft;
mod methods;

use super::builtins;
use super::error::{Checking, complain, nearest};
use super::fields::Listed;
use super::lanes::ScalarType;
use super::program::{Mentioned, Operand, Program};
use super::tokens::{self, Paths};
use crate::lambda::term::{Comparison, Constant};
use alloc::{boxed::Box, format, string::String, string::ToString, vec::Vec};
use claims::Claim;
use core::ops::Range;
use draft::{Action, Draft, Inferred};
use syn::{BinOp, Lit, UnOp, spanned::Spanned};

/// The most numbers, booleans and texts in one tuple. An `Option` counts twice.
const WIDEST: usize = 32;

struct Checker<'c> {
    text: &'c str,
    record: &'c [Listed],
    paths: Paths,
    /// The parameters of the closures around what is being checked.
    locals: Vec<(String, usize)>,
    draft: Draft,
}

pub fn compile(text: &str, record: &[Listed]) -> Checking<Program> {
    let (tree, paths) = tokens::parse(text)?;
    let mut checker = Checker { text, record, paths, locals: Vec::new(), draft: Draft::default() };
    let result = checker.check(&tree)?;
    checker.draft.finish(result)
}

/// It walks all of a node's tokens, so it is for single tokens and for errors.
fn place_of(node: &impl Spanned) -> Range<usize> {
    node.span().byte_range()
}

/// Looks through brackets and references, which change no value.
fn bare(mut node: &syn::Expr) -> &syn::Expr {
    loop {
        node = match node {
            syn::Expr::Paren(inner) => &inner.expr,
            syn::Expr::Reference(inner) => &inner.expr,
            syn::Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => &inner.expr,
            _ => return node,
        };
    }
}

/// A path with no `std::` or module before it, if it has no generic arguments.
fn path_text(path: &syn::Path) -> Option<String> {
    let names = path.segments.iter().map(|segment| segment.arguments.is_none().then(|| segment.ident.to_string()));
    let text = names.collect::<Option<Vec<_>>>()?.join("::");
    let prefixes = ["std::", "core::", "cmp::", "option::", "Option::"];
    Some(prefixes.iter().fold(&*text, |text, prefix| text.strip_prefix(prefix).unwrap_or(text)).into())
}

impl Checker<'_> {
    fn check(&mut self, node: &syn::Expr) -> Checking<Operand> {
        match bare(node) {
            syn::Expr::Lit(literal) => self.literal(&literal.lit, "").map(Operand::Single),
            syn::Expr::Path(path) if path.qself.is_none() => self.name(&path.path),
            syn::Expr::Unary(unary) => self.unary(unary).map(Operand::Single),
            syn::Expr::Binary(binary) => self.binary(binary).map(Operand::Single),
            syn::Expr::Cast(cast) => self.cast(cast).map(Operand::Single),
            syn::Expr::If(choice) => self.choice(choice),
            syn::Expr::Block(block) => self.block(&block.block),
            syn::Expr::Tuple(tuple) => {
                let members =
                    Operand::Tuple(tuple.elems.iter().map(|member| self.check(member)).collect::<Checking<_>>()?);
                match members.registers().len().max(tuple.elems.len()) {
                    ..=WIDEST => Ok(members),
                    _ => complain(&place_of(tuple), format!("a tuple holds at most {WIDEST} values")),
                }
            }
            syn::Expr::Call(call) => self.function(call),
            syn::Expr::MethodCall(call) => self.method(call),
            syn::Expr::Assign(assign) => complain(&place_of(&assign.eq_token), "write `==` to compare"),
            syn::Expr::Field(access) => complain(&place_of(&access.member), "a method needs brackets, as in `.len()`"),
            other => complain(&place_of(other), "an expression from text cannot have this"),
        }
    }

    fn mismatch<T>(&self, node: &impl Spanned, expected: &str, found: &Operand) -> Checking<T> {
        let found = self.draft.type_name(found);
        let is_float = |name: &str| name.contains("f32") || name.contains("f64");
        let is_number = |name: &str| ScalarType::named(name).is_some_and(|scalar| scalar != ScalarType::Bool);
        let advice = match (expected.starts_with("Option"), found.starts_with("Option")) {
            (true, false) => "; write `Some(..)` around it".into(),
            (false, true) => "; add `.unwrap_or(..)`".into(),
            _ if is_float(expected) && found.contains("{integer}") => "; write a float, as in `2.0`".into(),
            _ if is_number(expected) && is_number(&found) => format!("; convert it with `as {expected}`"),
            _ if expected == "&str" && found == "char" => "; text takes double quotes".into(),
            _ => String::new(),
        };
        complain(&place_of(node), format!("expected `{expected}`, found `{found}`{advice}"))
    }

    fn expect(&mut self, node: &syn::Expr, wanted: ScalarType) -> Checking<usize> {
        match self.check(node)? {
            Operand::Single(register) if self.draft.require(register, Inferred::Is(wanted)) => Ok(register),
            found => self.mismatch(node, wanted.name(), &found),
        }
    }

    /// Checks a node that must have the type of another value.
    fn like(&mut self, node: &syn::Expr, model: &Operand) -> Checking<Operand> {
        let found = self.check(node)?;
        self.same_type(node, model, found)
    }

    fn same_type(&mut self, node: &impl Spanned, model: &Operand, found: Operand) -> Checking<Operand> {
        match self.draft.unify(model, &found) {
            true => Ok(found),
            false => self.mismatch(node, &self.draft.type_name(model), &found),
        }
    }

    /// Checks a node that must be a number, a boolean or text.
    fn single(&mut self, node: &syn::Expr) -> Checking<usize> {
        match self.check(node)? {
            Operand::Single(register) if self.draft.inferred(register) != Inferred::Unknown => Ok(register),
            Operand::Optional { value, present } => {
                let inside = self.draft.type_name(&Operand::Single(value));
                self.mismatch(node, &inside, &Operand::Optional { value, present })
            }
            found => {
                let found = self.draft.type_name(&found);
                complain(&place_of(node), format!("expected a number, a boolean or text, found `{found}`"))
            }
        }
    }

    /// Checks what Rust runs only where the flag has this value.
    fn guarded<T>(&mut self, flag: usize, wanted: bool, check: impl FnOnce(&mut Self) -> Checking<T>) -> Checking<T> {
        self.draft.guards.push((flag, wanted));
        let checked = check(self);
        self.draft.guards.pop();
        checked
    }

    fn literal(&mut self, literal: &Lit, sign: &str) -> Checking<usize> {
        let place = place_of(literal);
        let (text, inferred) = match literal {
            Lit::Bool(flag) => (flag.value.to_string(), Inferred::Is(ScalarType::Bool)),
            Lit::Str(text) => (text.value(), Inferred::Is(ScalarType::Text)),
            Lit::Char(letter) => (letter.value().into(), Inferred::Is(ScalarType::Char)),
            Lit::Int(number) => (format!("{sign}{}", number.base10_digits()), Inferred::Integer),
            Lit::Float(number) => (format!("{sign}{}", number.base10_digits()), Inferred::Float),
            _ => return complain(&place, "an expression from text cannot have this literal"),
        };
        let inferred = match (literal.suffix(), ScalarType::named(literal.suffix()), inferred) {
            ("", ..) => inferred,
            (_, Some(scalar), Inferred::Integer) if scalar != ScalarType::Bool => Inferred::Is(scalar),
            (_, Some(scalar), Inferred::Float) if scalar.is_float() => Inferred::Is(scalar),
            (suffix, ..) => return complain(&place, format!("this literal cannot end in `{suffix}`")),
        };
        self.draft.place = place;
        Ok(self.draft.push(Action::Literal(text), inferred))
    }

    fn name(&mut self, path: &syn::Path) -> Checking<Operand> {
        let place = place_of(path);
        self.draft.place = place.clone();
        if let Some(field) = self.paths.get(&place.start).filter(|_| path.get_ident().is_some()) {
            return self.field(&field.clone(), place);
        }
        let name = path_text(path).unwrap_or_default();
        if let Some((_, register)) = self.locals.iter().rfind(|local| local.0 == name) {
            return Ok(Operand::Single(*register));
        }
        if name == "None" {
            return Ok(self.none(Inferred::Unknown));
        }
        if let Some((scalar, constant)) = name.find("::").map(|at| name.split_at(at))
            && let Some(scalar) = ScalarType::named(scalar).filter(|scalar| builtins::find(*scalar, constant).is_some())
        {
            return Ok(Operand::Single(self.draft.call(constant, &[], Inferred::Is(scalar))));
        }
        let advice = match name.to_ascii_lowercase().as_str() {
            "null" | "none" | "na" => "; write `None`".into(),
            _ if name.contains("::") => String::new(),
            _ => format!("; a field starts with `$`, and text takes double quotes{}", self.nearest_field(&name)),
        };
        complain(&place, format!("unknown name{advice}"))
    }

    fn none(&mut self, inside: Inferred) -> Operand {
        Operand::Optional { present: self.draft.flag(false), value: self.draft.push(Action::Zero, inside) }
    }

    fn nearest_field(&self, name: &str) -> String {
        nearest(name, self.record.iter().map(|field| field.path), "$")
    }

    fn field(&mut self, path: &str, place: Range<usize>) -> Checking<Operand> {
        let is_inside = |inner: &str, outer: &str| inner.strip_prefix(outer).is_some_and(|rest| rest.starts_with('.'));
        let Some(listed) = self.record.iter().find(|field| field.path == path || is_inside(path, field.path)) else {
            return match self.record.iter().find(|field| is_inside(field.path, path)) {
                Some(leaf) => {
                    complain(&place, format!("this is a record; name one of its fields, as in `${}`", leaf.path))
                }
                None => complain(&place, format!("unknown field{}", self.nearest_field(path))),
            };
        };
        let kind = match listed.kind {
            Some(kind) if listed.path == path => kind,
            Some(_) => return complain(&place, format!("`${}` has no fields; a method needs brackets", listed.path)),
            None => {
                let advice = if listed.path == path { "" } else { ", or a record that is `#[pf(nested)]`" };
                let kinds = "a number, a boolean, text, or an `Option` of one";
                return complain(
                    &place,
                    format!("`${}` is a `{}`, and must be {kinds}{advice}", listed.path, listed.name),
                );
            }
        };
        let at = self.draft.fields.iter().position(|field| field.path == path).unwrap_or_else(|| {
            let present = kind.is_optional.then(|| self.draft.push(Action::Load, Inferred::Is(ScalarType::Bool)));
            let value = self.draft.push(Action::Load, Inferred::Is(kind.scalar));
            let at = self.draft.fields.len();
            self.draft.fields.push(Mentioned { path: listed.path, kind, present, value, place, matches: Vec::new() });
            if present.is_none() && kind.scalar == ScalarType::Bool {
                self.draft.claims.insert(value, Claim::Equals(at, Constant::Bool(true)));
            }
            at
        });
        let Mentioned { present, value, .. } = self.draft.fields[at];
        Ok(present.map_or(Operand::Single(value), |present| Operand::Optional { present, value }))
    }

    fn unary(&mut self, unary: &syn::ExprUnary) -> Checking<usize> {
        let sign = match (&unary.op, bare(&unary.expr)) {
            // The least integer of a type has no positive half.
            (UnOp::Neg(_), syn::Expr::Lit(number)) if matches!(number.lit, Lit::Int(_) | Lit::Float(_)) => {
                return self.literal(&number.lit, "-");
            }
            (UnOp::Neg(_), _) => "-_",
            _ => "!_",
        };
        let operand = self.single(&unary.expr)?;
        self.draft.place = place_of(&unary.op);
        Ok(self.draft.call(sign, &[operand], Inferred::Like(operand)))
    }

    fn binary(&mut self, binary: &syn::ExprBinary) -> Checking<usize> {
        let syn::ExprBinary { left, op, right, .. } = binary;
        let place = place_of(op);
        let comparison = match op {
            BinOp::And(_) | BinOp::Or(_) => {
                let is_and = matches!(op, BinOp::And(_));
                let first = self.expect(left, ScalarType::Bool)?;
                let second = self.guarded(first, is_and, |checker| checker.expect(right, ScalarType::Bool))?;
                return Ok(if is_and { self.draft.both(first, second) } else { self.draft.either(first, second) });
            }
            BinOp::Lt(_) => Comparison::Less,
            BinOp::Le(_) => Comparison::AtMost,
            BinOp::Eq(_) | BinOp::Ne(_) => Comparison::Equal,
            BinOp::Ge(_) => Comparison::AtLeast,
            BinOp::Gt(_) => Comparison::Greater,
            _ => return self.arithmetic(left, place, right),
        };
        let first = self.check(left)?;
        let second = self.like(right, &first)?;
        let holds = self.draft.compare(&first, comparison, &second);
        Ok(if matches!(op, BinOp::Ne(_)) { self.draft.test("!_", &[holds]) } else { holds })
    }

    fn arithmetic(&mut self, left: &syn::Expr, place: Range<usize>, right: &syn::Expr) -> Checking<usize> {
        let sign = self.text.get(place.clone()).unwrap_or("=");
        if sign.ends_with('=') {
            return complain(&place, "an expression from text cannot assign");
        }
        let (first, mut second) = (self.single(left)?, self.single(right)?);
        if !matches!(sign, "<<" | ">>") {
            self.same_type(right, &Operand::Single(first), Operand::Single(second))?;
        } else if self.draft.inferred(second).is_integer() {
            second = self.draft.push(Action::Cast(second), Inferred::Is(ScalarType::I128));
        } else {
            return self.mismatch(right, "{integer}", &Operand::Single(second));
        }
        self.draft.place = place;
        Ok(self.draft.call(sign, &[first, second], Inferred::Like(first)))
    }

    fn cast(&mut self, cast: &syn::ExprCast) -> Checking<usize> {
        let name = if let syn::Type::Path(path) = &*cast.ty { path_text(&path.path) } else { None };
        let Some(target) = name.and_then(|name| ScalarType::named(&name)).filter(|to| *to != ScalarType::Bool) else {
            return complain(&place_of(&cast.ty), "`as` takes a number type, such as `f64` or `i64`");
        };
        let from = self.single(&cast.expr)?;
        let mut inner = bare(&cast.expr);
        while let syn::Expr::Unary(unary) = inner {
            inner = bare(&unary.expr);
        }
        // Rust gives a literal the type that it is cast to, where that is of its kind.
        if matches!(inner, syn::Expr::Lit(_)) {
            self.draft.require(from, Inferred::Is(target));
        }
        self.draft.place = place_of(&cast.as_token);
        self.convert(from, target)
    }

    fn convert(&mut self, mut from: usize, target: ScalarType) -> Checking<usize> {
        let source = self.draft.inferred(from);
        if source == Inferred::Is(target) {
            return Ok(from);
        }
        if target.is_integer() && (source.is_integer() || source == Inferred::Is(ScalarType::Bool)) {
            from = self.draft.push(Action::Cast(from), Inferred::Is(ScalarType::I128));
        } else if !source.is_integer() && !source.is_float() {
            let source = self.draft.type_name(&Operand::Single(from));
            return complain(&self.draft.place, format!("`{source}` cannot be cast to `{}`", target.name()));
        }
        Ok(self.draft.push(Action::Cast(from), Inferred::Is(target)))
    }

    fn choice(&mut self, choice: &syn::ExprIf) -> Checking<Operand> {
        let flag = self.expect(&choice.cond, ScalarType::Bool)?;
        let Some((_, otherwise)) = &choice.else_branch else {
            return complain(&place_of(&choice.if_token), "this `if` needs an `else`");
        };
        let yes = self.guarded(flag, true, |checker| checker.block(&choice.then_branch))?;
        let no = self.guarded(flag, false, |checker| checker.like(otherwise, &yes))?;
        Ok(self.draft.choose(flag, &yes, &no))
    }

    fn block(&mut self, block: &syn::Block) -> Checking<Operand> {
        match &block.stmts[..] {
            [syn::Stmt::Expr(only, None)] => self.check(only),
            _ => complain(&block.brace_token.span.join().byte_range(), "braces hold one expression"),
        }
    }

    /// `Some(x)`, `Reverse(x)` and `f64::from(x)`.
    fn function(&mut self, call: &syn::ExprCall) -> Checking<Operand> {
        let name = if let syn::Expr::Path(path) = &*call.func { path_text(&path.path) } else { None };
        let name = name.unwrap_or_default();
        let target = name.strip_suffix("::from").and_then(ScalarType::named);
        if target.is_none() && name != "Some" && name != "Reverse" {
            let message = "unknown function; there are `Some`, `Reverse`, `from`, and methods as in `$a.sqrt()`";
            return complain(&place_of(&call.func), message);
        }
        let [argument] = methods::arguments(&call.args, &call.paren_token)?;
        match target {
            Some(target) => {
                let from = self.single(argument)?;
                self.draft.place = place_of(&call.func);
                self.widen(from, target).map(Operand::Single)
            }
            None if name == "Some" => {
                Ok(Operand::Optional { value: self.inside(argument)?, present: self.draft.flag(true) })
            }
            None => Ok(Operand::Reverse(Box::new(self.check(argument)?))),
        }
    }

    /// Checks what goes into an `Option`.
    fn inside(&mut self, node: &syn::Expr) -> Checking<usize> {
        let found = self.check(node)?;
        self.as_inside(node, &found)
    }

    fn as_inside(&self, node: &syn::Expr, found: &Operand) -> Checking<usize> {
        match found {
            Operand::Single(register) => Ok(*register),
            _ => complain(&place_of(node), "in text, an `Option` holds a number, a boolean or text"),
        }
    }

    /// `From` between numbers, which loses nothing.
    fn widen(&mut self, mut from: usize, target: ScalarType) -> Checking<usize> {
        let source = self.draft.inferred(from).or_default().unwrap_or(ScalarType::Text);
        let is_signed = |scalar: ScalarType| scalar.name().starts_with('i');
        let is_exact = match source {
            _ if source == target => true,
            ScalarType::Bool => target != ScalarType::Bool,
            ScalarType::F32 => target == ScalarType::F64,
            _ if !source.is_integer() || source.bits() >= target.bits() => false,
            _ => target.is_float() || is_signed(target) || (target.is_integer() && !is_signed(source)),
        };
        if !is_exact {
            let (source, target) = (source.name(), target.name());
            return complain(&self.draft.place, format!("not every `{source}` is a `{target}`; convert it with `as`"));
        }
        self.draft.require(from, Inferred::Is(source));
        if source == ScalarType::Bool && target.is_float() {
            from = self.convert(from, ScalarType::U8)?;
        }
        self.convert(from, target)
    }
}
