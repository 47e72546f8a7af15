//! From expressions as written to the few forms that matching needs.

use super::CharSet;
use crate::syntax::{Expr, ExprKind};
use crate::{Grammar, RuleId};

/// An empty `Seq` matches the empty string, and an empty `Alt` matches nothing.
#[derive(Clone, Debug)]
pub(crate) enum Op {
    Char(CharSet, Want),
    Prose(Want),
    Call(RuleId),
    Seq(Vec<Op>),
    Alt(Vec<Op>),
    /// `min <= max`, and `max` is at least 1.
    Repeat {
        min: u64,
        max: Option<u64>,
        item: Box<Op>,
    },
}

/// Something that `rule` would have taken next; error messages are made of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Want {
    pub(crate) rule: RuleId,
    pub(crate) what: Wanted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wanted {
    Rule(RuleId),
    /// A character, by `offset`, of the rule's `leaf`-th childless expression.
    Terminal {
        leaf: u32,
        offset: u32,
    },
    End,
}

impl Default for Op {
    fn default() -> Self {
        Self::Alt(Vec::new())
    }
}

impl Op {
    pub(crate) fn children(&self) -> &[Op] {
        match self {
            Self::Seq(items) | Self::Alt(items) => items,
            Self::Repeat { item, .. } => std::slice::from_ref(item),
            _ => &[],
        }
    }

    pub(crate) fn for_each_call(&self, visit: &mut impl FnMut(RuleId)) {
        match self {
            Self::Call(id) => visit(*id),
            _ => self
                .children()
                .iter()
                .for_each(|child| child.for_each_call(visit)),
        }
    }
}

pub(super) fn lower(grammar: &Grammar, rule: RuleId, octets: bool) -> Op {
    let mut lowering = Lowering {
        grammar,
        rule,
        octets,
        leaves: 0,
    };
    let alternatives = grammar[rule]
        .alternatives()
        .map(|expr| lowering.expr(expr))
        .collect();
    one_or(alternatives, Op::Alt)
}

fn one_or(mut items: Vec<Op>, many: fn(Vec<Op>) -> Op) -> Op {
    if items.len() == 1 {
        items.swap_remove(0)
    } else {
        many(items)
    }
}

struct Lowering<'g> {
    grammar: &'g Grammar,
    rule: RuleId,
    octets: bool,
    leaves: u32,
}

impl Lowering<'_> {
    fn expr(&mut self, expr: &Expr) -> Op {
        self.leaves += u32::from(expr.children().is_empty());
        let octets = self.octets;
        let exactly = |value: u32| CharSet::range(value, value, octets);
        match &expr.kind {
            ExprKind::Alternation(items) => {
                Op::Alt(items.iter().map(|item| self.expr(item)).collect())
            }
            ExprKind::Concatenation(items) => {
                Op::Seq(items.iter().map(|item| self.expr(item)).collect())
            }
            ExprKind::Repetition { min, max, item } => self.repeat(*min, *max, item),
            ExprKind::Optional(item) => self.repeat(0, Some(1), item),
            ExprKind::Group(item) => self.expr(item),
            ExprKind::Rule(name) => self
                .grammar
                .rule(name)
                .map_or_else(Op::default, |rule| Op::Call(rule.id())),
            ExprKind::Text {
                text,
                case_sensitive: true,
            } => self.chars(text.bytes().map(u32::from).map(exactly)),
            ExprKind::Text {
                text,
                case_sensitive: false,
            } => self.chars(text.bytes().map(CharSet::folded)),
            ExprKind::Values(values) => self.chars(values.iter().copied().map(exactly)),
            ExprKind::Range(low, high) => {
                Op::Char(CharSet::range(*low, *high, octets), self.want(0))
            }
            ExprKind::Prose(_) => Op::Prose(self.want(0)),
        }
    }

    fn repeat(&mut self, min: u64, max: Option<u64>, item: &Expr) -> Op {
        let item = Box::new(self.expr(item));
        match max {
            Some(max) if max < min => Op::default(),
            Some(0) => Op::Seq(Vec::new()),
            _ => Op::Repeat { min, max, item },
        }
    }

    fn chars(&self, sets: impl Iterator<Item = CharSet>) -> Op {
        one_or(
            (0..)
                .zip(sets)
                .map(|(offset, set)| Op::Char(set, self.want(offset)))
                .collect(),
            Op::Seq,
        )
    }

    fn want(&self, offset: u32) -> Want {
        Want {
            rule: self.rule,
            what: Wanted::Terminal {
                leaf: self.leaves - 1,
                offset,
            },
        }
    }
}
