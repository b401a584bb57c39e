//! Expands the lambdas that take a whole row: `pf!(&User => ..)`, one with `_` in it, and `by!`.

use super::body::{Access, Speller};
use super::model::{Body, Lambda, Piece, at, closure_span, row_span, takes_reference};
use super::shape::{Loans, borrows, shape};
use super::uses::Uses;
use crate::list::{is_punct, is_word};
use crate::runtime::{Runtime, local};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// `User`, if the parameter is `&User`.
fn referent(parameter: &TokenStream) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = parameter.clone().into_iter().skip(1).collect();
    let is_other = is_punct(tokens.first(), '&') || is_punct(tokens.first(), '\'') || is_word(tokens.first(), "mut");
    (!is_other).then(|| tokens.into_iter().collect())
}

pub fn expand(rt: &Runtime, lambda: &Lambda, uses: &Uses) -> TokenStream {
    let (row, out) = (local("row", 0), local("out", 0));
    let mut speller = Speller::new(rt, Access::Whole(row.clone()));
    let body = speller.body(&lambda.body);
    let (mut items, capture) = (speller.items, &lambda.capture);
    let span = at(closure_span(&lambda.body));
    let closure = |parameter: TokenStream, body: TokenStream| quote_spanned!(span=> #capture |#parameter| { #body });
    let mutable = (uses.writes() || borrows_row_mutably(&lambda.body)).then(|| quote!(#[allow(unused_mut)] mut));
    let closure = match (&lambda.record, lambda.record.as_ref().and_then(referent)) {
        (None, _) => {
            let span = at(row_span(&lambda.body).unwrap_or(span));
            let rt = rt.at(span);
            let check = quote_spanned!(span=> let #mutable #row = #rt::probe(&#row).mode().whole(#row););
            closure(quote!(#row), quote!(#check #body))
        }
        (Some(parameter), None) => closure(quote!(#row: #parameter), body),
        (_, Some(referent)) => {
            let reach = quote!(let #row = #rt::reach::<#referent, _, _>(#row, 0););
            if !lambda.body.expressions().into_iter().any(borrows) {
                closure(quote!(#row: &_), quote!(#reach #body))
            } else {
                let mut loans = Loans::default();
                let shape = shape(rt, &lambda.body, true, &mut loans);
                let (declared, signature) = loans.signature(rt, &shape, &mut items);
                let probes = loans.probe_result(rt, &lambda.body, &out);
                // A second copy does the probing, so that the real one captures none of that.
                let declared = quote!(#declared let _ = |#row: &#referent| { let #out = #body; #probes };);
                let closure = closure(quote!(#row), quote!(#reach #body));
                quote!(#declared let #out = #rt::lending(#signature, #closure); #rt::settled(#out))
            }
        }
    };
    quote!({ #items #closure })
}

fn borrows_row_mutably(body: &Body) -> bool {
    let mut is_mutable = false;
    body.visit(&mut |piece| is_mutable |= piece.is_word("mut"));
    is_mutable
}

/// `by!`: compares the members of two keys in turn, and evaluates each only after a tie.
pub fn comparator(rt: &Runtime, lambda: &Lambda) -> TokenStream {
    let rows: [Ident; 2] = [local("row", 0), local("row", 1)];
    let compare = |pieces: &[Piece]| {
        let span = at(pieces.first().map_or_else(Span::call_site, Piece::span));
        let root = rt.at(span);
        let mut may_leave = false;
        super::model::visit(pieces, &mut |piece| may_leave |= piece.is_word("return") || is_punct(piece.token(), '?'));
        let [first, second] = rows.clone().map(|row| {
            let key = Speller::new(rt, Access::Whole(row)).pieces(pieces, true);
            if may_leave { quote!(#root::run(|| { #key })) } else { key }
        });
        quote_spanned!(span=> #root::compare(&(#first), &(#second)))
    };
    let mut members = lambda.body.expressions().into_iter().map(compare);
    let first = members.next().unwrap_or_else(|| quote!(#rt::compare(&(), &())));
    let reference = (!takes_reference(lambda)).then(|| quote!(&));
    let parameter = lambda.record.as_ref().map(|record| quote!(: #reference #record));
    let (capture, [a, b]) = (&lambda.capture, &rows);
    quote_spanned!(at(closure_span(&lambda.body))=> #capture |#a #parameter, #b #parameter| #first #(.then_with(|| #members))*)
}
