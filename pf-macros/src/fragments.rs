//! Keeps the precedence of an expression that a user's `macro_rules!` passes in. The compiler
//! ignores its invisible brackets in a macro's output, so `2 * $sum` would become `2 * 1 + 2`.

use crate::lambda::DEEPEST;
use crate::list::{is_punct, is_word, starts_with};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

/// Makes the invisible brackets real wherever they matter.
pub fn bracket(tokens: TokenStream) -> TokenStream {
    bracket_at(tokens, 0)
}

fn bracket_at(tokens: TokenStream, depth: usize) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let rebuild = |(at, token): (usize, &TokenTree)| -> TokenTree {
        let TokenTree::Group(group) = token else { return token.clone() };
        if depth > DEEPEST {
            return token.clone();
        }
        let (delimiter, span) = if group.delimiter() == Delimiter::None
            && has_operator(group)
            && is_operand(&tokens[..at], &tokens[at + 1..])
        {
            (Delimiter::Parenthesis, Span::mixed_site().located_at(group.span()))
        } else {
            (group.delimiter(), group.span())
        };
        let mut rebuilt = Group::new(delimiter, bracket_at(group.stream(), depth + 1));
        rebuilt.set_span(span);
        rebuilt.into()
    };
    tokens.iter().enumerate().map(rebuild).collect()
}

fn has_operator(group: &Group) -> bool {
    group.stream().into_iter().any(|token| match &token {
        TokenTree::Punct(punct) => !matches!(punct.as_char(), ':' | '\''),
        _ => is_word(Some(&token), "as"),
    })
}

fn is_operand(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_operator = |token: Option<&TokenTree>| -> bool {
        matches!(token, Some(TokenTree::Punct(punct)) if !matches!(punct.as_char(), ',' | ';' | ':' | '$'))
    };
    let is_applied = matches!(after.first(), Some(TokenTree::Group(next)) if next.delimiter() != Delimiter::Brace);
    // After `$` or before `::` it is a part of a path.
    let is_in_path = starts_with(after, "::") || is_punct(before.last(), '$');
    !is_in_path
        && (is_operator(before.last()) || is_operator(after.first()) || is_applied || is_word(after.first(), "as"))
}
