//! Expands a valid lambda to a closure. Its first statements bind each field to a variable, in a
//! way that works on `Args` and on a plain struct alike.

use super::hints::unary_function;
use super::model::{Body, Lambda, Mention, Piece, Role, bare_field};
use super::shape::shape;
use super::uses::{Entry, Node, Uses};
use crate::anonymous;
use crate::name::FieldName;
use crate::runtime::{Runtime, local, parameters};
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::{BTreeMap, VecDeque};

/// The variable that holds a field.
struct Binding {
    variable: Ident,
    /// The variable is a `&mut` to the field.
    is_mutable: bool,
    /// The value may be needed more than once.
    is_reused: bool,
}

struct Expansion<'a> {
    rt: &'a Runtime,
    items: TokenStream,
    statements: TokenStream,
    bindings: BTreeMap<Vec<String>, Binding>,
    calls: VecDeque<Ident>,
    locals: usize,
    /// The type of a field that nothing else gives one.
    fallback: TokenStream,
    writer: Ident,
    may_repeat: bool,
}

pub fn expand(rt: &Runtime, lambda: &Lambda, uses: &Uses) -> TokenStream {
    let mut expansion = Expansion::new(rt, &lambda.body, uses);
    let argument = expansion.local("row");
    let loans: Vec<Ident> = parameters("L", lambda.body.expressions().len());
    let loan_values: Vec<Ident> = (0..loans.len()).map(|at| local("loan", at)).collect();
    let probes_loans = lambda.record.is_some() && !uses.writes();
    let wants = uses.wants(rt);
    let signature: TokenStream = if probes_loans {
        let shape = shape(rt, &lambda.body, Some(&loans));
        expansion.items.extend(quote! {
            fn __signature<#(#loans),*>(_: (#(#rt::PhantomData<#loans>,)*)) -> #rt::PhantomData<(#wants, #shape)> {
                #rt::PhantomData
            }
        });
        expansion.statements.extend(quote!(#(let #loan_values = #rt::PhantomData;)*));
        quote!(__signature((#(#loan_values,)*)))
    } else {
        let shape = if uses.writes() { quote!(#rt::Plain) } else { shape(rt, &lambda.body, None) };
        quote!(#rt::PhantomData::<(#wants, #shape)>)
    };
    let mode = expansion.open_level(&argument.to_token_stream(), uses, &signature, &[]);
    let body = expansion.body(&lambda.body);
    let out = local("out", 0);
    let tail = if uses.writes() {
        quote! {
            let #out = #rt::run(#[inline(always)] || #body);
            #mode.finish(#argument, #out)
        }
    } else if probes_loans {
        let members: Vec<TokenStream> = member_accessors(&lambda.body);
        quote!(let #out = #body; #(#rt::probe(&#out #members).loan(#loan_values);)* #out)
    } else {
        body
    };

    let Expansion { items, statements, .. } = expansion;
    let capture = &lambda.capture;
    let mutable = uses.writes().then(|| quote!(mut));
    let closure = quote_spanned! {at(closure_span(&lambda.body))=>
        #[inline(always)]
        #capture |#mutable #argument| { #statements #tail }
    };
    let typed = match (&lambda.record, uses.writes()) {
        (None, _) => return quote!({ #items #closure }),
        (Some(record), false) => quote!(#rt::typed::<#record, _, _, _, _, _>(#closure)),
        (Some(record), true) => quote!(#rt::typed_writing::<#record, _, _, _, _>(#closure)),
    };
    quote!({ #items let #out = #typed; #rt::settled(#out) })
}

/// The macro's own hygiene, shown at the user's token.
fn at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// Errors about the lambda as a whole point here. A member that is no bare field is the likeliest
/// cause.
fn closure_span(body: &Body) -> Span {
    let expressions: Vec<&[Piece]> = body.expressions();
    let computed = expressions.iter().find(|pieces| bare_field(pieces).is_none());
    computed.or(expressions.first()).and_then(|pieces| pieces.first()).map_or_else(Span::call_site, Piece::span)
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

impl<'a> Expansion<'a> {
    fn new(rt: &'a Runtime, body: &Body, uses: &Uses) -> Self {
        let (mut has_floats, mut has_integers, mut may_repeat) = (false, false, false);
        body.visit(&mut |piece| match piece {
            Piece::Field(mention) => has_floats |= mention.receives_float_method,
            Piece::Token(TokenTree::Literal(literal)) => {
                let text = literal.to_string();
                let is_number: bool = text.starts_with(|first: char| first.is_ascii_digit());
                has_floats |= is_number && text.contains('.');
                has_integers |= is_number;
            }
            Piece::Token(token) => may_repeat |= matches!(&*token.to_string(), "|" | "for" | "while" | "loop"),
            Piece::Group(..) | Piece::Call(..) => {}
        });
        Self {
            rt,
            items: TokenStream::new(),
            statements: TokenStream::new(),
            bindings: BTreeMap::new(),
            calls: VecDeque::new(),
            locals: 0,
            fallback: if has_integers && !has_floats { quote!(0_i32) } else { quote!(0_f64) },
            writer: format_ident!("{}", if uses.has_calls() { "cloning_writer" } else { "writer" }),
            may_repeat,
        }
    }

    fn local(&mut self, stem: &str) -> Ident {
        self.locals += 1;
        local(stem, self.locals)
    }

    /// Binds the fields of one record, which is at the place `argument`. Returns its mode.
    fn open_level(&mut self, argument: &TokenStream, uses: &Uses, signature: &TokenStream, parent: &[String]) -> Ident {
        let rt = self.rt;
        let (mode, row) = (self.local("mode"), self.local("fields"));
        self.statements.extend(quote!(let #mode = #rt::probe(&#argument).mode();));
        let mut patterns: Vec<TokenStream> = Vec::new();
        let mut slots: Vec<(&FieldName, Ident)> = Vec::new();
        for (index, entry) in uses.entries.iter().enumerate() {
            match entry {
                Entry::Field(node) => {
                    let slot = self.local("slot");
                    patterns.push(slot.to_token_stream());
                    slots.push((&node.name, slot));
                }
                Entry::Call(span) => {
                    let call = self.local("call");
                    let route = rt.route(index, uses.entries.len());
                    self.statements.extend(quote_spanned! {at(*span)=>
                        let #call = #mode.forward(&#argument, #rt::PhantomData::<#route>);
                    });
                    patterns.push(quote!(_));
                    self.calls.push_back(call);
                }
            }
        }
        let pattern = rt.value_tree(&patterns);
        let named = self.named_slots(&slots);
        self.statements.extend(if uses.writes() {
            quote! {
                let (#pattern, #row) = #mode.open_mut(&mut #argument, #signature);
                let mut #row = #row.choose(#named);
            }
        } else {
            quote! {
                let (#pattern, #row) = #mode.open(&#argument, #signature);
                let #row = #row.choose(#named);
            }
        });
        uses.fields().for_each(|node| self.check_field(&row, node));
        uses.fields().for_each(|node| self.bind_field(&row, node, parent));
        mode
    }

    /// Declares a struct with the fields' names, and builds it from their slots.
    fn named_slots(&mut self, slots: &[(&FieldName, Ident)]) -> TokenStream {
        let name = format_ident!("__Slots{}", self.locals);
        let types: Vec<Ident> = parameters("T", slots.len());
        let last = slots.iter().filter_map(|slot| slot.0.position()).max();
        let Some(last) = last else {
            let (fields, values): (Vec<TokenStream>, Vec<&Ident>) =
                slots.iter().map(|slot| (slot.0.quiet(), &slot.1)).unzip();
            self.items.extend(quote!(struct #name<#(#types),*> { #(#fields: #types),* }));
            return quote!(#name { #(#fields: #values),* });
        };
        let mut members: Vec<TokenStream> = vec![quote!(()); last + 1];
        let mut values: Vec<TokenStream> = members.clone();
        for ((field, slot), parameter) in slots.iter().zip(&types) {
            let position = field.position().unwrap_or(last);
            members[position] = parameter.to_token_stream();
            values[position] = slot.to_token_stream();
        }
        self.items.extend(quote!(struct #name<#(#types),*>(#(#members),*);));
        quote!(#name(#(#values),*))
    }

    /// Makes an unknown field rustc's own error, and settles the type of an untyped one.
    fn check_field(&mut self, row: &Ident, node: &Node) {
        let name: &FieldName = &node.name;
        let rt = self.rt.at(name.span);
        let holder = local("holder", 0);
        let suffix = if node.written { "_mut" } else { "" };
        let [find_holder, prefer_f64] =
            ["holder", "prefer_f64"].map(|stem| format_ident!("{stem}{suffix}", span = at(name.span)));
        let fallback = match (node.is_whole(), &node.example) {
            (false, _) => quote!(()),
            (true, _) if node.receives_float_method => quote!(0_f64),
            (true, example) => example.as_ref().unwrap_or(&self.fallback).clone(),
        };
        self.statements.extend(quote_spanned! {at(name.span)=>
            if let #rt::Some(#holder) = #rt::probe(&#row.#name).#find_holder(&#row, 0, #fallback) {
                let _ = &#holder.#name;
            }
        });
        if node.receives_float_method {
            self.statements.extend(quote_spanned!(at(name.span)=> #rt::probe(&#row.#name).#prefer_f64();));
        }
    }

    fn bind_field(&mut self, row: &Ident, node: &Node, parent: &[String]) {
        let name: &FieldName = &node.name;
        let span = at(name.span);
        let rt = self.rt.at(name.span);
        let path: Vec<String> = [parent, std::slice::from_ref(&name.text)].concat();
        let mut variable = self.local("field");
        variable.set_span(span);
        let mut writer = self.writer.clone();
        writer.set_span(span);
        let value = match (node.written, node.is_whole()) {
            (false, _) => quote_spanned!(span=> #rt::probe(&#row.#name).read()),
            (true, true) => quote_spanned!(span=> #rt::probe(&#row.#name).#writer().whole(&mut #row.#name)),
            (true, false) => quote_spanned!(span=> #rt::probe(&#row.#name).#writer().part(&mut #row.#name)),
        };
        self.statements.extend(quote_spanned!(span=> let #variable = #value;));
        if node.is_whole() {
            let is_reused: bool = self.may_repeat || node.mentions > 1 || !node.children.entries.is_empty();
            self.bindings.insert(path, Binding { variable, is_mutable: node.written, is_reused });
        } else {
            let wants = node.children.wants(self.rt);
            let place = if node.written { quote!(*#variable) } else { quote!(#variable) };
            self.open_level(&place, &node.children, &quote!(#rt::PhantomData::<(#wants, #rt::Plain)>), &path);
        }
    }

    fn body(&mut self, body: &Body) -> TokenStream {
        let rt = self.rt;
        let values: Vec<TokenStream> =
            body.expressions().into_iter().map(|pieces| self.pieces(pieces, pieces.len() == 1)).collect();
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
                let holes: Vec<TokenStream> = vec![quote!(_); names.len()];
                self.items.extend(anonymous::declare(rt, &names));
                quote_spanned! {at(*span)=>
                    AnonymousRecord::<#(#holes),*> { #(#fields: #values,)* __storage: #rt::PhantomData }
                }
            }
        }
    }

    fn pieces(&mut self, pieces: &[Piece], is_outermost: bool) -> TokenStream {
        let mut tokens: TokenStream = TokenStream::new();
        let mut rest: std::ops::Range<usize> = 0..pieces.len();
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
            match &pieces[index] {
                Piece::Token(token) => token.to_tokens(&mut tokens),
                Piece::Group(delimiter, span, inner) => {
                    let mut group = Group::new(*delimiter, self.pieces(inner, false));
                    // Brackets around a whole body or operand must not count as needless.
                    group.set_span(if is_outermost { at(*span) } else { *span });
                    group.to_tokens(&mut tokens);
                }
                Piece::Field(mention) => tokens.extend(self.mention(mention)),
                Piece::Call(callee, span) => {
                    let rt = self.rt.at(*span);
                    let call = self.calls.pop_front();
                    let lambda = quote_spanned!(*span=> &#(#callee)*);
                    tokens.extend(quote_spanned!(at(*span)=> #rt::invoke(#lambda, &#call)));
                }
            }
        }
        tokens
    }

    /// The expression that replaces a `$path`.
    fn mention(&self, mention: &Mention) -> TokenStream {
        let texts: Vec<String> = mention.path.iter().map(|name| name.text.clone()).collect();
        let (depth, binding) = (1..=texts.len())
            .find_map(|depth| Some((depth, self.bindings.get(&texts[..depth])?)))
            .expect("a mention is bound, itself or through a parent");
        let below = &mention.path[depth..];
        let span = at(mention.span);
        let rt = self.rt.at(mention.span);
        let mut variable = binding.variable.clone();
        variable.set_span(span);
        let place = match binding.is_mutable {
            true => quote_spanned!(span=> (*#variable) #(.#below)*),
            false => quote_spanned!(span=> #variable #(.#below)*),
        };
        if mention.role == Role::Target {
            place
        } else if binding.is_mutable || !below.is_empty() {
            quote_spanned!(span=> #rt::probe_place(&#place).read())
        } else if binding.is_reused && mention.role == Role::Value {
            quote_spanned!(span=> #rt::again(&#place))
        } else {
            place
        }
    }
}
