//! Expands a valid struct to its impls.

use super::parse::{Field, Property, Struct, refuse_packed};
use crate::lambda;
use crate::name::{self, FieldName};
use crate::runtime::Runtime;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};

const PRIMITIVES: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

pub fn expand(model: &Struct<'_>) -> TokenStream {
    let rt = &model.runtime;
    let ident = &model.input.ident;
    let (impl_generics, type_generics, _): (syn::ImplGenerics<'_>, syn::TypeGenerics<'_>, _) =
        model.input.generics.split_for_impl();
    let this = quote!(#ident #type_generics);
    let bounds: Vec<TokenStream> = bounds(model);

    let members: Vec<TokenStream> = model.fields.iter().map(|field| field.name.quiet()).collect();
    // Where the guard fails, this call keeps the compiler from a second error about the same `Drop`.
    let checks = quote!(RecordWithoutDrop::lend_fields(&self););
    let split_and_join = rt.split_and_join(&members, &checks, &quote!());
    let pairs = |attribute: for<'f> fn(&'f Field<'_>) -> &'f Option<syn::LitStr>| -> Vec<TokenStream> {
        let pair = |field: &Field<'_>| {
            let (name, value) = (&field.name.text, attribute(field).as_ref()?);
            Some(quote!((#name, #value)))
        };
        model.fields.iter().filter_map(pair).collect()
    };
    let (renamed, formats) = (pairs(|field| &field.rename), pairs(|field| &field.format));
    let as_row = Runtime::as_row();
    let name = ident.to_string();
    let layout = layout(model, &this, &bounds);
    let guards = guards(model, &this, &members);
    let properties: TokenStream = (model.properties.iter().enumerate())
        .map(|(at, property)| definition(model, at, property, &this, &bounds))
        .collect();
    quote! {
        #[allow(private_bounds, deprecated)]
        const _: () = {
            #layout
            #[automatically_derived]
            impl #impl_generics #rt::Record for #this where #(#bounds,)* {
                const NAME: &'static #rt::Str = #name;
                const OFFSETS: &'static [#rt::Usize] = &[#(#rt::offset_of!(Self, #members)),*];
                const RENAMED: &'static [(&'static #rt::Str, &'static #rt::Str)] = &[#(#renamed),*];
                const FORMATS: &'static [(&'static #rt::Str, &'static #rt::Str)] = &[#(#formats),*];
                #split_and_join
            }
            #[automatically_derived]
            impl #impl_generics #rt::Struct for #this where #(#bounds,)* {}
            #[automatically_derived]
            impl #impl_generics #rt::AsRow for #this where #(#bounds,)* { #as_row }
            #properties
            #guards
        };
    }
}

/// Lets the compiler refuse a struct that implements `Drop`, or that is packed in a way that the
/// derive cannot see, such as by another macro.
fn guards(model: &Struct<'_>, this: &TokenStream, members: &[TokenStream]) -> TokenStream {
    let rt = &model.runtime;
    let (impl_generics, _, bounds): (syn::ImplGenerics<'_>, _, Option<&syn::WhereClause>) =
        model.input.generics.split_for_impl();
    let members = if refuse_packed(model.input).is_ok() { members } else { &[] };
    quote! {
        trait RecordWithoutDrop {
            fn lend_fields(&self) {}
        }
        impl<T: #rt::Drop> RecordWithoutDrop for T {}
        #[automatically_derived]
        impl #impl_generics RecordWithoutDrop for #this #bounds {
            #[inline]
            fn lend_fields(&self) {
                #(let _ = &self.#members;)*
            }
        }
    }
}

/// The struct's own bounds, and `Record` for nested fields. For `Pos<T>` that bound would hide the
/// impl, and with it the fields.
fn bounds(model: &Struct<'_>) -> Vec<TokenStream> {
    let rt = &model.runtime;
    let generics: &syn::Generics = &model.input.generics;
    let mut bounds: Vec<TokenStream> = Vec::new();
    if let Some(clause) = &generics.where_clause {
        bounds.extend(clause.predicates.iter().map(ToTokens::to_token_stream));
    }
    for field in &model.fields {
        let ty: &syn::Type = &field.declared.ty;
        let is_parameter = |parameter: &syn::TypeParam| parameter.ident == ty.to_token_stream().to_string();
        if field.nested && (generics.type_params().any(is_parameter) || !is_generic(ty.to_token_stream(), generics)) {
            let span = ty.to_token_stream().into_iter().last().map_or_else(Span::call_site, |last| last.span());
            let rt = rt.at(span);
            bounds.push(quote_spanned!(span=> #ty: #rt::Record));
        }
    }
    bounds
}

/// The generic parameters without their defaults, and one more.
fn generics_with(model: &Struct<'_>, extra: syn::GenericParam) -> TokenStream {
    let mut generics: syn::Generics = model.input.generics.clone();
    generics.params.push(extra);
    generics.split_for_impl().0.into_token_stream()
}

fn layout(model: &Struct<'_>, this: &TokenStream, bounds: &[TokenStream]) -> TokenStream {
    let rt = &model.runtime;
    let mut markers: Vec<TokenStream> = Vec::new();
    let mut leaves: Vec<TokenStream> = Vec::new();
    for field in &model.fields {
        let visibility = match is_hidden(model, field) {
            false => quote!(()),
            true => {
                // The compiler's error names this type, so it is spelled like the field.
                let marker = format_ident!("field_{}", field.name.text);
                let vis: &syn::Visibility = &field.declared.vis;
                markers.push(quote!(#vis enum #marker {}));
                quote!((#marker,))
            }
        };
        let (name, ty): (TokenStream, &syn::Type) = (rt.name(&field.name.text), &field.declared.ty);
        let storage = storage(model, field);
        leaves.push(quote!(#rt::Field<#name, #ty, #storage, #visibility>));
    }
    let tree = rt.type_tree(&leaves);
    let index = index(model);
    if markers.is_empty() {
        let impl_generics: syn::ImplGenerics<'_> = model.input.generics.split_for_impl().0;
        return quote! {
            #[automatically_derived]
            impl #impl_generics #rt::Layout for #this where #(#bounds,)* {
                type Tree = #tree;
                type Index = #index;
                type Shown = Self;
            }
        };
    }
    // A public impl may not name a private type, but it may infer one.
    let impl_generics = generics_with(model, syn::parse_quote!(__Tree: #rt::Node));
    quote! {
        #(#markers)*
        #[automatically_derived]
        impl #impl_generics #rt::Layout for #this where #(#bounds,)* #tree: #rt::Alias<Same = __Tree> {
            type Tree = __Tree;
            type Index = #index;
            type Shown = Self;
        }
    }
}

/// Whether some code can see the struct and not the field.
fn is_hidden(model: &Struct<'_>, field: &Field<'_>) -> bool {
    let spelled = |vis: &syn::Visibility| -> String { vis.to_token_stream().to_string() };
    !matches!(model.input.vis, syn::Visibility::Inherited)
        && !matches!(field.declared.vis, syn::Visibility::Public(_))
        && spelled(&field.declared.vis) != spelled(&model.input.vis)
}

fn storage(model: &Struct<'_>, field: &Field<'_>) -> TokenStream {
    let rt = &model.runtime;
    let ty = field.declared.ty.to_token_stream();
    let spelled = ty.to_string();
    if field.nested {
        quote!(#rt::Nested)
    } else if is_generic(ty.clone(), &model.input.generics) {
        quote!(#rt::Open)
    } else if PRIMITIVES.split(' ').any(|primitive| primitive == spelled) {
        quote!(#rt::ByValue)
    } else {
        quote!(#rt::Reading<{
            #[allow(unused_imports)]
            use #rt::Unclassified as _;
            #rt::classified(#rt::Classify::<#ty>::COPY, #rt::Classify::<#ty>::CONTAINER, #rt::Classify::<#ty>::OPTIONAL)
        }>)
    }
}

/// Whether a type depends on a generic parameter, which a constant may not.
fn is_generic(ty: TokenStream, generics: &syn::Generics) -> bool {
    let names_parameter = |word: &Ident| -> bool {
        generics.params.iter().any(|parameter| {
            word == "Self"
                || match parameter {
                    syn::GenericParam::Lifetime(parameter) => parameter.lifetime.ident == *word,
                    syn::GenericParam::Type(parameter) => parameter.ident == *word,
                    syn::GenericParam::Const(parameter) => parameter.ident == *word,
                }
        })
    };
    ty.into_iter().any(|token| match token {
        TokenTree::Ident(word) => names_parameter(&word),
        TokenTree::Group(group) => is_generic(group.stream(), generics),
        _ => false,
    })
}

/// A binary search tree over the names' hashes.
fn index(model: &Struct<'_>) -> TokenStream {
    let rt = &model.runtime;
    let mut entries: Vec<(&FieldName, TokenStream)> = Vec::new();
    for (at, field) in model.fields.iter().enumerate() {
        let route = rt.route(at, model.fields.len());
        entries.push((&field.name, quote!(#rt::At<#route>)));
    }
    for (at, property) in model.properties.iter().enumerate() {
        let (definition, ty) = (definition_name(at, property), &property.ty);
        entries.push((&property.name, quote!(#rt::Computes<#definition, #ty>)));
    }
    entries.sort_by_cached_key(|entry| name::digits(&entry.0.text));
    branch(rt, &entries)
}

fn branch(rt: &Runtime, entries: &[(&FieldName, TokenStream)]) -> TokenStream {
    let middle = entries.len() / 2;
    let Some((name, entry)) = entries.get(middle) else { return quote!(()) };
    let key = rt.name(&name.text);
    let (below, above) = (branch(rt, &entries[..middle]), branch(rt, &entries[middle + 1..]));
    quote!(#rt::Branch<#key, #entry, #below, #above>)
}

fn definition_name(at: usize, property: &Property) -> Ident {
    Ident::new(&format!("__Property{at}"), Span::call_site().located_at(property.name.span))
}

fn definition(
    model: &Struct<'_>,
    at: usize,
    property: &Property,
    this: &TokenStream,
    bounds: &[TokenStream],
) -> TokenStream {
    let rt = &model.runtime;
    let (definition, ty) = (definition_name(at, property), &property.ty);
    let impl_generics = generics_with(model, syn::parse_quote!('__row));
    let wants = property.uses.settled_wants(rt);
    let closure = lambda::expand(rt, &property.lambda, &property.uses);
    let (span, rt) = (Span::call_site().located_at(property.name.span), rt.at(property.name.span));
    quote_spanned! {span=>
        #[doc(hidden)]
        pub enum #definition {}
        impl #rt::Inputs for #definition {
            type Wants = #wants;
        }
        #[automatically_derived]
        impl #impl_generics #rt::Compute<'__row, #this, #ty> for #definition where #(#bounds,)* #this: '__row {
            #[inline(always)]
            fn compute(__args: #rt::ArgsOf<'__row, #rt::InputsOf<Self, #this>, #rt::Plain>) -> #ty {
                #rt::call_on(__args, #closure)
            }
        }
    }
}
