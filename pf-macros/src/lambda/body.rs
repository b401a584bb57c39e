//! Spells a lambda's body, with an expression in the place of each field.

use super::hints::{aggregator, unary_function};
use super::model::{Body, Comparison, Mention, Piece, Role, at};
use crate::anonymous;
use crate::name::FieldName;
use crate::runtime::{Runtime, local};
use proc_macro2::{Group, Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::collections::{BTreeMap, VecDeque};

/// The variable that holds a field.
pub struct Binding {
    pub variable: Ident,
    /// The variable is a `&mut` to the field.
    pub is_mutable: bool,
    /// The value may be needed more than once.
    pub is_reused: bool,
}

/// How the body reaches the row.
pub enum Access {
    /// Through a variable for each path, and an argument for each `f(_)`.
    Bound { fields: BTreeMap<Vec<String>, Binding>, calls: VecDeque<Call> },
    /// Through the closure's own parameter.
    Whole(Ident),
}

/// The argument of one `f(_)`.
pub enum Call {
    /// Made before any field is lent mutably, so `f` must be a property function.
    Early(Ident),
    /// The mode and the argument, and the route in that.
    Late(TokenStream, TokenStream),
}

pub struct Speller<'a> {
    rt: &'a Runtime,
    pub items: TokenStream,
    access: Access,
}

impl<'a> Speller<'a> {
    pub fn new(rt: &'a Runtime, access: Access) -> Self {
        Self { rt, items: TokenStream::new(), access }
    }

    pub fn members(&mut self, body: &Body) -> Vec<TokenStream> {
        body.expressions().into_iter().map(|pieces| self.member(pieces)).collect()
    }

    fn member(&mut self, pieces: &[Piece]) -> TokenStream {
        let (Some(true), [callee @ .., Piece::Group(_, _, inner)]) = (aggregator(pieces), pieces) else {
            return self.pieces(pieces, pieces.len() == 1);
        };
        let (span, callee, value) = (at(inner[0].span()), self.pieces(callee, false), self.pieces(inner, false));
        let (rt, [function, sample]) =
            (self.rt.at(span), ["__function", "__sample"].map(|name| Ident::new(name, span)));
        quote_spanned! {span=>
            match (&#callee, #value) {
                (#function, #sample) => #function(#rt::probe(&(#function, &#sample)).sampler()(#sample)),
            }
        }
    }

    pub fn body(&mut self, body: &Body) -> TokenStream {
        let values = self.members(body);
        self.assemble(body, &values)
    }

    /// The result, from the expression of each member.
    pub fn assemble(&mut self, body: &Body, values: &[TokenStream]) -> TokenStream {
        let rt = self.rt;
        match body {
            // Without brackets, `match .. {} + 1` would end as a statement.
            Body::Expression(pieces) if pieces.len() > 1 => {
                quote_spanned!(at(pieces[pieces.len() - 1].span())=> (#(#values)*))
            }
            Body::Expression(_) => quote!(#(#values)*),
            Body::Tuple(_, span) => quote_spanned!(*span=> (#(#values,)*)),
            Body::Record(members, span) => {
                let names: Vec<&FieldName> = members.iter().map(|member| &member.0).collect();
                let fields: Vec<TokenStream> = names.iter().map(|name| name.quiet()).collect();
                let holes = vec![quote!(_); names.len()];
                self.items.extend(anonymous::declare(rt, &names));
                quote_spanned! {at(*span)=>
                    AnonymousRecord::<#(#holes),*> { #(#fields: #values,)* __storage: #rt::PhantomData }
                }
            }
        }
    }

    pub fn pieces(&mut self, pieces: &[Piece], is_outermost: bool) -> TokenStream {
        let mut tokens = TokenStream::new();
        let mut rest = 0..pieces.len();
        while let Some(index) = rest.next() {
            if let Some(function) = unary_function(pieces, index) {
                let span = pieces[index].span();
                let rt = self.rt.at(span);
                let [owner, method] = function.map(|name| Ident::new(name, at(span)));
                let operand = self.pieces(&pieces[index + 1..=index + 1], true);
                tokens.extend(quote_spanned!(at(span)=> #rt::#owner::#method(#operand)));
                rest.next();
                continue;
            }
            tokens.extend(match &pieces[index] {
                Piece::Token(token) => token.to_token_stream(),
                Piece::Spelled(spelled, _) => spelled.clone(),
                Piece::Group(delimiter, span, inner) => {
                    let mut group = Group::new(*delimiter, self.pieces(inner, false));
                    // Brackets around a whole body or operand must not count as needless.
                    group.set_span(if is_outermost { at(*span) } else { *span });
                    group.into_token_stream()
                }
                Piece::Field(mention) => self.mention(mention),
                Piece::Comparison(comparison) => self.comparison(comparison),
                Piece::Call(callee, span) => self.call(&quote_spanned!(*span=> &#(#callee)*), at(*span)),
                Piece::Row(span) => self.row(*span).into_token_stream(),
            });
        }
        tokens
    }

    fn row(&self, span: Span) -> Ident {
        let Access::Whole(row) = &self.access else { unreachable!("a lambda with `_` takes the whole row") };
        let mut row = row.clone();
        row.set_span(at(span));
        row
    }

    fn call(&mut self, callee: &TokenStream, span: Span) -> TokenStream {
        let rt = self.rt.at(span);
        let (mode, arguments) = match &mut self.access {
            Access::Whole(row) => (quote!(#rt::probe(&#row).mode()), quote!(&#row, #rt::PhantomData::<()>)),
            Access::Bound { calls, .. } => match calls.pop_front().expect("each call has an argument") {
                Call::Early(call) => return quote_spanned!(span=> #rt::invoke(#callee, &#call)),
                Call::Late(mode, arguments) => (mode, arguments),
            },
        };
        let (function, argument) = (local("function", 0), local("argument", 0));
        quote_spanned! {span=>
            (match #rt::probe(&(#callee, &#mode, #rt::PhantomData)).call(#arguments) { (#function, #argument) => #function(#argument) })
        }
    }

    /// Compares the sides as they are if they can be, and otherwise as their stored types.
    fn comparison(&mut self, Comparison { left, operator, right }: &Comparison) -> TokenStream {
        let span = at(operator[0].span());
        let rt = self.rt.at(span);
        let is_order = matches!(&*operator[0].to_string(), "<" | ">");
        let method = Ident::new(if is_order { "ordered" } else { "equated" }, span);
        let mut side = |pieces: &[Piece], name: &str| {
            let (span, value) = (at(pieces[0].span()), self.pieces(pieces, true));
            let name = Ident::new(name, span);
            (quote_spanned!(span=> &(#value)), quote_spanned!(span=> *#name), name)
        };
        let ((left, first, a), (right, second, b)) = (side(left, "__left"), side(right, "__right"));
        quote_spanned! {span=>
            (match #rt::probe(&(#left, #right)).#method() { (#a, #b) => #first #(#operator)* #second })
        }
    }

    /// The expression that replaces a `$path`.
    fn mention(&self, mention: &Mention) -> TokenStream {
        let span = at(mention.span);
        let rt = self.rt.at(mention.span);
        let (place, binding) = self.place(&mention.path, span);
        let value = match binding {
            _ if mention.role == Role::Target => return place,
            None => quote_spanned!(span=> #rt::probe_place(&#place).read()),
            Some(binding) if binding.is_reused && mention.role == Role::Value => {
                quote_spanned!(span=> #rt::again(&#place))
            }
            Some(_) => place,
        };
        match (mention.habit, mention.role) {
            (Some(habit), _) => {
                let habit = Ident::new(habit, span);
                quote_spanned!(span=> (*#rt::probe(&#value).#habit()))
            }
            // This starts at the `$`, so that the compiler suggests `*$x` and not `$*x`.
            (None, Role::Value) => {
                let mut tokens = quote_spanned!(at(mention.sigil)=> (#value,));
                let mut first = proc_macro2::Literal::usize_unsuffixed(0);
                first.set_span(span);
                tokens.extend(quote_spanned!(span=> .#first));
                tokens
            }
            (None, _) => value,
        }
    }

    /// The place of a path, and its binding if that holds the value as it reads.
    pub fn place(&self, path: &[FieldName], span: Span) -> (TokenStream, Option<&Binding>) {
        let Access::Bound { fields, .. } = &self.access else {
            let row = self.row(span);
            return (quote_spanned!(span=> #row #(.#path)*), None);
        };
        let texts: Vec<String> = path.iter().map(|name| name.text.clone()).collect();
        let (depth, binding) = (1..=texts.len())
            .find_map(|depth| Some((depth, fields.get(&texts[..depth])?)))
            .expect("a mention is bound, itself or through a parent");
        let (below, mut variable) = (&path[depth..], binding.variable.clone());
        variable.set_span(span);
        match binding.is_mutable {
            true => (quote_spanned!(span=> (*#variable) #(.#below)*), None),
            false => (quote_spanned!(span=> #variable #(.#below)*), below.is_empty().then_some(binding)),
        }
    }
}
