//! A text with a name, and the line and column of its offsets.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::Serialize;

use super::Span;

/// A named text that messages can point into. Clones share the text.
#[derive(Clone)]
pub struct Source(Arc<Named>);

struct Named {
    name: String,
    text: String,
    first_line: usize,
    line_starts: OnceLock<Vec<usize>>,
    origin: Option<Origin>,
}

struct Origin {
    document: Source,
    anchors: Vec<(usize, usize)>,
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Source {
    /// A text, taken exactly as given. [`Source::decode`] reads one from the bytes of a file.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::build(name.into(), text.into(), 1, None)
    }

    /// A part of a file that is not held whole. Its first line has the number `first_line`.
    pub fn from_line(name: impl Into<String>, text: impl Into<String>, first_line: usize) -> Self {
        Self::build(name.into(), text.into(), first_line, None)
    }

    /// A text cut out of `document`, whose messages point into the document.
    ///
    /// Each anchor pairs an offset in `text` with the offset in the document that it came from,
    /// and holds up to the next anchor.
    pub fn excerpt(
        document: &Source,
        text: impl Into<String>,
        mut anchors: Vec<(usize, usize)>,
    ) -> Self {
        anchors.sort_by_key(|&(offset, _)| offset);
        let origin = Origin {
            document: document.clone(),
            anchors,
        };
        Self::build(document.name().to_owned(), text.into(), 1, Some(origin))
    }

    /// The same text under another name. Messages still point into the original.
    #[must_use]
    pub fn with_name(&self, name: impl Into<String>) -> Self {
        let origin = Origin {
            document: self.clone(),
            anchors: Vec::new(),
        };
        Self::build(name.into(), self.text().to_owned(), 1, Some(origin))
    }

    fn build(name: String, text: String, first_line: usize, origin: Option<Origin>) -> Self {
        Self(Arc::new(Named {
            name,
            text,
            first_line,
            line_starts: OnceLock::new(),
            origin,
        }))
    }

    /// The name that messages show, usually a path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The line and column of `offset`; for an excerpt, those in its document.
    pub fn position(&self, offset: usize) -> Position {
        let (source, span) = self.locate(Span::at(offset));
        let line = source.line_index(span.start);
        let before = &source.text()[source.line_starts()[line]..span.start];
        Position {
            line: line.saturating_add(source.0.first_line),
            column: before.chars().count() + 1,
        }
    }

    /// The text that a person sees and the place of `span` in it, on character boundaries.
    pub(crate) fn locate(&self, span: Span) -> (&Source, Span) {
        let Some(origin) = &self.0.origin else {
            let start = self.boundary(span.start);
            return (self, Span::new(start, self.boundary(span.end).max(start)));
        };
        let start = origin.translate(span.start);
        let end = if span.is_empty() {
            start
        } else {
            origin.translate(span.end - 1) + 1
        };
        origin.document.locate(Span::new(start, end))
    }

    /// The character boundary at or before `offset`.
    pub(super) fn boundary(&self, offset: usize) -> usize {
        let text = self.text();
        (0..=offset.min(text.len()))
            .rev()
            .find(|&at| text.is_char_boundary(at))
            .unwrap_or(0)
    }

    /// The line around `offset`, without its line ending.
    pub(super) fn line_around(&self, offset: usize) -> Span {
        let index = self.line_index(offset);
        let start = self.line_starts()[index];
        let end = match self.line_starts().get(index + 1) {
            Some(next) if self.text()[start..*next].ends_with("\r\n") => next - 2,
            Some(next) => next - 1,
            None => self.text().len(),
        };
        Span::new(start, end)
    }

    fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text().as_bytes());
            std::iter::once(0).chain(breaks.map(|at| at + 1)).collect()
        })
    }
}

impl Origin {
    fn translate(&self, offset: usize) -> usize {
        let following = self.anchors.partition_point(|&(from, _)| from <= offset);
        let (from, to) = following
            .checked_sub(1)
            .map_or((0, 0), |index| self.anchors[index]);
        to + (offset - from)
    }
}

/// Two sources are equal when they have the same name and text.
impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.name(), self.text()) == (other.name(), other.text())
    }
}

impl Eq for Source {}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
