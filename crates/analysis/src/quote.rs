//! Strings and lists of names, as reports show them.

use std::fmt::Write;

/// The most characters of a string that a report for people shows.
const MAX_SHOWN: usize = 200;

/// The most names that one sentence lists.
const MAX_NAMES: usize = 12;

/// `text` with a name in «brackets» for each character that cannot be seen. Backslash escapes
/// would not do: many witnesses are about backslashes.
pub(crate) fn visible(text: &str) -> String {
    let length = text.chars().count();
    let mut shown = String::new();
    for (index, character) in text.chars().enumerate().take(MAX_SHOWN) {
        let _ = match character {
            '\n' => shown.write_str("«LF»"),
            '\r' => shown.write_str("«CR»"),
            '\t' => shown.write_str("«HTAB»"),
            '\x7F' => shown.write_str("«DEL»"),
            ' ' if index == 0 || index == length - 1 => shown.write_str("«SP»"),
            ' '..='~' | '←'..='⋿' => shown.write_char(character),
            _ if character.is_alphanumeric() => shown.write_char(character),
            _ => write!(shown, "«U+{:04X}»", u32::from(character)),
        };
    }
    if length > MAX_SHOWN {
        let _ = write!(shown, "«{} more characters»", length - MAX_SHOWN);
    }
    shown
}

/// `text` as part of a sentence.
pub(crate) fn quoted(text: &str) -> String {
    if text.is_empty() {
        "the empty string".to_owned()
    } else {
        format!("`{}`", visible(text))
    }
}

/// Rule names as part of a sentence.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if names.len() > MAX_NAMES {
        let more = names.drain(MAX_NAMES - 1..).count();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
