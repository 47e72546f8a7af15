//! A diagnostic drawn for people: the source line, a caret, and the advice.

use std::borrow::Cow;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Label, Severity, Span};

/// Bytes of a long line shown before and after the place.
const CONTEXT: usize = 60;
/// Lines up to this many bytes are shown whole.
const SHORT_LINE: usize = 130;
const ELISION: &str = "...";

impl Diagnostic {
    /// The message with its source lines, without a final newline.
    ///
    /// Control characters from the source are escaped, so the result is safe on a terminal.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(escape_controls(self.message())));
        let mut lines: Vec<Vec<&Label>> = Vec::new();
        for label in self.labels() {
            match lines
                .iter_mut()
                .find(|line| shares_short_line(line[0], label))
            {
                Some(line) => line.push(label),
                None => lines.push(vec![label]),
            }
        }
        for (index, line) in lines.iter().enumerate() {
            group = group.element(snippet(line, index == 0));
        }
        let notes = self
            .notes()
            .iter()
            .map(|text| Level::NOTE.message(escape_lines(text)));
        let help = self
            .help()
            .iter()
            .map(|text| Level::HELP.message(escape_lines(text)));
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        let drawn = renderer
            .term_width(4096)
            .render(&[group.elements(notes.chain(help))]);
        restore_columns(drawn, &lines)
    }
}

fn shares_short_line(first: &Label, second: &Label) -> bool {
    let line = first.source().line_around(first.span().start);
    line.len() <= SHORT_LINE
        && first.source() == second.source()
        && line == second.source().line_around(second.span().start)
}

/// The part of the label's line that is shown.
fn window(label: &Label) -> (Span, Span) {
    let (source, start) = (label.source(), label.span().start);
    let line = source.line_around(start);
    if line.len() <= SHORT_LINE {
        return (line, line);
    }
    let from = source
        .boundary(start.saturating_sub(CONTEXT))
        .max(line.start);
    (
        line,
        Span::new(from, source.boundary(start + CONTEXT).min(line.end)),
    )
}

fn snippet<'a>(labels: &[&'a Label], is_main: bool) -> Snippet<'a, Annotation<'a>> {
    let source = labels[0].source();
    let (line, shown) = window(labels[0]);
    let prefix = if shown.start > line.start {
        ELISION
    } else {
        ""
    };
    let suffix = if shown.end < line.end { ELISION } else { "" };
    let escaped_to = |offset: usize| {
        escape_controls(&source.text()[shown.start..offset.clamp(shown.start, shown.end)])
    };
    let annotations = labels.iter().enumerate().map(|(index, label)| {
        let kind = if is_main && index == 0 {
            AnnotationKind::Primary
        } else {
            AnnotationKind::Context
        };
        let offset = |offset| prefix.len() + escaped_to(offset).len();
        let text = Some(escape_controls(label.text())).filter(|text| !text.is_empty());
        kind.span(offset(label.span().start)..offset(label.span().end))
            .label(text)
    });
    Snippet::source(format!("{prefix}{}{suffix}\n", escaped_to(shown.end)))
        .path(placeholder(labels[0]))
        .line_start(labels[0].position().line)
        .annotations(annotations)
}

/// The renderer counts columns in the text it is given, which may be cut and escaped. So each
/// path carries the true position, then a mark, never left in escaped text, before the
/// renderer's own.
fn placeholder(label: &Label) -> String {
    format!(
        "{}:{}{MARK}",
        escape_controls(label.source().name()),
        label.position()
    )
}

const MARK: char = '\u{2060}';

fn restore_columns(drawn: String, lines: &[Vec<&Label>]) -> String {
    lines
        .iter()
        .fold(drawn, |drawn, _| match drawn.split_once(MARK) {
            Some((before, after)) => {
                let rest = after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
                format!("{before}{rest}")
            }
            None => drawn,
        })
}

fn escape_lines(text: &str) -> String {
    text.split('\n')
        .map(escape_controls)
        .collect::<Vec<_>>()
        .join("\n")
}

/// `text` with control and invisible formatting characters written as escapes. Tabs stay.
pub fn escape_controls(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_hidden(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}

fn is_hidden(c: char) -> bool {
    let formatting = matches!(
        c,
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}'
    );
    formatting || (c.is_control() && c != '\t')
}
