//! The shortest, most readable string of each node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use super::chars::ugliness;
use super::{Budget, Model, Node, NodeId, OutOfSteps};

/// The length of a string, with readability to break ties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost(u64);

impl Cost {
    pub(crate) const ZERO: Self = Self(0);
    /// The cost of a node that matches nothing.
    pub(crate) const INFINITE: Self = Self(u64::MAX);
    const CHARACTER: u64 = 1 << 20;
    /// Finite costs stop growing here, far past any string that could be written out.
    const HUGE: u64 = 1 << 62;

    pub(crate) fn of_char(character: char) -> Self {
        Self(Self::CHARACTER + ugliness(character))
    }

    pub(crate) fn of_text(text: &str) -> Self {
        text.chars().map(Self::of_char).fold(Self::ZERO, Add::add)
    }

    pub(crate) fn is_finite(self) -> bool {
        self != Self::INFINITE
    }

    /// The length in characters.
    pub(crate) fn length(self) -> u64 {
        self.0 / Self::CHARACTER
    }

    pub(super) fn times(self, count: u64) -> Self {
        if self.is_finite() || count == 0 {
            Self(self.0.saturating_mul(count).min(Self::HUGE))
        } else {
            self
        }
    }

    /// What remains of a finite cost after `part` of it.
    pub(super) fn less(self, part: Self) -> Self {
        if self.0 == Self::HUGE {
            self
        } else {
            Self(self.0.saturating_sub(part.0))
        }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_finite() && other.is_finite() {
            Self((self.0 + other.0).min(Self::HUGE))
        } else {
            Self::INFINITE
        }
    }
}

impl Model {
    /// The cost of the cheapest string of `node`.
    pub(crate) fn cost(&self, node: NodeId) -> Cost {
        self.costs[node.index()]
    }

    /// Appends `count` copies of the cheapest string of `node`, which must have one.
    pub(crate) fn write_shortest(
        &self,
        node: NodeId,
        count: u64,
        text: &mut String,
        budget: &mut Budget,
    ) -> Result<(), OutOfSteps> {
        if self.cost(node).times(count).length() > budget.left() {
            return Err(OutOfSteps);
        }
        let mut pending = vec![(node, count)];
        while let Some((id, count)) = pending.pop() {
            budget.spend(1)?;
            if count == 0 || self.cost(id) == Cost::ZERO {
                continue;
            }
            if count > 1 {
                pending.push((id, count - 1));
            }
            match self.node(id) {
                Node::Rule(rule) => pending.push((self.body(*rule), 1)),
                Node::Chars(set) => text.extend(set.nicest()),
                Node::Sequence(items) => pending.extend(items.iter().rev().map(|&item| (item, 1))),
                Node::Choice(_) => pending.extend(self.cheapest.get(&id).map(|&item| (item, 1))),
                Node::Repeat { item, min, .. } => pending.push((*item, *min)),
            }
        }
        Ok(())
    }

    /// Sets the cost of a node from those of its parts.
    pub(super) fn price(&mut self, id: NodeId) {
        self.costs[id.index()] = match &self.nodes[id.index()] {
            Node::Rule(rule) => self.cost(self.body(*rule)),
            Node::Chars(set) => set.nicest().map_or(Cost::INFINITE, Cost::of_char),
            Node::Sequence(items) => items
                .iter()
                .fold(Cost::ZERO, |sum, &item| sum + self.cost(item)),
            Node::Repeat { item, min, .. } => self.cost(*item).times(*min),
            Node::Choice(items) => match items.iter().min_by_key(|&&item| self.cost(item)) {
                Some(&item) => {
                    self.cheapest.insert(id, item);
                    self.cost(item)
                }
                None => Cost::INFINITE,
            },
        };
    }

    /// Knuth's generalisation of Dijkstra's algorithm. A node is priced once, from nodes
    /// priced before it, so the cheapest derivations contain no cycle.
    pub(super) fn solve_costs(&mut self) {
        self.costs.fill(Cost::INFINITE);
        let mut users = vec![Vec::new(); self.nodes.len()];
        let mut awaited = Vec::new();
        let mut priced = BinaryHeap::new();
        for id in (0..self.nodes.len()).map(NodeId::new) {
            let node = self.node(id);
            for part in node.parts() {
                users[part.index()].push(id);
            }
            awaited.push(match node {
                Node::Chars(_) | Node::Repeat { min: 0, .. } => 0,
                Node::Sequence(items) => items.len(),
                Node::Choice(_) | Node::Repeat { .. } => 1,
                Node::Rule(rule) => {
                    users[self.body(*rule).index()].push(id);
                    1
                }
            });
            if awaited[id.index()] == 0 {
                self.price(id);
                priced.push(Reverse((self.cost(id), id)));
            }
        }
        while let Some(Reverse((_, id))) = priced.pop().filter(|entry| entry.0.0.is_finite()) {
            for &user in &users[id.index()] {
                let was_last = awaited[user.index()] == 1;
                awaited[user.index()] = awaited[user.index()].saturating_sub(1);
                if was_last {
                    self.price(user);
                    priced.push(Reverse((self.cost(user), user)));
                }
            }
        }
    }
}
