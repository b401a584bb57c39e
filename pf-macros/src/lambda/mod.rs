//! `pf!`: parse into a model, validate it, then expand with no way to fail.

mod body;
mod comparison;
mod expand;
#[cfg(test)]
mod fuzz;
mod hints;
mod lift;
pub mod model;
pub mod parse;
mod plain;
mod row;
mod shape;
mod terms;
pub mod uses;

use crate::list::{split_commas, starts_with};
use crate::runtime::Runtime;
use model::{Body, Lambda, Mention, Role, bare_field, closure_span};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;
use uses::Uses;

pub use expand::expand;
pub use lift::DEEPEST;

pub fn lambda(rt: &Runtime, input: TokenStream) -> syn::Result<TokenStream> {
    let tokens = crate::name::hash(&input.to_string());
    let mut lambda = parse::parse(input)?;
    let uses = uses::validate(&lambda)?;
    if model::is_plain(&lambda) {
        return Ok(plain::expand(rt, &lambda, &uses));
    }
    let mut terms = terms::Terms::new(rt);
    let term = match &mut lambda.body {
        Body::Expression(pieces) if !uses.writes() && !terms::may_return(pieces) => terms.of(pieces),
        _ => None,
    };
    let term = term.unwrap_or_else(|| quote!(#rt::term::anything()));
    let answer = expand::Answer { tokens, term, witnesses: terms.witnesses, fields: terms.fields };
    Ok(expand::expand_answering(rt, &lambda, &uses, Some(answer)))
}

/// `by!(key)`.
pub fn comparator(rt: &Runtime, input: TokenStream) -> syn::Result<TokenStream> {
    let mut lambda = parse::parse(input)?;
    // Its record is the type of the rows, and leaves `_` as it is.
    let record = lambda.record.take();
    if let Some(written) = uses::validate(&lambda)?.fields().find(|node| node.written) {
        return Err(syn::Error::new(written.name.span, "`by!` only reads its key; use `==` to compare"));
    }
    lambda.record = record;
    Ok(plain::comparator(rt, &lambda))
}

/// `args!(Record { a, pos.x })`.
pub fn args_type(rt: &Runtime, input: TokenStream) -> syn::Result<TokenStream> {
    let expected = |span: Span| -> syn::Error {
        syn::Error::new(span, "expected a record and its fields, as in `Point { a, pos.x }`")
    };
    let mut record: Vec<TokenTree> = input.into_iter().collect();
    let fields: Vec<TokenTree> = match record.pop() {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace && !record.is_empty() => {
            group.stream().into_iter().collect()
        }
        _ => return Err(expected(Span::call_site())),
    };
    let mut uses = Uses::default();
    for item in split_commas(&fields) {
        let span = item.first().map_or_else(Span::call_site, TokenTree::span);
        let item: &[TokenTree] = if starts_with(item, "$") { &item[1..] } else { item };
        let path: Vec<crate::name::FieldName> = lift::whole_path(item)?.ok_or_else(|| expected(span))?;
        uses.add(&Mention {
            path,
            span,
            sigil: span,
            habit: None,
            is_called: false,
            role: Role::Value,
            receives_float_method: false,
            example: None,
        });
    }
    let wants = uses.settled_wants(rt);
    Ok(quote!(#rt::ArgsOf<'_, #rt::Settled<#wants, #(#record)*>, #rt::Plain>))
}

/// `field!(Record => $name)`.
pub fn field_type(rt: &Runtime, input: TokenStream) -> syn::Result<TokenStream> {
    let Lambda { record, body, .. } = parse::parse(input)?;
    if let (Some(record), Body::Expression(pieces)) = (record, &body)
        && let Some([field]) = bare_field(pieces).map(|mention| &mention.path[..])
    {
        let name = rt.name(&field.text);
        return Ok(quote!(#rt::Declared<#record, #name, { #rt::offset_of!(#record, #field) < #rt::Usize::MAX }>));
    }
    Err(syn::Error::new(closure_span(&body), "expected a record and one field, as in `Person => $age`"))
}

/// `selection!(Source => ($a, $b))`.
pub fn selection_type(rt: &Runtime, input: TokenStream) -> syn::Result<TokenStream> {
    let Lambda { record, body, .. } = parse::parse(input)?;
    let is_bare = body.expressions().into_iter().all(|member| bare_field(member).is_some());
    let Some(source) = record.filter(|_| is_bare && !matches!(body, Body::Record(..))) else {
        let message = "expected a source and a tuple of bare fields, as in `&Table<Person> => ($name, $age)`";
        return Err(syn::Error::new(closure_span(&body), message));
    };
    let shape = shape::shape(rt, &body, false, &mut shape::Loans::default());
    Ok(quote!(#rt::SelectionOf<#source, #shape>))
}
