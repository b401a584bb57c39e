//! Spells the types of the `pf` crate: names, trees and routes.

use crate::name;
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// The path of `pf`'s module for generated code.
pub struct Runtime {
    root: TokenStream,
}

impl ToTokens for Runtime {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let root = &self.root;
        tokens.extend(quote!(#root::__private));
    }
}

impl Runtime {
    pub fn new(root: TokenStream) -> Self {
        Self { root }
    }

    /// Takes the crate's path, and the comma after it, from the front of a macro's input.
    pub fn split_off(input: TokenStream) -> (Self, TokenStream) {
        let mut tokens: proc_macro2::token_stream::IntoIter = input.into_iter();
        let root: TokenStream = tokens.by_ref().take_while(|token| !crate::list::is_punct(Some(token), ',')).collect();
        (Self { root }, tokens.collect())
    }

    /// The same path, shown at `span`, so that an error about it points at the user's token.
    pub fn at(&self, span: Span) -> TokenStream {
        let relocate = |mut token: TokenTree| -> TokenTree {
            token.set_span(token.span().located_at(span));
            token
        };
        self.to_token_stream().into_iter().map(relocate).collect()
    }

    /// The type that stands for a field's name.
    pub fn name(&self, text: &str) -> TokenStream {
        let digits = name::digits(text).map(Literal::u8_unsuffixed);
        let chars = text.as_bytes().chunks(16).rev().fold(quote!(()), |rest, chunk| {
            let mut bytes: [u8; 16] = [0; 16];
            bytes[..chunk.len()].copy_from_slice(chunk);
            let packed = Literal::u128_unsuffixed(u128::from_le_bytes(bytes));
            quote!(#self::Chars<#packed, #rest>)
        });
        quote!(#self::Name<#(#digits,)* #chars>)
    }

    /// A balanced tree of types.
    pub fn type_tree(&self, leaves: &[TokenStream]) -> TokenStream {
        tree(leaves, &|left, right| quote!(#self::Pair<#left, #right>))
    }

    /// A balanced tree of values or patterns.
    pub fn value_tree(&self, leaves: &[TokenStream]) -> TokenStream {
        tree(leaves, &|left, right| quote!(#self::Pair(#left, #right)))
    }

    /// The tree of a tuple, which is a list.
    pub fn type_list(&self, leaves: &[TokenStream]) -> TokenStream {
        leaves.iter().rev().fold(quote!(()), |rest, leaf| quote!(#self::Pair<#leaf, #rest>))
    }

    /// The route to one leaf of a balanced tree.
    pub fn route(&self, index: usize, len: usize) -> TokenStream {
        let half = len / 2;
        if len <= 1 {
            quote!(#self::Here)
        } else if index < half {
            let rest = self.route(index, half);
            quote!(#self::Left<#rest>)
        } else {
            let rest = self.route(index - half, len - half);
            quote!(#self::Right<#rest>)
        }
    }

    /// The items of a record's `AsRow` impl.
    pub fn as_row() -> TokenStream {
        quote! {
            type Row = Self;
            #[inline(always)]
            fn as_row(&self) -> &Self {
                self
            }
        }
    }

    /// The `__split` and `__join` methods of a struct with these fields. `checks` start the first,
    /// and `extra` are more fields for the second.
    pub fn split_and_join(&self, fields: &[TokenStream], checks: &TokenStream, extra: &TokenStream) -> TokenStream {
        let locals: Vec<Ident> = (0..fields.len()).map(|at| local("value", at)).collect();
        let leaves: Vec<TokenStream> = locals.iter().map(|local| quote!(#self::One(#local))).collect();
        let values = self.value_tree(&leaves);
        let result: Option<&TokenStream> = (!fields.is_empty()).then_some(&values);
        quote! {
            #[inline]
            fn __split(self) -> #self::ValuesOf<Self> {
                #checks
                let Self { #(#fields: #locals,)* .. } = self;
                #result
            }
            #[inline]
            fn __join(#values: #self::ValuesOf<Self>) -> Self {
                Self { #(#fields: #locals,)* #extra }
            }
        }
    }
}

fn tree(leaves: &[TokenStream], pair: &dyn Fn(TokenStream, TokenStream) -> TokenStream) -> TokenStream {
    match leaves {
        [] => quote!(()),
        [leaf] => leaf.clone(),
        _ => {
            let (left, right) = leaves.split_at(leaves.len() / 2);
            pair(tree(left, pair), tree(right, pair))
        }
    }
}

/// A variable that the user's code cannot see.
pub fn local(stem: &str, number: usize) -> Ident {
    Ident::new(&format!("__{stem}{number}"), Span::mixed_site())
}

/// The type parameters `{stem}0`, `{stem}1` and so on.
pub fn parameters(stem: &str, count: usize) -> Vec<Ident> {
    (0..count).map(|at| Ident::new(&format!("{stem}{at}"), Span::call_site())).collect()
}
