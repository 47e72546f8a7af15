//! Explains a syntax error: what was expected, what is still open, and the likely slip.

mod advice;
mod wording;

use std::sync::LazyLock;

use normative_abnf::{Diagnostic, MatchError, Matcher, Reading, Source, Span};

use crate::Error;
use crate::prepared::Prepared;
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
    let source = &input.source;
    let MatchError::Mismatch(mismatch) = error else {
        return Error::unmatched(error, source);
    };
    let (before, after) = source.text().split_at(mismatch.offset());
    let place = place(before);
    let word = match place {
        Place::Outside | Place::Brackets(_) if !wording::is_between_items(mismatch) => {
            advice::bare_word(before, after)
        }
        _ => None,
    };
    let diagnostic = match word {
        Some(span) => {
            Diagnostic::error("mismatch", "this word is not an item").at(source, span, "")
        }
        None => wording::describe(mismatch, source, "the end of the input"),
    };
    let closers = ["\"]\"", "\"}\"", "\")\"", "\">>\""];
    let could_close = mismatch
        .expected()
        .iter()
        .any(|term| closers.contains(&term.as_str()));
    let related = match place {
        Place::String(span) if after.is_empty() => Some((span, "this string is never closed")),
        Place::Comment(span) if after.is_empty() => Some((span, "this comment is never closed")),
        Place::Brackets(span) if after.is_empty() => Some((span, "this is never closed")),
        Place::Brackets(span) if could_close && after.starts_with([']', '}', ')', '>', ':']) => {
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
    let advice = match (place, word) {
        _ if input.lone_return.is_some() => Some(SAVE_WITH_LINE_FEEDS),
        _ if !diagnostic.help().is_empty() => None,
        (_, Some(span)) => Some(advice::on_word(
            &source.text()[span.range()],
            &source.text()[span.end..],
        )),
        (Place::String(span), _) => advice::in_string(&before[span.start..], after),
        (Place::Comment(_) | Place::AfterLongString(_), _) => None,
        (Place::Outside | Place::Brackets(_), _) => advice::between_items(before, after),
    };
    diagnostic.with_optional_help(advice).into()
}

/// Explains why the content of an extension literal does not match its grammar.
pub(crate) fn explain_content(error: &MatchError, content: &Source, form: &str) -> Error {
    let MatchError::Mismatch(mismatch) = error else {
        return Error::unmatched(error, content);
    };
    wording::describe(mismatch, content, "the end of the string")
        .with_help(form)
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
