//! [`ExprError`]: what is wrong, and where in the text.

use alloc::{boxed::Box, format, string::String, sync::Arc};
use core::{fmt, ops::Range};
use unicode_width::UnicodeWidthStr;

/// Why an [`Expr`](crate::Expr) cannot be parsed, does not fit a source, or failed on a row.
///
/// It prints the text with carets under the place, and with its control characters escaped.
#[derive(Clone, PartialEq, Eq)]
pub struct ExprError(Box<Located>);

#[derive(Clone, PartialEq, Eq)]
struct Located {
    complaint: Complaint,
    text: Arc<str>,
    row: Option<usize>,
}

/// An error that does not know its text yet.
#[derive(Clone, PartialEq, Eq)]
pub struct Complaint {
    pub message: String,
    pub place: Range<usize>,
}

pub type Checking<T> = Result<T, Complaint>;

pub fn complain<T>(place: &Range<usize>, message: impl Into<String>) -> Checking<T> {
    Err(Complaint { message: message.into(), place: place.clone() })
}

/// The most characters that are shown on each side of the place, and inside it.
const SHOWN: usize = 60;

impl ExprError {
    pub(super) fn new(mut complaint: Complaint, text: &Arc<str>, row: Option<usize>) -> Self {
        let start = text.floor_char_boundary(complaint.place.start);
        complaint.place = start..text.ceil_char_boundary(complaint.place.end.max(start));
        complaint.message = escaped(complaint.message.chars());
        Self(Box::new(Located { complaint, text: text.clone(), row }))
    }

    /// What is wrong, on one line.
    pub fn message(&self) -> &str {
        &self.0.complaint.message
    }

    /// The bytes of the text that it is about.
    pub fn span(&self) -> Range<usize> {
        self.0.complaint.place.clone()
    }

    /// The row that it failed on, numbered as [`indices`](crate::Query::indices) does.
    pub fn row(&self) -> Option<usize> {
        self.0.row
    }
}

fn escaped(letters: impl Iterator<Item = char>) -> String {
    let mut text = String::new();
    for letter in letters {
        let turns_direction = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match letter {
            '\t' => text.push(' '),
            _ if letter.is_control() || turns_direction => text.extend(letter.escape_default()),
            _ => text.push(letter),
        }
    }
    text
}

/// The start of the text's first line.
fn shortened(text: &str) -> String {
    let line = text.lines().next().unwrap_or("");
    escaped(line.chars().take(SHOWN).chain(line.chars().nth(SHOWN).map(|_| '…')))
}

impl fmt::Display for ExprError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Located { complaint: Complaint { message, place }, text, row } = &*self.0;
        if let Some(row) = row {
            write!(f, "row {row}: ")?;
        }
        let line = text[..place.start].rsplit('\n').next().unwrap_or("");
        let hidden = line.chars().count().saturating_sub(SHOWN);
        let before = escaped((hidden > 0).then_some('…').into_iter().chain(line.chars().skip(hidden)));
        let inside = shortened(&text[place.clone()]);
        let is_cut = inside.ends_with('…') || text[place.clone()].contains('\n');
        let after = if is_cut { String::new() } else { shortened(&text[place.end..]) };
        let (indent, carets) = (" ".repeat(before.width()), "^".repeat(inside.width().max(1)));
        write!(f, "{message}\n    {before}{inside}{after}\n    {indent}{carets}")
    }
}

/// The message, since this is what `?` in `main` prints.
impl fmt::Debug for ExprError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl core::error::Error for ExprError {}

/// Ends a message about an unknown name with the nearest of the known ones.
pub fn nearest<'n>(wanted: &str, known: impl IntoIterator<Item = &'n str>, sigil: &str) -> String {
    let wanted: String = wanted.to_lowercase().chars().take(SHOWN).collect();
    let distances = known.into_iter().map(|name| (strsim::osa_distance(&name.to_lowercase(), &wanted), name));
    match distances.min_by_key(|pair| pair.0) {
        Some((distance, name)) if distance <= wanted.len().div_ceil(3) => format!("; did you mean `{sigil}{name}`?"),
        Some((_, name)) => format!("; the nearest is `{sigil}{name}`"),
        None => String::new(),
    }
}
