//! Chooses where lines break, and puts each comment at the first break after it.

use super::layout::{Break, INDENT, Token};
use crate::modules::starts_line;
use crate::syntax::Comment;

const WIDTH: usize = 80;
/// Deeper lines are indented no further, so that the output stays in proportion to the input.
const MAX_INDENT: usize = 64;
/// A comment after a longer line does not push its neighbours to the right.
const MAX_ALIGNED: usize = 60;

pub(super) struct Printer<'a> {
    source: &'a str,
    /// The comments still to print.
    comments: &'a [Comment],
    lines: Vec<Line<'a>>,
}

#[derive(Default)]
struct Line<'a> {
    /// The indentation that blocks beginning here count from.
    indent: usize,
    /// May span lines, by way of a byte string.
    code: String,
    /// The width of the last line of `code`.
    width: usize,
    comment: Option<&'a str>,
}

struct Block {
    indent: usize,
    is_broken: bool,
}

impl Line<'_> {
    fn push(&mut self, text: &str) {
        self.code += text;
        match text.rsplit_once('\n') {
            Some((_, last)) => self.width = last.chars().count(),
            None => self.width += text.chars().count(),
        }
    }
}

impl<'a> Printer<'a> {
    pub(super) fn new(source: &'a str, comments: &'a [Comment]) -> Self {
        Self {
            source,
            comments,
            lines: Vec::new(),
        }
    }

    pub(super) fn rule(&mut self, start: usize, tokens: &[Token<'_>]) {
        self.comments_before(start, 0, true);
        self.blank_line_before(start);
        self.start_line(0, "");
        let mut blocks: Vec<Block> = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let broken = blocks
                .last()
                .filter(|block| block.is_broken)
                .map(|block| block.indent);
            match (token, broken) {
                (Token::Text(text), _) => self.push(text),
                (Token::Either { broken, .. }, Some(_)) => self.push(broken),
                (Token::Either { flat, .. } | Token::Break(Break { flat, .. }), None) => {
                    self.push(flat)
                }
                (Token::Break(place), Some(indent)) => self.break_line(indent, *place),
                (Token::End, _) => drop(blocks.pop()),
                (&Token::Begin { end, must_break }, _) => {
                    let may_break = blocks.is_empty() || broken.is_some();
                    let has_comment = self
                        .comments
                        .first()
                        .is_some_and(|comment| comment.span.start < end);
                    let is_broken =
                        may_break && (must_break || has_comment || !self.fits(&tokens[index..]));
                    blocks.push(Block {
                        indent: self.lines.last().map_or(0, |line| line.indent),
                        is_broken,
                    });
                }
            }
        }
    }

    /// Whether the block that `tokens` begin fits on the line, with what must follow it there.
    fn fits(&self, tokens: &[Token<'_>]) -> bool {
        let mut width = self.lines.last().map_or(0, |line| line.width);
        let (mut depth, mut is_past) = (0, false);
        for token in tokens {
            let text: &str = match token {
                Token::Break(_) if is_past => break,
                Token::Text(text) => text,
                Token::Either { broken, .. } if is_past => broken,
                Token::Either { flat, .. } | Token::Break(Break { flat, .. }) => flat,
                Token::Begin { .. } | Token::End => {
                    depth += if matches!(token, Token::End) { -1 } else { 1 };
                    is_past |= depth == 0;
                    continue;
                }
            };
            let first_line = text
                .chars()
                .take(WIDTH + 1)
                .take_while(|&it| it != '\n')
                .count();
            width += first_line;
            if width > WIDTH || text.contains('\n') {
                return width <= WIDTH && is_past;
            }
        }
        true
    }

    fn push(&mut self, text: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.push(text);
        }
    }

    fn start_line(&mut self, indent: usize, lead: &str) {
        let indent = indent.min(MAX_INDENT);
        self.lines.push(Line {
            indent: indent + lead.len(),
            ..Line::default()
        });
        self.push(&" ".repeat(indent));
        self.push(lead);
    }

    fn break_line(&mut self, base: usize, place: Break) {
        let closes = place.indent == 0;
        let had_comment =
            self.comments_before(place.before, base + INDENT, place.keeps_blank || closes);
        if place.keeps_blank || had_comment && !closes {
            self.blank_line_before(place.before);
        }
        self.start_line(base + place.indent, place.lead);
    }

    /// Prints the comments that start before `offset`, and tells whether any got its own line.
    fn comments_before(&mut self, offset: usize, indent: usize, keeps_blank: bool) -> bool {
        let mut has_own_line = false;
        while let Some((comment, rest)) = self
            .comments
            .split_first()
            .filter(|it| it.0.span.start < offset)
        {
            self.comments = rest;
            let before = self.source[..comment.span.start].trim_end_matches([' ', '\t']);
            let follows_code = !before.is_empty() && !before.ends_with('\n');
            let is_free =
                |line: &&mut Line<'_>| follows_code && !has_own_line && line.comment.is_none();
            if let Some(line) = self.lines.last_mut().filter(is_free) {
                line.comment = Some(&comment.text);
                continue;
            }
            if keeps_blank || has_own_line {
                self.blank_line_before(comment.span.start);
            }
            // Whether this is a directive depends on its column.
            let indent = match comment.text.starts_with(";#") {
                true if starts_line(self.source, comment.span) => 0,
                true => indent.max(INDENT),
                false => indent,
            };
            self.start_line(indent, &comment.text);
            has_own_line = true;
        }
        has_own_line
    }

    /// Keeps one of the blank lines that the source has before `offset`.
    fn blank_line_before(&mut self, offset: usize) {
        let before = self.source.get(..offset).unwrap_or_default();
        let gap = &before[before.trim_ascii_end().len()..];
        if gap.matches('\n').count() > 1
            && self.lines.last().is_some_and(|line| !line.code.is_empty())
        {
            self.lines.push(Line::default());
        }
    }

    /// The text, with the comments after consecutive lines in one column.
    pub(super) fn finish(mut self) -> String {
        self.comments_before(usize::MAX, 0, true);
        let mut text = String::new();
        for run in self
            .lines
            .chunk_by(|a, b| a.comment.is_some() && b.comment.is_some())
        {
            let widths = run
                .iter()
                .map(|line| line.width)
                .filter(|&width| width <= MAX_ALIGNED);
            let column = widths.max().unwrap_or(0);
            for line in run {
                text += &line.code;
                if let Some(comment) = line.comment {
                    text += &" ".repeat(column.saturating_sub(line.width) + 1);
                    text += comment;
                }
                text.push('\n');
            }
        }
        text
    }
}
