//! `#[derive(Value)]`: an enum is stored as its names, a newtype as its field, and any type through a conversion.

use super::case::Rule;
use super::parse::{crate_path, each_option, unknown};
use crate::runtime::Runtime;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;

const USE_A_CONVERSION: &str = "add `#[pf(via = String)]` or another stored type, with `TryFrom` and `Into` for it";

enum Storing<'a> {
    /// Each variant with its name in files.
    Names(Vec<(&'a Ident, String)>),
    Field(syn::Member, &'a syn::Type),
    Via(Box<syn::Type>),
    /// The input is faulty. The impl keeps its users from errors of their own.
    Stub,
}

pub fn derive(input: &syn::DeriveInput) -> TokenStream {
    let root = super::manifest::crate_name();
    let mut runtime = Runtime::new(quote!(::#root));
    let (storing, error) = match parse(input, &mut runtime) {
        Ok(storing) => (storing, None),
        Err(error) => (Storing::Stub, Some(error.into_compile_error())),
    };
    let expansion = expand(input, &runtime, &storing);
    quote!(#expansion #error)
}

fn parse<'a>(input: &'a syn::DeriveInput, runtime: &mut Runtime) -> syn::Result<Storing<'a>> {
    let (mut rule, mut via): (Option<(Rule, Span)>, Option<syn::Type>) = (None, None);
    each_option(&input.attrs, |option| {
        if option.path.is_ident("crate") {
            *runtime = crate_path(&option)?;
        } else if option.path.is_ident("rename_all") {
            rule = Some((Rule::parse(&option.value()?.parse()?)?, option.path.span()));
        } else if option.path.is_ident("via") {
            let value = option.value()?;
            via = Some(value.parse::<Option<syn::LitStr>>()?.map_or_else(|| value.parse(), |quoted| quoted.parse())?);
        } else {
            return Err(unknown(&option, "a value takes `rename_all = \"..\"`, `via = Type` and `crate = ..`"));
        }
        Ok(())
    })?;
    match (&input.data, via, rule) {
        (syn::Data::Enum(data), None, _) => names(data, rule.map(|rule| rule.0)).map(Storing::Names),
        (.., Some((_, span))) => {
            Err(syn::Error::new(span, "`rename_all` is for an enum that is stored as its names; remove it"))
        }
        (_, Some(via), None) => Ok(Storing::Via(Box::new(via))),
        (syn::Data::Struct(data), ..) if data.fields.len() == 1 => {
            let (member, field) = data.fields.members().zip(&data.fields).next().expect("there is one");
            each_option(&field.attrs, |option| Err(unknown(&option, "put it on the field of the record")))?;
            Ok(Storing::Field(member, &field.ty))
        }
        _ => {
            let message = format!(
                "`Value` needs a struct with exactly one field; derive `Record` instead, or {USE_A_CONVERSION}"
            );
            Err(syn::Error::new(input.ident.span(), message))
        }
    }
}

fn names(data: &syn::DataEnum, rule: Option<Rule>) -> syn::Result<Vec<(&Ident, String)>> {
    let mut names: Vec<(&Ident, String)> = Vec::new();
    for variant in &data.variants {
        if !variant.fields.is_empty() {
            let message = format!("a variant with fields cannot be stored as its name; {USE_A_CONVERSION}");
            return Err(syn::Error::new(variant.ident.span(), message));
        }
        let own = variant.ident.unraw().to_string();
        let mut name = rule.map_or_else(|| own.clone(), |rule| rule.variant(&own));
        each_option(&variant.attrs, |option| match option.path.is_ident("rename") {
            true => option.value()?.parse().map(|literal: syn::LitStr| name = literal.value()),
            false => Err(unknown(&option, "a variant takes `rename = \"..\"`")),
        })?;
        if names.iter().any(|earlier| earlier.1 == name) {
            let message = format!("two variants are stored as `{name}`; rename one of them");
            return Err(syn::Error::new(variant.ident.span(), message));
        }
        names.push((&variant.ident, name));
    }
    Ok(names)
}

fn expand(input: &syn::DeriveInput, runtime: &Runtime, storing: &Storing<'_>) -> TokenStream {
    let (ident, rt) = (&input.ident, quote!(#runtime::values));
    let mut generics = input.generics.clone();
    let is_generic = !generics.params.is_empty();
    let mut require = |bound: TokenStream| {
        if is_generic {
            generics.make_where_clause().predicates.push(syn::parse_quote!(#bound));
        }
    };
    require(quote!(Self: ::core::clone::Clone + ::core::marker::Send + ::core::marker::Sync + 'static));
    let result = quote!(#rt::Result<#rt::ArrayRef, #rt::Error>);
    let (column, rest) = match storing {
        Storing::Names(names) => {
            let (variants, texts): (Vec<&Ident>, Vec<&String>) =
                names.iter().map(|(variant, text)| (*variant, text)).unzip();
            let keys = (0..names.len()).map(Literal::usize_unsuffixed);
            let rest = quote! {
                const READS_DICTIONARIES: #runtime::Bool = true;
                fn array(__values: #rt::Vec<Self>) -> #result {
                    #rt::dictionary(&__values, &[#(#texts),*], |__value| match *__value { #(Self::#variants {} => #keys),* })
                }
            };
            (quote!(#rt::variants(__array, &[#(#texts),*], &[#(Self::#variants {}),*])), rest)
        }
        Storing::Field(member, ty) => {
            require(quote!(#ty: #rt::Value));
            let unwrap = quote!(|__value: Self| __value.#member);
            (
                quote!(<#ty as #rt::Value>::values(__array).map(|__values| #rt::each(__values, |__stored| Self { #member: __stored }))),
                stored_as(ty, &unwrap, &rt, &result),
            )
        }
        Storing::Via(ty) => {
            require(quote!(#ty: #rt::Value + ::core::fmt::Debug));
            require(
                quote!(Self: ::core::convert::TryFrom<#ty, Error: ::core::fmt::Display> + ::core::convert::Into<#ty>),
            );
            let unwrap = quote_spanned!(ty.span()=> <Self as ::core::convert::Into<#ty>>::into);
            (quote!(#rt::convert(__array, <#ty as #rt::Value>::values)), stored_as(ty, &unwrap, &rt, &result))
        }
        Storing::Stub => {
            (quote!(::core::unreachable!()), quote!(fn array(_: #rt::Vec<Self>) -> #result { ::core::unreachable!() }))
        }
    };
    let (impl_generics, type_generics, bounds) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        #[allow(deprecated)]
        impl #impl_generics #rt::Value for #ident #type_generics #bounds {
            type Column = #rt::Vec<Self>;
            type Optional = #rt::Vec<#rt::Option<Self>>;
            fn column(__array: &#rt::ArrayRef) -> #rt::Result<#rt::Vec<Self>, #rt::Error> {
                #column
            }
            #rest
        }
    }
}

/// The items of a type that `unwrap` turns into the stored type.
fn stored_as(stored: &syn::Type, unwrap: &TokenStream, rt: &TokenStream, result: &TokenStream) -> TokenStream {
    quote! {
        const READS_DICTIONARIES: ::core::primitive::bool = true;
        const MEANING: #rt::Meaning = #rt::meaning(<#stored as #rt::Value>::MEANING);
        fn array(__values: #rt::Vec<Self>) -> #result {
            <#stored as #rt::Value>::array(#rt::each(__values, #unwrap))
        }
        fn compact(__values: #rt::Vec<Self>) -> #result {
            <#stored as #rt::Value>::compact(#rt::each(__values, #unwrap))
        }
    }
}
