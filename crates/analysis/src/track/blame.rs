//! Finds the rule that is responsible for a difference between two versions.
//!
//! If one version accepts an input and the other rejects it, some node of the accepted tree
//! belongs to an edited rule and has a text that the rule's other version rejects.

use normative_abnf::{Node, Span, Tree};

use super::version::Version;
use super::{Change, ChangeKind};
use crate::quote::quoted;
use crate::rules::same_text;

/// How many nodes, nearest first, are matched again with the other version.
const MAX_SUSPECTS: usize = 256;

/// Each node that is matched again counts its length against this many times the input's.
const MAX_PASSES: usize = 16;

/// The most characters of the input that a sentence quotes.
const MAX_EXCERPT: usize = 40;

/// Two consecutive versions and an input.
pub(super) struct Step<'a> {
    pub(super) old: &'a Version,
    pub(super) new: &'a Version,
    pub(super) number: usize,
    pub(super) input: &'a [u8],
}

/// A match of an edited rule.
#[derive(Clone, Copy)]
struct Suspect<'a> {
    name: &'a str,
    span: Span,
    /// The version that did not make this match.
    other: &'a Version,
}

impl<'a> Step<'a> {
    pub(super) fn verdict_change(&self, kind: ChangeKind, offset: usize) -> Change {
        let (accepting, rejecting, verb) = match kind {
            ChangeKind::Lost => (self.old, self.new, "no longer matches"),
            _ => (self.new, self.old, "now matches"),
        };
        let suspects = self.suspects(accepting, rejecting, Span::at(offset));
        let (rule, detail) = match self.convict(&suspects) {
            Some(culprit) => (
                culprit.name,
                format!("{verb} {}", self.excerpt(culprit.span)),
            ),
            // In a PEG, an edit can change the outcome although each rule matches what it did.
            None => (
                suspects
                    .first()
                    .map_or(&*self.new.start, |nearest| nearest.name),
                "matches differently here".to_owned(),
            ),
        };
        Change {
            version: self.number,
            kind,
            offset,
            rule: rule.to_owned(),
            detail,
        }
    }

    /// A difference in shape is reported before one in names only, which would often hide it.
    pub(super) fn tree_change(&self, before: &Tree<'a>, after: &Tree<'a>) -> Option<Change> {
        let is_renamed = |old: &str, new: &str| {
            self.new.grammar.rule(old).is_none() && self.old.grammar.rule(new).is_none()
        };
        let in_names = first_difference(before, after, |_, _| false)?;
        let in_shape = first_difference(before, after, is_renamed);
        let nodes = in_shape.unwrap_or(in_names);
        let start = nodes.iter().flatten().map(|node| node.span().start).min()?;
        let [old, new] = nodes.map(|node| node.filter(|node| node.span().start == start));
        let span = Span::new(
            start,
            old.iter().chain(&new).map(|node| node.span().end).max()?,
        );
        let describe = |node: Node| format!("{} {}", node.name(), self.excerpt(node.span()));
        let detail = match (old, new) {
            (Some(old), Some(_)) if in_shape.is_none() => format!("was called {}", old.name()),
            (Some(old), Some(new)) => format!("{} became {}", describe(old), describe(new)),
            (Some(old), None) => format!("{} is gone", describe(old)),
            (None, new) => format!("{} is new", describe(new?)),
        };
        let culprit = in_shape.and_then(|_| self.reshaper(span));
        let rule = culprit.unwrap_or(new.or(old)?.name()).to_owned();
        Some(Change {
            version: self.number,
            kind: ChangeKind::Tree,
            offset: start,
            rule,
            detail,
        })
    }

    /// The edited rule that best explains why the trees differ at `span`: one inside it that the
    /// versions disagree on, or else the innermost one round it.
    fn reshaper(&self, span: Span) -> Option<&'a str> {
        let mut suspects = [
            self.suspects(self.old, self.new, span),
            self.suspects(self.new, self.old, span),
        ]
        .concat();
        suspects.retain(|suspect| distance(suspect.span, span) == 0);
        suspects.sort_by_key(|suspect| (!contains(suspect.span, span), suspect.span.len()));
        let inner: Vec<_> = suspects
            .iter()
            .copied()
            .filter(|suspect| contains(span, suspect.span))
            .collect();
        self.convict(&inner)
            .or(suspects.first().copied())
            .map(|culprit| culprit.name)
    }

    /// The matches of edited rules that `version` makes, nearest to `place` and shortest first.
    fn suspects(&self, version: &'a Version, other: &'a Version, place: Span) -> Vec<Suspect<'a>> {
        let Ok(tree) = version.full.parse(self.input) else {
            return Vec::new();
        };
        let rules = version.grammar.rules();
        let is_edited: Vec<_> = rules
            .map(|rule| {
                other
                    .grammar
                    .rule(rule.name())
                    .is_some_and(|twin| !same_text(rule, twin))
            })
            .collect();
        let edited = nodes(&tree)
            .filter(|node| is_edited[node.rule().index()] && node.span().start <= place.end);
        let mut suspects: Vec<_> = edited
            .map(|node| Suspect {
                name: version.grammar[node.rule()].name(),
                span: node.span(),
                other,
            })
            .collect();
        // Of nodes with the same span, the inner one comes later in the tree and must come first.
        suspects.reverse();
        suspects.sort_by_key(|suspect| (distance(suspect.span, place), suspect.span.len()));
        suspects
    }

    /// The first suspect that the other version rejects, or the innermost such one within it.
    fn convict(&self, suspects: &[Suspect<'a>]) -> Option<Suspect<'a>> {
        let mut culprit: Option<Suspect> = None;
        let mut bytes_left = MAX_PASSES * self.input.len().max(1 << 16);
        for suspect in suspects.iter().take(MAX_SUSPECTS) {
            let is_within = culprit.is_none_or(|outer| {
                contains(outer.span, suspect.span) && outer.span != suspect.span
            });
            if is_within && let Some(left) = bytes_left.checked_sub(suspect.span.len()) {
                bytes_left = left;
                if suspect
                    .other
                    .rejects(suspect.name, &self.input[suspect.span.range()])
                {
                    culprit = Some(*suspect);
                }
            }
        }
        culprit
    }

    fn excerpt(&self, span: Span) -> String {
        let bytes = &self.input[span.range()];
        let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * (MAX_EXCERPT + 1))]);
        match text.char_indices().nth(MAX_EXCERPT) {
            Some((end, _)) => format!("{}...", quoted(&text[..end])),
            None => quoted(&text),
        }
    }
}

/// Without empty nodes, the names and spans in pre-order determine a tree.
fn first_difference<'t, 'i>(
    before: &'t Tree<'i>,
    after: &'t Tree<'i>,
    are_alike: impl Fn(&str, &str) -> bool,
) -> Option<[Option<Node<'t, 'i>>; 2]> {
    let is_same = |old: Node, new: Node| {
        old.span() == new.span()
            && (old.name().eq_ignore_ascii_case(new.name()) || are_alike(old.name(), new.name()))
    };
    let (mut before, mut after) = (nodes(before), nodes(after));
    loop {
        match [before.next(), after.next()] {
            [None, None] => return None,
            [Some(old), Some(new)] if is_same(old, new) => {}
            different => return Some(different),
        }
    }
}

fn nodes<'t, 'i>(tree: &'t Tree<'i>) -> impl Iterator<Item = Node<'t, 'i>> {
    std::iter::once(tree.root()).chain(tree.root().descendants())
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn distance(one: Span, other: Span) -> usize {
    one.start
        .max(other.start)
        .saturating_sub(one.end.min(other.end))
}
