//! Carries a string of one rule into the rules that use it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Budget, Cost, Graph, Model, Node, NodeId, OutOfSteps};

/// How many strings are tried at one rule.
const MAX_TRIES: usize = 16;

/// Whether a string still shows, at a rule, what it showed where it came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Judgement {
    Shows,
    Hidden,
}

/// The way down from a node to a part of it: each node on the way, and which part to take.
pub(super) type Path = Vec<(NodeId, usize)>;

pub(crate) struct Contexts<'m> {
    pub(super) model: &'m Model,
    pub(super) users: Graph,
}

impl<'m> Contexts<'m> {
    pub(crate) fn new(model: &'m Model) -> Self {
        Self {
            model,
            users: model.uses().reversed(),
        }
    }

    /// Takes `text`, a string of `rule`, up through the rules that use it, shortest first.
    /// Each rule passes on the first string that `judge` approves.
    pub(crate) fn spread(
        &self,
        (rule, text): (NodeId, &str),
        budget: &mut Budget,
        mut judge: impl FnMut(NodeId, &str, &mut Budget) -> Result<Judgement, OutOfSteps>,
    ) -> Result<(), OutOfSteps> {
        let mut queue = BinaryHeap::from([Reverse((Cost::ZERO, rule, text.to_owned()))]);
        let mut tries_left = FxHashMap::default();
        let mut seen = FxHashSet::default();
        while let Some(Reverse((_, rule, text))) = queue.pop() {
            let tries = tries_left.entry(rule).or_insert(MAX_TRIES);
            if *tries == 0 || !seen.insert((rule, text.clone())) {
                continue;
            }
            *tries -= 1;
            if judge(rule, &text, budget)? == Judgement::Hidden {
                continue;
            }
            *tries = 0;
            for user in self
                .users
                .successors(rule.index())
                .iter()
                .map(|&user| NodeId::new(user))
            {
                let wrapped = self.wrap(self.model.body(user), (rule, &text), MAX_TRIES, budget)?;
                queue.extend(
                    wrapped
                        .into_iter()
                        .map(|text| Reverse((Cost::of_text(&text), user, text))),
                );
            }
        }
        Ok(())
    }

    /// For each of the first `limit` mentions of `rule` in `node`, the shortest string of
    /// `node` that has `text` there.
    pub(crate) fn wrap(
        &self,
        node: NodeId,
        (rule, text): (NodeId, &str),
        limit: usize,
        budget: &mut Budget,
    ) -> Result<Vec<String>, OutOfSteps> {
        let shortest = |item, count, text: &mut String, budget: &mut Budget| {
            self.model.write_shortest(item, count, text, budget)
        };
        let paths = self.paths(node, rule, limit, budget)?;
        paths
            .iter()
            .map(|path| self.surround(path, text, budget, shortest))
            .collect()
    }

    /// The ways to the first `limit` mentions of `rule` in `node` that some string can take.
    pub(super) fn paths(
        &self,
        node: NodeId,
        rule: NodeId,
        limit: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Path>, OutOfSteps> {
        let mut paths = Vec::new();
        let mut path = Path::new();
        let mut next = Some(node);
        while paths.len() < limit {
            budget.spend(1)?;
            match next {
                Some(id) if id == rule => paths.push(path.clone()),
                Some(id) if self.model.cost(id).is_finite() => path.push((id, usize::MAX)),
                Some(_) => {}
                None => drop(path.pop()),
            }
            let Some((parent, part)) = path.last_mut() else {
                break;
            };
            *part = part.wrapping_add(1);
            next = self.model.node(*parent).parts().get(*part).copied();
        }
        Ok(paths)
    }

    /// Puts `text` at the end of `path`. `fill` writes a number of strings of a node beside it.
    pub(super) fn surround(
        &self,
        path: &Path,
        text: &str,
        budget: &mut Budget,
        mut fill: impl FnMut(NodeId, u64, &mut String, &mut Budget) -> Result<(), OutOfSteps>,
    ) -> Result<String, OutOfSteps> {
        let mut whole = String::new();
        for &(node, part) in path {
            if let Node::Sequence(items) = self.model.node(node) {
                items[..part]
                    .iter()
                    .try_for_each(|&item| fill(item, 1, &mut whole, budget))?;
            }
        }
        budget.spend(text.len())?;
        whole.push_str(text);
        for &(node, part) in path.iter().rev() {
            let (rest, count) = match self.model.node(node) {
                Node::Sequence(items) => (&items[part + 1..], 1),
                repeat @ Node::Repeat { min, .. } => (repeat.parts(), min.saturating_sub(1)),
                _ => continue,
            };
            rest.iter()
                .try_for_each(|&item| fill(item, count, &mut whole, budget))?;
        }
        Ok(whole)
    }
}
