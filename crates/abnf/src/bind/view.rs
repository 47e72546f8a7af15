//! A grammar as a layer sees it. A *slot* is a position in the layer's list of rules.

use std::sync::OnceLock;

use super::Role;
use super::samples::Samples;
use crate::{Grammar, Rule};

#[derive(Debug)]
pub(super) struct View {
    grammar: Grammar,
    /// The grammar's name and the role of each slot.
    rules: Vec<(String, Role)>,
    /// The slot of each of the grammar's rules, by rule index.
    slots: Vec<Option<usize>>,
    samples: OnceLock<Samples>,
}

impl View {
    pub(super) fn new(grammar: &Grammar, rules: Vec<(String, Role)>) -> Self {
        let mut slots = Vec::new();
        for (slot, (name, _)) in rules.iter().enumerate() {
            if let Some(rule) = grammar.rule(name) {
                let index = rule.id().index();
                slots.resize(slots.len().max(index + 1), None);
                slots[index] = Some(slot);
            }
        }
        Self {
            grammar: grammar.clone(),
            rules,
            slots,
            samples: OnceLock::new(),
        }
    }

    pub(super) fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(super) fn slots(&self) -> &[Option<usize>] {
        &self.slots
    }

    pub(super) fn slot(&self, rule_index: usize) -> Option<usize> {
        self.slots.get(rule_index).copied().flatten()
    }

    pub(super) fn name(&self, slot: usize) -> &str {
        &self.rules[slot].0
    }

    pub(super) fn role(&self, slot: usize) -> Role {
        self.rules[slot].1
    }

    pub(super) fn rule(&self, slot: usize) -> Option<&Rule> {
        self.grammar.rule(self.name(slot))
    }

    pub(super) fn samples(&self) -> &Samples {
        self.samples.get_or_init(|| Samples::new(self))
    }
}
