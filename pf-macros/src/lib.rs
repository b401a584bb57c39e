//! The procedural macros behind the `pf` crate. Depend on `pf`, which documents them.
#![forbid(unsafe_code)]

mod anonymous;
mod derive;
mod fragments;
mod lambda;
mod list;
mod name;
mod runtime;

use proc_macro::TokenStream;
use runtime::Runtime;

type Expander = fn(&Runtime, proc_macro2::TokenStream) -> syn::Result<proc_macro2::TokenStream>;

/// Runs a macro whose input starts with the path of the `pf` crate and a comma.
fn with_runtime(input: TokenStream, expand: Expander) -> TokenStream {
    let (runtime, rest): (Runtime, proc_macro2::TokenStream) = Runtime::split_off(input.into());
    expand(&runtime, fragments::bracket(rest)).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes a struct a record. See the `pf` crate.
#[proc_macro_derive(Record, attributes(pf))]
pub fn derive_record(input: TokenStream) -> TokenStream {
    derive::derive(&syn::parse_macro_input!(input as syn::DeriveInput)).into()
}

/// Makes an enum or a newtype a field in Arrow and in files. See the `pf` crate.
#[proc_macro_derive(Value, attributes(pf))]
pub fn derive_value(input: TokenStream) -> TokenStream {
    derive::value::derive(&syn::parse_macro_input!(input as syn::DeriveInput)).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn lambda(input: TokenStream) -> TokenStream {
    with_runtime(input, lambda::lambda)
}

#[doc(hidden)]
#[proc_macro]
pub fn comparator(input: TokenStream) -> TokenStream {
    with_runtime(input, lambda::comparator)
}

#[doc(hidden)]
#[proc_macro]
pub fn args(input: TokenStream) -> TokenStream {
    with_runtime(input, lambda::args_type)
}

#[doc(hidden)]
#[proc_macro]
pub fn field(input: TokenStream) -> TokenStream {
    with_runtime(input, lambda::field_type)
}

#[doc(hidden)]
#[proc_macro]
pub fn selection(input: TokenStream) -> TokenStream {
    with_runtime(input, lambda::selection_type)
}

#[doc(hidden)]
#[proc_macro]
pub fn record(input: TokenStream) -> TokenStream {
    with_runtime(input, anonymous::record)
}

#[doc(hidden)]
#[proc_macro]
pub fn table(input: TokenStream) -> TokenStream {
    with_runtime(input, anonymous::table)
}

#[doc(hidden)]
#[proc_macro]
pub fn name(input: TokenStream) -> TokenStream {
    with_runtime(input, |runtime, text| Ok(runtime.name(&text.to_string())))
}
