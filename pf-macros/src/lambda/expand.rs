//! Expands a valid lambda to a closure. Its first statements bind each field to a variable, in a
//! way that works on `Args` and on a plain struct alike.

use super::body::{Access, Binding, Call, Speller};
use super::model::{Body, Lambda, Piece, at, bare_field, closure_span, visit};
use super::shape::{Loan, Loans, shape};
use super::uses::{Entry, Node, Uses};
use crate::name::FieldName;
use crate::runtime::{Runtime, local, parameters};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::{BTreeMap, VecDeque};
use std::mem::take;

/// What a lambda says of itself when a scan or an engine asks.
pub struct Answer {
    /// A hash of its tokens.
    pub tokens: u64,
    pub term: TokenStream,
    pub witnesses: Vec<Ident>,
    /// The path of each field in the term, and its witness.
    pub fields: Vec<(Vec<String>, Ident)>,
}

struct Expansion<'a> {
    rt: &'a Runtime,
    items: TokenStream,
    statements: TokenStream,
    bindings: BTreeMap<Vec<String>, Binding>,
    calls: VecDeque<Call>,
    locals: usize,
    /// The type of a field that nothing else gives one.
    fallback: TokenStream,
    writer: Ident,
    may_repeat: bool,
}

/// The closure of a computed property, which nothing asks about itself.
pub fn expand(rt: &Runtime, lambda: &Lambda, uses: &Uses) -> TokenStream {
    expand_answering(rt, lambda, uses, None)
}

pub fn expand_answering(rt: &Runtime, lambda: &Lambda, uses: &Uses, answer: Option<Answer>) -> TokenStream {
    let mut expansion = Expansion::new(rt, &lambda.body, uses);
    let (argument, out) = (Ident::new("row", Span::mixed_site()), local("out", 0));
    let (wants, is_typed, mut loans) = (uses.wants(rt), lambda.record.is_some(), Loans::default());
    let shape = if uses.writes() { quote!(#rt::Plain) } else { shape(rt, &lambda.body, is_typed, &mut loans) };
    let (declared, signature) = loans.signature(rt, &quote!((#wants, #shape)), &mut expansion.items);
    expansion.statements.extend(declared);
    let mutable = uses.writes().then(|| quote!(mut));
    // Only a lambda that names no record can be stored with its argument unknown.
    let parameter = if is_typed || answer.is_none() {
        quote!(#mutable #argument)
    } else {
        let span = at(closure_span(&lambda.body));
        let rt = rt.at(span);
        let admitted = quote_spanned!(span=> #rt::probe(&#argument).admission(0).choose(#argument));
        expansion.statements.extend(quote!(let #mutable #argument = #admitted;));
        quote!(#argument)
    };
    let mode = expansion.mode(&argument.to_token_stream());
    let answer = answer.filter(|_| !uses.writes());
    if let Some(Answer { tokens, term, witnesses, .. }) = &answer {
        expansion.statements.extend(quote! {
            #(let #witnesses = #rt::PhantomData;)*
            if #mode.is_asked(&#argument) {
                return #rt::answer(#tokens, #term);
            }
        });
    }
    expansion.open_level(&mode, &argument.to_token_stream(), uses, &signature, &[]);
    expansion.tie(answer.as_ref().map_or(&[], |answer| &answer.fields), &loans);

    let given = if is_typed || uses.writes() { Vec::new() } else { expansion.given(&lambda.body) };
    let access = Access::Bound { fields: take(&mut expansion.bindings), calls: take(&mut expansion.calls) };
    let mut speller = Speller::new(rt, access);
    let mut members = speller.members(&lambda.body);
    expansion.give_away(&argument, &lambda.body, &given, &mut members);
    let body = speller.assemble(&lambda.body, &members);
    let tail = if uses.writes() {
        quote! {
            let #out = #rt::run(#[inline(always)] || #body);
            #mode.finish(#argument, #out)
        }
    } else if is_typed || loans.probes_result() {
        let probes = loans.probe_result(rt, &lambda.body, &out);
        quote!(let #out = #body; #probes #out)
    } else {
        body
    };

    let Expansion { mut items, statements, .. } = expansion;
    items.extend(speller.items);
    let capture = &lambda.capture;
    let closure = quote_spanned! {at(closure_span(&lambda.body))=>
        #[inline(always)]
        #capture |#parameter| { #statements #tail }
    };
    let typed = match (&lambda.record, uses.writes()) {
        (None, _) => return quote!({ #items #closure }),
        (Some(record), false) => quote!(#rt::typed::<#record, _, _, _, _, _>(#closure)),
        (Some(record), true) => quote!(#rt::typed_writing::<#record, _, _, _, _>(#closure)),
    };
    quote!({ #items let #out = #typed; #rt::settled(#out) })
}

/// Binds `row` again, or fails with an error of ours if it has a method of this name.
fn unless_method(rt: &Runtime, row: &Ident, name: &FieldName) -> TokenStream {
    if name.position().is_some() {
        return quote!();
    }
    let (rt, answer, method) = (rt.at(name.span), local("answer", 0), name.quiet());
    quote_spanned! {at(name.span)=>
        let #answer = #rt::PhantomData;
        if false {
            trait __NoMethod {
                fn #method(&self) -> #rt::IsNoMethod {
                    #rt::IsNoMethod
                }
            }
            impl<T> __NoMethod for T {}
            #rt::tied(#answer, #rt::probe(&#row).peeled().#method());
        }
        let #row = #rt::probe(&#answer).unless_method().choose(#row);
    }
}

impl<'a> Expansion<'a> {
    fn new(rt: &'a Runtime, body: &Body, uses: &Uses) -> Self {
        let (mut has_floats, mut has_integers, mut may_repeat) = (false, false, false);
        body.visit(&mut |piece| match piece {
            Piece::Field(mention) => has_floats |= mention.receives_float_method,
            Piece::Token(TokenTree::Literal(literal)) => {
                let text = literal.to_string();
                let is_number = text.starts_with(|first: char| first.is_ascii_digit());
                has_floats |= is_number && text.contains('.');
                has_integers |= is_number;
            }
            Piece::Token(token) => may_repeat |= matches!(&*token.to_string(), "|" | "for" | "while" | "loop"),
            _ => {}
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

    /// Finds out whether the place `argument` holds `Args` or a plain struct.
    fn mode(&mut self, argument: &TokenStream) -> Ident {
        let (rt, mode) = (self.rt, self.local("mode"));
        self.statements.extend(quote!(let #mode = #rt::probe(&#argument).mode();));
        mode
    }

    /// Tells each witness and each `$name.as_str()` of the result the type of its field.
    fn tie(&mut self, fields: &[(Vec<String>, Ident)], loans: &Loans) {
        let rt = self.rt;
        // A path into one column has no variable, and counts as of no known type.
        let value = |path: &[String]| {
            self.bindings.get(path).map_or_else(|| quote!(()), |binding| binding.variable.to_token_stream())
        };
        for (path, witness) in fields {
            let value = value(path);
            self.statements.extend(quote!(#rt::tied_ref(#witness, &#value);));
        }
        for (at, part) in loans.parts.iter().enumerate() {
            let Loan::Viewed(habit, path, path_type) = part else { continue };
            let (value, loan, method) = (value(path), local("loan", at), format_ident!("shape_{habit}"));
            self.statements.extend(quote!(#rt::probe(&#value).#method::<#path_type>(#loan);));
        }
    }

    /// For each member of the result that is a bare field, and the only such use of it: its variable.
    fn given(&self, body: &Body) -> Vec<Option<Ident>> {
        let paths: Vec<Option<Vec<String>>> =
            body.expressions().into_iter().map(|member| Some(bare_field(member)?.texts())).collect();
        let variable = |path: &Option<Vec<String>>| {
            let is_alone = paths.iter().filter(|other| *other == path).count() == 1;
            let path = path.as_ref().filter(|path| is_alone && path.len() == 1)?;
            Some(self.bindings.get(path)?.variable.clone())
        };
        paths.iter().map(variable).collect()
    }

    /// Takes those members from the argument itself if the closure owns it, after all the others.
    fn give_away(&mut self, argument: &Ident, body: &Body, given: &[Option<Ident>], members: &mut [TokenStream]) {
        let (rt, expressions, owner) = (self.rt, body.expressions(), self.local("owner"));
        let name = |at: usize| Some(&bare_field(expressions[at])?.path[0]);
        let slots: Vec<(&FieldName, Ident)> =
            (0..given.len()).filter_map(|at| Some((name(at)?, given[at].clone()?))).collect();
        if slots.is_empty() {
            return;
        }
        let mut reads_row = false;
        for (pieces, _) in expressions.iter().zip(given).filter(|member| member.1.is_none()) {
            visit(pieces, &mut |piece| reads_row |= matches!(piece, Piece::Field(_) | Piece::Call(..)));
        }
        for (index, member) in members.iter_mut().enumerate() {
            if let (Some(name), Some(_)) = (name(index), &given[index]) {
                let mut owner = owner.clone();
                owner.set_span(at(name.span));
                *member = quote_spanned!(at(name.span)=> #owner.#name);
            } else if reads_row {
                let value = self.local("member");
                self.statements.extend(quote!(let #value = #member;));
                *member = value.into_token_stream();
            }
        }
        let views = self.named_slots(&slots);
        self.statements.extend(quote!(let #owner = #rt::probe(&#argument).giver(#views).choose(#argument);));
    }

    /// Binds the fields of one record, which is at the place `argument`.
    fn open_level(
        &mut self,
        mode: &Ident,
        argument: &TokenStream,
        uses: &Uses,
        signature: &TokenStream,
        parent: &[String],
    ) {
        let (rt, row) = (self.rt, self.local("fields"));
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
                    let route = rt.route(index, uses.entries.len());
                    let arguments = quote_spanned!(at(*span)=> &#argument, #rt::PhantomData::<#route>);
                    patterns.push(quote!(_));
                    if uses.writes() {
                        let call = self.local("call");
                        self.statements.extend(quote_spanned!(at(*span)=> let #call = #mode.forward(#arguments);));
                        self.calls.push_back(Call::Early(call));
                    } else {
                        self.calls.push_back(Call::Late(mode.to_token_stream(), arguments));
                    }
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
        for node in uses.fields().filter(|node| node.is_called && !uses.writes()) {
            self.statements.extend(unless_method(rt, &row, &node.name));
        }
        uses.fields().for_each(|node| self.check_field(&row, node));
        uses.fields().for_each(|node| self.bind_field(&row, node, parent));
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
        let mut members = vec![quote!(()); last + 1];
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
        let called = node.is_called.then(|| unless_method(self.rt, &holder, name));
        self.statements.extend(quote_spanned! {at(name.span)=>
            if let #rt::Some(#holder) = #rt::probe(&#row.#name).#find_holder(&#row, 0, #fallback) {
                #called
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
            (false, true) => quote_spanned!(span=> #rt::probe(&#row.#name).read()),
            (false, false) => quote_spanned!(span=> #rt::probe(&#row.#name).parts().read()),
            (true, true) => quote_spanned!(span=> #rt::probe(&#row.#name).#writer().whole(&mut #row.#name)),
            (true, false) => quote_spanned!(span=> #rt::probe(&#row.#name).#writer().part(&mut #row.#name)),
        };
        // Declared out of sight, or the compiler would suggest `$mut x`.
        let declared = Ident::new(&variable.to_string(), Span::mixed_site());
        self.statements.extend(quote_spanned!(span=> let #declared = #value;));
        if node.is_whole() {
            let is_reused = self.may_repeat || node.mentions > 1 || !node.children.entries.is_empty();
            self.bindings.insert(path, Binding { variable, is_mutable: node.written, is_reused });
        } else {
            let wants = node.children.wants(self.rt);
            let place = if node.written { quote!(*#variable) } else { quote!(#variable) };
            let mode = self.mode(&place);
            self.open_level(&mode, &place, &node.children, &quote!(#rt::PhantomData::<(#wants, #rt::Plain)>), &path);
        }
    }
}
