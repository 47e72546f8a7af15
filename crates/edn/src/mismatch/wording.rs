//! Puts what the grammar expected into the words of the notation.

use normative_abnf::suggest::pasted_character;
use normative_abnf::{Diagnostic, Mismatch, Source, Span};

const END: &str = "the end of the input";
/// What can follow a whole item.
const PUNCTUATION: [&str; 7] = ["\",\"", "\":\"", "\"]\"", "\"}\"", "\")\"", "\">>\"", END];

pub(super) fn is_between_items(mismatch: &Mismatch) -> bool {
    mismatch
        .expected()
        .iter()
        .any(|term| PUNCTUATION.contains(&term.as_str()))
}

/// `end` is what to call the end of `source`.
pub(super) fn describe(mismatch: &Mismatch, source: &Source, end: &str) -> Diagnostic {
    let mut terms: Vec<&str> = mismatch.expected().iter().map(String::as_str).collect();
    // After a whole item, the ways to make it longer are beside the point.
    if end == END && is_between_items(mismatch) {
        terms
            .retain(|term| PUNCTUATION.contains(term) || ["item", "keyp", "string"].contains(term));
    }
    let mut words = Vec::new();
    for word in terms.into_iter().filter_map(word) {
        if !words.contains(&word) {
            words.push(word);
        }
    }
    let expectation = match words.split_last() {
        None => mismatch.expectation(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    };
    let found = source.text()[mismatch.offset()..].chars().next();
    let span = Span::new(
        mismatch.offset(),
        mismatch.offset() + found.map_or(0, char::len_utf8),
    );
    let message = format!("expected {expectation}, found {}", mismatch.found()).replace(END, end);
    Diagnostic::error("mismatch", message)
        .at(source, span, "")
        .with_optional_help(found.and_then(pasted_character))
}

/// `None` for blanks. The rules of another edition keep their names.
fn word(term: &str) -> Option<String> {
    let word = match term {
        "S" | "MS" | "MSC" | "SOC" | "B" | "blank" | "lblank" | "comment" | "eol-comment"
        | "newline" => {
            return None;
        }
        "item" | "seq" => "an item",
        "keyp" => "a key",
        "string" | "string1" | "string1e" => "a string",
        "DIGIT" | "DIGIT1" | "uint" | "dec-octet" => "a digit",
        "ODIGIT" => "an octal digit",
        "BDIGIT" => "a binary digit",
        "HEXDIG" | "HEXDIG1" | "HEXDIGA" | "h16" | "ls32" => "a hex digit",
        "pchar" | "unreserved" | "sub-delims" | "pct-encoded" | "segment" | "segment-nz"
        | "segment-nz-nc" | "query" | "fragment" | "userinfo" | "reg-name" => "a URI character",
        "b64dig" => "a base64 digit",
        "escapable-d" | "escapable-s" => "an escape",
        "hexchar" | "hexchar-s" | "hexscalar" | "hexscalar-s" | "low-surrogate" => {
            "a character's hex digits"
        }
        "double-quoted" | "single-quoted" | "rawcontent" | "rawchars" | "non-lf" | "non-slash"
        | "non-star" | "non-slash-star" | "NONASCII" | "a carriage return" => "more text",
        _ if term.contains("`rawchars`") => "more text",
        _ if term.starts_with(['"', '\'']) || term.contains(' ') => term,
        _ => return Some(format!("`{term}`")),
    };
    Some(word.to_owned())
}
