//! Random strings of a rule that stay close to the shortest, and can be built round a given part.

use std::collections::VecDeque;

use fastrand::Rng;

use super::{Budget, Contexts, Node, NodeId, OutOfSteps};

/// The most decisions in one string that are taken at random, not the shortest way.
const MAX_DETOURS: u32 = 24;

/// The most mentions of a rule within another that are chosen from.
const MAX_PATHS: usize = 32;

pub(crate) struct Sampler<'m> {
    contexts: &'m Contexts<'m>,
    root: NodeId,
    /// For each rule that the root leads to, through how many rules at least.
    depths: Vec<Option<usize>>,
    rng: Rng,
    detours: u32,
    /// A decision is taken at random once in this many.
    odds: u32,
}

impl<'m> Sampler<'m> {
    pub(crate) fn new(contexts: &'m Contexts<'m>, root: NodeId, seed: u64) -> Self {
        let mut depths = vec![None; contexts.model.rule_count()];
        let mut queue = VecDeque::from([(root.index(), 0)]);
        while let Some((rule, depth)) = queue.pop_front() {
            if depths[rule].is_none() {
                depths[rule] = Some(depth);
                queue.extend(
                    contexts
                        .model
                        .uses()
                        .successors(rule)
                        .iter()
                        .map(|&used| (used, depth + 1)),
                );
            }
        }
        Self {
            contexts,
            root,
            depths,
            rng: Rng::with_seed(seed),
            detours: 0,
            odds: 1,
        }
    }

    pub(crate) fn reaches(&self, rule: NodeId) -> bool {
        self.depths[rule.index()].is_some()
    }

    /// A string that is likely one of the root's, with `part` as the text of a rule within it.
    pub(crate) fn sample(
        &mut self,
        part: Option<(NodeId, &str)>,
        budget: &mut Budget,
    ) -> Result<String, OutOfSteps> {
        (self.detours, self.odds) = (self.rng.u32(1..=MAX_DETOURS), self.rng.u32(1..=6));
        let contexts = self.contexts;
        let Some((mut rule, mut text)) = part.map(|(rule, text)| (rule, text.to_owned())) else {
            let mut text = String::new();
            return self.write(self.root, 1, &mut text, budget).map(|()| text);
        };
        while let Some(user) = self.user(rule) {
            let paths = contexts.paths(contexts.model.body(user), rule, MAX_PATHS, budget)?;
            if let Some(path) = self.rng.choice(&paths) {
                text = contexts.surround(path, &text, budget, |item, count, text, budget| {
                    self.write(item, count, text, budget)
                })?;
            }
            rule = user;
        }
        Ok(text)
    }

    /// A rule that uses `rule`: mostly one nearer to the root. None, mostly, at the root.
    fn user(&mut self, rule: NodeId) -> Option<NodeId> {
        let users = self.contexts.users.successors(rule.index()).iter().copied();
        let may_stray = self.rng.u8(..8) == 0;
        let is_on_the_way = |&user: &usize| {
            self.depths[user].is_some()
                && (may_stray || self.depths[user] < self.depths[rule.index()])
        };
        let users: Vec<_> = users.filter(is_on_the_way).collect();
        self.rng.choice(users).map(NodeId::new)
    }

    fn write(
        &mut self,
        node: NodeId,
        count: u64,
        text: &mut String,
        budget: &mut Budget,
    ) -> Result<(), OutOfSteps> {
        let model = self.contexts.model;
        let mut pending = vec![(node, count)];
        while let Some((id, count)) = pending.pop() {
            budget.spend(1)?;
            if count == 0 || !model.cost(id).is_finite() {
                continue;
            }
            pending.push((id, count - 1));
            match model.node(id) {
                Node::Rule(rule) => pending.push((model.body(*rule), 1)),
                Node::Sequence(items) => pending.extend(items.iter().rev().map(|&item| (item, 1))),
                Node::Chars(set) if self.takes_detour() => {
                    let range = self.rng.choice(set.ranges());
                    text.extend(range.and_then(|&(low, high)| {
                        char::from_u32(self.rng.u32(low..=high.min(low + 0x7F)))
                    }));
                }
                Node::Chars(set) => text.extend(set.nicest()),
                Node::Choice(items) if self.takes_detour() => {
                    pending.extend(self.rng.choice(items).map(|&item| (item, 1)))
                }
                Node::Choice(_) => pending.extend(model.cheapest.get(&id).map(|&item| (item, 1))),
                &Node::Repeat { item, min, max } => {
                    let extra = if self.takes_detour() {
                        self.rng.u64(1..=2)
                    } else {
                        0
                    };
                    pending.push((item, min.saturating_add(extra).min(max.unwrap_or(u64::MAX))));
                }
            }
        }
        Ok(())
    }

    fn takes_detour(&mut self) -> bool {
        let takes = self.detours > 0 && self.rng.u32(..self.odds) == 0;
        self.detours -= u32::from(takes);
        takes
    }
}
