//! The landmarks of a text that does not parse: where its rules, brackets and strings seem to be.

use std::sync::LazyLock;

use normative_abnf::{MatchError, Matcher, Node, Reading, Span};

use super::dialect::built_in;

static OUTLINE: LazyLock<Matcher> = LazyLock::new(|| {
    let matcher = built_in(include_str!("outline.abnf"), "")
        .matcher("outline")
        .reading(Reading::Peg);
    let matcher = matcher.keep(["head", "name", "open", "close", "string", "comment"]);
    matcher.build().expect("the built-in grammar is complete")
});

/// What surrounds a place in a rule.
#[derive(Debug, Default)]
pub(super) struct Surroundings {
    /// The offset of the innermost bracket that is open there.
    pub(super) bracket: Option<usize>,
    /// The string that the place is in or at the open end of.
    pub(super) string: Option<Span>,
    pub(super) in_comment: bool,
    /// The end of the last token before the place.
    pub(super) last_token: usize,
}

/// Cuts a text before each line that starts a rule.
///
/// Inside brackets, `a = b` is more likely a slip for `a: b`, unless it is indented no further
/// than the rule that it would belong to.
pub(super) fn segments(text: &str) -> Result<Vec<Span>, MatchError> {
    let tree = OUTLINE.parse(text)?;
    let (mut segments, mut start, mut depth, mut margin) = (Vec::new(), 0, 0usize, None);
    for node in tree.root().children() {
        match node.name() {
            "open" => depth += 1,
            "close" => depth = depth.saturating_sub(1),
            "head" if is_head(text, node) => {
                let before = text[..node.span().start].trim_end_matches([' ', '\t']);
                let indent = node.span().start - before.len();
                let starts_line = before.is_empty() || before.ends_with('\n');
                if starts_line && (depth == 0 || margin.is_none_or(|margin| indent <= margin)) {
                    if margin.replace(indent).is_some() {
                        segments.push(Span::new(start, before.len()));
                        start = before.len();
                    }
                    depth = 0;
                }
            }
            _ => {}
        }
    }
    segments.push(Span::new(start, text.len()));
    Ok(segments)
}

fn is_head(text: &str, node: Node<'_, '_>) -> bool {
    node.name() == "head" && !text[node.span().end..].starts_with('>')
}

/// The names that a broken text may have been meant to define.
pub(super) fn names(text: &str) -> Vec<String> {
    let Ok(tree) = OUTLINE.parse(text) else {
        return Vec::new();
    };
    let heads = tree.root().children().filter(|&node| is_head(text, node));
    let defined = heads
        .filter_map(|head| head.child("name"))
        .map(|name| name.text());
    let ends_name = |it: char| !it.is_alphanumeric() && !"@_$-.".contains(it);
    let leading = text.lines().filter_map(|line| line.split(ends_name).next());
    defined
        .chain(leading)
        .filter(|name| !name.is_empty())
        .map(str::to_owned)
        .collect()
}

pub(super) fn surroundings(text: &str, offset: usize) -> Surroundings {
    let mut found = Surroundings {
        last_token: offset,
        ..Surroundings::default()
    };
    let Ok(tree) = OUTLINE.parse(text) else {
        return found;
    };
    let (mut brackets, mut comments) = (Vec::new(), Vec::new());
    for node in tree
        .root()
        .children()
        .take_while(|node| node.span().start < offset)
    {
        let span = node.span();
        let is_open = || {
            span.len() < 2
                || node.bytes().first() != node.bytes().last()
                || node.text().ends_with("\\\"")
        };
        match node.name() {
            "open" => brackets.push(span.start),
            "close" => drop(brackets.pop()),
            "string" if offset < span.end || offset == span.end && is_open() => {
                found.string = Some(span)
            }
            "comment" => comments.push(span),
            _ => {}
        }
    }
    found.bracket = brackets.pop();
    found.in_comment = comments.last().is_some_and(|comment| offset <= comment.end);
    loop {
        found.last_token = text[..found.last_token].trim_ascii_end().len();
        match comments
            .pop()
            .filter(|comment| found.last_token <= comment.end)
        {
            Some(comment) => found.last_token = comment.start,
            None => return found,
        }
    }
}
