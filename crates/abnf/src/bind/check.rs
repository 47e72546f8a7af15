//! Finds the nodes of a tree that have no meaning.

use super::automaton::{ACCEPT, Alternative, Automaton, Symbol, is_text};
use super::pieces::is_white_space;
use super::{Binding, Difference, Role};
use crate::{Diagnostic, Node, Source, Span, Tree};

const MAX_QUOTED: usize = 40;

/// A part of an input that the grammar allows and the layer has no meaning for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Meaningless {
    /// Where it is.
    pub span: Span,
    /// The error, which names the rule and the text.
    pub diagnostic: Diagnostic,
}

/// A node with a shape that is not understood.
pub(super) struct Fault<'a> {
    pub(super) node: Node<'a, 'a>,
    pub(super) slot: usize,
    pub(super) cause: Option<&'a Alternative>,
}

impl<K: Copy> Binding<K> {
    /// The outermost nodes without a meaning, in order. Every other node is safe to interpret.
    ///
    /// `source` holds the tree's input. This takes no time where the grammar allows nothing new.
    pub fn check(&self, tree: &Tree<'_>, source: &Source) -> Vec<Meaningless> {
        let mut found: Vec<Meaningless> = Vec::new();
        for fault in self.faults(tree) {
            let span = fault.node.span();
            if found.last().is_none_or(|last| last.span.end <= span.start) {
                found.push(Meaningless {
                    span,
                    diagnostic: self.describe(&fault, source),
                });
            }
        }
        found
    }

    pub(super) fn faults<'a>(&'a self, tree: &'a Tree<'_>) -> impl Iterator<Item = Fault<'a>> {
        let differs = self.differences.iter().any(Option::is_some);
        let nodes = differs.then(|| tree.nodes()).into_iter().flatten();
        nodes.filter_map(|node| {
            let slot = self.view.slot(node.rule().index())?;
            let Difference {
                understood,
                allowed,
            } = self.differences[slot].as_ref()?;
            let shape = self.shape(node, self.view.role(slot) == Role::Lexical);
            let read = symbols_until_lost(understood, &shape)?;
            let cause = allowed
                .as_ref()
                .and_then(|allowed| cause(allowed, &shape[..read]));
            Some(Fault { node, slot, cause })
        })
    }

    fn shape(&self, node: Node<'_, '_>, lexical: bool) -> Vec<Symbol> {
        let start = node.span().start;
        let characters = |from: usize, to: usize| {
            let text = String::from_utf8_lossy(&node.bytes()[from - start..to - start]);
            let kept = text.chars().filter(|&it| lexical || !is_white_space(it));
            kept.map(Symbol::Char).collect::<Vec<_>>()
        };
        let (mut shape, mut at) = (Vec::new(), start);
        for child in node.children() {
            let Some(slot) = self.view.slot(child.rule().index()) else {
                continue;
            };
            let (role, span) = (self.view.role(slot), child.span());
            if span.start == span.end || lexical && is_text(role) {
                continue;
            }
            shape.extend(characters(at, span.start));
            shape.extend((!role.is_blank()).then_some(Symbol::Node(slot)));
            at = span.end;
        }
        shape.extend(characters(at, node.span().end));
        shape
    }

    fn describe(&self, fault: &Fault<'_>, source: &Source) -> Diagnostic {
        let (rule, language) = (fault.node.name(), self.layer.language);
        let text = String::from_utf8_lossy(fault.node.bytes());
        let line = text.trim().lines().next().unwrap_or_default();
        let mut quoted: String = line.chars().take(MAX_QUOTED).collect();
        if quoted.len() < text.trim().len() {
            quoted += "...";
        }
        let message = format!("`{quoted}` is a form of `{rule}` that has no meaning in {language}");
        let error = Diagnostic::error("no-meaning", message).at(source, fault.node.span(), "");
        match fault.cause {
            Some(cause) => {
                let label = format!("this alternative of `{}` allows it", cause.rule);
                error.also(&cause.source, cause.span, label)
            }
            None => error,
        }
    }
}

/// How many symbols are read before the shape is seen to be outside; `None` if it is inside.
fn symbols_until_lost(automaton: &Automaton, shape: &[Symbol]) -> Option<usize> {
    let mut states = automaton.start();
    for (index, &symbol) in shape.iter().enumerate() {
        states = automaton.step(&states, symbol);
        if states.is_empty() {
            return Some(index + 1);
        }
    }
    (!states.contains(&ACCEPT)).then_some(shape.len())
}

/// The alternative that allows the last of these symbols.
fn cause<'a>(allowed: &'a Automaton, symbols: &[Symbol]) -> Option<&'a Alternative> {
    let (&last, before) = symbols.split_last()?;
    let states = before
        .iter()
        .fold(allowed.start(), |states, &it| allowed.step(&states, it));
    let origin = allowed.taking(&states, last).find_map(|edge| edge.origin)?;
    allowed.alternatives.get(origin.alternative)
}
