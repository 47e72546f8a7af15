//! Adds to a syntax error what is still open there, and advice on common slips.

use std::sync::LazyLock;

use normative_abnf::{MatchError, Matcher, Reading, Span};

use crate::Error;
use crate::encoder::Prepared;
use crate::syntax::{count_backquotes, load};

pub(crate) const SAVE_WITH_LINE_FEEDS: &str = "the lines of this text end in a carriage return alone, which EDN ignores; save it with LF or CRLF line ends";

static OUTLINE: LazyLock<Matcher> = LazyLock::new(|| {
    let grammar = load(
        "outline",
        include_str!("outline.abnf"),
        &[normative_grammars::EDN],
    );
    let kept = [
        "whole-string",
        "open-string",
        "open-comment",
        "opening",
        "closing",
    ];
    let builder = grammar.matcher("outline").reading(Reading::Peg).keep(kept);
    count_backquotes(builder, &grammar, "rawstring")
        .build()
        .expect("the built-in grammars are complete")
});

/// Where in the structure of a text an error is.
#[derive(Clone, Copy)]
enum Place {
    Outside,
    /// Each with the span of what opens it.
    Brackets(Span),
    String(Span),
    Comment(Span),
    /// Right after a string of several lines, which may be where a quote is missing.
    AfterLongString(Span),
}

pub(crate) fn explain(error: &MatchError, input: &Prepared) -> Error {
    let MatchError::Mismatch(mismatch) = error else {
        return Error::unmatched(error, &input.source);
    };
    let source = &input.source;
    let diagnostic = mismatch.diagnostic(source);
    if input.lone_return.is_some() {
        return diagnostic.with_help(SAVE_WITH_LINE_FEEDS).into();
    }
    let (before, after) = source.text().split_at(mismatch.offset());
    let place = place(before);
    let related = match place {
        Place::String(span) if after.is_empty() => Some((span, "this string is never closed")),
        Place::Comment(span) if after.is_empty() => Some((span, "this comment is never closed")),
        Place::Brackets(span) if after.is_empty() => Some((span, "this is never closed")),
        Place::Brackets(span) if after.starts_with([']', '}', ')', '>', ':']) => {
            Some((span, "inside this"))
        }
        Place::AfterLongString(span) => {
            Some((span, "a string starts here; is a closing quote missing?"))
        }
        _ => None,
    };
    let diagnostic = related
        .into_iter()
        .fold(diagnostic, |diagnostic, (span, label)| {
            diagnostic.also(source, span, label)
        });
    let advice = match place {
        Place::String(span) => in_string(&before[span.start..], after),
        Place::Comment(_) | Place::AfterLongString(_) => None,
        Place::Outside | Place::Brackets(_) => between_items(before, after),
    };
    diagnostic
        .with_optional_help(advice.filter(|_| mismatch.cause().is_none()))
        .into()
}

fn place(before: &str) -> Place {
    let Ok(tree) = OUTLINE.parse(before) else {
        return Place::Outside;
    };
    let mut open = Vec::new();
    for node in tree.root().children() {
        let first = Span::new(node.span().start, node.span().start + 1);
        match node.name() {
            "opening" => open.push(node.span()),
            "closing" => _ = open.pop(),
            "open-string" => return Place::String(first),
            "open-comment" => return Place::Comment(first),
            _ if node.span().end == before.len() && node.text().contains('\n') => {
                return Place::AfterLongString(first);
            }
            _ => {}
        }
    }
    open.pop().map_or(Place::Outside, Place::Brackets)
}

/// `so_far` starts with the opening quote.
fn in_string(so_far: &str, after: &str) -> Option<&'static str> {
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

fn between_items(before: &str, after: &str) -> Option<&'static str> {
    let is_word =
        |character: char| character.is_ascii_alphanumeric() || character == '-' || character == '+';
    let start = before.trim_end_matches(is_word).len();
    let word = [
        &before[start..],
        &after[..after.len() - after.trim_start_matches(is_word).len()],
    ]
    .concat();
    let ends_item = before.ends_with([']', '}', ')', '>', '"', '\'', '`']);
    Some(
        match word.to_ascii_lowercase().trim_start_matches(['+', '-']) {
            _ if after.starts_with(['\0', '\u{fffd}']) => return None,
            _ if ends_item
                && (!word.is_empty()
                    || after.starts_with(['[', '{', '(', '<', '"', '\'', '`'])) =>
            {
                "put a comma or a blank between items, or `+` between the parts of a string"
            }
            "true" | "false" | "null" | "undefined" | "none" | "nil" => {
                "the simple values are `true`, `false`, `null` and `undefined`"
            }
            "nan" | "inf" | "infinity" => {
                "the floats that are not finite are `NaN`, `Infinity` and `-Infinity`"
            }
            "h" | "b64" | "dt" | "ip" | "cri" if after.starts_with('"') => {
                "a prefix takes single quotes, as in h'01'"
            }
            name if name.starts_with(|first: char| first.is_ascii_alphabetic()) => {
                "text needs double quotes, also as a key"
            }
            _ if after.starts_with(';') => {
                "a comment starts with `#` or `//`, or stands between slashes"
            }
            _ if after.starts_with('=') => "a colon separates a key from its value",
            _ if after.starts_with(')') && before.trim_end().ends_with("(_") => {
                "a string without chunks is written ''_ or \"\"_"
            }
            _ => return None,
        },
    )
}
