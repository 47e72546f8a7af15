//! Decides which rule of the new grammar continues which rule of the old one.
//!
//! A pairing is only ever a guess at what to compare: no verdict rests on its being right.

use std::collections::VecDeque;

use indexmap::IndexSet;
use normative_abnf::syntax::Expr;
use normative_abnf::{Grammar, Rule, RuleId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::versions::Side;
use crate::rules::{flat_alternatives, mentions, references, same_text, shape};

pub(super) struct Pairing<'g> {
    pub(super) old: &'g Grammar,
    pub(super) new: &'g Grammar,
    /// For each old rule, the new one of the same name, or else the one it seems to have become.
    successors: Vec<Option<RuleId>>,
    predecessors: Vec<Option<RuleId>>,
}

impl<'g> Pairing<'g> {
    pub(super) fn new(old: &'g Grammar, new: &'g Grammar) -> Self {
        let namesakes = |from: &Grammar, to: &Grammar| {
            from.rules()
                .map(|rule| to.rule(rule.name()).map(Rule::id))
                .collect()
        };
        let mut pairing = Self {
            old,
            new,
            successors: namesakes(old, new),
            predecessors: namesakes(new, old),
        };
        pairing.pair_by_text(true);
        pairing.pair_by_place();
        pairing.pair_by_text(false);
        pairing
    }

    pub(super) fn successor(&self, old: &Rule) -> Option<&'g Rule> {
        self.successors[old.id().index()].map(|id| &self.new[id])
    }

    pub(super) fn predecessor(&self, new: &Rule) -> Option<&'g Rule> {
        self.predecessors[new.id().index()].map(|id| &self.old[id])
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (&'g Rule, &'g Rule)> {
        self.new
            .rules()
            .filter_map(|new| Some((self.predecessor(new)?, new)))
    }

    /// The same pairs, without those of different names that `is_renamed` denies.
    pub(super) fn confirmed(&self, is_renamed: impl Fn((&'g Rule, &'g Rule)) -> bool) -> Self {
        let mut confirmed = Self {
            old: self.old,
            new: self.new,
            successors: vec![None; self.successors.len()],
            predecessors: vec![None; self.predecessors.len()],
        };
        for (old, new) in self.pairs() {
            if old.name().eq_ignore_ascii_case(new.name()) || is_renamed((old, new)) {
                confirmed.pair(old, new);
            }
        }
        confirmed
    }

    /// The alternatives of one side's rule that the other side's lacks.
    pub(super) fn only_in<'r>(&self, side: Side, rules: (&'r Rule, &'r Rule)) -> Vec<&'r Expr> {
        let (own, other) = side.orient(rules);
        let known: FxHashSet<_> = flat_alternatives(other)
            .iter()
            .map(|expr| self.shape(side.other(), expr))
            .collect();
        flat_alternatives(own)
            .into_iter()
            .filter(|expr| !known.contains(&self.shape(side, expr)))
            .collect()
    }

    /// Whether two rules have the same alternatives, but for their order and the paired names.
    pub(super) fn reads_alike(&self, rules: (&Rule, &Rule)) -> bool {
        [Side::Old, Side::New]
            .iter()
            .all(|&side| self.only_in(side, rules).is_empty())
    }

    fn pair(&mut self, old: &Rule, new: &Rule) {
        self.successors[old.id().index()] = Some(new.id());
        self.predecessors[new.id().index()] = Some(old.id());
    }

    /// The shape of an expression, with the names that its rules have in the new grammar.
    pub(super) fn shape(&self, side: Side, expr: &Expr) -> String {
        shape(expr, &|name| {
            let old = self.old.rule(&name).filter(|_| side == Side::Old);
            old.and_then(|rule| self.successor(rule))
                .map_or(name, |rule| rule.name().to_ascii_lowercase())
        })
    }

    /// For each new rule, whether it and all that it reaches are written as before.
    pub(super) fn untouched(&self) -> Vec<bool> {
        let is_edited =
            |rule: &&Rule| {
                let lost_a_definition =
                    |name| self.new.rule(name).is_none() && self.old.rule(name).is_some();
                !self.old.rule(rule.name()).is_some_and(|old| {
                    old.is_defined() == rule.is_defined() && same_text(old, rule)
                }) || references(rule).any(lost_a_definition)
            };
        let edited = self
            .new
            .rules()
            .filter(is_edited)
            .map(|rule| rule.id().index());
        mentions(self.new)
            .reversed()
            .reach(edited)
            .into_iter()
            .map(|touched| !touched)
            .collect()
    }

    /// Pairs removed and added rules that read the same but for names that were removed or added.
    fn pair_by_text(&mut self, only_if_unique: bool) {
        let mut groups: FxHashMap<Vec<String>, [Vec<&Rule>; 2]> = FxHashMap::default();
        let sides = [
            (self.old, self.new, &self.successors),
            (self.new, self.old, &self.predecessors),
        ];
        for (side, (grammar, other, partners)) in sides.into_iter().enumerate() {
            let mask = |name: String| {
                if other.rule(&name).is_some() {
                    name
                } else {
                    "?".to_owned()
                }
            };
            for rule in grammar
                .rules()
                .filter(|rule| partners[rule.id().index()].is_none())
            {
                let mut key: Vec<_> = flat_alternatives(rule)
                    .iter()
                    .map(|part| shape(part, &mask))
                    .collect();
                key.sort_unstable();
                groups.entry(key).or_default()[side].push(rule);
            }
        }
        for [old, new] in groups.into_values() {
            if !only_if_unique || (old.len(), new.len()) == (1, 1) {
                old.into_iter()
                    .zip(new)
                    .for_each(|(old, new)| self.pair(old, new));
            }
        }
    }

    /// Where a rule stops using some rules and starts using as many, pairs those in order.
    fn pair_by_place(&mut self) {
        let mut pending: VecDeque<_> = self.pairs().collect();
        while let Some((old, new)) = pending.pop_front() {
            let gone = unpaired_references(self.old, old, &self.successors);
            let come = unpaired_references(self.new, new, &self.predecessors);
            if gone.len() == come.len() {
                for (old, new) in gone.into_iter().zip(come) {
                    let (old, new) = (&self.old[old], &self.new[new]);
                    self.pair(old, new);
                    pending.push_back((old, new));
                }
            }
        }
    }
}

fn unpaired_references(
    grammar: &Grammar,
    rule: &Rule,
    partners: &[Option<RuleId>],
) -> IndexSet<RuleId> {
    let used = references(rule)
        .filter_map(|name| grammar.rule(name))
        .map(Rule::id);
    used.filter(|id| partners[id.index()].is_none()).collect()
}
