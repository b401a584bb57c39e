//! Anonymous records: the struct behind `pf!({ .. })`, `record!` and `table!`.

use crate::list::{split_commas, starts_with_label};
use crate::name::{FieldName, check_distinct};
use crate::runtime::{Runtime, local, parameters};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

/// Declares `AnonymousRecord` with these fields. `T` are their types and `S` their storage.
pub fn declare(rt: &Runtime, names: &[&FieldName]) -> TokenStream {
    let fields: Vec<TokenStream> = names.iter().map(|name| name.quiet()).collect();
    let texts: Vec<&str> = names.iter().map(|name| name.text.as_str()).collect();
    let [t, s, n]: [Vec<Ident>; 3] = ["T", "S", "N"].map(|stem| parameters(stem, names.len()));
    let tree_of = |leaf: &dyn Fn(usize) -> TokenStream| -> TokenStream {
        rt.type_tree(&(0..names.len()).map(leaf).collect::<Vec<TokenStream>>())
    };
    let field = |name: TokenStream, at: usize| -> TokenStream {
        let (t, s) = (&t[at], &s[at]);
        quote!(#rt::Field<#name, #t, #s>)
    };
    let tree = tree_of(&|at| field(rt.name(texts[at]), at));
    let any_tree = tree_of(&|at| field(quote::ToTokens::to_token_stream(&n[at]), at));
    let value_types: Vec<TokenStream> = t.iter().map(|t| quote!(#rt::One<#t>)).collect();
    let value_types = rt.type_tree(&value_types);
    let refs: Vec<TokenStream> = fields.iter().map(|field| quote!(&self.#field)).collect();
    let refs: Option<TokenStream> = (!refs.is_empty()).then(|| rt.value_tree(&refs));
    let names_type = names_type(rt, names);
    let storage: TokenStream = quote!(__storage: #rt::PhantomData);
    let split_and_join = rt.split_and_join(&fields, &quote!(), &storage);
    let prototype = prototype(names.len());
    let count = names.len();
    let as_row = Runtime::as_row();
    let this = quote!(AnonymousRecord<#(#t,)* #(#s,)*>);
    let stored = quote!(#(#t,)* #(#s: #rt::Storage<#t>,)*);
    quote! {
        pub struct AnonymousRecord<#(#t,)* #(#s = #rt::Open,)*> {
            #(pub #fields: #t,)*
            #[doc(hidden)]
            __storage: #rt::PhantomData<fn() -> (#(#s,)*)>,
        }
        impl<#stored> #rt::Layout for #this {
            type Tree = #tree;
            type Index = <Self as #rt::Layout>::Tree;
            type Shown = AnonymousRecord<#(#t,)*>;
        }
        impl<#stored> #rt::Record for #this {
            const NAME: &'static #rt::Str = "";
            const OFFSETS: &'static [#rt::Usize] = &[#(#rt::offset_of!(Self, #fields)),*];
            #split_and_join
        }
        impl<#stored> #rt::Struct for #this {}
        impl<#stored> #rt::AsRow for #this { #as_row }
        impl<#(#t,)* #(#s,)*> #rt::Anonymous for #this {
            type Names = #names_type;
            type Prototype = #prototype;
            type Values = #value_types;
            fn refs(&self) -> <Self::Values as #rt::Lendable>::Refs<'_> {
                #refs
            }
        }
        impl<#(#t,)* #(#s,)* #(#n,)*> #rt::Assemble<#any_tree> for #prototype {
            type Literal = AnonymousRecord<#(#t,)*>;
            type Row = #this;
        }
        #[automatically_derived]
        impl<#(#t: #rt::Clone,)* #(#s,)*> #rt::Clone for #this {
            fn clone(&self) -> Self {
                Self { #(#fields: #rt::Clone::clone(&self.#fields),)* #storage }
            }
        }
        impl<#(#t: #rt::Copy,)* #(#s,)*> #rt::Copy for #this {}
        impl<#(#t: #rt::fmt::Debug,)* #(#s,)*> #rt::fmt::Debug for #this {
            fn fmt(&self, __formatter: &mut #rt::fmt::Formatter<'_>) -> #rt::fmt::Result {
                __formatter.debug_struct("record!")#(.field(#texts, &self.#fields))*.finish()
            }
        }
        impl<#(#t,)* #(#s,)* Other> #rt::PartialEq<Other> for #this
        where
            Self: #rt::SameFields<Other>,
        {
            fn eq(&self, __other: &Other) -> #rt::Bool {
                #rt::SameFields::equal(self, __other)
            }
        }
        impl<#(#t: #rt::Eq,)* #(#s,)*> #rt::Eq for #this {}
        #[automatically_derived]
        impl<#(#t: #rt::Hash,)* #(#s,)*> #rt::Hash for #this {
            fn hash<State: #rt::Hasher>(&self, __state: &mut State) {
                #(#rt::Hash::hash(&self.#fields, __state);)*
            }
        }
        #[automatically_derived]
        impl<#(#t: #rt::PartialOrd,)* #(#s,)*> #rt::PartialOrd for #this {
            fn partial_cmp(&self, __other: &Self) -> #rt::Option<#rt::Ordering> {
                #rt::PartialOrd::partial_cmp(&#rt::Anonymous::refs(self), &#rt::Anonymous::refs(__other))
            }
        }
        #[automatically_derived]
        impl<#(#t: #rt::Ord,)* #(#s,)*> #rt::Ord for #this {
            fn cmp(&self, __other: &Self) -> #rt::Ordering {
                #rt::Ord::cmp(&#rt::Anonymous::refs(self), &#rt::Anonymous::refs(__other))
            }
        }
        #rt::if_serde! {
            impl<#(#t: #rt::Serialize,)* #(#s,)*> #rt::Serialize for #this {
                fn serialize<Out: #rt::Serializer>(&self, __out: Out) -> #rt::Result<Out::Ok, Out::Error> {
                    let mut __fields = #rt::Serializer::serialize_struct(__out, "record", #count)?;
                    #(#rt::SerializeStruct::serialize_field(&mut __fields, #texts, &self.#fields)?;)*
                    #rt::SerializeStruct::end(__fields)
                }
            }
        }
    }
}

fn names_type(rt: &Runtime, names: &[&FieldName]) -> TokenStream {
    rt.type_tree(&names.iter().map(|name| rt.name(&name.text)).collect::<Vec<_>>())
}

/// The record with `()` for each field, which stands for all its instances.
pub fn prototype(fields: usize) -> TokenStream {
    let units = vec![quote!(()); fields];
    quote!(AnonymousRecord<#(#units),*>)
}

struct Members {
    names: Vec<FieldName>,
    values: Vec<TokenStream>,
}

/// Parses `name: value, ..`, where `name` alone means `name: name`.
fn parse(input: TokenStream) -> syn::Result<Members> {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let mut members = Members { names: Vec::new(), values: Vec::new() };
    for item in split_commas(&tokens) {
        let (name, value): (&Ident, &[TokenTree]) = match item {
            [TokenTree::Ident(name)] => (name, item),
            [TokenTree::Ident(name), _, value @ ..] if starts_with_label(item) && !value.is_empty() => (name, value),
            _ => {
                let span = item.first().map_or_else(Span::call_site, TokenTree::span);
                return Err(syn::Error::new(span, "expected `name: value`"));
            }
        };
        members.names.push(FieldName::from_ident(name)?);
        members.values.push(value.iter().cloned().collect());
    }
    check_distinct(members.names.iter())?;
    Ok(members)
}

/// Evaluates the values first, so that they cannot see the struct.
fn with_values(
    rt: &Runtime,
    input: TokenStream,
    build: impl Fn(&[&FieldName], &[Ident]) -> TokenStream,
) -> syn::Result<TokenStream> {
    let Members { names, values } = parse(input)?;
    let names: Vec<&FieldName> = names.iter().collect();
    let locals: Vec<Ident> = (0..names.len()).map(|at| local("member", at)).collect();
    let declaration = declare(rt, &names);
    let built = build(&names, &locals);
    Ok(quote!(match (#(#values,)*) { (#(#locals,)*) => { #declaration #built } }))
}

/// `record! { .. }`.
pub fn record(rt: &Runtime, input: TokenStream) -> syn::Result<TokenStream> {
    with_values(rt, input, |names, locals| {
        let leaves: Vec<TokenStream> = locals.iter().map(|local| quote!(#rt::One(#local))).collect();
        let values = rt.value_tree(&leaves);
        let names_type = names_type(rt, names);
        let prototype = prototype(names.len());
        quote! {
            #rt::literal(
                #rt::PhantomData,
                #values,
                #rt::PhantomData::<#names_type>,
                |__expected, __values| {
                    #rt::probe(&(__expected, #rt::own_type::<#prototype, _>(__values))).prefer_same();
                },
            )
        }
    })
}

/// `table! { .. }`.
pub fn table(rt: &Runtime, input: TokenStream) -> syn::Result<TokenStream> {
    with_values(rt, input, |names, locals| {
        let holes = vec![quote!(_); names.len()];
        let leaves: Vec<TokenStream> = locals.iter().map(|local| quote!(#local)).collect();
        let columns = rt.value_tree(&leaves);
        quote!(#rt::table_from::<AnonymousRecord<#(#holes),*>>(#columns))
    })
}
