//! Spells the form of a lambda's result as a type.

use super::model::{Body, Piece, bare_field};
use crate::anonymous::prototype;
use crate::list::is_word;
use crate::name::FieldName;
use crate::runtime::Runtime;
use proc_macro2::{Delimiter, Ident, Span, TokenStream};
use quote::quote;

/// `loans` has a type parameter for each expression if the lambda names its record. The compiler
/// then finds out what borrows. Otherwise only a bare field counts as a borrow.
pub fn shape(rt: &Runtime, body: &Body, loans: Option<&[Ident]>) -> TokenStream {
    let expressions: Vec<&[Piece]> = body.expressions();
    let member = |at: usize| -> TokenStream { member_shape(rt, expressions[at], loans.map(|loans| &loans[at])) };
    let labeled = |(at, name): (usize, &FieldName)| -> TokenStream {
        let (name, member) = (rt.name(&name.text), member(at));
        quote!(#rt::Labeled<#name, #member>)
    };
    let (prototype, tree): (TokenStream, TokenStream) = match body {
        Body::Expression(_) => return member(0),
        Body::Tuple(..) => {
            let units: Vec<TokenStream> = vec![quote!(()); expressions.len()];
            let members: Vec<TokenStream> = tuple_labels(&expressions).iter().enumerate().map(labeled).collect();
            (quote!((#(#units,)*)), rt.type_list(&members))
        }
        Body::Record(members, _) => {
            let members: Vec<TokenStream> = members.iter().map(|member| &member.0).enumerate().map(labeled).collect();
            (prototype(members.len()), rt.type_tree(&members))
        }
    };
    quote!(#rt::Members<#prototype, #tree>)
}

fn member_shape(rt: &Runtime, pieces: &[Piece], loan: Option<&Ident>) -> TokenStream {
    let path = bare_field(pieces).map(|field| {
        field.path.iter().rev().fold(quote!(()), |rest, name| {
            let name = rt.name(&name.text);
            quote!(#rt::Segment<#name, #rest>)
        })
    });
    match (path, loan, pieces) {
        (Some(path), Some(loan), _) => quote!(#rt::Member<#path, #loan>),
        (Some(path), None, _) => quote!(#rt::Member<#path, #rt::AsField>),
        (None, Some(loan), _) => quote!(#rt::Member<(), #loan>),
        (None, None, [path @ .., Piece::Token(name), Piece::Group(Delimiter::Parenthesis, _, inner)])
            if is_word(Some(name), "Reverse")
                && path.iter().all(|piece| matches!(piece, Piece::Token(_)))
                && bare_field(inner).is_some() =>
        {
            let inner = member_shape(rt, inner, None);
            quote!(#rt::Reversed<#inner>)
        }
        (None, None, _) => quote!(#rt::Plain),
    }
}

/// The members' own names if they all have different ones, and their positions otherwise.
fn tuple_labels(members: &[&[Piece]]) -> Vec<FieldName> {
    let own: Option<Vec<FieldName>> = members
        .iter()
        .map(|member| bare_field(member)?.path.last().filter(|name| name.position().is_none()).cloned())
        .collect();
    own.filter(|names| crate::name::check_distinct(names.iter()).is_ok())
        .unwrap_or_else(|| (0..members.len()).map(|at| FieldName::from_position(at, Span::call_site())).collect())
}
