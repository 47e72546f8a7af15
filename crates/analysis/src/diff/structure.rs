//! The quick proof of inclusion: both expressions are built in the same way.

use super::inclusion::Assumptions;
use crate::automata::{Budget, Model, Node, NodeId, OutOfSteps};

/// Through how many rules a comparison looks, to see past inlining and its reverse.
const MAX_UNFOLDS: u8 = 2;

/// The steps that looking through rules may take, which also bounds the depth of recursion.
const STEPS_TO_UNFOLD: u64 = 2_000;

/// The claims under which `outer` includes `inner`, if their structure shows that it does.
pub(super) fn covers(
    model: &Model,
    assumptions: Assumptions,
    outer: NodeId,
    inner: NodeId,
    budget: &mut Budget,
) -> Result<Option<Vec<usize>>, OutOfSteps> {
    let compare = |unfolds, budget: &mut Budget| {
        let mut comparison = Comparison {
            model,
            assumptions,
            budget,
            unfolds,
            used: Vec::new(),
        };
        Ok(comparison.covers(outer, inner)?.then_some(comparison.used))
    };
    let plain = compare(0, budget)?;
    Ok(plain.or_else(|| {
        budget
            .lend(STEPS_TO_UNFOLD, |budget| compare(MAX_UNFOLDS, budget))
            .unwrap_or(None)
    }))
}

struct Comparison<'a> {
    model: &'a Model,
    assumptions: Assumptions<'a>,
    budget: &'a mut Budget,
    unfolds: u8,
    used: Vec<usize>,
}

impl Comparison<'_> {
    fn covers(&mut self, outer: NodeId, inner: NodeId) -> Result<bool, OutOfSteps> {
        self.budget.spend(1)?;
        let used = self.used.len();
        let covers = self.covers_as_written(outer, inner)? || self.covers_unfolded(outer, inner)?;
        if !covers {
            self.used.truncate(used);
        }
        Ok(covers)
    }

    fn covers_as_written(&mut self, outer: NodeId, inner: NodeId) -> Result<bool, OutOfSteps> {
        Ok(match (self.model.node(outer), self.model.node(inner)) {
            _ if outer == inner || !self.model.cost(inner).is_finite() => true,
            (_, Node::Choice(items)) => self.all(items.iter().map(|&item| (outer, item)))?,
            (Node::Choice(items), _) => {
                items.binary_search(&inner).is_ok() || self.any(items, inner)?
            }
            (Node::Sequence(outer), Node::Sequence(inner)) if outer.len() == inner.len() => {
                self.all(outer.iter().copied().zip(inner.iter().copied()))?
            }
            (
                Node::Repeat {
                    item: outer,
                    min: low,
                    max: high,
                },
                Node::Repeat { item, min, max },
            ) => {
                let within =
                    low <= min && high.is_none_or(|high| max.is_some_and(|max| max <= high));
                within && self.covers(*outer, *item)?
            }
            (Node::Chars(outer), Node::Chars(inner)) => inner.is_subset(outer),
            (Node::Rule(_), Node::Rule(_)) => {
                let claim = (self.assumptions)(inner)
                    .into_iter()
                    .find(|&(rule, _)| rule == outer);
                self.used.extend(claim.map(|(_, claim)| claim));
                claim.is_some()
            }
            _ => false,
        })
    }

    /// Replaces a rule by its body, where the other side has something else than a rule.
    fn covers_unfolded(&mut self, outer: NodeId, inner: NodeId) -> Result<bool, OutOfSteps> {
        let (outer, inner) = match (self.model.node(outer), self.model.node(inner)) {
            _ if self.unfolds == 0 => return Ok(false),
            (Node::Rule(_), Node::Rule(_)) => return Ok(false),
            (Node::Rule(_), _) => (self.model.body(outer), inner),
            (_, Node::Rule(_)) => (outer, self.model.body(inner)),
            _ => return Ok(false),
        };
        self.unfolds -= 1;
        let covers = self.covers(outer, inner);
        self.unfolds += 1;
        covers
    }

    fn all(&mut self, pairs: impl Iterator<Item = (NodeId, NodeId)>) -> Result<bool, OutOfSteps> {
        let mut verdicts = pairs.map(|(outer, inner)| self.covers(outer, inner));
        verdicts
            .find(|verdict| !matches!(verdict, Ok(true)))
            .unwrap_or(Ok(true))
    }

    fn any(&mut self, outers: &[NodeId], inner: NodeId) -> Result<bool, OutOfSteps> {
        let mut verdicts = outers.iter().map(|&outer| self.covers(outer, inner));
        verdicts
            .find(|verdict| !matches!(verdict, Ok(false)))
            .unwrap_or(Ok(false))
    }
}
