//! A field's name, as the user wrote it and as a hash.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::ToTokens;

pub const DIGITS: usize = 10;
const LONGEST_NAME: usize = 255;
const LAST_POSITION: usize = 1023;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

pub fn is_keyword(text: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == text)
}

/// FNV-1a.
pub fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

/// The hex digits of a name's hash, mixed so that similar names differ in the first.
pub fn digits(text: &str) -> [u8; DIGITS] {
    let hash = hash(text);
    let mixed = (hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    std::array::from_fn(|at| (mixed >> (60 - 4 * at)) as u8 & 15)
}

/// A field's name or position. `r#type` and `type` are one name.
#[derive(Clone)]
pub struct FieldName {
    pub text: String,
    pub span: Span,
}

impl FieldName {
    pub fn from_ident(ident: &Ident) -> syn::Result<Self> {
        let written = ident.to_string();
        let text = written.strip_prefix("r#").unwrap_or(&written);
        if matches!(text, "_" | "self" | "Self" | "super" | "crate" | "$crate") {
            return Err(syn::Error::new(ident.span(), format!("`{text}` cannot name a field")));
        }
        if text.len() > LONGEST_NAME {
            let message = format!("a field's name is limited to {LONGEST_NAME} bytes");
            return Err(syn::Error::new(ident.span(), message));
        }
        Ok(Self { text: text.to_owned(), span: ident.span() })
    }

    /// A position in a tuple, if the text is one.
    pub fn from_digits(text: &str, span: Span) -> Option<Self> {
        let position: usize = text.parse().ok().filter(|at| *at <= LAST_POSITION)?;
        (position.to_string() == text).then(|| Self::from_position(position, span))
    }

    pub fn from_position(position: usize, span: Span) -> Self {
        Self { text: position.to_string(), span }
    }

    pub fn position(&self) -> Option<usize> {
        self.text.parse().ok()
    }

    /// The name as a token of the macro's own, which no lint reports.
    pub fn quiet(&self) -> TokenStream {
        self.token(Span::call_site()).into()
    }

    fn token(&self, span: Span) -> TokenTree {
        match self.position() {
            Some(position) => {
                let mut literal = Literal::usize_unsuffixed(position);
                literal.set_span(span);
                literal.into()
            }
            None if is_keyword(&self.text) => Ident::new_raw(&self.text, span).into(),
            None => Ident::new(&self.text, span).into(),
        }
    }
}

impl ToTokens for FieldName {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend([self.token(self.span)]);
    }
}

/// Refuses a name that is there twice, and two names that the type system cannot tell apart.
pub fn check_distinct<'a>(names: impl Iterator<Item = &'a FieldName>) -> syn::Result<()> {
    let mut seen: std::collections::BTreeMap<[u8; DIGITS], &str> = Default::default();
    for name in names {
        let text = &name.text;
        let message = match seen.insert(digits(text), text) {
            None => continue,
            Some(other) if other == text => {
                format!("this record has two fields named `{text}`; rename one of them")
            }
            Some(other) => format!("`{other}` and `{text}` have the same hash; rename one of them"),
        };
        return Err(syn::Error::new(name.span, message));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colliding_names_are_refused() {
        let mut seen = std::collections::HashMap::new();
        let (first, second) = (0u64..)
            .map(|n| format!("f{n}"))
            .find_map(|text| seen.insert(digits(&text), text.clone()).map(|other| (other, text)))
            .unwrap();
        let names = [first, second].map(|text| FieldName { text, span: Span::call_site() });
        let error = check_distinct(names.iter()).unwrap_err().to_string();
        assert!(error.contains("have the same hash"), "{error}");
    }
}
