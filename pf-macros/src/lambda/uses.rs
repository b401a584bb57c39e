//! Validates a lambda, and gathers its mentions into a tree of the fields that it uses.

use super::model::{Body, Lambda, Mention, Piece, Role, is_plain, row_span};
use crate::list::is_punct;
use crate::name::{FieldName, check_distinct};
use crate::runtime::Runtime;
use proc_macro2::{Span, TokenStream};
use quote::quote;

/// The uses below one record, in order of first use.
#[derive(Default)]
pub struct Uses {
    pub entries: Vec<Entry>,
}

pub enum Entry {
    Field(Node),
    /// An `f(_)`.
    Call(Span),
}

pub struct Node {
    pub name: FieldName,
    /// How often the field itself is mentioned. If never, only its children are used.
    pub mentions: usize,
    /// Whether it, or something below it, is written.
    pub written: bool,
    /// It stands before `()`, so it may be meant as a method.
    pub is_called: bool,
    pub receives_float_method: bool,
    pub example: Option<TokenStream>,
    pub children: Uses,
}

pub fn validate(lambda: &Lambda) -> syn::Result<Uses> {
    if let Body::Record(members, _) = &lambda.body {
        check_distinct(members.iter().map(|member| &member.0))?;
    }
    let mut uses = Uses::default();
    lambda.body.visit(&mut |piece| match piece {
        Piece::Field(mention) => uses.add(mention),
        Piece::Call(_, span) => uses.entries.push(Entry::Call(*span)),
        _ => {}
    });
    if let Body::Expression(pieces) = &lambda.body
        && let [Piece::Token(bar), ..] = &pieces[..]
        && is_punct(Some(bar), '|')
        && uses.entries.is_empty()
    {
        let message = "`pf!` takes no parameter; mark each field with `$`, as in `pf!($age > 18)`";
        return Err(syn::Error::new(bar.span(), message));
    }
    if let (Some(span), false) = (row_span(&lambda.body), is_plain(lambda)) {
        let message = "a lambda that names its record gets fields, and no row for `_`; \
                       name the fields, use a computed property, or write `pf!(&Record => ..)`";
        return Err(syn::Error::new(span, message));
    }
    uses.check_one_style()?;
    Ok(uses)
}

impl Uses {
    pub fn fields(&self) -> impl Iterator<Item = &Node> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Field(node) => Some(node),
            Entry::Call(_) => None,
        })
    }

    pub fn writes(&self) -> bool {
        self.fields().any(|node| node.written)
    }

    pub fn has_calls(&self) -> bool {
        self.fields().count() < self.entries.len()
    }

    pub fn add(&mut self, mention: &Mention) {
        let mut level = self;
        for (depth, name) in mention.path.iter().enumerate() {
            let node = level.node(name);
            if mention.role == Role::Target && !node.written {
                node.written = true;
                node.name.span = name.span;
            }
            if depth + 1 == mention.path.len() {
                node.mentions += 1;
                node.is_called |= mention.is_called;
                node.receives_float_method |= mention.receives_float_method;
                node.example = node.example.take().or_else(|| mention.example.clone());
            }
            level = &mut node.children;
        }
    }

    fn node(&mut self, name: &FieldName) -> &mut Node {
        if !self.fields().any(|node| node.name.text == name.text) {
            self.entries.push(Entry::Field(Node {
                name: name.clone(),
                mentions: 0,
                written: false,
                is_called: false,
                receives_float_method: false,
                example: None,
                children: Self::default(),
            }));
        }
        self.entries
            .iter_mut()
            .find_map(|entry| match entry {
                Entry::Field(node) if node.name.text == name.text => Some(node),
                _ => None,
            })
            .expect("the node was just added")
    }

    /// A struct has names or positions, never both.
    fn check_one_style(&self) -> syn::Result<()> {
        let is_positional = |node: &Node| node.name.position().is_some();
        let first = self.fields().next().map(is_positional);
        for node in self.fields() {
            if Some(is_positional(node)) != first {
                let message = "a lambda uses a record's fields by name or by position, not both";
                return Err(syn::Error::new(node.name.span, message));
            }
            node.children.check_one_style()?;
        }
        Ok(())
    }

    /// The tree of wants for this level.
    pub fn wants(&self, rt: &Runtime) -> TokenStream {
        let want = |entry: &Entry| -> TokenStream {
            match entry {
                Entry::Field(node) => node.want(rt),
                Entry::Call(_) => quote!(#rt::WantCall),
            }
        };
        rt.type_tree(&self.entries.iter().map(want).collect::<Vec<TokenStream>>())
    }

    /// The tree of wants with all its levels.
    pub fn settled_wants(&self, rt: &Runtime) -> TokenStream {
        let want = |node: &Node| -> TokenStream {
            if node.is_whole() {
                return node.want(rt);
            }
            let name = rt.name(&node.name.text);
            let inside = node.children.settled_wants(rt);
            quote!(#rt::WantInside<#name, #inside>)
        };
        rt.type_tree(&self.fields().map(want).collect::<Vec<TokenStream>>())
    }
}

impl Node {
    pub fn is_whole(&self) -> bool {
        self.mentions > 0
    }

    fn want(&self, rt: &Runtime) -> TokenStream {
        let name = rt.name(&self.name.text);
        let (whole, written) = (self.is_whole(), self.written);
        quote!(#rt::Want<#name, #rt::Access<#whole, #written>>)
    }
}
