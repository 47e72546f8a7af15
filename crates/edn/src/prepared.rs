//! Readies a text for the grammar, keeping the way back to the original.

use std::cell::OnceCell;

use normative_abnf::{Source, Span};

/// A text as the grammar sees it: no byte-order mark, no carriage returns, and a newline after a
/// last comment.
pub(crate) struct Prepared {
    pub(crate) source: Source,
    pub(crate) original: Source,
    /// As for [`Source::excerpt`]; worked out only for a source map.
    anchors: OnceCell<Vec<(usize, usize)>>,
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
            anchors: OnceCell::new(),
            lone_return,
        };
        if needs_newline || first_return.is_some() || body.len() < text.len() {
            let mut kept = String::with_capacity(text.len() + 1);
            kept.extend(body.split('\r'));
            kept += if needs_newline { "\n" } else { "" };
            prepared.source = Source::excerpt(original, kept, anchors(text));
        }
        prepared
    }

    /// Where a span of the prepared text is in the original.
    pub(crate) fn original_span(&self, span: Span) -> Span {
        let anchors = self.anchors.get_or_init(|| anchors(self.original.text()));
        let place = |offset: usize| {
            let (from, to) = anchors[anchors.partition_point(|anchor| anchor.0 <= offset) - 1];
            to + offset - from
        };
        Span::new(place(span.start), place(span.end.saturating_sub(1)) + 1)
    }
}

fn may_hold_comment(line: &[u8]) -> bool {
    memchr::memchr(b'#', line)
        .or_else(|| memchr::memmem::find(line, b"//"))
        .is_some()
}

/// The start of the text and of each run after carriage returns: prepared, and in the original.
fn anchors(text: &str) -> Vec<(usize, usize)> {
    let mark = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
    let returns = memchr::memchr_iter(b'\r', text.as_bytes()).enumerate();
    let last_returns = returns.filter(|&(_, at)| !text[at + 1..].starts_with('\r'));
    let runs = last_returns.map(|(earlier, at)| (at - earlier - mark, at + 1));
    std::iter::once((0, mark)).chain(runs).collect()
}
