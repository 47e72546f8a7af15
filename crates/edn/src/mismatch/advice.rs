//! Advice on common slips, told from the text before and after a syntax error.

use normative_abnf::Span;

/// `so_far` starts with the opening quote.
pub(super) fn in_string(so_far: &str, after: &str) -> Option<&'static str> {
    let is_raw = so_far.starts_with('`');
    let escape = so_far
        .rsplit_once('\\')
        .map(|(_, escape)| escape)
        .filter(|_| !is_raw);
    let is_unicode = |escape: &str| {
        escape.strip_prefix('u').is_some_and(|rest| {
            rest.trim_start_matches('{')
                .bytes()
                .all(|byte| byte.is_ascii_hexdigit())
        })
    };
    Some(match (escape, after.chars().next()?) {
        (_, '\0'..' ' | '\u{7f}') if is_raw => {
            "a raw string cannot hold control characters; use a quoted string and an escape"
        }
        (_, '\0'..' ') => "write a control character as an escape, such as \\t for a tab",
        (Some(""), '\'' | '"' | '/') => "this character needs no backslash in this kind of string",
        (Some(""), _) => "write a backslash as \\\\, or use a raw string in backquotes",
        (Some(escape), _) if is_unicode(escape) && so_far.starts_with('\'') => {
            "in single quotes, \\u takes a Unicode scalar value outside printable ASCII"
        }
        (Some(escape), _) if is_unicode(escape) => {
            "write a character as \\u00e9, \\u{1f600} or a pair of surrogates"
        }
        _ => return None,
    })
}

/// The word that the error is in or at the end of. The grammar takes it for an extension's prefix.
pub(super) fn bare_word(before: &str, after: &str) -> Option<Span> {
    let is_word =
        |character: char| character.is_ascii_alphanumeric() || matches!(character, '-' | '+' | '_');
    let (start, rest) = (
        before.trim_end_matches(is_word).len(),
        after.trim_start_matches(is_word),
    );
    let begun = before[start..].trim_start_matches(['+', '-']);
    let first = begun
        .chars()
        .chain(after.chars())
        .next()
        .filter(|_| start < before.len())?;
    let span = Span::new(start, before.len() + after.len() - rest.len());
    first.is_ascii_alphabetic().then_some(span)
}

pub(super) fn on_word(word: &str, after: &str) -> &'static str {
    match word.to_ascii_lowercase().trim_start_matches(['+', '-']) {
        "true" | "false" | "null" | "undefined" | "none" | "nil" => {
            "the simple values are `true`, `false`, `null` and `undefined`"
        }
        "nan" | "inf" | "infinity" => {
            "the floats that are not finite are `NaN`, `Infinity` and `-Infinity`"
        }
        "simple" => "a simple value is written simple(42)",
        _ if after.starts_with(['\'', '`', '<']) => {
            "a prefix is all in lower case or all in upper case"
        }
        _ if after.starts_with(['"', '\u{2018}', '\u{2019}']) => {
            "a prefix takes straight single quotes, as in h'01'"
        }
        _ => "text needs double quotes, also as a key",
    }
}

pub(super) fn between_items(before: &str, after: &str) -> Option<&'static str> {
    let ends_item = before.ends_with([']', '}', ')', '>', '"', '\'', '`']);
    Some(match after.chars().next()? {
        next if ends_item && (next.is_ascii_alphanumeric() || "[{(<\"'`".contains(next)) => {
            "put a comma or a blank between items, or `+` between the parts of a string"
        }
        ';' => "a comment starts with `#` or `//`, or stands between slashes",
        '=' => "a colon separates a key from its value",
        ')' if before.trim_end().ends_with("(_") => {
            "a string without chunks is written ''_ or \"\"_"
        }
        _ => return None,
    })
}
