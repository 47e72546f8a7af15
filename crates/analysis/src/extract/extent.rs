//! Where a rule ends. Indentation is the first guide, but documents often get it wrong.

use super::block::{self, Block, Gap, Label, Line};
use super::head::{self, Head};
use super::lexeme::{Census, Kind, Known, lexemes};

/// Looking further ahead from each line of a long comment would take quadratic time.
const LOOKAHEAD: usize = 40;

/// A block's lines that are not blank.
pub(super) struct Lines<'a> {
    pub(super) block: &'a Block,
    pub(super) all: Vec<Line>,
    known: &'a Known,
}

/// How a line relates to the rule above it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Continues,
    Outdented,
    WrappedComment,
    Explains,
    Apart,
    Ends,
}

impl Role {
    /// What was made of the line, where a reader might have expected otherwise.
    pub(super) fn remark(self) -> Option<&'static str> {
        Some(match self {
            Self::Continues | Self::Ends => return None,
            Self::Outdented => "read as part of it, though it is not indented",
            Self::WrappedComment => "read as part of its comment, though it has no `;`",
            Self::Explains => "left out as a sentence, though it is indented",
            Self::Apart => "left out, because a gap sets it apart",
        })
    }
}

impl<'a> Lines<'a> {
    pub(super) fn new(block: &'a Block, known: &'a Known) -> Self {
        Self {
            block,
            all: block.lines(),
            known,
        }
    }

    pub(super) fn text(&self, index: usize) -> &'a str {
        &self.block.text.text()[self.all[index].span.range()]
    }

    /// The head at a line; its spans count from the line's start, and may reach into the next.
    pub(super) fn head(&self, index: usize) -> Option<Head> {
        head::find(self.text(index)).or_else(|| {
            let next = self.all.get(index + 1)?;
            let both = &self.block.text.text()[self.all[index].span.start..next.span.end];
            head::find(both).filter(|_| next.gap == Gap::None && head::is_name(self.text(index)))
        })
    }

    pub(super) fn role(&self, index: usize, rule: &Progress) -> Role {
        let (line, text) = (self.all[index], self.text(index));
        let deeper = line.indent > rule.margin;
        let may_be_prose = deeper || text.ends_with('>');
        if rule.in_prose && may_be_prose && line.gap != Gap::Blank && head::find(text).is_none() {
            return Role::Continues;
        }
        if text.starts_with(';') {
            return if self.comment_belongs(index, rule) {
                Role::Continues
            } else {
                Role::Ends
            };
        }
        if self.head(index).is_some() || is_filler(text) {
            return Role::Ends;
        }
        let census = Census::of(text, self.known);
        if deeper && wraps_comment(line, text, &census, rule) {
            return Role::WrappedComment;
        }
        match (self.continues(line, text, &census, rule), deeper) {
            (true, true) => Role::Continues,
            (true, false) => Role::Outdented,
            (false, true) if line.gap == Gap::None => Role::Explains,
            (false, true) if census.is_notation() => Role::Apart,
            (false, _) => Role::Ends,
        }
    }

    fn continues(&self, line: Line, text: &str, census: &Census, rule: &Progress) -> bool {
        let is_marked = self.block.label == Label::Abnf;
        let is_needed = rule.incomplete || rule.depth > 0 || text.starts_with(['/', '|']);
        let is_aligned = [rule.body_column, rule.last_indent]
            .iter()
            .any(|column| column.abs_diff(line.indent) <= 1);
        match (line.gap, line.indent > rule.margin) {
            (Gap::None, true) => is_marked || is_needed || !census.is_sentence(),
            _ if census.is_sentence() => false,
            _ if is_needed => is_marked || census.junk == 0,
            (Gap::Page, true) => census.junk == 0 && (is_aligned || census.notation > 0),
            (Gap::None, false) => census.is_notation() || (is_marked && census.junk == 0),
            (Gap::Blank, true) => {
                is_marked || (is_aligned && census.is_notation() && census.words == 0)
            }
            (Gap::Blank | Gap::Page, false) => false,
        }
    }

    /// A comment is the rule's if it is indented beneath it, or if the rule goes on after it.
    fn comment_belongs(&self, index: usize, rule: &Progress) -> bool {
        if self.all[index].indent > rule.margin && self.all[index].gap != Gap::Blank {
            return true;
        }
        let mut ahead = (index + 1..self.all.len()).take(LOOKAHEAD);
        let Some(next) = ahead.find(|&next| !self.text(next).starts_with(';')) else {
            return false;
        };
        let unbroken = self.all[index..=next]
            .iter()
            .all(|line| line.gap != Gap::Blank);
        let in_body = self.all[next].indent + 2 >= rule.body_column;
        (unbroken || in_body || rule.incomplete) && self.role(next, rule) == Role::Continues
    }
}

/// A code marker or an ellipsis.
pub(super) fn is_filler(text: &str) -> bool {
    text.starts_with("<CODE ") || ["...", "…", "[...]"].contains(&text)
}

/// Whether a line without a `;` goes on with the comment on the line above.
fn wraps_comment(line: Line, text: &str, census: &Census, rule: &Progress) -> bool {
    let Some(column) = rule.comment_column.filter(|_| line.gap != Gap::Blank) else {
        return false;
    };
    let is_words = census.words > 0
        && text.starts_with(char::is_alphabetic)
        && !text.contains(['/', '"', '%', '*', ';']);
    is_words
        && (line.indent > column
            || (line.indent == column && rule.comments_wrap)
            || (line.gap == Gap::None && census.is_sentence() && !rule.incomplete))
}

/// What the lines of a rule so far leave open.
#[derive(Default)]
pub(super) struct Progress {
    /// The column of the name.
    pub(super) margin: usize,
    /// The column of the first element.
    body_column: usize,
    last_indent: usize,
    depth: usize,
    /// An element must follow.
    incomplete: bool,
    in_prose: bool,
    /// Where the last line's comment starts.
    comment_column: Option<usize>,
    /// A comment has gone on without a `;`.
    pub(super) comments_wrap: bool,
}

impl Progress {
    pub(super) fn new(margin: usize) -> Self {
        Self {
            margin,
            incomplete: true,
            ..Self::default()
        }
    }

    /// Takes in a line, or the part of it after the `=`, which starts at `column`.
    pub(super) fn read(&mut self, mut line: &str, column: usize) {
        (self.comment_column, self.last_indent) = (None, column);
        if self.in_prose {
            let Some((_, rest)) = line.rsplit_once('>') else {
                return;
            };
            (line, self.in_prose) = (rest, false);
        }
        for (kind, span) in lexemes(line) {
            if kind == Kind::Comment {
                self.comment_column = Some(block::advance(column, &line[..span.start]));
                continue;
            }
            if self.body_column == 0 {
                self.body_column = block::advance(column, &line[..span.start]);
            }
            match kind {
                Kind::Open => self.depth += 1,
                Kind::Close => self.depth = self.depth.saturating_sub(1),
                Kind::OpenProse => self.in_prose = true,
                _ => {}
            }
            self.incomplete = matches!(kind, Kind::Or | Kind::Open);
        }
    }
}
