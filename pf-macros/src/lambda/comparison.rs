//! Finds the comparisons that have a bare field on one side. Whatever is unclear is left as written.

use super::model::{Comparison, Piece, Role, bare_field};
use crate::list::{is_punct, starts_with};
use crate::name::is_keyword;
use proc_macro2::{Delimiter, TokenTree};
use std::ops::Range;

/// Longest first, so that `<=` is not read as `<`.
const OPERATORS: &str = "<<= >>= ..= += -= *= /= %= ^= &= |= == != <= >= && || << >> .. :: => ->";
const COMPARISONS: [&str; 6] = ["==", "!=", "<=", ">=", "<", ">"];

/// The operator or other punctuation that the pieces start with.
pub fn operator(pieces: &[Piece]) -> Option<String> {
    let tokens: Vec<TokenTree> = pieces.iter().take(3).map_while(Piece::token).cloned().collect();
    let TokenTree::Punct(first) = tokens.first()? else { return None };
    let long = OPERATORS.split(' ').find(|operator| starts_with(&tokens, operator));
    Some(long.map_or_else(|| first.to_string(), String::from))
}

/// Whether an expression can end in this piece.
pub fn ends_operand(piece: &Piece) -> bool {
    match piece {
        Piece::Token(TokenTree::Punct(punct)) => punct.as_char() == '?',
        Piece::Token(TokenTree::Ident(word)) => {
            let word = word.to_string();
            !is_keyword(&word) || word == "true" || word == "false"
        }
        _ => true,
    }
}

/// The pieces since the last one that binds more loosely than a comparison.
#[derive(Default)]
struct Stretch {
    start: usize,
    comparisons: Vec<Range<usize>>,
    is_unclear: bool,
}

/// The number of pieces in the turbofish or the closure's parameters that start here.
fn bracketed(pieces: &[Piece], open: char, close: char) -> Option<usize> {
    let mut depth: usize = 1;
    let closes = |piece: &Piece| {
        depth += usize::from(open != close && is_punct(piece.token(), open));
        depth -= usize::from(is_punct(piece.token(), close));
        depth == 0
    };
    pieces[1..].iter().position(closes).map(|at| at + 2)
}

/// Each stretch with exactly one comparison, and that operator.
fn find(pieces: &[Piece]) -> Vec<(Range<usize>, Range<usize>)> {
    let mut found = Vec::new();
    let (mut stretch, mut in_condition, mut at) = (Stretch::default(), false, 0);
    while at <= pieces.len() {
        let is_operand_due = at == stretch.start || !ends_operand(&pieces[at - 1]);
        let symbol = operator(&pieces[at..]);
        let mut len = symbol.as_ref().map_or(1, String::len);
        // `Some` ends the stretch, and says whether the next one is clear.
        let boundary = match (pieces.get(at), symbol.as_deref()) {
            (None, _) => Some(true),
            (_, Some("::")) => {
                let is_turbofish = is_punct(pieces.get(at + 2).and_then(Piece::token), '<');
                len += is_turbofish.then(|| bracketed(&pieces[at + 2..], '<', '>')).flatten().unwrap_or(0);
                None
            }
            (_, Some("|")) if is_operand_due => {
                len = bracketed(&pieces[at..], '|', '|').unwrap_or(1);
                Some(len > 1)
            }
            (_, Some("&&")) => Some(!is_operand_due),
            (_, Some(symbol)) if COMPARISONS.contains(&symbol) => {
                stretch.comparisons.push(at..at + len);
                None
            }
            (_, Some(";" | "=>")) => {
                in_condition = false;
                Some(true)
            }
            (_, Some(symbol)) if symbol.ends_with('=') || matches!(symbol, "||" | "," | ":" | "..") => Some(true),
            (_, Some(symbol)) => {
                stretch.is_unclear |= matches!(symbol, "->" | "#" | "@" | "'");
                None
            }
            (Some(Piece::Token(TokenTree::Ident(word))), _) => match word.to_string().as_str() {
                "if" | "while" | "match" | "in" => {
                    in_condition = true;
                    Some(true)
                }
                "return" => Some(true),
                word => {
                    stretch.is_unclear |= is_keyword(word) && !matches!(word, "as" | "true" | "false");
                    None
                }
            },
            // Elsewhere, braces after a name are a struct's literal.
            (Some(Piece::Group(Delimiter::Brace, ..)), _) if in_condition || is_operand_due => {
                in_condition = false;
                Some(false)
            }
            _ => None,
        };
        if let Some(is_clear) = boundary {
            if let ([operator], false, false) = (&stretch.comparisons[..], stretch.is_unclear, is_operand_due) {
                found.push((stretch.start..at, operator.clone()));
            }
            stretch = Stretch { start: at + len, comparisons: Vec::new(), is_unclear: !is_clear };
        }
        at += len;
    }
    found
}

/// `Some(&x)` and branches rely on a coercion to the other side's type, which only the bare operator gives.
fn needs_coercion(side: &[Piece]) -> bool {
    let has_coercion = |piece: &Piece| match piece {
        Piece::Group(Delimiter::Brace, ..) => true,
        Piece::Group(_, _, inner) => is_punct(inner.first().and_then(Piece::token), '&'),
        _ => false,
    };
    match side {
        [Piece::Group(Delimiter::Parenthesis, _, inner)] => inner.iter().any(has_coercion),
        [name, arguments @ Piece::Group(Delimiter::Parenthesis, ..)] => name.is_word("Some") && has_coercion(arguments),
        _ => false,
    }
}

/// `$name`, or `&*$name`, which a plain closure needs for a `Box<str>`.
fn is_field(side: &[Piece]) -> bool {
    let is_reborrowed = matches!(side, [and, star, _] if is_punct(and.token(), '&') && is_punct(star.token(), '*'));
    bare_field(if is_reborrowed { &side[2..] } else { side }).is_some()
}

/// Puts each such comparison in a piece of its own.
pub fn gather(mut pieces: Vec<Piece>) -> Vec<Piece> {
    for (whole, operator) in find(&pieces).into_iter().rev() {
        let (left, right) = (&pieces[whole.start..operator.start], &pieces[operator.end..whole.end]);
        let has_field = is_field(left) || is_field(right);
        if !has_field || !left.last().is_some_and(ends_operand) || needs_coercion(right) {
            continue;
        }
        let mut left: Vec<Piece> = pieces.drain(whole.clone()).collect();
        let mut right = left.split_off(operator.end - whole.start);
        let operator = left.split_off(operator.start - whole.start).iter().filter_map(Piece::token).cloned().collect();
        for side in [&mut left, &mut right] {
            if let [Piece::Field(mention)] = &mut side[..] {
                mention.role = Role::Place;
            }
        }
        pieces.insert(whole.start, Piece::Comparison(Comparison { left, operator, right }));
    }
    pieces
}
