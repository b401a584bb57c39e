//! A parsed lambda.

use crate::name::FieldName;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

pub struct Lambda {
    /// The `move` keyword.
    pub capture: Option<Ident>,
    /// The type before `=>`.
    pub record: Option<TokenStream>,
    pub body: Body,
}

pub enum Body {
    Expression(Vec<Piece>),
    Tuple(Vec<Vec<Piece>>, Span),
    Record(Vec<(FieldName, Vec<Piece>)>, Span),
}

/// A token of the body, or something that the macro replaces.
pub enum Piece {
    Token(TokenTree),
    Group(Delimiter, Span, Vec<Piece>),
    Field(Mention),
    /// `f(_)`, with the tokens of `f`.
    Call(Vec<TokenTree>, Span),
}

/// One `$path`.
pub struct Mention {
    pub path: Vec<FieldName>,
    pub span: Span,
    pub role: Role,
    pub receives_float_method: bool,
    /// A value of the type that the field is likely to have.
    pub example: Option<TokenStream>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// An operand, which may be moved.
    Value,
    /// Borrowed, indexed or a method's receiver.
    Place,
    /// Assigned to or borrowed mutably.
    Target,
}

impl Body {
    /// The expressions of the body: one, or one for each member.
    pub fn expressions(&self) -> Vec<&[Piece]> {
        match self {
            Self::Expression(pieces) => vec![pieces],
            Self::Tuple(members, _) => members.iter().map(Vec::as_slice).collect(),
            Self::Record(members, _) => members.iter().map(|member| member.1.as_slice()).collect(),
        }
    }

    /// Visits every piece, in the order written.
    pub fn visit<'a>(&'a self, visitor: &mut dyn FnMut(&'a Piece)) {
        for expression in self.expressions() {
            visit(expression, visitor);
        }
    }
}

fn visit<'a>(pieces: &'a [Piece], visitor: &mut dyn FnMut(&'a Piece)) {
    for piece in pieces {
        visitor(piece);
        if let Piece::Group(_, _, inner) = piece {
            visit(inner, visitor);
        }
    }
}

impl Piece {
    pub fn span(&self) -> Span {
        match self {
            Self::Token(token) => token.span(),
            Self::Field(mention) => mention.span,
            Self::Group(_, span, _) | Self::Call(_, span) => *span,
        }
    }
}

/// The mention, if the expression is a field and nothing else.
pub fn bare_field(pieces: &[Piece]) -> Option<&Mention> {
    match pieces {
        [Piece::Field(mention)] => Some(mention),
        [Piece::Group(Delimiter::Parenthesis | Delimiter::None, _, inner)] => bare_field(inner),
        _ => None,
    }
}
