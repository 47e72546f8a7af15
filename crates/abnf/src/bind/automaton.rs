//! The shapes of one rule, as a finite automaton over characters and interpreted rules.

use super::Role;
use super::pieces::WHITE_SPACE;
use super::view::View;
use crate::syntax::{Expr, ExprKind};
use crate::{Grammar, Rule, Source, Span};

/// Far above what a specification's rule needs; a larger rule is checked node by node instead.
const MAX_STATES: usize = 20_000;

pub(super) type State = usize;
pub(super) const START: State = 0;
pub(super) const ACCEPT: State = 1;

/// One element of a shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Char(char),
    /// A node of the rule in this slot.
    Node(usize),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Label {
    /// Is no part of the shape. Holds the text that an example needs here.
    Skip(String),
    Chars(Vec<(u32, u32)>),
    Node(usize),
}

#[derive(Debug)]
pub(super) struct Edge {
    pub(super) label: Label,
    pub(super) to: State,
    pub(super) origin: Option<Origin>,
}

/// The part of a grammar that an edge is blamed on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Origin {
    /// An index into [`Automaton::alternatives`].
    pub(super) alternative: usize,
    /// Where the element starts within that alternative's source.
    pub(super) element: usize,
}

/// A top-level alternative of a rule.
#[derive(Debug)]
pub(super) struct Alternative {
    pub(super) rule: String,
    pub(super) abnf: String,
    pub(super) source: Source,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) struct Automaton {
    pub(super) edges: Vec<Vec<Edge>>,
    pub(super) alternatives: Vec<Alternative>,
}

impl Label {
    pub(super) fn takes(&self, symbol: Symbol) -> bool {
        match (self, symbol) {
            (Self::Node(slot), Symbol::Node(other)) => *slot == other,
            (Self::Chars(ranges), Symbol::Char(character)) => ranges
                .iter()
                .any(|&(low, high)| (low..=high).contains(&character.into())),
            _ => false,
        }
    }
}

impl Automaton {
    /// The automaton without any shape.
    pub(super) fn nothing() -> Self {
        Self {
            edges: vec![Vec::new(), Vec::new()],
            alternatives: Vec::new(),
        }
    }

    /// The shapes of a slot, or `None` if the rule is missing or too large. Where a helper is
    /// recursive in the middle, the automaton allows more than the rule does.
    ///
    /// With a `baseline`, edges are blamed on the alternatives that the baseline lacks.
    pub(super) fn build(view: &View, slot: usize, baseline: Option<&Grammar>) -> Option<Self> {
        let mut builder = Builder {
            view,
            baseline,
            lexical: view.role(slot) == Role::Lexical,
            automaton: Self::nothing(),
            open: Vec::new(),
        };
        builder.inline(view.rule(slot)?, START, ACCEPT, Blame::default())?;
        Some(builder.automaton)
    }

    pub(super) fn start(&self) -> Vec<State> {
        self.close(vec![START])
    }

    pub(super) fn taking<'a>(
        &'a self,
        states: &'a [State],
        symbol: Symbol,
    ) -> impl Iterator<Item = &'a Edge> {
        let edges = states.iter().flat_map(|&state| &self.edges[state]);
        edges.filter(move |edge| edge.label.takes(symbol))
    }

    pub(super) fn step(&self, states: &[State], symbol: Symbol) -> Vec<State> {
        self.close(self.taking(states, symbol).map(|edge| edge.to).collect())
    }

    /// Adds the states that can be reached without a symbol, and sorts.
    fn close(&self, mut pending: Vec<State>) -> Vec<State> {
        let mut seen = vec![false; self.edges.len()];
        let mut states = Vec::new();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                states.push(state);
                let skips = self.edges[state]
                    .iter()
                    .filter(|it| matches!(it.label, Label::Skip(_)));
                pending.extend(skips.map(|edge| edge.to));
            }
        }
        states.sort_unstable();
        states
    }
}

#[derive(Clone, Copy, Default)]
struct Blame {
    origin: Option<Origin>,
    /// Whether the expression at hand is written in the blamed alternative itself.
    direct: bool,
    /// Whether the blamed alternative is nothing but the name of the rule at hand.
    sole: bool,
}

struct Builder<'a> {
    view: &'a View,
    baseline: Option<&'a Grammar>,
    lexical: bool,
    automaton: Automaton,
    /// The rules being inlined: index, entry state and exit state.
    open: Vec<(usize, State, State)>,
}

impl Builder<'_> {
    fn state(&mut self) -> Option<State> {
        let edges = &mut self.automaton.edges;
        edges.push(Vec::new());
        (edges.len() <= MAX_STATES).then_some(edges.len() - 1)
    }

    fn skip(&mut self, from: State, to: State, text: &str) {
        let label = Label::Skip(text.to_owned());
        self.automaton.edges[from].push(Edge {
            label,
            to,
            origin: None,
        });
    }

    /// Each symbol gets a state of its own, so a state tells which symbol came last.
    fn symbol(&mut self, from: State, to: State, label: Label, blame: Blame) -> Option<()> {
        let white = WHITE_SPACE
            .into_iter()
            .find(|&it| label.takes(Symbol::Char(it)));
        if let Some(white) = white.filter(|_| !self.lexical) {
            self.skip(from, to, &white.to_string());
        }
        let after = self.state()?;
        let label = match label {
            Label::Chars(ranges) if !self.lexical => Label::Chars(without_white_space(ranges)),
            other => other,
        };
        self.automaton.edges[from].push(Edge {
            label,
            to: after,
            origin: blame.origin,
        });
        self.skip(after, to, "");
        Some(())
    }

    fn inline(&mut self, rule: &Rule, from: State, to: State, blame: Blame) -> Option<()> {
        let index = rule.id().index();
        if let Some(&(_, entry, exit)) = self.open.iter().find(|open| open.0 == index) {
            self.skip(from, entry, "");
            self.skip(exit, to, "");
            return Some(());
        }
        let (entry, exit) = (self.state()?, self.state()?);
        self.skip(from, entry, "");
        self.skip(exit, to, "");
        self.open.push((index, entry, exit));
        for (source, definition) in rule.parts() {
            for alternative in definition.body.alternatives() {
                let blame = self.blame(rule, source, alternative, blame);
                self.expr(alternative, entry, exit, blame)?;
            }
        }
        self.open.pop();
        Some(())
    }

    /// Blames the innermost changed alternative, or else the interpreted rule's own.
    fn blame(&mut self, rule: &Rule, source: &Source, alternative: &Expr, outer: Blame) -> Blame {
        let Some(baseline) = self.baseline else {
            return outer;
        };
        let abnf = alternative.to_string();
        let is_changed = match baseline.rule(rule.name()) {
            Some(old) => old.alternatives().all(|known| known.to_string() != abnf),
            None => outer.sole,
        };
        if !is_changed && outer.origin.is_some() {
            return Blame {
                direct: false,
                sole: false,
                ..outer
            };
        }
        let (known, span) = (&mut self.automaton.alternatives, alternative.span);
        let found = known
            .iter()
            .position(|it| it.span == span && it.rule == rule.name());
        let index = found.unwrap_or_else(|| {
            known.push(Alternative {
                rule: rule.name().to_owned(),
                abnf,
                source: source.clone(),
                span,
            });
            known.len() - 1
        });
        Blame {
            origin: Some(Origin {
                alternative: index,
                element: span.start,
            }),
            direct: true,
            sole: matches!(alternative.kind, ExprKind::Rule(_)),
        }
    }

    /// Never adds an edge into `from` or out of `to`, so alternatives can share both.
    fn expr(&mut self, expr: &Expr, from: State, to: State, mut blame: Blame) -> Option<()> {
        if let Some(origin) = blame.origin.as_mut().filter(|_| blame.direct) {
            origin.element = expr.span.start;
        }
        stacker::maybe_grow(64 << 10, 1 << 20, || match &expr.kind {
            ExprKind::Alternation(items) => items
                .iter()
                .try_for_each(|item| self.expr(item, from, to, blame)),
            ExprKind::Concatenation(items) => {
                self.chain(items, from, to, |this, item, from, to| {
                    this.expr(item, from, to, blame)
                })
            }
            ExprKind::Repetition { min, max, item } => {
                self.repeat(item, (*min, *max), from, to, blame)
            }
            ExprKind::Optional(item) => self.repeat(item, (0, Some(1)), from, to, blame),
            ExprKind::Group(item) => self.expr(item, from, to, blame),
            ExprKind::Rule(name) => self.reference(name, from, to, blame),
            ExprKind::Text {
                text,
                case_sensitive,
            } => {
                let classes = text
                    .chars()
                    .map(|character| spellings(character, *case_sensitive));
                self.characters(classes, from, to, blame)
            }
            ExprKind::Values(values) => self.characters(
                values.iter().map(|&value| vec![(value, value)]),
                from,
                to,
                blame,
            ),
            ExprKind::Range(low, high) => self.characters([vec![(*low, *high)]], from, to, blame),
            ExprKind::Prose(_) => Some(()),
        })
    }

    fn chain<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut from: State,
        to: State,
        mut link: impl FnMut(&mut Self, T, State, State) -> Option<()>,
    ) -> Option<()> {
        for item in items {
            let next = self.state()?;
            link(self, item, from, next)?;
            from = next;
        }
        self.skip(from, to, "");
        Some(())
    }

    fn characters(
        &mut self,
        classes: impl IntoIterator<Item = Vec<(u32, u32)>>,
        from: State,
        to: State,
        blame: Blame,
    ) -> Option<()> {
        self.chain(classes, from, to, |this, ranges, from, to| {
            this.symbol(from, to, Label::Chars(ranges), blame)
        })
    }

    fn repeat(
        &mut self,
        item: &Expr,
        (min, max): (u64, Option<u64>),
        from: State,
        to: State,
        blame: Blame,
    ) -> Option<()> {
        if max.is_some_and(|max| max < min) {
            return Some(());
        }
        let last = self.state()?;
        self.chain(
            0..max.unwrap_or(min),
            from,
            last,
            |this, count, from, next| {
                if count >= min {
                    this.skip(from, to, "");
                }
                this.expr(item, from, next, blame)
            },
        )?;
        self.skip(last, to, "");
        if max.is_none() {
            let again = self.state()?;
            self.expr(item, last, again, blame)?;
            self.skip(again, last, "");
        }
        Some(())
    }

    fn reference(&mut self, name: &str, from: State, to: State, blame: Blame) -> Option<()> {
        let view = self.view;
        let Some(rule) = view.grammar().rule(name) else {
            return Some(());
        };
        let slot = view.slot(rule.id().index());
        let Some(slot) = slot.filter(|&slot| !(self.lexical && is_text(view.role(slot)))) else {
            return self.inline(rule, from, to, blame);
        };
        let is_blank = view.role(slot).is_blank();
        if is_blank || view.samples().is_nullable(rule) {
            self.skip(from, to, view.samples().text(rule).unwrap_or_default());
        }
        if is_blank {
            Some(())
        } else {
            self.symbol(from, to, Label::Node(slot), blame)
        }
    }
}

/// Whether a rule with this role counts as plain text inside a lexical rule.
pub(super) fn is_text(role: Role) -> bool {
    role == Role::Lexical || role.is_blank()
}

fn spellings(character: char, case_sensitive: bool) -> Vec<(u32, u32)> {
    let mut both = vec![
        character.to_ascii_lowercase(),
        character.to_ascii_uppercase(),
    ];
    both.retain(|&it| !case_sensitive || it == character);
    both.into_iter().map(|it| (it.into(), it.into())).collect()
}

fn without_white_space(mut ranges: Vec<(u32, u32)>) -> Vec<(u32, u32)> {
    for white in WHITE_SPACE.map(u32::from) {
        let around =
            |(low, high): (u32, u32)| [(low, high.min(white - 1)), (low.max(white + 1), high)];
        ranges = ranges
            .into_iter()
            .flat_map(around)
            .filter(|(low, high)| low <= high)
            .collect();
    }
    ranges
}
