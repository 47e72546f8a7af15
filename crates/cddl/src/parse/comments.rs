//! Collects the comments of a generic tree.

use normative_abnf::bind::Binding;
use normative_abnf::{Node, Span};

use super::dialect::Kind;
use crate::syntax::Comment;

/// Whatever a blank holds besides white space is a comment, so a grammar may add new kinds.
pub(super) fn collect(
    binding: &Binding<Kind>,
    root: Node<'_, '_>,
    base: usize,
    found: &mut Vec<Comment>,
) {
    let first = found.len();
    let mut covered = 0;
    let matters = |node: &Node<'_, '_>| {
        matches!(
            binding.kind(*node),
            Some(Kind::Blank | Kind::Comment | Kind::Text | Kind::Bytes)
        )
    };
    for node in root.descendants().filter(matters) {
        let span = node.span();
        let mut add = |from: usize, to: usize| {
            found.extend(comment(
                &node.text()[from - span.start..to - span.start],
                base + from,
            ));
        };
        match binding.kind(node) {
            Some(Kind::Blank) if covered <= span.start => {
                let mut at = span.start;
                for child in node
                    .children()
                    .filter(|&child| is_blank(binding.kind(child)))
                {
                    add(at, child.span().start);
                    at = child.span().end;
                }
                add(at, span.end);
            }
            Some(Kind::Comment) if covered <= span.start => {
                add(span.start, span.end);
                covered = span.end;
            }
            Some(Kind::Text | Kind::Bytes) => covered = covered.max(span.end),
            _ => {}
        }
    }
    found[first..].sort_by_key(|comment| comment.span.start);
}

fn is_blank(kind: Option<Kind>) -> bool {
    matches!(kind, Some(Kind::Blank | Kind::Comment))
}

fn comment(text: &str, offset: usize) -> Option<Comment> {
    let start = offset + text.len() - text.trim_ascii_start().len();
    let text = text.trim_ascii();
    (!text.is_empty()).then(|| Comment {
        text: text.to_owned(),
        span: Span::new(start, start + text.len()),
    })
}
