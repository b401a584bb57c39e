//! Tells a `_` that stands for the row from one in a pattern or a type, and `&$name` from `$name`.

use super::model::{Piece, bare_field};
use crate::list::{is_punct, is_word, starts_with};
use crate::name::is_keyword;
use proc_macro2::{Delimiter, TokenTree};

/// The std macros that take expressions as they are.
const PLAIN_MACROS: &str = "assert assert_eq assert_ne dbg debug_assert eprint eprintln format format_args matches \
    panic print println vec write writeln";

pub fn is_plain_macro(name: &str) -> bool {
    PLAIN_MACROS.split(' ').any(|plain| plain == name)
}

/// Where some tokens stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// They are the lambda's result, or a function's arguments.
    Values,
    Unknown,
    /// In a macro that may have a grammar of its own.
    ForeignMacro,
}

impl Context {
    /// The context inside brackets that follow these tokens.
    pub fn inside(self, before: &[TokenTree], delimiter: Delimiter) -> Self {
        match before {
            _ if self == Self::ForeignMacro => self,
            [.., TokenTree::Ident(name), bang] if is_punct(Some(bang), '!') && !is_keyword(&name.to_string()) => {
                match name.to_string().as_str() {
                    "matches" | "vec" => Self::Unknown,
                    name if is_plain_macro(name) => Self::Values,
                    _ => Self::ForeignMacro,
                }
            }
            [.., TokenTree::Ident(name)] if delimiter == Delimiter::Parenthesis => {
                let name = name.to_string();
                if name.starts_with(char::is_uppercase) || is_keyword(&name) { Self::Unknown } else { Self::Values }
            }
            _ => Self::Unknown,
        }
    }
}

/// Whether the `_` between these tokens is an expression.
pub fn is_row(before: &[TokenTree], after: &[TokenTree], context: Context) -> bool {
    let is_prefix =
        |token: &&TokenTree| is_punct(Some(token), '&') || is_punct(Some(token), '*') || is_word(Some(token), "mut");
    let unprefixed = &before[..before.len() - before.iter().rev().take_while(is_prefix).count()];
    let is_edge = |token: Option<&TokenTree>| token.is_none() || is_punct(token, ',');
    let follows = |operator: &str| starts_with(&unprefixed[unprefixed.len().saturating_sub(2)..], operator);
    let in_list = |symbol: char| before.iter().filter(|token| is_punct(Some(token), symbol)).count();
    // A list may hold a closure's parameters or a turbofish.
    let is_in_brackets = in_list('|') % 2 == 1 || in_list('<') > in_list('>');
    if starts_with(after, ".") {
        return !starts_with(after, "..") && !is_word(before.last(), "as");
    }
    let is_operand = unprefixed.is_empty()
        && !after.is_empty()
        && !is_punct(after.first(), '=')
        && context == Context::Values
        && ["+", "-", "*", "/", "%", "<", ">", "!="].iter().any(|operator| starts_with(after, operator));
    is_operand
        || (starts_with(after, "==") && !is_word(unprefixed.last(), "as"))
        || follows("==")
        || follows("!=")
        || (context == Context::Values && !is_in_brackets && is_edge(unprefixed.last()) && is_edge(after.first()))
}

/// Drops the `&` of a field that is a result, or lies in one. It would borrow a variable of the lambda's.
pub fn unborrow(pieces: &mut Vec<Piece>) {
    match &mut pieces[..] {
        [and, field @ ..] if is_punct(and.token(), '&') && bare_field(field).is_some() => drop(pieces.remove(0)),
        [.., name, Piece::Group(Delimiter::Parenthesis, _, inner)]
            if name.is_word("Reverse") || name.is_word("Some") =>
        {
            let mut inner = std::mem::take(inner);
            if pieces[..pieces.len() - 2].iter().all(|piece| piece.token().is_some_and(is_in_path)) {
                unborrow(&mut inner);
            }
            if let Some(Piece::Group(_, _, emptied)) = pieces.last_mut() {
                *emptied = inner;
            }
        }
        _ => {}
    }
}

fn is_in_path(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Ident(_)) || is_punct(Some(token), ':')
}
