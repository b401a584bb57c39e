//! Spells the form of a lambda's result as a type.

use super::hints::{aggregator, is_part_of_field};
use super::model::{Body, Mention, Piece, bare_field, viewed_field};
use crate::anonymous::prototype;
use crate::list::is_punct;
use crate::name::FieldName;
use crate::runtime::{Runtime, local, parameters};
use proc_macro2::{Delimiter, Ident, Span, TokenStream};
use quote::{format_ident, quote};

/// The parts of a shape that the compiler finds out, each a type parameter with a variable.
#[derive(Default)]
pub struct Loans {
    pub parts: Vec<Loan>,
}

pub enum Loan {
    /// Found by this probe of the member with this number.
    Probed(&'static str, usize),
    /// For `$name.as_str()` and the like: its probe, the field's path, and that as a type.
    Viewed(&'static str, Vec<String>, TokenStream),
}

impl Loans {
    fn add(&mut self, part: Loan) -> TokenStream {
        self.parts.push(part);
        let parameter = format_ident!("L{}", self.parts.len() - 1);
        quote!(#parameter)
    }

    /// The statements that declare the variables, and a `PhantomData` of a type with the parameters in it.
    pub fn signature(&self, rt: &Runtime, ty: &TokenStream, items: &mut TokenStream) -> (TokenStream, TokenStream) {
        if self.parts.is_empty() {
            return (quote!(), quote!(#rt::PhantomData::<#ty>));
        }
        let types = parameters("L", self.parts.len());
        let values: Vec<Ident> = (0..types.len()).map(|at| local("loan", at)).collect();
        items.extend(quote! {
            fn __signature<#(#types),*>(_: (#(#rt::PhantomData<#types>,)*)) -> #rt::PhantomData<#ty> {
                #rt::PhantomData
            }
        });
        (quote!(#(let #values = #rt::PhantomData;)*), quote!(__signature((#(#values,)*))))
    }

    /// The statements that find what each member of the result `out` borrows.
    pub fn probe_result(&self, rt: &Runtime, body: &Body, out: &Ident) -> TokenStream {
        let members = member_accessors(body);
        let probe = |(at, part): (usize, &Loan)| {
            let Loan::Probed(method, member) = part else { return None };
            let (method, member, loan) = (format_ident!("{method}"), &members[*member], local("loan", at));
            Some(quote!(#rt::probe(&#out #member).#method(#loan);))
        };
        self.parts.iter().enumerate().filter_map(probe).collect()
    }

    pub fn probes_result(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Loan::Probed(..)))
    }
}

fn member_accessors(body: &Body) -> Vec<TokenStream> {
    let accessor = |name: &FieldName| -> TokenStream {
        let name = name.quiet();
        quote!(.#name)
    };
    match body {
        Body::Expression(_) => vec![quote!()],
        Body::Tuple(members, span) => {
            (0..members.len()).map(|at| accessor(&FieldName::from_position(at, *span))).collect()
        }
        Body::Record(members, _) => members.iter().map(|member| accessor(&member.0)).collect(),
    }
}

/// Whether the expression is likely to borrow from the row.
pub fn borrows(pieces: &[Piece]) -> bool {
    bare_field(pieces).or(viewed_field(pieces)).is_some() || is_punct(pieces.first().and_then(Piece::token), '&')
}

/// If the lambda names its record, the compiler finds out what each member borrows. Otherwise only
/// a bare field counts as a borrow.
pub fn shape(rt: &Runtime, body: &Body, is_typed: bool, loans: &mut Loans) -> TokenStream {
    let expressions = body.expressions();
    let members: Vec<TokenStream> =
        expressions.iter().enumerate().map(|(at, pieces)| member_shape(rt, (at, pieces), is_typed, loans)).collect();
    let labeled = |(at, name): (usize, &FieldName)| -> TokenStream {
        let (name, member) = (rt.name(&name.text), members[at].clone());
        quote!(#rt::Labeled<#name, #member>)
    };
    let (prototype, tree): (TokenStream, TokenStream) = match body {
        Body::Expression(_) => return members[0].clone(),
        Body::Tuple(..) => {
            let units = vec![quote!(()); expressions.len()];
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

fn member_shape(rt: &Runtime, (at, pieces): (usize, &[Piece]), is_typed: bool, loans: &mut Loans) -> TokenStream {
    let path = |field: &Mention| {
        field.path.iter().rev().fold(quote!(()), |rest, name| {
            let name = rt.name(&name.text);
            quote!(#rt::Segment<#name, #rest>)
        })
    };
    let bare = bare_field(pieces).map(path);
    let is_marked = aggregator(pieces).is_some();
    if is_typed || is_marked || is_part_of_field(pieces) {
        let method = if is_marked { "marks" } else { "loan" };
        let (path, loan) = (bare.unwrap_or_else(|| quote!(())), loans.add(Loan::Probed(method, at)));
        return quote!(#rt::Member<#path, #loan>);
    }
    match (bare, viewed_field(pieces), pieces) {
        (Some(path), ..) => quote!(#rt::Member<#path, #rt::AsField>),
        (_, Some(field), _) => loans.add(Loan::Viewed(field.habit.unwrap_or_default(), field.texts(), path(field))),
        (.., [path @ .., name, Piece::Group(Delimiter::Parenthesis, _, inner)])
            if name.is_word("Reverse")
                && path.iter().all(|piece| piece.token().is_some())
                && bare_field(inner).or(viewed_field(inner)).is_some() =>
        {
            let inner = member_shape(rt, (at, inner), false, loans);
            quote!(#rt::Reversed<#inner>)
        }
        _ => quote!(#rt::Plain),
    }
}

/// The members' own names if they all have different ones, and their positions otherwise.
fn tuple_labels(members: &[&[Piece]]) -> Vec<FieldName> {
    let own: Option<Vec<FieldName>> = members
        .iter()
        .map(|member| {
            bare_field(member).or(viewed_field(member))?.path.last().filter(|name| name.position().is_none()).cloned()
        })
        .collect();
    own.filter(|names| crate::name::check_distinct(names.iter()).is_ok())
        .unwrap_or_else(|| (0..members.len()).map(|at| FieldName::from_position(at, Span::call_site())).collect())
}
