//! Properties of rules that depend on the rules they use.

use std::collections::VecDeque;

use super::{Op, Plan, graph};
use crate::RuleId;

/// Which lengths a match can have, among none, one and more characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lengths(u8);

impl Lengths {
    const ZERO: u8 = 1;
    const ONE: u8 = 2;
    const MORE: u8 = 4;

    pub(crate) fn is_always_one(self) -> bool {
        self.0 == Self::ONE
    }

    pub(crate) fn can_be_zero(self) -> bool {
        self.0 & Self::ZERO != 0
    }

    pub(super) fn of(op: &Op, rules: &[Self]) -> Self {
        let of = |op| Self::of(op, rules);
        match op {
            Op::Char(set, _) if !set.is_empty() => Self(Self::ONE),
            Op::Char(..) | Op::Prose(_) => Self(0),
            Op::Call(id) => rules[id.index()],
            Op::Seq(items) => items.iter().map(of).fold(Self(Self::ZERO), Self::then),
            Op::Alt(items) => Self(items.iter().map(of).fold(0, |all, one| all | one.0)),
            Op::Repeat { min, max, item } => {
                let once = of(item);
                let cases = [
                    (*min == 0, Self::ZERO),
                    (*min <= 1, once.0),
                    (*max != Some(1), once.then(once).0),
                ];
                Self(
                    cases
                        .iter()
                        .filter(|(allowed, _)| *allowed)
                        .fold(0, |all, (_, one)| all | one),
                )
            }
        }
    }

    fn then(self, next: Self) -> Self {
        let lengths = |set: Self| (0..3).filter(move |length| set.0 & 1 << length != 0);
        let sums = lengths(self).flat_map(|first| lengths(next).map(move |second| first + second));
        Self(sums.fold(0, |all, sum| all | (1 << sum).min(Self::MORE)))
    }
}

impl Plan {
    /// The least solution of `value[rule] = evaluate(body of rule, value)`.
    pub(crate) fn solve<T: Clone + Default + PartialEq>(
        &self,
        evaluate: impl Fn(&Op, &[T]) -> T,
    ) -> Vec<T> {
        let users = graph::reversed(&self.calls());
        let mut values = vec![T::default(); self.rules.len()];
        let mut queue: VecDeque<usize> = self.order.iter().map(|id| id.index()).collect();
        let mut queued = vec![true; self.rules.len()];
        while let Some(index) = queue.pop_front() {
            queued[index] = false;
            let value = evaluate(&self.rules[index].body, &values);
            if value != values[index] {
                values[index] = value;
                queue.extend(
                    users[index]
                        .iter()
                        .filter(|&&user| !std::mem::replace(&mut queued[user], true)),
                );
            }
        }
        values
    }

    /// For each rule, the rules it uses.
    pub(crate) fn calls(&self) -> Vec<Vec<usize>> {
        let calls = |body: &Op| {
            let mut callees = Vec::new();
            body.for_each_call(&mut |id| callees.push(id.index()));
            callees
        };
        self.rules.iter().map(|rule| calls(&rule.body)).collect()
    }

    /// Whether `op` can match the empty string.
    pub(crate) fn is_nullable(&self, op: &Op) -> bool {
        match op {
            Op::Char(..) | Op::Prose(_) => false,
            Op::Call(id) => self.rule(*id).lengths.can_be_zero(),
            Op::Seq(items) => items.iter().all(|item| self.is_nullable(item)),
            Op::Alt(items) => items.iter().any(|item| self.is_nullable(item)),
            Op::Repeat { min, item, .. } => *min == 0 || self.is_nullable(item),
        }
    }

    /// Visits the terminals and calls that a match of `op` can begin with.
    pub(crate) fn for_each_leading<'o>(&self, op: &'o Op, visit: &mut impl FnMut(&'o Op)) {
        if matches!(op, Op::Char(..) | Op::Prose(_) | Op::Call(_)) {
            return visit(op);
        }
        for child in op.children() {
            self.for_each_leading(child, visit);
            if matches!(op, Op::Seq(_)) && !self.is_nullable(child) {
                break;
            }
        }
    }

    /// A cycle of rules, reachable from `roots`, that consumes nothing on its way round.
    pub(super) fn left_recursion(&self, roots: &[RuleId]) -> Option<Vec<RuleId>> {
        let leading_calls = |body| {
            let mut callees = Vec::new();
            self.for_each_leading(body, &mut |op| {
                op.for_each_call(&mut |id| callees.push(id.index()))
            });
            callees
        };
        let leading: Vec<_> = self
            .rules
            .iter()
            .map(|rule| leading_calls(&rule.body))
            .collect();
        let next = graph::cycle_successors(&leading);
        let reachable = graph::post_order(&self.calls(), roots.iter().map(|id| id.index()));
        let mut node = reachable
            .into_iter()
            .filter(|&index| next[index].is_some())
            .min()?;
        let mut path = indexmap::IndexSet::new();
        while path.insert(node) {
            node = next[node]?;
        }
        Some(
            path.iter()
                .skip_while(|&&index| index != node)
                .map(|&index| RuleId(index as u32))
                .collect(),
        )
    }
}
