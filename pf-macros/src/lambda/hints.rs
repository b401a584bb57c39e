//! Helps a stored lambda compile while the types of its fields are still unknown.

use super::model::Piece;
use crate::list::{is_punct, is_word, split_commas, starts_with};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// Methods that make a field of unknown type an `f64`.
const FLOAT_METHODS: &str = "abs acos acosh asin asinh atan atan2 atanh cbrt ceil clamp copysign cos \
    cosh div_euclid exp exp2 exp_m1 floor fract hypot is_finite is_infinite is_nan is_normal \
    is_sign_negative is_sign_positive is_subnormal ln ln_1p log log10 log2 max midpoint min mul_add \
    next_down next_up powf powi recip rem_euclid round round_ties_even signum sin sin_cos sinh sqrt \
    tan tanh to_bits to_degrees to_radians total_cmp trunc";

/// Methods that change text, an `Option`, a list or another collection of std.
const MUTATING_METHODS: &str = "append clear dedup drain entry extend extend_from_slice fill get_mut get_or_insert \
    get_or_insert_with insert iter_mut make_ascii_lowercase make_ascii_uppercase pop pop_back pop_front push push_back \
    push_front push_str remove retain reverse sort sort_by sort_by_key sort_unstable sort_unstable_by \
    sort_unstable_by_key swap take_if truncate";

/// The probe that a field goes through, if the tokens call a method that plain closures call on its stored type.
pub fn habit(tokens: &[TokenTree]) -> Option<&'static str> {
    let [dot, TokenTree::Ident(name), TokenTree::Group(arguments), ..] = tokens else { return None };
    match (name.to_string().as_str(), arguments.stream().is_empty()) {
        _ if !is_punct(Some(dot), '.') || arguments.delimiter() != Delimiter::Parenthesis => None,
        ("as_str", true) => Some("for_as_str"),
        ("as_slice", true) => Some("for_as_slice"),
        ("as_deref", true) => Some("for_as_deref"),
        ("clone", true) => Some("for_clone"),
        ("take" | "as_mut" | "as_deref_mut", true) => Some("for_change"),
        (name, _) => MUTATING_METHODS.split(' ').any(|method| method == name).then_some("for_change"),
    }
}

pub fn calls_float_method(tokens: &[TokenTree]) -> bool {
    let Some(TokenTree::Ident(name)) = tokens.get(1).filter(|_| is_punct(tokens.first(), '.')) else {
        return false;
    };
    let name = name.to_string();
    // Integers have `min`, `max` and a few more as well.
    let is_integer = |arguments: &Group| arguments.stream().to_string().parse::<u128>().is_ok();
    let takes_integer =
        name != "powi" && matches!(tokens.get(2), Some(TokenTree::Group(arguments)) if is_integer(arguments));
    !takes_integer && FLOAT_METHODS.split(' ').any(|method| method == name)
}

/// A value of the type that the tokens around a field suggest. It gives the field its type only if
/// the lambda never meets a source.
pub fn example(before: &[TokenTree], after: &[TokenTree]) -> Option<TokenStream> {
    let is_logic = |tokens: &[TokenTree]| starts_with(tokens, "&&") || starts_with(tokens, "||");
    let follows_logic = is_punct(before.last(), '!') || is_logic(&before[before.len().saturating_sub(2)..]);
    if (follows_logic && after.is_empty()) || (is_logic(after) && (follows_logic || before.is_empty())) {
        return Some(quote!(false));
    }
    let comparison = ["==", "!=", "<=", ">=", "<", ">"].into_iter().find(|op| starts_with(after, op))?;
    match &after[comparison.len()..] {
        [some, TokenTree::Group(inner), ..] if is_word(Some(some), "Some") => {
            let value = literal_example(&inner.stream().into_iter().next()?)?;
            Some(quote!(::core::option::Option::Some(#value)))
        }
        other => literal_example(other.first()?),
    }
}

fn literal_example(token: &TokenTree) -> Option<TokenStream> {
    let TokenTree::Literal(literal) = token else { return None };
    let text = literal.to_string();
    Some(match text.chars().next()? {
        '0'..='9' if text.contains(char::is_alphabetic) => return None,
        '0'..='9' if text.contains('.') => quote!(0_f64),
        '0'..='9' => quote!(0_i32),
        _ => literal.to_token_stream(),
    })
}

/// The trait and method for a `-` or `!` at `at` whose whole operand is the next piece and depends on the
/// row. The operator needs its operand's type at once, and a call can wait for it.
pub fn unary_function(pieces: &[Piece], at: usize) -> Option<[&'static str; 2]> {
    let Piece::Token(TokenTree::Punct(operator)) = &pieces[at] else { return None };
    let function = match operator.as_char() {
        '-' => ["Neg", "neg"],
        '!' => ["Not", "not"],
        _ => return None,
    };
    let is_unary = match pieces[..at].last() {
        None => true,
        Some(Piece::Token(TokenTree::Punct(previous))) => previous.as_char() != '?',
        Some(Piece::Token(TokenTree::Ident(word))) => {
            ["if", "in", "match", "return", "while"].iter().any(|keyword| word == keyword)
        }
        Some(_) => false,
    };
    let has_suffix = match pieces.get(at + 2) {
        Some(Piece::Token(TokenTree::Punct(next))) => matches!(next.as_char(), '.' | '?'),
        Some(Piece::Group(delimiter, ..)) => *delimiter != Delimiter::Brace,
        _ => false,
    };
    (is_unary && !has_suffix && depends_on_row(pieces.get(at + 1)?)).then_some(function)
}

fn depends_on_row(piece: &Piece) -> bool {
    match piece {
        Piece::Field(_) | Piece::Call(..) | Piece::Comparison(_) => true,
        Piece::Group(Delimiter::Parenthesis, _, inner) => inner.iter().any(depends_on_row),
        _ => false,
    }
}

/// The functions of `pf::agg` with the number of their arguments. The last five take a value of any key type.
const AGGREGATORS: [(&str, usize); 16] = [
    ("count", 0),
    ("count_if", 1),
    ("any", 1),
    ("all", 1),
    ("sum", 1),
    ("mean", 1),
    ("median", 1),
    ("quantile", 2),
    ("variance", 1),
    ("std_dev", 1),
    ("correlation", 2),
    ("count_distinct", 1),
    ("min", 1),
    ("max", 1),
    ("first", 1),
    ("last", 1),
];

/// If the expression may be the call of an aggregator: whether that takes a value of any key type.
pub fn aggregator(pieces: &[Piece]) -> Option<bool> {
    let [path @ .., name, Piece::Group(Delimiter::Parenthesis, _, inner)] = pieces else { return None };
    let is_in_path = |piece: &Piece| matches!(piece, Piece::Token(TokenTree::Ident(_))) || is_punct(piece.token(), ':');
    let is_path = path.iter().all(is_in_path) && (path.is_empty() || is_punct(path.last().and_then(Piece::token), ':'));
    let is_closure = inner.first().is_some_and(|first| is_punct(first.token(), '|') || first.is_word("move"));
    // Only the commas matter, so anything that is no token stands as a name.
    let token = |piece: &Piece| piece.token().cloned().unwrap_or_else(|| Ident::new("x", piece.span()).into());
    let arguments = split_commas(&inner.iter().map(token).collect::<Vec<_>>()).len();
    let at = AGGREGATORS.iter().position(|known| name.is_word(known.0) && known.1 == arguments)?;
    (is_path && !is_closure && !path.iter().any(|piece| piece.is_word("return"))).then_some(at >= AGGREGATORS.len() - 5)
}

/// Methods of text and of its `Option` whose result borrows from it.
const LENDING_METHODS: &str = "expect get strip_prefix strip_suffix trim trim_end trim_end_matches trim_matches \
    trim_start trim_start_matches unwrap unwrap_or unwrap_or_default";

/// Whether the expression is a part of a field, such as `&$name[..1]` or `$name.trim()`.
pub fn is_part_of_field(pieces: &[Piece]) -> bool {
    match pieces {
        [and, Piece::Field(_), Piece::Group(Delimiter::Bracket, ..)] => is_punct(and.token(), '&'),
        [Piece::Field(_), dot, method, Piece::Group(Delimiter::Parenthesis, ..)] => {
            is_punct(dot.token(), '.') && LENDING_METHODS.split(' ').any(|lending| method.is_word(lending))
        }
        _ => false,
    }
}
