//! Breaks one rule into lines.
//!
//! A comment speaks of the line that it is on, so a rule of several lines that has comments keeps
//! its author's line breaks. Any other rule is wrapped afresh. Both are indented in the same way,
//! which is why a second pass changes nothing.

use super::tokens::{Body, Gap, Kind, Token};

/// Indentation stops here, so that the size of the output stays in proportion to the input's.
const DEEPEST_INDENT: usize = 60;

pub(super) struct Line<'a> {
    pub(super) code: String,
    pub(super) comment: Option<&'a str>,
}

/// `head` is the name and the `=`.
pub(super) fn lines<'a>(head: String, body: &Body<'a>, width: usize) -> Vec<Line<'a>> {
    let tokens = &body.tokens[..];
    let commented = body.end.has_comments() || tokens.iter().any(|token| token.gap.has_comments());
    let keep_breaks = commented && tokens.iter().any(|token| token.gap.line_break);
    let mut writer = Writer {
        extents: Extents::new(tokens),
        width,
        lines: Vec::new(),
        code: head,
        levels: Vec::new(),
    };
    writer.enter(0, tokens.len());
    for (index, token) in tokens.iter().enumerate() {
        let wanted = if keep_breaks {
            token.gap.line_break
        } else {
            writer.must_wrap(index)
        };
        if wanted {
            writer.end_line(&token.gap);
            writer.code = " ".repeat(
                writer.indent()
                    - if matches!(token.kind, Kind::Slash | Kind::Close) {
                        2
                    } else {
                        0
                    },
            );
        } else {
            writer.code.push(' ');
        }
        writer.code.push_str(&token.text);
        match token.kind {
            Kind::Open => writer.enter(index + 1, writer.extents.last[index]),
            Kind::Close => drop(writer.levels.pop()),
            _ => {}
        }
    }
    writer.end_line(&body.end);
    writer.lines
}

/// A rule's body, or the inside of a bracket.
struct Level {
    /// The column of its first element. Slashes stand two columns to the left.
    indent: usize,
    /// Whether it is too long for one line and has an alternative of several elements.
    one_alternative_per_line: bool,
}

struct Writer<'t, 'a> {
    extents: Extents<'t, 'a>,
    width: usize,
    lines: Vec<Line<'a>>,
    code: String,
    levels: Vec<Level>,
}

impl<'a> Writer<'_, 'a> {
    /// Starts the level that holds the tokens from `first` up to `end`.
    fn enter(&mut self, first: usize, end: usize) {
        let one_alternative_per_line =
            !self.fits(first, end - 1) && !self.extents.is_list(first, end);
        self.levels.push(Level {
            indent: (self.code.len() + 1).min(DEEPEST_INDENT),
            one_alternative_per_line,
        });
    }

    fn indent(&self) -> usize {
        self.levels.last().map_or(0, |level| level.indent)
    }

    fn fits(&self, first: usize, last: usize) -> bool {
        self.code.len() + self.extents.width(first, last) <= self.width
    }

    fn must_wrap(&self, index: usize) -> bool {
        let Extents { tokens, last, .. } = &self.extents;
        let before = index.checked_sub(1).map(|before| tokens[before].kind);
        match (before, tokens[index].kind) {
            (_, Kind::Slash) => {
                self.levels
                    .last()
                    .is_some_and(|level| level.one_alternative_per_line)
                    || !self.fits(index, index + 1)
            }
            (None | Some(Kind::Open | Kind::Slash), _) | (_, Kind::Close) => false,
            _ => !self.fits(index, last[index]) && self.code.len() > self.indent() + 2,
        }
    }

    fn end_line(&mut self, gap: &Gap<'a>) {
        self.lines.push(Line {
            code: std::mem::take(&mut self.code),
            comment: gap.trailing,
        });
        let blank = " ".repeat(self.indent() - 1);
        self.lines.extend(gap.own_lines.iter().map(|&comment| Line {
            code: blank.clone(),
            comment: Some(comment),
        }));
    }
}

/// Measures runs of tokens in constant time.
struct Extents<'t, 'a> {
    tokens: &'t [Token<'a>],
    /// The width of the tokens before each one, with a blank each.
    offsets: Vec<usize>,
    /// The last token of the element or bracket that each token starts.
    last: Vec<usize>,
    /// For each token, where the run of closing brackets after it ends.
    closed: Vec<usize>,
}

impl<'t, 'a> Extents<'t, 'a> {
    fn new(tokens: &'t [Token<'a>]) -> Self {
        let mut offsets = vec![0];
        let mut last: Vec<usize> = (0..tokens.len()).collect();
        let mut closed = last.clone();
        let mut open = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            offsets.push(offsets[index] + token.text.len() + 1);
            match token.kind {
                Kind::Open => open.push(index),
                Kind::Close => last[open.pop().unwrap_or(index)] = index,
                _ => {}
            }
        }
        for index in (1..tokens.len())
            .rev()
            .filter(|&index| tokens[index].kind == Kind::Close)
        {
            closed[index - 1] = closed[index];
        }
        Self {
            tokens,
            offsets,
            last,
            closed,
        }
    }

    /// Includes the closing brackets that follow, since no line starts with one.
    fn width(&self, first: usize, last: usize) -> usize {
        self.offsets[self.closed[last] + 1] - self.offsets[first]
    }

    /// Whether every alternative is a single element, so that they may share lines.
    fn is_list(&self, first: usize, end: usize) -> bool {
        self.tokens[first..end]
            .iter()
            .zip([Kind::Element, Kind::Slash].iter().cycle())
            .all(|(token, &kind)| token.kind == kind)
    }
}
