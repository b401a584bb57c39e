//! Spells the simple comparisons of a predicate, for a scan to skip rows by.
//!
//! A scan asks before any field is read, so a term's constant is written a second time. Both
//! copies, and the field, are tied to one witness of their type.

use super::comparison::{ends_operand, operator};
use super::model::{Comparison, Mention, Piece, at, bare_field};
use crate::list::is_punct;
use crate::name::is_keyword;
use crate::runtime::{Runtime, local};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;

pub struct Terms<'a> {
    rt: &'a Runtime,
    pub witnesses: Vec<Ident>,
    /// The path of each field in a term, and its witness.
    pub fields: Vec<(Vec<String>, Ident)>,
}

/// A literal, a constant or a variable, perhaps negated, borrowed or in `Some`. It has no side effect.
fn constant(pieces: &[Piece]) -> Option<TokenStream> {
    let start =
        pieces.iter().take_while(|piece| ['-', '&', '*'].iter().any(|sign| is_punct(piece.token(), *sign))).count();
    let (signs, rest) = pieces.split_at(start);
    let is_name = |piece: &Piece| {
        matches!(piece, Piece::Token(TokenTree::Ident(_) | TokenTree::Literal(_))) && ends_operand(piece)
    };
    let is_link = |piece: &Piece| is_punct(piece.token(), '.') || is_punct(piece.token(), ':');
    let has_range = (0..rest.len()).any(|at| operator(&rest[at..]).is_some_and(|symbol| symbol.starts_with("..")));
    let tokens = |pieces: &[Piece]| -> TokenStream { pieces.iter().filter_map(Piece::token).cloned().collect() };
    let rest = match rest {
        [some @ .., Piece::Group(delimiter @ (Delimiter::Parenthesis | Delimiter::None), span, inner)]
            if matches!(some, [] | [_]) && some.iter().all(|some| some.is_word("Some")) =>
        {
            let (some, mut group) = (tokens(some), Group::new(*delimiter, constant(inner)?));
            group.set_span(at(*span));
            quote!(#some #group)
        }
        [first, ..] if is_name(first) && rest.last().is_some_and(is_name) && !has_range => {
            Some(tokens(rest)).filter(|_| rest.iter().all(|piece| is_name(piece) || is_link(piece)))?
        }
        _ => return None,
    };
    let signs = tokens(signs);
    Some(quote!(#signs #rest))
}

/// Splits at an operator that stands between operands.
fn split<'p>(mut pieces: &'p mut [Piece], symbol: &str) -> Vec<&'p mut [Piece]> {
    let mut parts = Vec::new();
    let find = |pieces: &[Piece]| {
        (1..pieces.len())
            .find(|at| ends_operand(&pieces[at - 1]) && operator(&pieces[*at..]).as_deref() == Some(symbol))
    };
    while let Some(at) = find(pieces) {
        let (part, rest) = pieces.split_at_mut(at);
        parts.push(part);
        pieces = &mut rest[symbol.len()..];
    }
    parts.push(pieces);
    parts
}

/// Whether `&&` and `||` are the loosest operators here, with no keyword, closure or range around them.
fn is_plain_logic(pieces: &[Piece]) -> bool {
    let mut at = 0;
    while at < pieces.len() {
        let symbol = operator(&pieces[at..]);
        let is_operand_due = at == 0 || !ends_operand(&pieces[at - 1]);
        let is_loose = match (&pieces[at], symbol.as_deref()) {
            (_, Some("==" | "!=" | "<=" | ">=")) => false,
            (_, Some("|" | "||" | "&&")) => is_operand_due,
            (_, Some(symbol)) => symbol.ends_with('=') || matches!(symbol, ".." | ";"),
            (Piece::Token(TokenTree::Ident(word)), _) => {
                is_keyword(&word.to_string()) && !["as", "true", "false"].iter().any(|plain| word == plain)
            }
            _ => false,
        };
        if is_loose {
            return false;
        }
        at += symbol.map_or(1, |symbol| symbol.len());
    }
    true
}

impl<'a> Terms<'a> {
    pub fn new(rt: &'a Runtime) -> Self {
        Self { rt, witnesses: Vec::new(), fields: Vec::new() }
    }

    fn witness(&mut self) -> Ident {
        self.witnesses.push(local("witness", self.witnesses.len()));
        local("witness", self.witnesses.len() - 1)
    }

    /// The first two arguments of each term: the field's witness and its path.
    fn field(&mut self, mention: &Mention) -> TokenStream {
        let (path, witness) = (mention.texts(), self.witness());
        let dotted = path.join(".");
        self.fields.push((path, witness.clone()));
        quote!(#witness, #dotted)
    }

    /// The second copy of a constant. The first is wrapped where it stands.
    fn tie(&mut self, pieces: &mut [Piece], by_reference: bool) -> Option<TokenStream> {
        let (rt, value) = (self.rt, constant(pieces)?);
        let witness = self.witness();
        let span = at(pieces[0].span());
        let root = rt.at(span);
        let tied = match by_reference {
            true => quote::quote_spanned!(span=> *#root::tied_ref(#witness, &#value)),
            false => quote::quote_spanned!(span=> #root::tied(#witness, #value)),
        };
        pieces.iter_mut().for_each(|piece| *piece = Piece::Spelled(TokenStream::new(), span));
        pieces[0] = Piece::Spelled(tied, span);
        Some(quote!(#rt::tied_ref(#witness, &#value)))
    }

    fn joined(&self, how: &str, terms: Vec<TokenStream>) -> TokenStream {
        let (rt, how) = (self.rt, Ident::new(how, proc_macro2::Span::call_site()));
        quote!(#rt::term::#how([#(#terms),*]))
    }

    /// The expression that makes the term, or `None` if anything may match.
    pub fn of(&mut self, pieces: &mut [Piece]) -> Option<TokenStream> {
        let rt = self.rt;
        if !is_plain_logic(pieces) {
            return None;
        }
        for (symbol, how) in [("||", "any"), ("&&", "all")] {
            let parts = split(pieces, symbol);
            if parts.len() > 1 {
                let terms: Vec<Option<TokenStream>> = parts.into_iter().map(|part| self.of(part)).collect();
                let is_known = terms.iter().any(Option::is_some);
                let terms = terms.into_iter().map(|term| term.unwrap_or_else(|| quote!(#rt::term::anything())));
                return is_known.then(|| self.joined(how, terms.collect()));
            }
        }
        match pieces {
            [Piece::Group(Delimiter::Parenthesis | Delimiter::None, _, inner)] => self.of(inner),
            [Piece::Comparison(comparison)] => self.comparison(comparison),
            [
                receiver @ ..,
                dot,
                Piece::Token(TokenTree::Ident(method)),
                Piece::Group(Delimiter::Parenthesis, _, arguments),
            ] if is_punct(dot.token(), '.') => self.method(receiver, &method.to_string(), arguments),
            _ => None,
        }
    }

    fn compare(&self, field: &TokenStream, comparison: &str, value: &TokenStream) -> TokenStream {
        let (rt, comparison) = (self.rt, Ident::new(comparison, proc_macro2::Span::call_site()));
        quote!(#rt::term::compare(#field, #rt::term::Comparison::#comparison, #value))
    }

    fn comparison(&mut self, Comparison { left, operator, right }: &mut Comparison) -> Option<TokenStream> {
        const NAMES: [(&str, &str); 5] =
            [("<", "Less"), ("<=", "AtMost"), ("==", "Equal"), (">=", "AtLeast"), (">", "Greater")];
        let symbol: String = operator.iter().map(ToString::to_string).collect();
        let at = NAMES.iter().position(|name| name.0 == symbol)?;
        let (field, other, at) = if bare_field(left).is_some() { (left, right, at) } else { (right, left, 4 - at) };
        let value = self.tie(other, true)?;
        let field = self.field(bare_field(field)?);
        Some(self.compare(&field, NAMES[at].1, &value))
    }

    fn method(&mut self, receiver: &mut [Piece], method: &str, arguments: &mut [Piece]) -> Option<TokenStream> {
        let rt = self.rt;
        match (method, &mut *receiver, &*arguments) {
            ("is_some" | "is_none", _, []) => {
                let (field, is_some) = (self.field(bare_field(receiver)?), method == "is_some");
                Some(quote!(#rt::term::presence(#field, #is_some)))
            }
            ("starts_with", [Piece::Field(mention)], _) => {
                let value = self.tie(arguments, false)?;
                let field = self.field(mention);
                Some(quote!(#rt::term::starts_with(#field, #value)))
            }
            ("contains", [Piece::Group(delimiter, _, inner)], [and, Piece::Field(mention)])
                if is_punct(and.token(), '&') =>
            {
                let is_list = *delimiter == Delimiter::Bracket;
                let bounds = if is_list { self.items(inner)? } else { self.bounds(inner)? };
                let field = self.field(mention);
                let terms = bounds.iter().map(|(comparison, value)| self.compare(&field, comparison, value)).collect();
                Some(self.joined(if is_list { "any" } else { "all" }, terms))
            }
            _ => None,
        }
    }

    fn items(&mut self, pieces: &mut [Piece]) -> Option<Vec<(&'static str, TokenStream)>> {
        let items: Vec<&mut [Piece]> = split(pieces, ",").into_iter().filter(|item| !item.is_empty()).collect();
        if items.is_empty() || items.iter().any(|item| constant(item).is_none()) {
            return None;
        }
        items.into_iter().map(|item| Some(("Equal", self.tie(item, false)?))).collect()
    }

    fn bounds(&mut self, pieces: &mut [Piece]) -> Option<Vec<(&'static str, TokenStream)>> {
        let (at, symbol) = (0..pieces.len())
            .find_map(|at| Some((at, operator(&pieces[at..]).filter(|symbol| symbol.starts_with(".."))?)))?;
        let (start, end) = pieces.split_at_mut(at);
        let ends = [("AtLeast", start), (if symbol == ".." { "Less" } else { "AtMost" }, &mut end[symbol.len()..])];
        let bounds: Vec<_> =
            ends.into_iter().filter_map(|(comparison, end)| Some((comparison, self.tie(end, false)?))).collect();
        Some(bounds).filter(|bounds| !bounds.is_empty())
    }
}

/// Whether the pieces can leave the lambda early, and so keep a row that fails its terms.
pub fn may_return(pieces: &[Piece]) -> bool {
    let has_return = |(at, piece): (usize, &Piece)| match piece {
        Piece::Group(_, _, inner) => may_return(inner),
        Piece::Comparison(comparison) => may_return(&comparison.left) || may_return(&comparison.right),
        Piece::Token(TokenTree::Ident(name)) if is_punct(pieces.get(at + 1).and_then(Piece::token), '!') => {
            let is_macro = matches!(pieces.get(at + 2), Some(Piece::Group(..))) && !is_keyword(&name.to_string());
            name == "return" || (is_macro && !super::row::is_plain_macro(&name.to_string()))
        }
        other => other.is_word("return"),
    };
    pieces.iter().enumerate().any(has_return)
}
