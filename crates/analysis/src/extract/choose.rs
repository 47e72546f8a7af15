//! Chooses among the versions of each rule.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use super::block::{Block, Label};
use super::evidence::Evidence;
use super::words;

/// In a block with fewer rules than this, size says nothing about which version is meant.
const SIZEABLE: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Taken,
    /// It says what another, which is taken, says.
    Repeated,
    /// It gives way to the rule with this index.
    Displaced(usize),
    /// It gives way to the rule with this index, but is still needed, under a new name.
    Renamed(usize, String),
}

pub(super) struct Choice<'a> {
    pub(super) rules: &'a [Candidate],
    pub(super) fates: Vec<Fate>,
    /// Whether each block is a collected grammar.
    pub(super) collected: Vec<bool>,
    /// The `=` definition taken for each name.
    pub(super) bases: FxHashMap<&'a str, usize>,
    blocks: &'a [Block],
    /// The number of readable rules in each block.
    sizes: Vec<usize>,
}

/// The indexes of the rules of each name.
type Versions<'a> = IndexMap<&'a str, Vec<usize>>;

impl<'a> Choice<'a> {
    pub(super) fn new(rules: &'a [Candidate], blocks: &'a [Block]) -> Self {
        let mut by_name = Versions::new();
        let mut sizes = vec![0; blocks.len()];
        for (index, rule) in rules.iter().enumerate() {
            by_name.entry(&rule.key).or_default().push(index);
            sizes[rule.block] += usize::from(rule.definition().is_some());
        }
        let (fates, bases) = (vec![Fate::Taken; rules.len()], FxHashMap::default());
        let collected = blocks.iter().map(is_called_collected).collect();
        let mut choice = Self {
            rules,
            fates,
            collected,
            bases,
            blocks,
            sizes,
        };
        choice.find_collected(&by_name);
        by_name
            .values()
            .for_each(|versions| choice.settle(versions));
        choice
    }

    pub(super) fn is_collected(&self, index: usize) -> bool {
        self.collected[self.rules[index].block]
    }

    pub(super) fn is_superseded(&self, index: usize) -> bool {
        let said_by_caption =
            self.is_captioned(index, words::OLD) && !self.is_captioned(index, words::NEW);
        self.rules[index].draft.setting.superseded || said_by_caption
    }

    fn is_captioned(&self, index: usize, words: &[&str]) -> bool {
        words::mentions(&self.blocks[self.rules[index].block].caption, words)
    }

    /// The largest block, if its title calls it the grammar and the document's first rule is only
    /// an example: one that neither stands in a grammar nor is built on that block.
    pub(super) fn grammar_after_examples(&self) -> Option<usize> {
        let is_titled = |block: usize| words::mentions(self.blocks[block].title(), words::SYNTAX);
        let largest = self.largest().filter(|&block| is_titled(block))?;
        let first = self.rules.first()?;
        let mut members = self.rules.iter().filter(|rule| rule.block == largest);
        let is_own = is_titled(first.block)
            || self.blocks[first.block].label == Label::Abnf
            || (first.evidence == Evidence::Strong
                && members.any(|rule| first.uses.contains(&rule.key)));
        (!is_own).then_some(largest)
    }

    fn largest(&self) -> Option<usize> {
        let sizeable = (0..self.blocks.len()).filter(|&block| self.sizes[block] >= SIZEABLE);
        sizeable.max_by_key(|&block| self.sizes[block])
    }

    /// Whatever its title, the largest block is collected if it repeats most of the other rules.
    fn find_collected(&mut self, by_name: &Versions) {
        let Some(largest) = self.largest() else {
            return;
        };
        let inside = |&index: &usize| self.rules[index].block == largest;
        let elsewhere = by_name
            .values()
            .filter(|versions| !versions.iter().all(inside));
        let repeated = elsewhere
            .clone()
            .filter(|versions| versions.iter().any(inside))
            .count();
        self.collected[largest] |= repeated >= 3 && repeated * 2 >= elsewhere.count();
    }

    /// The greatest rank wins.
    fn rank(&self, index: usize) -> impl Ord + use<> {
        let rule = &self.rules[index];
        (
            rule.evidence.min(Evidence::Weak),
            !self.is_superseded(index),
            !rule.is_prose(),
            self.is_collected(index),
            self.is_captioned(index, words::NEW),
            self.blocks[rule.block].label == Label::Abnf,
            Some(self.sizes[rule.block]).filter(|&size| size >= SIZEABLE),
            rule.evidence,
            index,
        )
    }

    fn settle(&mut self, versions: &[usize]) {
        let rules = self.rules;
        let is_addition = |index: &&usize| rules[**index].is_addition();
        let (additions, bases): (Vec<usize>, Vec<usize>) = versions.iter().partition(is_addition);
        let base = bases.iter().copied().max_by_key(|&index| self.rank(index));
        if let Some(base) = base {
            self.bases.insert(&rules[base].key, base);
            for other in bases.into_iter().filter(|&other| other != base) {
                let same = rules[other].says_the_same_as(&rules[base]);
                self.fates[other] = if same {
                    Fate::Repeated
                } else {
                    Fate::Displaced(base)
                };
            }
        }
        self.settle_additions(additions, base);
    }

    /// A collected grammar already has what the `=/` rules before it added.
    fn settle_additions(&mut self, mut additions: Vec<usize>, base: Option<usize>) {
        additions.sort_by_key(|&index| !self.is_collected(index));
        let current = additions
            .iter()
            .copied()
            .find(|&index| !self.is_superseded(index));
        let summary = base.filter(|&base| self.is_collected(base));
        let mut taken = FxHashSet::default();
        taken.extend(
            base.iter()
                .flat_map(|&base| self.rules[base].alternatives()),
        );
        for index in additions {
            let own = self.rules[index].alternatives();
            let summary = summary.filter(|&base| index < base && !self.is_collected(index));
            let successor = current.filter(|_| self.is_superseded(index));
            if !own.is_empty() && own.iter().all(|alternative| taken.contains(alternative)) {
                self.fates[index] = Fate::Repeated;
            } else if let Some(winner) = summary.or(successor) {
                self.fates[index] = Fate::Displaced(winner);
            } else {
                taken.extend(own);
            }
        }
    }
}

fn is_called_collected(block: &Block) -> bool {
    let mut titles = block
        .names
        .iter()
        .take(1)
        .chain([&block.caption, &block.section]);
    titles.any(|title| {
        words::mentions(title, words::COLLECTED) && words::mentions(title, words::SYNTAX)
    })
}
