//! Turns the `Debug` form of a value into one cell of a printed table.

use alloc::string::String;
use unicode_width::UnicodeWidthStr;

const MISSING: &str = "None";

/// Drops `Some(..)`, unless the rest would look missing.
pub fn unwrapped(cell: &str) -> &str {
    let inner = cell.strip_prefix("Some(").and_then(|rest| rest.strip_suffix(')'));
    inner.filter(|inner| *inner != MISSING).unwrap_or(cell)
}

/// Drops the quotes of text that cannot be taken for a missing value, and cuts a wide cell short.
pub fn tidy(cell: &str, widest: usize) -> String {
    let cell = unwrapped(cell);
    let text = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(unescaped);
    let text = text.filter(|text| text.trim() != MISSING);
    let mut shown = String::new();
    for letter in text.as_deref().unwrap_or(cell).chars() {
        if steers_terminal(letter) { shown.extend(letter.escape_default()) } else { shown.push(letter) }
    }
    if widest < usize::MAX && shown.width() > widest {
        let ends = shown.char_indices().map(|(end, _)| end);
        shown.truncate(ends.take_while(|end| shown[..*end].width() < widest).last().unwrap_or(0));
        shown.push('…');
    }
    shown
}

/// Control characters, and the invisible ones that break a line or turn its direction.
fn steers_terminal(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(letter, '\u{2060}'..='\u{206f}' | '\u{feff}')
}

/// Undoes the escapes of quotes, backslashes and such characters as accents. `\n` and the like stay.
fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, escape)) = text.split_once('\\') {
        let coded = || {
            let (digits, rest) = escape.strip_prefix("u{")?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
        };
        let quoted = || Some((escape.chars().next()?, escape.strip_prefix(['"', '\\'])?));
        let (letter, rest) = coded().or_else(quoted).unwrap_or(('\\', escape));
        plain.push_str(before);
        plain.push(letter);
        text = rest;
    }
    plain + text
}
