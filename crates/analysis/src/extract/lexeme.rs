//! A rough split of text that may be a rule, a rule with slips, or English.
//!
//! It only finds where rules end and what to respell. The engine decides what is ABNF.

use normative_abnf::Span;
use rustc_hash::FxHashSet;

use super::head;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// A string, a value or prose.
    Literal,
    /// Prose that the text does not close.
    OpenProse,
    /// Digits, with `*` or `#`.
    Count,
    Open,
    Close,
    /// `/` or `|`.
    Or,
    Comment,
    Junk,
}

pub(super) fn lexemes(text: &str) -> impl Iterator<Item = (Kind, Span)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start();
        let (kind, length) = first(rest)?;
        let start = text.len() - rest.len();
        at = start + length;
        Some((kind, Span::new(start, at)))
    })
}

fn first(text: &str) -> Option<(Kind, usize)> {
    let c = text.chars().next()?;
    let until = |stop: fn(char) -> bool| {
        text[c.len_utf8()..]
            .find(stop)
            .map_or(text.len(), |end| end + c.len_utf8())
    };
    Some(match c {
        ';' => (Kind::Comment, until(|c| c == '\n')),
        '"' => closed(text, until(|c| c == '"' || c == '\n'), '"'),
        '“' | '”' => closed(text, until(|c| c == '”' || c == '\n'), '”'),
        '\'' => single_quoted(text),
        '<' => prose(text),
        '%' => (
            Kind::Literal,
            until(|c| !c.is_ascii_alphanumeric() && !".-\u{2011}".contains(c)),
        ),
        '0'..='9' | '*' | '#' => (
            Kind::Count,
            until(|c| !c.is_ascii_digit() && c != '*' && c != '#'),
        ),
        'a'..='z' | 'A'..='Z' => (
            Kind::Name,
            until(|c| !c.is_ascii_alphanumeric() && !"-_\u{2011}".contains(c)),
        ),
        '(' | '[' => (Kind::Open, 1),
        ')' | ']' => (Kind::Close, 1),
        '/' | '|' => (Kind::Or, 1),
        _ => (Kind::Junk, c.len_utf8()),
    })
}

fn closed(text: &str, end: usize, quote: char) -> (Kind, usize) {
    if text[end..].starts_with(quote) {
        (Kind::Literal, end + quote.len_utf8())
    } else {
        (Kind::Junk, end)
    }
}

/// Only one word may stand in single quotes, so that two apostrophes do not make a string.
fn single_quoted(text: &str) -> (Kind, usize) {
    let is_inside = |c: char| c.is_ascii_graphic() && !"'\"\\".contains(c);
    let rest = text[1..].trim_start_matches(is_inside);
    match text.len() - rest.len() {
        end @ 2.. if rest.starts_with('\'') => (Kind::Literal, end + 1),
        _ => (Kind::Junk, 1),
    }
}

/// Older RFCs write a double quote as `<">`, also inside prose.
fn prose(text: &str) -> (Kind, usize) {
    let end = text
        .match_indices('>')
        .find(|&(at, _)| at == 2 || !text[..at].ends_with("<\""));
    end.map_or((Kind::OpenProse, text.len()), |(at, _)| {
        (Kind::Literal, at + 1)
    })
}

/// The names, as keys, that the document seems to define, and the core rules.
pub(super) type Known = FxHashSet<String>;

/// What a piece of text is made of.
#[derive(Default)]
pub(super) struct Census {
    /// Plain words that name no rule.
    pub(super) words: usize,
    /// Those of them that only English would have.
    english: usize,
    pub(super) junk: usize,
    /// Everything else: known or hyphenated names, literals and operators.
    pub(super) notation: usize,
}

impl Census {
    pub(super) fn of(text: &str, known: &Known) -> Self {
        const ENGLISH: [&str; 30] = [
            "an", "and", "any", "are", "as", "be", "but", "by", "can", "each", "except", "for",
            "has", "if", "in", "is", "it", "may", "must", "not", "of", "or", "that", "the", "then",
            "this", "when", "where", "which", "with",
        ];
        let mut census = Self::default();
        for (kind, span) in lexemes(text) {
            let key = if kind == Kind::Name {
                head::key(&text[span.range()])
            } else {
                String::new()
            };
            match kind {
                Kind::Comment => {}
                Kind::Junk => census.junk += 1,
                Kind::Name if !known.contains(&key) && !key.contains('-') => {
                    census.words += 1;
                    census.english += usize::from(ENGLISH.contains(&key.as_str()));
                }
                _ => census.notation += 1,
            }
        }
        census
    }

    pub(super) fn is_notation(&self) -> bool {
        self.junk == 0 && self.notation > self.words
    }

    pub(super) fn is_sentence(&self) -> bool {
        let mostly_words = self.words > self.notation;
        (self.english > 0 && self.words > 1) || (mostly_words && (self.junk > 0 || self.words > 3))
    }
}
