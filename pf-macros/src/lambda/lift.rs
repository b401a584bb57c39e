//! Lifts `$path` and `f(_)` out of an expression, token by token. Everything else passes through,
//! so any expression works, and so does a half-typed one.

use super::comparison;
use super::hints::{calls_float_method, example, habit};
use super::model::{Mention, Piece, Role};
use super::row::{Context, is_row, unborrow};
use crate::list::{is_punct, is_word, starts_with};
use crate::name::{FieldName, is_keyword};
use proc_macro2::{Delimiter, Group, Span, TokenTree};

/// The most brackets that a lambda may nest, and the most names in a path.
pub const DEEPEST: usize = 64;

/// Lifts the lambda's result, or one member of it.
pub fn lift(tokens: &[TokenTree]) -> syn::Result<Vec<Piece>> {
    let mut pieces = lift_at(tokens, 0, Context::Values)?;
    unborrow(&mut pieces);
    // As a result, `$email.as_ref()` would borrow a variable of the lambda's.
    if let [Piece::Field(mention), _, method, Piece::Group(..)] = &mut pieces[..]
        && method.is_word("as_ref")
        && mention.role == Role::Place
    {
        mention.habit = Some("for_as_ref");
    }
    Ok(pieces)
}

fn lift_at(tokens: &[TokenTree], depth: usize, context: Context) -> syn::Result<Vec<Piece>> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut at = 0;
    while at < tokens.len() {
        let (before, rest): (&[TokenTree], &[TokenTree]) = tokens.split_at(at);
        at += 1;
        match &rest[0] {
            TokenTree::Punct(dollar) if dollar.as_char() == '$' => {
                let (path, used): (Vec<FieldName>, usize) = path_after(dollar.span(), &rest[1..])?;
                let after = &rest[1 + used..];
                pieces.push(Piece::Field(Mention {
                    span: path.last().map_or(dollar.span(), |name| name.span),
                    sigil: dollar.span(),
                    habit: habit(after),
                    is_called: matches!(after.first(), Some(TokenTree::Group(group)) if is_unit(group)),
                    path,
                    role: role(before, after),
                    receives_float_method: calls_float_method(after),
                    example: example(before, after),
                }));
                at += used;
            }
            // An inner `pf!` has its own row.
            TokenTree::Group(_) if is_inner_lambda(before) => pieces.push(Piece::Token(rest[0].clone())),
            TokenTree::Group(group) => match callee(&pieces, group) {
                Some(callee) => {
                    pieces.truncate(pieces.len() - callee.len());
                    let span = callee[0].span();
                    pieces.push(Piece::Call(callee, span));
                }
                None => {
                    let context = context.inside(before, group.delimiter());
                    pieces.push(lift_group(group, &pieces, &rest[1..], depth, context)?);
                }
            },
            TokenTree::Ident(word) if word == "_" && is_row(before, &rest[1..], context) => {
                pieces.push(Piece::Row(word.span()))
            }
            other => pieces.push(Piece::Token(other.clone())),
        }
    }
    Ok(if context == Context::ForeignMacro { pieces } else { comparison::gather(pieces) })
}

fn lift_group(
    group: &Group,
    before: &[Piece],
    after: &[TokenTree],
    depth: usize,
    context: Context,
) -> syn::Result<Piece> {
    if depth == DEEPEST {
        let message = format!("a lambda nests at most {DEEPEST} brackets; move a part into a function");
        return Err(syn::Error::new(group.span(), message));
    }
    let tokens: Vec<TokenTree> = group.stream().into_iter().collect();
    let mut inner: Vec<Piece> = lift_at(&tokens, depth + 1, context)?;
    // After an operand, brackets are a call or an index.
    let stands_alone = match before.last() {
        None => true,
        Some(Piece::Token(TokenTree::Ident(word))) => is_keyword(&word.to_string()),
        Some(Piece::Token(TokenTree::Punct(punct))) => !matches!(punct.as_char(), '!' | '?'),
        Some(Piece::Group(delimiter, ..)) => *delimiter == Delimiter::Brace,
        Some(_) => false,
    };
    // Before the left side of an assignment, a `>` that ends no `=>` closes a turbofish.
    let is = |piece: &Piece, symbol: char| matches!(piece, Piece::Token(token) if is_punct(Some(token), symbol));
    let follows_turbofish = matches!(before, [.., first, last] if is(last, '>') && !is(first, '='));
    if stands_alone && group.delimiter() != Delimiter::Brace {
        if is_assignment(after) && !follows_turbofish {
            each_operand(&mut inner, &|mention| mention.role = Role::Target);
        } else if calls_float_method(after) {
            each_operand(&mut inner, &|mention| mention.receives_float_method = true);
        }
    }
    Ok(Piece::Group(group.delimiter(), group.span(), inner))
}

/// Visits the fields that are operands of the expression itself: no argument, index or cast.
fn each_operand(pieces: &mut [Piece], visit: &dyn Fn(&mut Mention)) {
    for at in 0..pieces.len() {
        let is_cast = matches!(pieces.get(at + 1), Some(Piece::Token(word)) if is_word(Some(word), "as"));
        let follows_operator = at == 0 || matches!(pieces[at - 1], Piece::Token(TokenTree::Punct(_)));
        match &mut pieces[at] {
            Piece::Field(mention) if !is_cast && mention.role == Role::Value => visit(mention),
            Piece::Group(Delimiter::Parenthesis, _, inner) if !is_cast && follows_operator => {
                each_operand(inner, visit);
            }
            _ => {}
        }
    }
}

fn is_inner_lambda(before: &[TokenTree]) -> bool {
    matches!(before, [.., name, bang] if is_word(Some(name), "pf") && is_punct(Some(bang), '!'))
}

/// The path before `(_)`, unless that is a pattern such as `Some(_)`.
fn callee(pieces: &[Piece], group: &Group) -> Option<Vec<TokenTree>> {
    let inner: Vec<TokenTree> = group.stream().into_iter().take(2).collect();
    if group.delimiter() != Delimiter::Parenthesis || inner.len() != 1 || !is_word(inner.first(), "_") {
        return None;
    }
    let tail: Vec<&TokenTree> = pieces
        .iter()
        .rev()
        .map_while(|piece| if let Piece::Token(token) = piece { Some(token) } else { None })
        .collect();
    let Some(TokenTree::Ident(last)) = tail.first() else { return None };
    let name = last.to_string();
    if name.starts_with(char::is_uppercase) || is_keyword(&name) {
        return None;
    }
    let is_ident = |at: usize| matches!(tail.get(at), Some(TokenTree::Ident(_)));
    let is = |at: usize, symbol: char| is_punct(tail.get(at).copied(), symbol);
    let mut len: usize = 1;
    loop {
        if is(len, '.') && is_ident(len + 1) {
            len += 2;
        } else if is(len, ':') && is(len + 1, ':') && is_ident(len + 2) {
            len += 3;
        } else if is(len, '.') && !is(len + 1, '.') {
            // A method of some longer expression, which takes the row itself.
            return None;
        } else {
            return Some(tail[..len].iter().rev().map(|token| (*token).clone()).collect());
        }
    }
}

/// The path after a `$`, and the number of its tokens.
fn path_after(dollar: Span, tokens: &[TokenTree]) -> syn::Result<(Vec<FieldName>, usize)> {
    if let Some(TokenTree::Group(group)) = tokens.first()
        && matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
    {
        let inner: Vec<TokenTree> = group.stream().into_iter().collect();
        let message = "`$(..)` holds a path of fields, as in `$(pos.x)`; \
                             to call a function on a field, write `f($x)`";
        return Ok((whole_path(&inner)?.ok_or_else(|| syn::Error::new(group.span(), message))?, 1));
    }
    let (path, used): (Vec<FieldName>, usize) = leading_path(tokens)?;
    if path.is_empty() {
        return Err(syn::Error::new(dollar, "expected a field's name after `$`, as in `$age` or `$0`"));
    }
    Ok((path, used))
}

/// The path, if the tokens are one and nothing else.
pub fn whole_path(tokens: &[TokenTree]) -> syn::Result<Option<Vec<FieldName>>> {
    let (path, used): (Vec<FieldName>, usize) = leading_path(tokens)?;
    Ok((used == tokens.len() && used > 0).then_some(path))
}

fn leading_path(tokens: &[TokenTree]) -> syn::Result<(Vec<FieldName>, usize)> {
    let mut path: Vec<FieldName> = names(tokens.first())?;
    let mut used = usize::from(!path.is_empty());
    while used > 0 && is_field_access(&tokens[used..]) {
        let more: Vec<FieldName> = names(tokens.get(used + 1))?;
        if more.is_empty() {
            break;
        }
        path.extend(more);
        used += 2;
    }
    match path.get(DEEPEST) {
        Some(name) => Err(syn::Error::new(name.span, format!("a path has at most {DEEPEST} names"))),
        None => Ok((path, used)),
    }
}

/// The names in one token. `0.1` is two positions.
fn names(token: Option<&TokenTree>) -> syn::Result<Vec<FieldName>> {
    Ok(match token {
        Some(TokenTree::Ident(ident)) => vec![FieldName::from_ident(ident)?],
        Some(TokenTree::Literal(literal)) => literal
            .to_string()
            .split('.')
            .map(|digits| FieldName::from_digits(digits, literal.span()))
            .collect::<Option<Vec<FieldName>>>()
            .unwrap_or_default(),
        _ => Vec::new(),
    })
}

/// Whether the tokens start with `.field`, and not with a method call, a range or `.await`.
fn is_field_access(tokens: &[TokenTree]) -> bool {
    let is_call =
        is_group(tokens.get(2), Delimiter::Parenthesis) || tokens.get(2..).is_some_and(|rest| starts_with(rest, "::"));
    is_punct(tokens.first(), '.')
        && matches!(tokens.get(1), Some(TokenTree::Ident(_) | TokenTree::Literal(_)))
        && !is_word(tokens.get(1), "await")
        && !is_call
}

fn is_group(token: Option<&TokenTree>, delimiter: Delimiter) -> bool {
    matches!(token, Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
}

fn is_unit(group: &Group) -> bool {
    group.delimiter() == Delimiter::Parenthesis && group.stream().is_empty()
}

fn is_assignment(tokens: &[TokenTree]) -> bool {
    let compound = ["+=", "-=", "*=", "/=", "%=", "^=", "&=", "|=", "<<=", ">>="];
    (starts_with(tokens, "=") && !starts_with(tokens, "==") && !starts_with(tokens, "=>"))
        || compound.iter().any(|operator| starts_with(tokens, operator))
}

fn calls_method(tokens: &[TokenTree]) -> bool {
    starts_with(tokens, ".") && !starts_with(tokens, "..")
}

fn role(before: &[TokenTree], after: &[TokenTree]) -> Role {
    let mut rest: &[TokenTree] = after;
    loop {
        if is_group(rest.first(), Delimiter::Bracket) {
            rest = &rest[1..];
        } else if is_field_access(rest) {
            rest = &rest[2..];
        } else {
            break;
        }
    }
    let borrows_mutably = matches!(before, [.., and, word] if is_punct(Some(and), '&') && is_word(Some(word), "mut"));
    if is_assignment(rest) || (borrows_mutably && !calls_method(rest)) {
        Role::Target
    } else if rest.len() < after.len() || calls_method(after) || is_punct(before.last(), '&') {
        Role::Place
    } else {
        Role::Value
    }
}
