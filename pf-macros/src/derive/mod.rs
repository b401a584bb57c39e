//! `#[derive(Record)]`: parse into a model, validate it, then expand with no way to fail.
//! `#[derive(Value)]` is in [`value`].

mod case;
mod expand;
mod manifest;
mod parse;
mod validate;
pub mod value;

use proc_macro2::TokenStream;

/// A struct with a faulty attribute still expands, so that one mistake gives one error.
pub fn derive(input: &syn::DeriveInput) -> TokenStream {
    let (mut model, mut error): (parse::Struct<'_>, Option<syn::Error>) = match parse::parse(input) {
        Ok(parsed) => parsed,
        Err(error) => return error.into_compile_error(),
    };
    if let Err(invalid) = validate::validate(&model) {
        error.get_or_insert(invalid);
        model.properties.iter_mut().for_each(parse::Property::make_stub);
    }
    let mut tokens = expand::expand(&model);
    tokens.extend(error.map(syn::Error::into_compile_error));
    tokens
}
