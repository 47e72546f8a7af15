//! The form that the ordered pass optimizes and then compiles.

use std::rc::Rc;

use super::Purpose;
use crate::RuleId;
use crate::compile::{CharSet, Op, Plan, Want};

/// An empty `Seq` matches the empty string, and an empty `Alt` matches nothing.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Class(CharSet),
    Literal {
        bytes: Vec<u8>,
        ignore_case: bool,
    },
    Call(RuleId),
    Seq(Vec<Shape>),
    Alt(Vec<Shape>),
    Repeat {
        min: u64,
        max: Option<u64>,
        item: Box<Shape>,
    },
    /// `*(class / other)`, where the class is scanned in runs. Inlined copies share `other`, so
    /// that it is compiled once.
    Runs(CharSet, Rc<Shape>),
    Around(Effect, Box<Shape>),
}

/// Something done around a match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Effect {
    /// Makes a node.
    Node(RuleId),
    /// Applies the rule's predicates.
    Guard(RuleId),
    /// Tells predicates where the match starts.
    Anchor(RuleId),
    /// Tells the trace which rule is open.
    Enter(RuleId),
    /// Tells the trace of a failure.
    Expect(Want),
    /// Tells the trace of a failure at prose.
    Prose(Want),
}

impl Default for Shape {
    fn default() -> Self {
        Self::Alt(Vec::new())
    }
}

impl Shape {
    pub(super) fn of_rule(plan: &Plan, id: RuleId, purpose: Purpose) -> Self {
        let rule = plan.rule(id);
        let effects = [
            (!rule.predicates.is_empty(), Effect::Guard(id)),
            (rule.is_anchor, Effect::Anchor(id)),
            (purpose == Purpose::Trace, Effect::Enter(id)),
            (
                purpose == Purpose::Tree && rule.makes_node,
                Effect::Node(id),
            ),
        ];
        (effects.into_iter().filter(|(applies, _)| *applies))
            .fold(Self::of(&rule.body, purpose), |inner, (_, effect)| {
                Self::Around(effect, Box::new(inner))
            })
    }

    fn of(op: &Op, purpose: Purpose) -> Self {
        let of = |op| Self::of(op, purpose);
        let traced = |effect, shape| match purpose {
            Purpose::Trace => Self::Around(effect, Box::new(shape)),
            _ => shape,
        };
        match op {
            Op::Char(set, want) => traced(Effect::Expect(*want), Self::Class(set.clone())),
            Op::Prose(want) => traced(Effect::Prose(*want), Self::default()),
            Op::Call(id) => Self::Call(*id),
            Op::Seq(items) => Self::Seq(items.iter().map(of).collect()),
            Op::Alt(items) => Self::Alt(items.iter().map(of).collect()),
            Op::Repeat { min, max, item } => Self::Repeat {
                min: *min,
                max: *max,
                item: Box::new(of(item)),
            },
        }
    }

    pub(super) fn children(&self) -> &[Shape] {
        match self {
            Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat { item, .. } | Self::Around(_, item) => std::slice::from_ref(item),
            Self::Runs(_, other) => std::slice::from_ref(other),
            _ => &[],
        }
    }

    /// The children that may still be rewritten. A run is made last, of finished parts.
    pub(super) fn children_mut(&mut self) -> &mut [Shape] {
        match self {
            Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat { item, .. } | Self::Around(_, item) => std::slice::from_mut(item),
            _ => &mut [],
        }
    }

    /// Visits this shape and all inside it.
    pub(super) fn for_each(&self, visit: &mut impl FnMut(&Shape)) {
        visit(self);
        self.children()
            .iter()
            .for_each(|child| child.for_each(visit));
    }

    pub(super) fn size(&self) -> usize {
        1 + self.children().iter().map(Self::size).sum::<usize>()
    }
}
