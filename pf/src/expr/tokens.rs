//! From text to syn's tree: checks the limits, and lifts each `$path` out.

use super::error::{Checking, complain};
use alloc::{collections::BTreeMap, format, string::String, string::ToString, vec::Vec};
use core::ops::Range;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

pub const LONGEST: usize = 16_384;
const DEEPEST: usize = 64;
/// Literals and commas are free. Any other token can make syn recurse once more.
pub const MOST_TOKENS: usize = 1_000;

const KEYWORDS: &str = "async await become box break const continue crate do dyn enum extern fn for impl in let loop \
    macro match mod move mut pub ref return self static struct super trait try type unsafe use where while yield";

/// The path that stands at each `$`, by its offset in the text.
pub type Paths = BTreeMap<usize, String>;

#[derive(Default)]
struct Lifter {
    paths: Paths,
    tokens: usize,
}

pub fn parse(text: &str) -> Checking<(syn::Expr, Paths)> {
    let stream = text.parse::<TokenStream>().or_else(|error| {
        let at = error.span().byte_range().start;
        let message = match text[text.floor_char_boundary(at)..].chars().next() {
            Some('(' | '[' | '{') => "this bracket is not closed",
            Some(')' | ']' | '}') => "this bracket closes nothing",
            Some('"') => "this text is not closed, or has an unknown escape",
            Some('\'') => "text takes double quotes",
            _ => "this is no number, name or operator",
        };
        complain(&(at..at + 1), message)
    })?;
    let mut lifter = Lifter::default();
    let lifted = lifter.lift(stream, 0)?;
    let tree = syn::parse2(lifted).or_else(|error| {
        let place = Some(error.span().byte_range()).filter(|place| !place.is_empty());
        let end = text.trim_end().len();
        complain(&place.unwrap_or(end..end), error.to_string())
    })?;
    Ok((tree, lifter.paths))
}

fn is_sign(token: Option<&TokenTree>, sign: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}

impl Lifter {
    fn lift(&mut self, stream: TokenStream, depth: usize) -> Checking<TokenStream> {
        let tokens: Vec<_> = stream.into_iter().collect();
        let mut lifted = Vec::new();
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let place = token.span().byte_range();
            self.tokens += usize::from(!matches!(token, TokenTree::Literal(_)) && !is_sign(Some(token), ','));
            if self.tokens > MOST_TOKENS {
                return complain(&place, format!("an expression has at most {MOST_TOKENS} names, signs and brackets"));
            }
            at += 1;
            lifted.push(match token {
                TokenTree::Group(_) if depth == DEEPEST => {
                    return complain(&place, format!("an expression nests at most {DEEPEST} brackets"));
                }
                TokenTree::Group(group) => {
                    let mut inner = Group::new(group.delimiter(), self.lift(group.stream(), depth + 1)?);
                    inner.set_span(group.span());
                    inner.into()
                }
                TokenTree::Punct(dollar) if dollar.as_char() == '$' => {
                    let (path, used) = path_after(&place, &tokens[at..])?;
                    at += used;
                    self.paths.insert(place.start, path);
                    let span: Span = dollar.span().join(tokens[at - 1].span()).unwrap_or(dollar.span());
                    Ident::new("field", span).into()
                }
                other => {
                    screen(other, is_sign(lifted.last(), '.'), &place)?;
                    other.clone()
                }
            });
        }
        Ok(lifted.into_iter().collect())
    }
}

/// Refuses the tokens that only the rest of Rust has, with a word for habits from SQL and Python.
fn screen(token: &TokenTree, is_method: bool, place: &Range<usize>) -> Checking<()> {
    let word = token.to_string();
    match word.to_ascii_lowercase().as_str() {
        _ if is_method && matches!(token, TokenTree::Ident(_)) => Ok(()),
        "and" => complain(place, "write `&&`"),
        "or" => complain(place, "write `||`"),
        "not" => complain(place, "write `!`"),
        "'" => complain(place, "text takes double quotes"),
        ";" | "#" | "@" | "?" | "~" => complain(place, format!("an expression from text cannot have `{word}`")),
        _ if KEYWORDS.split(' ').any(|keyword| keyword == word) => {
            complain(place, format!("an expression from text cannot have `{word}`; a field starts with `$`"))
        }
        _ => Ok(()),
    }
}

/// The path after a `$`, and the number of its tokens.
fn path_after(dollar: &Range<usize>, tokens: &[TokenTree]) -> Checking<(String, usize)> {
    if let Some(TokenTree::Group(group)) = tokens.first()
        && group.delimiter() == Delimiter::Parenthesis
    {
        let inner: Vec<_> = group.stream().into_iter().collect();
        return match leading_path(&inner) {
            Some((path, used)) if used == inner.len() => Ok((path, 1)),
            _ => complain(&group.span().byte_range(), "`$(..)` holds a path of fields, as in `$(pos.x)`"),
        };
    }
    leading_path(tokens).map_or_else(|| complain(dollar, "expected a field's name after `$`, as in `$age`"), Ok)
}

fn leading_path(tokens: &[TokenTree]) -> Option<(String, usize)> {
    let (mut path, mut used) = (name(tokens.first()?)?, 1);
    while is_sign(tokens.get(used), '.')
        && let Some(next) = tokens.get(used + 1).and_then(name)
        && !matches!(tokens.get(used + 2), Some(TokenTree::Group(call)) if call.delimiter() == Delimiter::Parenthesis)
        && !is_sign(tokens.get(used + 2), ':')
    {
        path = format!("{path}.{next}");
        used += 2;
    }
    Some((path, used))
}

/// The name in one token. `0.1` is two positions.
fn name(token: &TokenTree) -> Option<String> {
    let text = token.to_string();
    match token {
        TokenTree::Ident(_) => Some(text.trim_start_matches("r#").into()),
        TokenTree::Literal(_) if text.split('.').all(|digits| digits.parse::<u32>().is_ok()) => Some(text),
        _ => None,
    }
}
