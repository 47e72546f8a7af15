//! Finds left recursion, and rewrites `a = a x / y` as `a = y *x`.

use rustc_hash::FxHashSet;

use super::{Cost, Graph, Model, Node, NodeId};

/// How many nodes the rewriting of one rule may look into. It also bounds the recursion.
const MAX_VISITS: usize = 400;

/// More alternatives than this share what follows them, so that nested choices do not multiply.
const MAX_COPIES: usize = 32;

/// The rewriting of one rule.
struct Rewriting<'a> {
    rule: NodeId,
    cycle_of: &'a [Option<usize>],
    entered: Vec<NodeId>,
    visits: usize,
}

/// A node as `rule after / other`.
#[derive(Default)]
struct Split {
    after: Vec<NodeId>,
    other: Vec<NodeId>,
}

impl Model {
    /// Which rules each rule, as written, can enter before it has read anything.
    pub(crate) fn left_calls(&self) -> Graph {
        let rules = (0..self.rule_count()).map(NodeId::new);
        rules
            .map(|rule| self.leading_rules(self.body(rule)))
            .collect()
    }

    fn leading_rules(&self, node: NodeId) -> Vec<usize> {
        let mut rules = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![node];
        while let Some(id) = pending.pop() {
            match self.node(id) {
                _ if !seen.insert(id) => {}
                Node::Rule(rule) => rules.push(rule.index()),
                Node::Sequence(items) => {
                    let empty = items
                        .iter()
                        .take_while(|&&item| self.cost(item) == Cost::ZERO);
                    pending.extend(items.iter().take(empty.count() + 1));
                }
                other => pending.extend(other.parts()),
            }
        }
        rules
    }

    /// Arden's rule holds for any split, so one that stops early keeps the language too.
    pub(super) fn loop_left_recursion(&mut self) {
        let cycle_of = self.left_calls().cycle_of();
        for index in (0..cycle_of.len()).filter(|&index| cycle_of[index].is_some()) {
            let mut rewriting = Rewriting {
                rule: NodeId::new(index),
                cycle_of: &cycle_of,
                entered: Vec::new(),
                visits: 0,
            };
            let split = self.split(self.looped[index], &mut rewriting);
            if !split.after.is_empty() {
                let (first, again) = (self.choice(split.other), self.choice(split.after));
                let again = self.repeat(again, 0, None);
                self.looped[index] = self.sequence(vec![first, again]);
            }
        }
        let calls: Graph = self
            .looped
            .iter()
            .map(|&body| self.leading_rules(body))
            .collect();
        self.left_recursive = [cycle_of, calls.cycle_of()]
            .map(|cycle_of| cycle_of.iter().map(Option::is_some).collect());
    }

    fn split(&mut self, id: NodeId, rewriting: &mut Rewriting) -> Split {
        rewriting.visits += 1;
        let split = match self.node(id).clone() {
            _ if id == rewriting.rule => Split {
                after: vec![self.sequence(Vec::new())],
                other: Vec::new(),
            },
            _ if rewriting.visits > MAX_VISITS => Split::default(),
            Node::Chars(_) => Split::default(),
            Node::Rule(rule) => self.split_rule(rule, rewriting),
            Node::Choice(items) => items.iter().fold(Split::default(), |mut all, &item| {
                let split = self.split(item, rewriting);
                all.after.extend(split.after);
                all.other.extend(split.other);
                all
            }),
            Node::Sequence(items) => match items.split_first() {
                Some((&first, rest)) => self.split_before(first, rest, rewriting),
                None => Split::default(),
            },
            Node::Repeat { item, min, max } => {
                let rest = self.repeat(item, min.saturating_sub(1), max.map(|max| max - 1));
                let mut split = self.split_before(item, &[rest], rewriting);
                if min == 0 {
                    split.other.push(self.sequence(Vec::new()));
                }
                split
            }
        };
        if split.after.is_empty() {
            Split {
                after: Vec::new(),
                other: vec![id],
            }
        } else {
            split
        }
    }

    fn split_rule(&mut self, rule: NodeId, rewriting: &mut Rewriting) -> Split {
        let cycle_of = rewriting.cycle_of;
        if cycle_of[rule.index()] != cycle_of[rewriting.rule.index()]
            || rewriting.entered.contains(&rule)
        {
            return Split::default();
        }
        rewriting.entered.push(rule);
        let split = self.split(self.looped[rule.index()], rewriting);
        rewriting.entered.pop();
        split
    }

    fn split_before(&mut self, first: NodeId, rest: &[NodeId], rewriting: &mut Rewriting) -> Split {
        let mut split = self.split(first, rewriting);
        if split.after.is_empty() {
            return Split::default();
        }
        for items in [&mut split.after, &mut split.other] {
            if items.len() > MAX_COPIES {
                *items = vec![self.choice(std::mem::take(items))];
            }
        }
        for item in split.after.iter_mut().chain(&mut split.other) {
            *item = self.sequence([&[*item], rest].concat());
        }
        split
    }
}
