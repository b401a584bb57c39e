//! `pf!`: parse into a model, validate it, then expand with no way to fail.

mod expand;
#[cfg(test)]
mod fuzz;
mod hints;
mod lift;
pub mod model;
pub mod parse;
mod shape;
pub mod uses;

use crate::list::{split_commas, starts_with};
use crate::runtime::Runtime;
use model::{Mention, Role};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;
use uses::Uses;

pub use expand::expand;
pub use lift::DEEPEST;

pub fn lambda(rt: &Runtime, input: TokenStream) -> syn::Result<TokenStream> {
    let lambda = parse::parse(input)?;
    let uses = uses::validate(&lambda)?;
    Ok(expand(rt, &lambda, &uses))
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
    let mut uses: Uses = Uses::default();
    for item in split_commas(&fields) {
        let span = item.first().map_or_else(Span::call_site, TokenTree::span);
        let item: &[TokenTree] = if starts_with(item, "$") { &item[1..] } else { item };
        let path: Vec<crate::name::FieldName> = lift::whole_path(item)?.ok_or_else(|| expected(span))?;
        uses.add(&Mention { path, span, role: Role::Value, receives_float_method: false, example: None });
    }
    let wants = uses.settled_wants(rt);
    Ok(quote!(#rt::ArgsOf<'_, #rt::Settled<#wants, #(#record)*>, #rt::Plain>))
}
