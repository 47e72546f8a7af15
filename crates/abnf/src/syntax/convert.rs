//! The `abnf` crate's rules, which have no places, as expressions that do.

use abnf::types::{Kind, Node, Repeat, Rule, TerminalValues};

use super::{Definition, Expr, ExprKind};
use crate::Span;

/// The place of an element, with and without its repeat count.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) whole: Span,
    pub(super) element: Span,
}

/// `places` has an entry for each element of the rule, in source order.
pub(super) fn definition(
    rule: &Rule,
    span: Span,
    places: &mut dyn Iterator<Item = Place>,
    text: &str,
) -> Definition {
    Definition {
        name: rule.name().to_owned(),
        name_span: Span::new(span.start, span.start + rule.name().len()),
        incremental: rule.kind() == Kind::Incremental,
        body: Converter {
            places,
            text,
            rule: span,
        }
        .expr(rule.node()),
        span,
    }
}

struct Converter<'a> {
    places: &'a mut dyn Iterator<Item = Place>,
    text: &'a str,
    rule: Span,
}

impl Converter<'_> {
    fn expr(&mut self, node: &Node) -> Expr {
        match node {
            Node::Alternatives(nodes) => self.list(nodes, ExprKind::Alternation),
            Node::Concatenation(nodes) => self.list(nodes, ExprKind::Concatenation),
            _ => {
                let place = self.places.next();
                self.element(
                    node,
                    place.unwrap_or(Place {
                        whole: self.rule,
                        element: self.rule,
                    }),
                )
            }
        }
    }

    fn list(&mut self, nodes: &[Node], kind: fn(Vec<Expr>) -> ExprKind) -> Expr {
        let items: Vec<Expr> = nodes.iter().map(|node| self.expr(node)).collect();
        let span = items
            .iter()
            .map(|item| item.span)
            .reduce(Span::to)
            .unwrap_or(self.rule);
        Expr {
            kind: kind(items),
            span,
        }
    }

    fn element(&mut self, node: &Node, place: Place) -> Expr {
        let kind = match node {
            Node::Alternatives(_) | Node::Concatenation(_) => return self.expr(node),
            Node::Repetition { repeat, node } => {
                let (min, max) = match *repeat {
                    Repeat::Specific(count) => (count, Some(count)),
                    Repeat::Variable { min, max } => (min.unwrap_or(0), max),
                };
                let item = Box::new(self.element(
                    node,
                    Place {
                        whole: place.element,
                        ..place
                    },
                ));
                ExprKind::Repetition {
                    min: min as u64,
                    max: max.map(|max| max as u64),
                    item,
                }
            }
            Node::Rulename(name) => ExprKind::Rule(name.clone()),
            Node::Group(inner) => ExprKind::Group(Box::new(self.expr(inner))),
            Node::Optional(inner) => ExprKind::Optional(Box::new(self.expr(inner))),
            Node::String(literal) => ExprKind::Text {
                text: literal.value().to_owned(),
                case_sensitive: literal.is_case_sensitive(),
            },
            Node::TerminalValues(TerminalValues::Range(low, high)) => ExprKind::Range(*low, *high),
            Node::TerminalValues(TerminalValues::Concatenation(values)) => {
                ExprKind::Values(values.clone())
            }
            // The crate was given empty prose, because it refuses characters beyond ASCII.
            Node::Prose(_) => {
                let words = self.text.get(place.whole.start + 1..place.whole.end - 1);
                ExprKind::Prose(words.unwrap_or_default().to_owned())
            }
        };
        Expr {
            kind,
            span: place.whole,
        }
    }
}
