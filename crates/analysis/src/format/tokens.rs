//! A rule's body as a flat list of what is to be printed, comments included.

use normative_abnf::Span;
use normative_abnf::syntax::{Definition, Expr, ExprKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Element,
    Open,
    Close,
    Slash,
}

/// An element or an opening bracket includes its repetition prefix.
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: String,
    /// What lay between the token before and this one.
    pub(super) gap: Gap<'a>,
}

#[derive(Default)]
pub(super) struct Gap<'a> {
    pub(super) line_break: bool,
    /// The comment that ends the line before.
    pub(super) trailing: Option<&'a str>,
    /// The comments on lines of their own.
    pub(super) own_lines: Vec<&'a str>,
}

impl Gap<'_> {
    pub(super) fn has_comments(&self) -> bool {
        self.trailing.is_some() || !self.own_lines.is_empty()
    }
}

pub(super) struct Body<'a> {
    pub(super) tokens: Vec<Token<'a>>,
    /// What follows the last token.
    pub(super) end: Gap<'a>,
}

enum Step<'a> {
    Expr(&'a Expr),
    Slash(usize),
    Close(&'static str, Span),
}

pub(super) fn of<'a>(text: &'a str, definition: &Definition, comments: &[Span]) -> Body<'a> {
    let mut reader = Reader {
        text,
        comments,
        at: definition.name_span.end,
    };
    let mut tokens = Vec::new();
    let mut prefix = String::new();
    let mut steps = vec![Step::Expr(&definition.body)];
    while let Some(step) = steps.pop() {
        let (kind, spelling, span) = match step {
            // A slash takes the whole gap between two alternatives, so it always leads its line.
            Step::Slash(next) => (
                Kind::Slash,
                "/".to_owned(),
                Span {
                    start: next,
                    end: next,
                },
            ),
            Step::Close(bracket, group) => (
                Kind::Close,
                bracket.to_owned(),
                Span {
                    start: group.end - 1,
                    ..group
                },
            ),
            Step::Expr(expr) => match open(expr, text, &mut prefix, &mut steps) {
                Some(token) => token,
                None => continue,
            },
        };
        tokens.push(Token {
            kind,
            text: std::mem::take(&mut prefix) + &spelling,
            gap: reader.gap_before(span),
        });
    }
    let end = reader
        .comments
        .last()
        .map_or(reader.at, |comment| comment.end);
    Body {
        tokens,
        end: reader.gap_before(Span { start: end, end }),
    }
}

/// Schedules the parts of `expr`, and gives the token that it starts with, if it has its own.
fn open<'a>(
    expr: &'a Expr,
    text: &str,
    prefix: &mut String,
    steps: &mut Vec<Step<'a>>,
) -> Option<(Kind, String, Span)> {
    let span = expr.span;
    match &expr.kind {
        ExprKind::Alternation(branches) => {
            steps.extend(
                branches
                    .iter()
                    .rev()
                    .flat_map(|branch| [Step::Expr(branch), Step::Slash(branch.span.start)]),
            );
            steps.pop();
        }
        ExprKind::Concatenation(items) => steps.extend(items.iter().rev().map(Step::Expr)),
        ExprKind::Repetition { item, .. } => {
            prefix.push_str(text[span.start..item.span.start].trim_end());
            steps.push(Step::Expr(item));
        }
        ExprKind::Group(inner) | ExprKind::Optional(inner) => {
            let (left, right) = if matches!(expr.kind, ExprKind::Group(_)) {
                ("(", ")")
            } else {
                ("[", "]")
            };
            steps.extend([Step::Close(right, span), Step::Expr(inner)]);
            return Some((
                Kind::Open,
                left.to_owned(),
                Span {
                    end: span.start + 1,
                    ..span
                },
            ));
        }
        _ => return Some((Kind::Element, respelled(&text[span.start..span.end]), span)),
    }
    None
}

/// `%X0a` becomes `%x0A`, and `%S"a"` becomes `%s"a"`.
fn respelled(element: &str) -> String {
    match element.split_at_checked(2) {
        Some((base, rest)) if base.starts_with('%') && rest.starts_with('"') => {
            base.to_ascii_lowercase() + rest
        }
        Some((base, rest)) if base.starts_with('%') => {
            base.to_ascii_lowercase() + &rest.to_ascii_uppercase()
        }
        _ => element.to_owned(),
    }
}

struct Reader<'a, 'c> {
    text: &'a str,
    comments: &'c [Span],
    at: usize,
}

impl<'a> Reader<'a, '_> {
    fn gap_before(&mut self, token: Span) -> Gap<'a> {
        let mut gap = Gap {
            line_break: line_breaks(&self.text[self.at..token.start]) > 0,
            ..Gap::default()
        };
        while let Some((&comment, rest)) = self
            .comments
            .split_first()
            .filter(|(next, _)| next.start < token.start)
        {
            let Span { start, end } = trimmed(self.text, comment);
            if gap.has_comments() || line_breaks(&self.text[self.at..start]) > 0 {
                gap.own_lines.push(&self.text[start..end]);
            } else {
                gap.trailing = Some(&self.text[start..end]);
            }
            self.comments = rest;
        }
        self.at = token.end;
        gap
    }
}

/// A comment without the blanks and the line end after it.
pub(super) fn trimmed(text: &str, comment: Span) -> Span {
    let kept = text[comment.start..comment.end].trim_end_matches([' ', '\t', '\r', '\n']);
    Span {
        end: comment.start + kept.len(),
        ..comment
    }
}

/// The engine takes a form feed for a line end too.
pub(super) fn line_breaks(text: &str) -> usize {
    text.matches(['\n', '\r', '\x0C']).count() - text.matches("\r\n").count()
}
