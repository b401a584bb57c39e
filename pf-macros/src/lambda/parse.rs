//! Splits `move Record => body`, and tells a tuple or record literal from any other body.

use super::lift::lift;
use super::model::{Body, Lambda, Piece, bare_field};
use crate::list::{is_punct, is_word, split_commas, starts_with, starts_with_label};
use crate::name::FieldName;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// The longest tuple that is a record.
const WIDEST_TUPLE: usize = 12;

pub fn parse(input: TokenStream) -> syn::Result<Lambda> {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let (capture, rest) = match tokens.as_slice() {
        // Before `|`, it belongs to a closure in the body.
        [TokenTree::Ident(word), rest @ ..] if word == "move" && !is_punct(rest.first(), '|') => {
            (Some(word.clone()), rest)
        }
        all => (None, all),
    };
    let arrow = (0..rest.len()).find(|at| starts_with(&rest[*at..], "=>"));
    let (record, body): (Option<TokenStream>, &[TokenTree]) = match arrow {
        Some(at) => (Some(record_type(&rest[..at], rest[at].span())?), &rest[at + 2..]),
        None => (None, rest),
    };
    let body: &[TokenTree] = if is_punct(body.last(), ',') { &body[..body.len() - 1] } else { body };
    if body.is_empty() {
        let span = tokens.last().map_or_else(Span::call_site, TokenTree::span);
        return Err(syn::Error::new(span, "this lambda has no body; write one, as in `pf!($a + 1)`"));
    }
    if let [first, _, ..] = split_commas(body)[..] {
        let message = "a lambda has one result; put several in brackets, as in `pf!(($a, $b))`";
        return Err(syn::Error::new(body[first.len()].span(), message));
    }
    Ok(Lambda { capture, record, body: parse_body(body)? })
}

fn record_type(tokens: &[TokenTree], arrow: Span) -> syn::Result<TokenStream> {
    let stream: TokenStream = tokens.iter().cloned().collect();
    if tokens.is_empty() || tokens.iter().any(|token| is_punct(Some(token), '$')) {
        let span = tokens.first().map_or(arrow, TokenTree::span);
        let message = "expected a record's type before `=>`, as in `pf!(Point => $a)`";
        return Err(syn::Error::new(span, message));
    }
    Ok(stream)
}

pub fn parse_body(tokens: &[TokenTree]) -> syn::Result<Body> {
    if let [TokenTree::Group(group)] = tokens {
        let inner: Vec<TokenTree> = group.stream().into_iter().collect();
        let items: Vec<&[TokenTree]> = split_commas(&inner);
        let is_list = items.len() != 1 || is_punct(inner.last(), ',');
        match group.delimiter() {
            Delimiter::Parenthesis if is_list && items.len() <= WIDEST_TUPLE => {
                let members: syn::Result<Vec<Vec<Piece>>> = items.iter().map(|item| lift(item)).collect();
                return Ok(Body::Tuple(members?, group.span()));
            }
            Delimiter::Brace if is_record(&inner, &items, is_list)? => {
                let members: syn::Result<Vec<(FieldName, Vec<Piece>)>> =
                    items.iter().map(|item| member(item, group.span())).collect();
                return Ok(Body::Record(members?, group.span()));
            }
            _ => {}
        }
    }
    Ok(Body::Expression(lift(tokens)?))
}

/// Tells `{ $a }` and `{ sum: .. }` from a block.
fn is_record(inner: &[TokenTree], items: &[&[TokenTree]], is_list: bool) -> syn::Result<bool> {
    let is_statement = |token: &TokenTree| -> bool {
        is_punct(Some(token), ';') || ["fn", "struct", "impl"].iter().any(|word| is_word(Some(token), word))
    };
    Ok(!inner.iter().any(is_statement)
        && (is_list || starts_with_label(items[0]) || matches!(lift(items[0])?[..], [Piece::Field(_)])))
}

fn member(item: &[TokenTree], whole: Span) -> syn::Result<(FieldName, Vec<Piece>)> {
    match item {
        [TokenTree::Ident(name)] => return Ok((FieldName::from_ident(name)?, lift(item)?)),
        [TokenTree::Ident(name), _, value @ ..] if starts_with_label(item) && !value.is_empty() => {
            return Ok((FieldName::from_ident(name)?, lift(value)?));
        }
        _ => {}
    }
    let pieces: Vec<Piece> = lift(item)?;
    let last: Option<&FieldName> = bare_field(&pieces).and_then(|field| field.path.last());
    match last.filter(|name| name.position().is_none()) {
        Some(name) => Ok((name.clone(), pieces)),
        None => Err(syn::Error::new(
            item.first().map_or(whole, TokenTree::span),
            "this member of the record needs a name and a value, as in `total: $a + $b`",
        )),
    }
}
