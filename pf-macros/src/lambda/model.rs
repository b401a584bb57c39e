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
    /// Any other `_` that stands for the row.
    Row(Span),
    Comparison(Comparison),
    /// Tokens that the macro has put in the place of the user's.
    Spelled(TokenStream, Span),
}

/// A comparison with a bare field on one side or both.
pub struct Comparison {
    pub left: Vec<Piece>,
    pub operator: Vec<TokenTree>,
    pub right: Vec<Piece>,
}

/// One `$path`.
pub struct Mention {
    pub path: Vec<FieldName>,
    pub span: Span,
    /// The span of the `$`.
    pub sigil: Span,
    /// The probe for the method that follows, if that is a habit from plain closures.
    pub habit: Option<&'static str>,
    /// `()` follows.
    pub is_called: bool,
    pub role: Role,
    pub receives_float_method: bool,
    /// A value of the type that the field is likely to have.
    pub example: Option<TokenStream>,
}

impl Mention {
    pub fn texts(&self) -> Vec<String> {
        self.path.iter().map(|name| name.text.clone()).collect()
    }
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

pub fn visit<'a>(pieces: &'a [Piece], visitor: &mut dyn FnMut(&'a Piece)) {
    for piece in pieces {
        visitor(piece);
        match piece {
            Piece::Group(_, _, inner) => visit(inner, visitor),
            Piece::Comparison(Comparison { left, right, .. }) => {
                [left, right].into_iter().for_each(|side| visit(side, visitor))
            }
            _ => {}
        }
    }
}

impl Piece {
    pub fn span(&self) -> Span {
        match self {
            Self::Token(token) => token.span(),
            Self::Field(mention) => mention.span,
            Self::Comparison(comparison) => comparison.left[0].span(),
            Self::Group(_, span, _) | Self::Call(_, span) | Self::Row(span) | Self::Spelled(_, span) => *span,
        }
    }

    pub fn token(&self) -> Option<&TokenTree> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    pub fn is_word(&self, word: &str) -> bool {
        crate::list::is_word(self.token(), word)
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

/// The mention and its method, if the expression is `$name.as_str()` or the like.
pub fn viewed_field(pieces: &[Piece]) -> Option<&Mention> {
    match pieces {
        [Piece::Field(mention), _, _, _] if mention.habit.is_some_and(|habit| habit.starts_with("for_as_")) => {
            Some(mention)
        }
        _ => None,
    }
}

/// The span of the first `_` that stands for the row.
pub fn row_span(body: &Body) -> Option<Span> {
    let mut first = None;
    body.visit(&mut |piece| {
        if let Piece::Row(span) = piece {
            first.get_or_insert(*span);
        }
    });
    first
}

/// `pf!(&User => ..)`.
pub fn takes_reference(lambda: &Lambda) -> bool {
    crate::list::is_punct(lambda.record.clone().and_then(|record| record.into_iter().next()).as_ref(), '&')
}

/// Whether the lambda is a plain closure, which no combinator takes.
pub fn is_plain(lambda: &Lambda) -> bool {
    takes_reference(lambda) || (lambda.record.is_none() && row_span(&lambda.body).is_some())
}

/// The macro's own hygiene, shown at the user's token.
pub fn at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// Errors about the lambda as a whole point here. A member that is no bare field is the likeliest
/// cause.
pub fn closure_span(body: &Body) -> Span {
    let expressions: Vec<&[Piece]> = body.expressions();
    let computed = expressions.iter().find(|pieces| bare_field(pieces).is_none());
    computed.or(expressions.first()).and_then(|pieces| pieces.first()).map_or_else(Span::call_site, Piece::span)
}
