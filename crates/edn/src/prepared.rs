//! Readies a text for the grammar, keeping the way back to the original.

use normative_abnf::{Source, Span};

/// A text as the grammar sees it: no byte-order mark, no carriage returns, and a newline after a
/// last comment.
pub(crate) struct Prepared {
    pub(crate) source: Source,
    pub(crate) original: Source,
    anchors: Vec<(usize, usize)>,
    /// The first line end of a text whose lines end in a carriage return alone.
    pub(crate) lone_return: Option<Span>,
}

impl Prepared {
    pub(crate) fn new(original: &Source) -> Self {
        let text = original.text();
        let body = text.strip_prefix('\u{feff}').unwrap_or(text);
        let first_return = memchr::memchr(b'\r', text.as_bytes());
        let last_line = memchr::memrchr(b'\n', text.as_bytes()).map(|at| &text.as_bytes()[at..]);
        let lone_return =
            first_return.filter(|&at| last_line.is_none() && !text[at..].trim().is_empty());
        // With such line ends, a comment would swallow the rest of the text unnoticed.
        let needs_newline =
            lone_return.is_none() && may_hold_comment(last_line.unwrap_or(text.as_bytes()));
        let lone_return = lone_return.map(|at| Span::new(at, at + 1));
        let mut prepared = Self {
            source: original.clone(),
            original: original.clone(),
            anchors: Vec::new(),
            lone_return,
        };
        if needs_newline || first_return.is_some() || body.len() < text.len() {
            let (mut kept, mut from) = (
                String::with_capacity(text.len() + 1),
                text.len() - body.len(),
            );
            for run in body.split('\r') {
                prepared.anchors.push((kept.len(), from));
                kept += run;
                from += run.len() + 1;
            }
            kept += if needs_newline { "\n" } else { "" };
            prepared.source = Source::excerpt(original, kept, prepared.anchors.clone());
        }
        prepared
    }

    /// Where a span of the prepared text is in the original.
    pub(crate) fn original_span(&self, span: Span) -> Span {
        let place = |offset: usize| {
            let before = self
                .anchors
                .partition_point(|anchor| anchor.0 <= offset)
                .checked_sub(1);
            before.map_or(offset, |index| {
                self.anchors[index].1 + offset - self.anchors[index].0
            })
        };
        Span::new(place(span.start), place(span.end.saturating_sub(1)) + 1)
    }
}

fn may_hold_comment(line: &[u8]) -> bool {
    memchr::memchr(b'#', line)
        .or_else(|| memchr::memmem::find(line, b"//"))
        .is_some()
}
