//! Finds, in one block, the lines that belong to each thing that looks like a rule.

use normative_abnf::Span;

use super::block::{self, Block, Gap, Label, Line};
use super::head::{self, Head};
use super::lexeme::{Census, Kind, Known, lexemes};
use super::mapped::Mapped;

/// Something that looks like a rule, moved to the left margin.
pub(super) struct Draft {
    pub(super) name: String,
    /// The name's place in the document.
    pub(super) place: Span,
    pub(super) head: Head,
    pub(super) text: Mapped,
    /// The comments that stand alone above and below it.
    pub(super) above: Mapped,
    pub(super) below: Mapped,
    pub(super) after_blank: bool,
    pub(super) setting: Setting,
    /// The places of lines whose layout had to be interpreted, and how they were.
    pub(super) slips: Vec<(Span, &'static str)>,
}

/// What the text before a rule says of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Setting {
    /// Rules with nothing but comments between them share this number.
    pub(super) run: usize,
    /// It is introduced as syntax.
    pub(super) announced: bool,
    /// It is introduced as an earlier version.
    pub(super) superseded: bool,
    /// It goes on from a line of prose, as if in mid-sentence.
    pub(super) in_sentence: bool,
}

pub(super) const SYNTAX_WORDS: [&str; 6] = [
    "abnf",
    "bnf",
    "grammar",
    "production",
    "productions",
    "syntax",
];
pub(super) const OLD_WORDS: [&str; 3] = ["old", "original", "previous"];

#[derive(Default)]
pub(super) struct Scan {
    pub(super) drafts: Vec<Draft>,
    /// The first line of each stretch that is no part of any rule.
    pub(super) strays: Vec<Span>,
}

pub(super) fn scan(block: &Block, known: &Known) -> Scan {
    let scanner = Scanner {
        block,
        lines: block.lines(),
        known,
    };
    let (mut scan, mut setting, mut comments) = (Scan::default(), Setting::default(), Vec::new());
    let (mut index, mut in_prose) = (0, false);
    while let Some(&line) = scanner.lines.get(index) {
        let text = scanner.text(line);
        if text.starts_with(';') {
            comments.push(line);
        } else if let Some(head) = scanner.head(index) {
            setting.in_sentence &= line.gap == Gap::None && comments.is_empty();
            let (draft, last) = scanner.draft(index, head, &std::mem::take(&mut comments), setting);
            scan.drafts.push(draft);
            (index, in_prose, setting.in_sentence) = (last, false, false);
        } else {
            scanner.end_run(&mut scan, &std::mem::take(&mut comments), in_prose);
            if !in_prose
                && !text.starts_with("<CODE ")
                && !text.trim_matches(['.', '…', '[', ']']).is_empty()
            {
                scan.strays.push(block.text.origin_span(line.span));
            }
            setting = Setting {
                run: setting.run + 1,
                announced: (setting.announced && in_prose && line.gap != Gap::Blank)
                    || block::mentions(text, &SYNTAX_WORDS),
                superseded: text.len() < 30 && block::mentions(text, &OLD_WORDS),
                in_sentence: !text.ends_with([':', '.']),
            };
            in_prose = true;
        }
        index += 1;
    }
    scanner.end_run(&mut scan, &comments, in_prose);
    scan
}

struct Scanner<'a> {
    block: &'a Block,
    lines: Vec<Line>,
    known: &'a Known,
}

/// How a line relates to the rule above it.
#[derive(PartialEq)]
enum Role {
    Continues,
    /// It continues the rule, though it is not indented.
    Outdented,
    /// It continues a comment, though it has no `;`.
    WrappedComment,
    /// It is indented like a part of the rule, but is English.
    Explains,
    Ends,
}

impl Scanner<'_> {
    fn text(&self, line: Line) -> &str {
        &self.block.text.text()[line.span.range()]
    }

    /// The head at a line; its spans count from the line's start, and may reach into the next.
    fn head(&self, index: usize) -> Option<Head> {
        let line = self.lines[index];
        head::find(self.text(line)).or_else(|| {
            let next = self
                .lines
                .get(index + 1)
                .filter(|next| next.gap == Gap::None && head::is_name(self.text(line)))?;
            head::find(&self.block.text.text()[line.span.start..next.span.end])
        })
    }

    fn comments(&self, lines: &[Line]) -> Mapped {
        let mut out = Mapped::default();
        for (index, line) in lines.iter().enumerate() {
            out.insert(if index > 0 && line.gap == Gap::Blank {
                "\n"
            } else {
                ""
            });
            out.append(&self.block.text, line.span);
            out.insert("\n");
        }
        out
    }

    fn end_run(&self, scan: &mut Scan, comments: &[Line], in_prose: bool) {
        if let Some(last) = scan.drafts.last_mut().filter(|_| !in_prose) {
            last.below = self.comments(comments);
        }
    }

    /// Gives the rule that starts at a line, and the index of its last line.
    fn draft(
        &self,
        first: usize,
        head: Head,
        comments: &[Line],
        mut setting: Setting,
    ) -> (Draft, usize) {
        let (source, line) = (&self.block.text, self.lines[first]);
        let within =
            |span: Span| Span::new(line.span.start + span.start, line.span.start + span.end);
        let (name, operator) = (within(head.name), within(head.operator));
        let mut last = if operator.end > line.span.end {
            first + 1
        } else {
            first
        };
        let mut text = Mapped::default();
        text.append(source, name);
        if last > first {
            text.insert(" ");
        }
        text.append(
            source,
            Span::new(
                if last > first {
                    operator.start
                } else {
                    name.end
                },
                operator.end,
            ),
        );
        let head = Head {
            name: Span::new(0, name.len()),
            operator: Span::new(text.text().len() - operator.len(), text.text().len()),
            ..head
        };
        let rest = Span::new(operator.end, self.lines[last].span.end);
        text.append(source, rest);

        let margin = block::advance(line.indent, &source.text()[line.span.start..name.start]);
        let mut state = State {
            margin,
            incomplete: true,
            ..State::default()
        };
        let column = block::advance(
            self.lines[last].indent,
            &source.text()[self.lines[last].span.start..rest.start],
        );
        state.read(&source.text()[rest.range()], column);
        let mut slips = Vec::new();
        while let Some(&next) = self.lines.get(last + 1) {
            let role = self.role(last + 1, &state);
            let (marker, slip) = match role {
                Role::Ends => break,
                Role::Explains => {
                    slips.push((
                        source.origin_span(next.span),
                        "left out as a sentence, though it is indented",
                    ));
                    break;
                }
                Role::Continues => ("", None),
                Role::Outdented => (
                    "",
                    Some("read as part of the rule above, though it is not indented"),
                ),
                Role::WrappedComment => (
                    "; ",
                    Some("read as part of the comment above, though it has no `;`"),
                ),
            };
            slips.extend(slip.map(|slip| (source.origin_span(next.span), slip)));
            let indent = next.indent.checked_sub(margin).filter(|&indent| indent > 0);
            text.insert(&format!(
                "\n{}{marker}",
                " ".repeat(indent.unwrap_or(head.operator.end.min(40) + 1))
            ));
            text.append(source, next.span);
            if role != Role::WrappedComment {
                state.read(self.text(next), next.indent);
            }
            last += 1;
        }
        text.insert("\n");
        let above = self.comments(comments);
        setting.superseded |= comments.len() == 1 && block::mentions(above.text(), &OLD_WORDS[..1]);
        let after_blank = comments.first().unwrap_or(&line).gap != Gap::None;
        let (name, place) = (
            source.text()[name.range()].to_owned(),
            source.origin_span(name),
        );
        (
            Draft {
                name,
                place,
                head,
                text,
                above,
                below: Mapped::default(),
                after_blank,
                setting,
                slips,
            },
            last,
        )
    }

    fn role(&self, index: usize, state: &State) -> Role {
        let line = self.lines[index];
        let text = self.text(line);
        let deeper = line.indent > state.margin;
        if state.in_prose && deeper && line.gap != Gap::Blank && head::find(text).is_none() {
            return Role::Continues;
        }
        if text.starts_with(';') {
            return if self.comment_belongs(index, state) {
                Role::Continues
            } else {
                Role::Ends
            };
        }
        if self.head(index).is_some()
            || text.starts_with("<CODE ")
            || text.trim_matches(['.', '…']).is_empty()
        {
            return Role::Ends;
        }
        let census = Census::of(text, self.known);
        let beneath_comment = line.gap != Gap::Blank
            && state
                .comment_column
                .is_some_and(|column| line.indent > column);
        if beneath_comment
            && census.words > 0
            && text.starts_with(char::is_alphabetic)
            && !text.contains(['/', '"', '%', '*', ';'])
        {
            return Role::WrappedComment;
        }
        let is_marked = self.block.label == Label::Abnf;
        let is_needed = state.incomplete || state.depth > 0 || text.starts_with(['/', '|']);
        let is_notation = census.junk == 0 && census.notation > census.words;
        let continues = match (line.gap, deeper) {
            (Gap::None, true) => is_marked || is_needed || !census.is_sentence(),
            _ if census.is_sentence() => false,
            _ if is_needed => is_marked || census.junk == 0,
            (Gap::Page, true) => census.junk == 0,
            (Gap::None, false) => is_notation || (is_marked && census.junk == 0),
            (Gap::Blank, true) => {
                is_marked
                    || (is_notation
                        && line.indent.abs_diff(state.body_column) <= 1
                        && census.words == 0)
            }
            (Gap::Blank | Gap::Page, false) => false,
        };
        match (continues, deeper) {
            (false, true) if line.gap == Gap::None => Role::Explains,
            (false, _) => Role::Ends,
            (true, true) => Role::Continues,
            (true, false) => Role::Outdented,
        }
    }

    /// A comment is the rule's if it is indented beneath it, or if the rule goes on after it.
    fn comment_belongs(&self, index: usize, state: &State) -> bool {
        /// Looking further ahead from each line of a long comment would take quadratic time.
        const LOOKAHEAD: usize = 40;
        let line = self.lines[index];
        let is_code = |&next: &usize| !self.text(self.lines[next]).starts_with(';');
        (line.indent > state.margin && line.gap != Gap::Blank)
            || (index + 1..self.lines.len())
                .take(LOOKAHEAD)
                .find(is_code)
                .is_some_and(|next| {
                    let unbroken = self.lines[index..=next]
                        .iter()
                        .all(|line| line.gap != Gap::Blank);
                    self.role(next, state) == Role::Continues
                        && (unbroken
                            || state.incomplete
                            || self.lines[next].indent >= state.body_column.saturating_sub(2))
                })
    }
}

/// What the lines of a rule so far leave open.
#[derive(Default)]
struct State {
    margin: usize,
    /// The column of the first element.
    body_column: usize,
    depth: usize,
    /// An element must follow.
    incomplete: bool,
    in_prose: bool,
    /// Where the last line's comment starts.
    comment_column: Option<usize>,
}

impl State {
    fn read(&mut self, mut line: &str, column: usize) {
        self.comment_column = None;
        if self.in_prose {
            let Some((_, rest)) = line.rsplit_once('>') else {
                return;
            };
            (line, self.in_prose) = (rest, false);
        }
        for (kind, span) in lexemes(line) {
            if self.body_column == 0 && kind != Kind::Comment {
                self.body_column = block::advance(column, &line[..span.start]);
            }
            match kind {
                Kind::Comment => {
                    self.comment_column = Some(block::advance(column, &line[..span.start]));
                    continue;
                }
                Kind::Open => self.depth += 1,
                Kind::Close => self.depth = self.depth.saturating_sub(1),
                Kind::OpenProse => self.in_prose = true,
                _ => {}
            }
            self.incomplete = matches!(kind, Kind::Or | Kind::Open);
        }
    }
}
