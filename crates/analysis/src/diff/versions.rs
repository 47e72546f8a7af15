//! Both grammars in one model, and the engine's matchers that confirm what it suggests.

use std::cell::OnceCell;

use normative_abnf::{Grammar, Limits, Matcher, Rule};

use super::pairing::Pairing;
use crate::automata::{Budget, Model, Names, NodeId, OutOfSteps};
use crate::rules::{is_incomplete, mentions};

/// The most characters that shrinking cuts out of a witness at once.
const MAX_CUT: usize = 8;

/// One of the two grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Old,
    New,
}

impl Side {
    pub(super) fn other(self) -> Self {
        self.orient((Self::Old, Self::New)).1
    }

    /// This side's one of an old and a new thing, then the other side's.
    pub(super) fn orient<T>(self, (old, new): (T, T)) -> (T, T) {
        match self {
            Self::Old => (old, new),
            Self::New => (new, old),
        }
    }
}

/// A rule of the model, as the engine knows it.
struct Origin<'g> {
    grammar: &'g Grammar,
    rule: &'g Rule,
    reaches_undefined: bool,
    matcher: OnceCell<Option<Matcher>>,
}

/// A rule that is untouched, with all it reaches, is in the model once, for both grammars.
pub(super) struct Versions<'g> {
    pub(super) model: Model,
    pub(super) names: [Names; 2],
    origins: Vec<Origin<'g>>,
    recursive_below: Vec<bool>,
    limits: Limits,
}

impl<'g> Versions<'g> {
    pub(super) fn new(pairing: &Pairing<'g>, limits: Limits) -> Self {
        let untouched = pairing.untouched();
        let mut names = [Names::default(), Names::default()];
        let mut origins = Vec::new();
        let mut sides = Vec::new();
        for (side, grammar) in [(Side::Old, pairing.old), (Side::New, pairing.new)] {
            let incomplete = grammar.rules().filter(|rule| is_incomplete(grammar, rule));
            let reaches_undefined = mentions(grammar)
                .reversed()
                .reach(incomplete.map(|rule| rule.id().index()));
            for (index, rule) in grammar.rules().enumerate() {
                let name = rule.name().to_ascii_lowercase();
                let node = if side == Side::New && untouched[index] {
                    names[Side::Old as usize][&name]
                } else {
                    let reaches_undefined = reaches_undefined[index];
                    origins.push(Origin {
                        grammar,
                        rule,
                        reaches_undefined,
                        matcher: OnceCell::new(),
                    });
                    sides.push(side);
                    NodeId::new(origins.len() - 1)
                };
                names[side as usize].insert(name, node);
            }
        }
        let rules: Vec<_> = origins
            .iter()
            .zip(sides)
            .map(|(origin, side)| (origin.rule, &names[side as usize]))
            .collect();
        let model = Model::new(&rules);
        let recursive_below = model
            .uses()
            .reversed()
            .reach(model.uses().cycles().into_iter().flatten());
        Self {
            model,
            names,
            origins,
            recursive_below,
            limits,
        }
    }

    pub(super) fn node(&self, side: Side, rule: &Rule) -> NodeId {
        self.names[side as usize][&rule.name().to_ascii_lowercase()]
    }

    /// The nodes of an old and a new rule.
    pub(super) fn nodes(&self, (old, new): (&Rule, &Rule)) -> (NodeId, NodeId) {
        (self.node(Side::Old, old), self.node(Side::New, new))
    }

    /// Whether `rule` is recursive or leads to a rule that is.
    pub(super) fn is_recursive_below(&self, rule: NodeId) -> bool {
        self.recursive_below[rule.index()]
    }

    /// Whether `rule` leads to a name without a definition, and so has no known language.
    pub(super) fn reaches_undefined(&self, rule: NodeId) -> bool {
        self.origins[rule.index()].reaches_undefined
    }

    /// The engine's verdict, unless the text passes one of its limits.
    pub(super) fn accepts(
        &self,
        rule: NodeId,
        text: &str,
        budget: &mut Budget,
    ) -> Result<Option<bool>, OutOfSteps> {
        let origin = &self.origins[rule.index()];
        if origin.matcher.get().is_none() {
            budget.spend_on_compiling(self.model.rule_count())?;
        }
        let matcher = origin.matcher.get_or_init(|| {
            origin
                .grammar
                .matcher(origin.rule.name())
                .limits(self.limits)
                .build()
                .ok()
        });
        budget.spend_on_match(matcher.as_ref(), text)
    }

    /// Whether the engine accepts `text` as `inside` and rejects it as `outside`.
    pub(super) fn separates(
        &self,
        (inside, outside): (NodeId, NodeId),
        text: &str,
        budget: &mut Budget,
    ) -> Result<bool, OutOfSteps> {
        Ok(self.accepts(outside, text, budget)? == Some(false)
            && self.accepts(inside, text, budget)? == Some(true))
    }

    /// Cuts pieces out of a witness, long ones first, for as long as it stays one.
    pub(super) fn shrink(
        &self,
        rules: (NodeId, NodeId),
        witness: String,
        budget: &mut Budget,
    ) -> String {
        let mut kept: Vec<char> = witness.chars().collect();
        for length in (1..=kept.len().min(MAX_CUT)).rev() {
            let mut start = 0;
            while start + length <= kept.len() && budget.left() > 0 {
                let shorter: String = kept[..start]
                    .iter()
                    .chain(&kept[start + length..])
                    .collect();
                if self.separates(rules, &shorter, budget).unwrap_or(false) {
                    kept.drain(start..start + length);
                } else {
                    start += 1;
                }
            }
        }
        kept.into_iter().collect()
    }
}
