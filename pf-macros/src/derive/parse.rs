//! Reads a struct and its `#[pf(..)]` attributes.

use super::case::Rule;
use crate::fragments::bracket;
use crate::lambda::model::{Body, Lambda, Piece};
use crate::lambda::parse::parse_body;
use crate::lambda::uses::{self, Uses};
use crate::list::{is_punct, is_word, starts_with_label};
use crate::name::FieldName;
use crate::runtime::Runtime;
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;

pub struct Struct<'a> {
    pub input: &'a syn::DeriveInput,
    pub runtime: Runtime,
    pub fields: Vec<Field<'a>>,
    pub properties: Vec<Property>,
    pub rename_all: Option<Rule>,
}

pub struct Field<'a> {
    pub name: FieldName,
    pub declared: &'a syn::Field,
    pub nested: bool,
    pub rename: Option<syn::LitStr>,
    pub format: Option<syn::LitStr>,
}

/// `computed(name: Type = expression)`.
pub struct Property {
    pub name: FieldName,
    pub ty: TokenStream,
    pub lambda: Lambda,
    pub uses: Uses,
}

impl Property {
    /// Keeps the name and the type, so that lambdas that use it add no error of their own.
    pub fn make_stub(&mut self) {
        self.lambda.body = Body::Expression(quote!(::core::unreachable!()).into_iter().map(Piece::Token).collect());
        self.uses = Uses::default();
    }
}

/// Gives the model, and the first error in an attribute.
pub fn parse(input: &syn::DeriveInput) -> syn::Result<(Struct<'_>, Option<syn::Error>)> {
    let refuse = |span: Span, kind: &str| -> syn::Error {
        let message = format!("`Record` is for structs, and {kind} has no columns; make it a field of a struct");
        syn::Error::new(span, message)
    };
    let data = match &input.data {
        syn::Data::Struct(data) => data,
        syn::Data::Enum(data) => return Err(refuse(data.enum_token.span, "an enum")),
        syn::Data::Union(data) => return Err(refuse(data.union_token.span, "a union")),
    };
    let root = super::manifest::crate_name();
    let mut model: Struct<'_> = Struct {
        input,
        runtime: Runtime::new(quote!(::#root)),
        fields: Vec::new(),
        properties: Vec::new(),
        rename_all: None,
    };
    let mut error: Option<syn::Error> =
        each_option(&input.attrs, |option| struct_option(&mut model, &option)).and(refuse_packed(input)).err();
    for (position, declared) in data.fields.iter().enumerate() {
        let name = match &declared.ident {
            Some(ident) => FieldName::from_ident(ident)?,
            None => FieldName::from_position(position, declared.ty.span()),
        };
        let rename = model.rename_all.map(|rule| syn::LitStr::new(&rule.field(&name.text), name.span));
        let mut field = Field { name, declared, nested: false, rename, format: None };
        let parsed: syn::Result<()> = each_option(&declared.attrs, |option| field_option(&mut field, &option));
        error = error.or(parsed.err());
        model.fields.push(field);
    }
    Ok((model, error))
}

pub fn refuse_packed(input: &syn::DeriveInput) -> syn::Result<()> {
    for attribute in input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr")) {
        let tokens = attribute.meta.require_list()?.tokens.clone();
        if let Some(packed) = tokens.into_iter().find(|token| is_word(Some(token), "packed")) {
            let message = "a packed struct cannot lend its fields; remove `packed` to derive `Record`";
            return Err(syn::Error::new(packed.span(), message));
        }
    }
    Ok(())
}

pub fn each_option(
    attributes: &[syn::Attribute],
    mut read: impl FnMut(ParseNestedMeta<'_>) -> syn::Result<()>,
) -> syn::Result<()> {
    attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("pf"))
        .try_for_each(|attribute| attribute.parse_nested_meta(&mut read))
}

pub fn unknown(option: &ParseNestedMeta<'_>, choices: &str) -> syn::Error {
    let name = option.path.to_token_stream();
    syn::Error::new_spanned(&name, format!("unknown attribute `{name}`; {choices}"))
}

fn field_option(field: &mut Field<'_>, option: &ParseNestedMeta<'_>) -> syn::Result<()> {
    if option.path.is_ident("nested") {
        field.nested = true;
    } else if option.path.is_ident("rename") {
        field.rename = Some(option.value()?.parse()?);
    } else if option.path.is_ident("format") {
        field.format = Some(option.value()?.parse()?);
    } else {
        return Err(unknown(option, "a field takes `nested`, `rename = \"..\"` and `format = \"..\"`"));
    }
    if field.nested && field.format.is_some() {
        return Err(option.error("`format` is for a date or a time, and `nested` for a record; remove one"));
    }
    Ok(())
}

/// Reads the value of `crate = ..`.
pub fn crate_path(option: &ParseNestedMeta<'_>) -> syn::Result<Runtime> {
    let value = option.value()?;
    let root: syn::Path = match value.parse::<Option<syn::LitStr>>()? {
        Some(quoted) => quoted.parse()?,
        None => value.call(syn::Path::parse_mod_style)?,
    };
    Ok(Runtime::new(root.into_token_stream()))
}

fn struct_option(model: &mut Struct<'_>, option: &ParseNestedMeta<'_>) -> syn::Result<()> {
    if option.path.is_ident("crate") {
        model.runtime = crate_path(option)?;
    } else if option.path.is_ident("rename_all") {
        model.rename_all = Some(Rule::parse(&option.value()?.parse()?)?);
    } else if option.path.is_ident("computed") {
        let group: Group = option.input.parse()?;
        let (record, generics): (&Ident, syn::TypeGenerics<'_>) =
            (&model.input.ident, model.input.generics.split_for_impl().1);
        let arguments: syn::Turbofish<'_> = generics.as_turbofish();
        let tokens: Vec<TokenTree> = replace_self(group.stream(), &quote!(#record #arguments)).into_iter().collect();
        let mut rest: &[TokenTree] = &tokens;
        while !rest.is_empty() {
            let ends = |at: &usize| -> bool {
                is_punct(rest.get(*at), ',') && (at + 1 == rest.len() || starts_with_label(&rest[at + 1..]))
            };
            let end = (0..rest.len()).find(ends).unwrap_or(rest.len());
            model.properties.push(property(&rest[..end], group.span())?);
            rest = rest.get(end + 1..).unwrap_or_default();
        }
    } else {
        return Err(unknown(
            option,
            "a struct takes `computed(name: Type = ..)`, `rename_all = \"..\"` and `crate = ..`",
        ));
    }
    Ok(())
}

fn property(tokens: &[TokenTree], whole: Span) -> syn::Result<Property> {
    let equals = tokens.iter().position(|token| is_punct(Some(token), '='));
    let (Some(TokenTree::Ident(name)), Some(equals)) =
        (tokens.first(), equals.filter(|at| *at > 2 && at + 1 < tokens.len() && starts_with_label(tokens)))
    else {
        let span = tokens.first().map_or(whole, TokenTree::span);
        return Err(syn::Error::new(
            span,
            "a computed property needs a name, a type and a value, as in `r: f64 = $x.hypot($y)`",
        ));
    };
    // Inside a call the body has the plain shape, whatever its form.
    let value = &tokens[equals + 1..];
    let span = Span::call_site().located_at(value[0].span());
    let call: Vec<TokenTree> =
        bracket(quote_spanned!(span=> ::core::convert::identity(#(#value)*))).into_iter().collect();
    let body = parse_body(&call)?;
    let lambda = Lambda { capture: None, record: None, body };
    Ok(Property {
        name: FieldName::from_ident(name)?,
        ty: tokens[2..equals].iter().cloned().collect(),
        uses: uses::validate(&lambda)?,
        lambda,
    })
}

/// A property's code stands in another type's impl, where `Self` is not the record.
fn replace_self(tokens: TokenStream, record: &TokenStream) -> TokenStream {
    let replace = |token: TokenTree| -> TokenStream {
        match token {
            TokenTree::Ident(word) if word == "Self" => record.clone(),
            TokenTree::Group(group) => {
                let mut replaced = Group::new(group.delimiter(), replace_self(group.stream(), record));
                replaced.set_span(group.span());
                replaced.into_token_stream()
            }
            other => other.into(),
        }
    };
    tokens.into_iter().map(replace).collect()
}
