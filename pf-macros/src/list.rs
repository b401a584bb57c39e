//! Splits tokens at commas, without parsing the expressions between them.

use proc_macro2::{Spacing, TokenTree};

pub fn is_punct(token: Option<&TokenTree>, symbol: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == symbol)
}

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

/// Whether the tokens start with this operator, written without spaces.
pub fn starts_with(tokens: &[TokenTree], operator: &str) -> bool {
    operator.chars().enumerate().all(|(at, symbol)| match tokens.get(at) {
        Some(TokenTree::Punct(punct)) => {
            punct.as_char() == symbol && (at + 1 == operator.len() || punct.spacing() == Spacing::Joint)
        }
        _ => false,
    })
}

/// Whether the tokens start with `name:`.
pub fn starts_with_label(tokens: &[TokenTree]) -> bool {
    matches!(tokens.first(), Some(TokenTree::Ident(_)))
        && is_punct(tokens.get(1), ':')
        && !starts_with(&tokens[1..], "::")
}

/// Whether the tokens end in `as Path` or `-> Path`, after which `<` opens generic arguments.
fn ends_in_type(tokens: &[TokenTree]) -> bool {
    match tokens {
        [rest @ .., first, second, TokenTree::Ident(_)]
            if is_punct(Some(first), ':') && is_punct(Some(second), ':') =>
        {
            ends_in_type(rest)
        }
        [.., word, TokenTree::Ident(_)] if is_word(Some(word), "as") => true,
        [rest @ .., TokenTree::Ident(_)] => starts_with(&rest[rest.len().saturating_sub(2)..], "->"),
        _ => false,
    }
}

/// The items of a list. Commas in generic arguments and closure parameters do not count.
pub fn split_commas(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut items: Vec<&[TokenTree]> = Vec::new();
    let mut start = 0;
    let mut angles = 0;
    let mut in_parameters = false;
    for (at, token) in tokens.iter().enumerate() {
        let TokenTree::Punct(punct) = token else { continue };
        let before: Option<&TokenTree> = tokens[start..at].last();
        // Where an operand is due, `<` and `|` cannot be operators.
        let operand_due = match before {
            None => true,
            Some(TokenTree::Punct(previous)) if previous.as_char() == punct.as_char() => {
                previous.spacing() == Spacing::Alone
            }
            Some(TokenTree::Punct(previous)) => !matches!(previous.as_char(), '?' | '>'),
            Some(_) => is_word(before, "move"),
        };
        match punct.as_char() {
            '<' if angles > 0
                || operand_due
                || (!starts_with(&tokens[at..], "<=") && ends_in_type(&tokens[start..at])) =>
            {
                angles += 1
            }
            '>' if angles > 0 && !is_punct(before, '-') => angles -= 1,
            '|' if in_parameters || operand_due => in_parameters = !in_parameters,
            ',' if angles == 0 && !in_parameters => {
                items.push(&tokens[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    if start < tokens.len() {
        items.push(&tokens[start..]);
    }
    items
}
