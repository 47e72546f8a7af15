//! Text that remembers where in the document each part of it came from.

use normative_abnf::{Source, Span};

#[derive(Clone, Debug, Default)]
pub(super) struct Mapped {
    text: String,
    /// Pairs of an offset here and its offset in the document; each holds up to the next.
    anchors: Vec<(usize, usize)>,
}

impl Mapped {
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The offset in the document that `offset` came from.
    pub(super) fn origin(&self, offset: usize) -> usize {
        let following = self.anchors.partition_point(|&(from, _)| from <= offset);
        following.checked_sub(1).map_or(0, |index| {
            self.anchors[index].1 + (offset - self.anchors[index].0)
        })
    }

    pub(super) fn origin_span(&self, span: Span) -> Span {
        Span::new(
            self.origin(span.start),
            self.origin(span.end.max(span.start + 1) - 1) + 1,
        )
    }

    /// Appends text that stands at `origin` in the document.
    pub(super) fn push(&mut self, text: &str, origin: usize) {
        if self.anchors.is_empty() || self.origin(self.text.len()) != origin {
            self.anchors.push((self.text.len(), origin));
        }
        self.text.push_str(text);
    }

    /// Appends text that the document does not have.
    pub(super) fn insert(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub(super) fn append(&mut self, other: &Mapped, span: Span) {
        let first = other
            .anchors
            .partition_point(|&(from, _)| from <= span.start);
        let mut start = span.start;
        for &(from, _) in other.anchors[first..]
            .iter()
            .take_while(|&&(from, _)| from < span.end)
        {
            self.push(&other.text[start..from], other.origin(start));
            start = from;
        }
        self.push(&other.text[start..span.end], other.origin(start));
    }

    pub(super) fn append_all(&mut self, other: &Mapped) {
        self.append(other, Span::new(0, other.text.len()));
    }

    /// Applies replacements that are in order and do not overlap.
    pub(super) fn edited<T: AsRef<str>>(&self, edits: impl IntoIterator<Item = (Span, T)>) -> Self {
        let (mut out, mut copied) = (Self::default(), 0);
        for (span, replacement) in edits {
            out.append(self, Span::new(copied, span.start));
            out.push(replacement.as_ref(), self.origin(span.start));
            copied = span.end;
        }
        out.append(self, Span::new(copied, self.text.len()));
        out
    }

    pub(super) fn source(&self, document: &Source) -> Source {
        Source::excerpt(document, self.text.clone(), self.anchors.clone())
    }
}
