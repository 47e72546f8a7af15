//! Cuts out of one block each thing that looks like a rule, with its comments and its setting.

use std::ops::Range;

use normative_abnf::{Diagnostic, Span};

use super::block::{self, Block, Gap};
use super::budget::Budget;
use super::extent::{self, Lines, Progress, Role};
use super::head::Head;
use super::lexeme::Known;
use super::mapped::Mapped;
use super::words;

/// A line of prose that is shorter than this is a label, not part of a filled paragraph.
const LABEL_LENGTH: usize = 30;

/// Something that looks like a rule, moved to the left margin.
#[derive(Default)]
pub(super) struct Draft {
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
    pub(super) remarks: Vec<(Span, &'static str)>,
}

impl Draft {
    pub(super) fn name(&self) -> &str {
        &self.text.text()[self.head.name.range()]
    }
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

impl Setting {
    fn after_prose(self, text: &str, same_paragraph: bool) -> Self {
        Self {
            run: self.run + 1,
            announced: (self.announced && same_paragraph) || words::mentions(text, words::SYNTAX),
            superseded: text.len() < LABEL_LENGTH
                && !same_paragraph
                && words::mentions(text, words::OLD),
            in_sentence: text.len() >= LABEL_LENGTH && !text.ends_with([':', '.']),
        }
    }
}

#[derive(Default)]
pub(super) struct Scan {
    pub(super) drafts: Vec<Draft>,
    /// The first line of each stretch that is no part of any rule.
    pub(super) strays: Vec<Span>,
}

pub(super) fn scan(block: &Block, known: &Known, budget: &mut Budget) -> Result<Scan, Diagnostic> {
    let lines = Lines::new(block, known);
    let (mut scan, mut setting) = (Scan::default(), Setting::default());
    let (mut next, mut in_prose) = (0, false);
    loop {
        let code = (next..lines.all.len()).find(|&index| !lines.text(index).starts_with(';'));
        if let Some((index, head)) = code.and_then(|index| Some((index, lines.head(index)?))) {
            budget.count_rule()?;
            setting.in_sentence &= in_prose && index == next && lines.all[index].gap == Gap::None;
            let (mut draft, end) = draft(&lines, index, head);
            (draft.above, draft.setting) = (comments(&lines, next..index), setting);
            draft.after_blank = lines.all[next].gap != Gap::None;
            setting.superseded |= index == next + 1 && words::mentions(lines.text(next), &["old"]);
            draft.setting.superseded = setting.superseded;
            scan.drafts.push(draft);
            (next, in_prose) = (end, false);
            continue;
        }
        if let Some(last) = scan.drafts.last_mut().filter(|_| !in_prose) {
            last.below = comments(&lines, next..code.unwrap_or(lines.all.len()));
        }
        let Some(index) = code else { return Ok(scan) };
        let (line, text) = (lines.all[index], lines.text(index));
        if !in_prose && !extent::is_filler(text) {
            scan.strays.push(block.text.origin_span(line.span));
        }
        setting = setting.after_prose(text, in_prose && line.gap != Gap::Blank);
        (next, in_prose) = (index + 1, true);
    }
}

fn comments(lines: &Lines, indexes: Range<usize>) -> Mapped {
    let mut out = Mapped::default();
    for (position, line) in lines.all[indexes].iter().enumerate() {
        if position > 0 && line.gap == Gap::Blank {
            out.insert("\n");
        }
        out.append(&lines.block.text, line.span);
        out.insert("\n");
    }
    out
}

/// Gives the rule that starts at a line, and the index of the line after it.
fn draft(lines: &Lines, first: usize, head: Head) -> (Draft, usize) {
    let source = &lines.block.text;
    let (mut draft, mut progress, mut next) = first_line(lines, first, head);
    while let Some(line) = lines.all.get(next) {
        let role = lines.role(next, &progress);
        draft.remarks.extend(
            role.remark()
                .map(|remark| (source.origin_span(line.span), remark)),
        );
        if matches!(role, Role::Ends | Role::Explains | Role::Apart) {
            break;
        }
        let indent = line
            .indent
            .checked_sub(progress.margin)
            .filter(|&indent| indent > 0);
        let indent = indent.unwrap_or(draft.head.operator.end.min(40) + 1);
        draft.text.insert(&format!("\n{}", " ".repeat(indent)));
        if role == Role::WrappedComment {
            draft.text.insert("; ");
            progress.comments_wrap = true;
        } else {
            progress.read(lines.text(next), line.indent);
        }
        draft.text.append(source, line.span);
        next += 1;
    }
    draft.text.insert("\n");
    (draft, next)
}

/// Starts at the name, and brings up an `=` that is on the line below.
fn first_line(lines: &Lines, first: usize, head: Head) -> (Draft, Progress, usize) {
    let (source, start) = (&lines.block.text, lines.all[first].span.start);
    let [name, operator] =
        [head.name, head.operator].map(|span| Span::new(start + span.start, start + span.end));
    let last = first + usize::from(operator.end > lines.all[first].span.end);
    let column = |index: usize, offset: usize| {
        let line = lines.all[index];
        block::advance(line.indent, &source.text()[line.span.start..offset])
    };
    let mut text = Mapped::default();
    if last == first {
        text.append(source, name.to(operator));
    } else {
        text.append(source, name);
        text.insert(" ");
        text.append(source, operator);
    }
    let end = text.text().len();
    let head = Head {
        name: Span::new(0, name.len()),
        operator: Span::new(end - operator.len(), end),
        ..head
    };
    let body = Span::new(operator.end, lines.all[last].span.end);
    text.append(source, body);
    let mut progress = Progress::new(column(first, name.start));
    progress.read(&source.text()[body.range()], column(last, body.start));
    (
        Draft {
            place: source.origin_span(name),
            head,
            text,
            ..Draft::default()
        },
        progress,
        last + 1,
    )
}
