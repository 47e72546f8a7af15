//! Places in a derivation: interned lists of what remains to be matched.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Budget, Cost, Form, Model, Node, NodeId, OutOfSteps};

/// How often left-recursive rules are entered between two characters.
const MAX_LEFT_ENTRIES: u8 = 4;

/// With more stacks than this each step misses the processor's cache, and costs that many.
const MANY_STACKS: usize = 1 << 20;
const PRICE_AMONG_MANY: usize = 8;

/// What remains to be matched. Equal lists have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Stack(u32);

impl Stack {
    pub(crate) const EMPTY: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    node: NodeId,
    /// How many items of a sequence, or rounds of a repetition, are behind.
    done: u32,
    below: Stack,
}

struct Record {
    frame: Frame,
    cost: Cost,
    height: u32,
    /// The last walk that came by.
    visit: u32,
}

/// What can be read next from a set of stacks.
#[derive(Default)]
pub(crate) struct Moves {
    /// Character sets and rules, each with the stack that remains after it.
    pub(crate) steps: Vec<(NodeId, Stack)>,
    /// Whether the input may end here.
    pub(crate) accepts: bool,
}

/// How rules are entered.
#[derive(Clone, Copy)]
pub(crate) struct Unfolding {
    pub(crate) form: Form,
    /// Recursive rules are not entered on top of a stack higher than this.
    pub(crate) max_height: u32,
}

impl Unfolding {
    pub(crate) const FULL: Self = Self {
        form: Form::Looped,
        max_height: u32::MAX,
    };
}

pub(crate) struct Stacks<'m> {
    pub(crate) model: &'m Model,
    unfolding: Unfolding,
    records: Vec<Record>,
    numbers: FxHashMap<Frame, Stack>,
    visit: u32,
}

impl<'m> Stacks<'m> {
    pub(crate) fn new(model: &'m Model, unfolding: Unfolding) -> Self {
        let frame = Frame {
            node: NodeId::new(0),
            done: 0,
            below: Stack::EMPTY,
        };
        let empty = Record {
            frame,
            cost: Cost::ZERO,
            height: 0,
            visit: 0,
        };
        Self {
            model,
            unfolding,
            records: vec![empty],
            numbers: FxHashMap::default(),
            visit: 0,
        }
    }

    /// The cost of the cheapest string that completes `stack`.
    pub(crate) fn cost(&self, stack: Stack) -> Cost {
        self.records[stack.index()].cost
    }

    pub(crate) fn push(&mut self, node: NodeId, below: Stack) -> Stack {
        let cost = self.model.cost(node) + self.cost(below);
        self.intern(
            Frame {
                node,
                done: 0,
                below,
            },
            cost,
        )
    }

    fn intern(&mut self, frame: Frame, cost: Cost) -> Stack {
        match self.numbers.entry(frame) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                let height = self.records[frame.below.index()].height + 1;
                self.records.push(Record {
                    frame,
                    cost,
                    height,
                    visit: 0,
                });
                *place.insert(Stack(self.records.len() as u32 - 1))
            }
        }
    }

    /// The moves from `from`. With `enter_rules`, those inside a rule are listed as well as the
    /// rule itself; deep recursion is then cut off, so some may be missing.
    pub(crate) fn moves(
        &mut self,
        from: &[Stack],
        enter_rules: bool,
        budget: &mut Budget,
    ) -> Result<Moves, OutOfSteps> {
        self.visit += 1;
        let model = self.model;
        let Unfolding { form, max_height } = self.unfolding;
        let mut moves = Moves::default();
        let mut pending = from.to_vec();
        for _ in 0..=MAX_LEFT_ENTRIES {
            let mut deferred = Vec::new();
            while let Some(stack) = pending.pop() {
                let is_crowded = self.records.len() > MANY_STACKS;
                budget.spend(if is_crowded { PRICE_AMONG_MANY } else { 1 })?;
                let record = &mut self.records[stack.index()];
                if std::mem::replace(&mut record.visit, self.visit) == self.visit
                    || !record.cost.is_finite()
                {
                    continue;
                }
                let Record { frame, height, .. } = *record;
                match model.node(frame.node) {
                    _ if stack == Stack::EMPTY => moves.accepts = true,
                    Node::Rule(rule) if enter_rules => {
                        moves.steps.push((frame.node, frame.below));
                        if height - 1 > max_height && model.is_recursive(*rule) {
                            continue;
                        }
                        let is_left_recursive = model.left_recursive[form as usize][rule.index()];
                        let list = if is_left_recursive {
                            &mut deferred
                        } else {
                            &mut pending
                        };
                        list.push(self.push(model.body_in(form, *rule), frame.below));
                    }
                    Node::Rule(_) | Node::Chars(_) => moves.steps.push((frame.node, frame.below)),
                    _ => self.expand(stack, &mut pending),
                }
            }
            pending = deferred;
        }
        Ok(moves)
    }

    /// Lists the stacks that a sequence, choice or repetition on top of `stack` turns into.
    fn expand(&mut self, stack: Stack, into: &mut Vec<Stack>) {
        let model = self.model;
        let Record { frame, cost, .. } = self.records[stack.index()];
        let next = Frame {
            done: frame.done.saturating_add(1),
            ..frame
        };
        match model.node(frame.node) {
            Node::Sequence(items) => into.push(match items[frame.done as usize..] {
                [] => frame.below,
                [last] => self.push(last, frame.below),
                [first, ..] => {
                    let rest = self.intern(next, cost.less(model.cost(first)));
                    self.push(first, rest)
                }
            }),
            &Node::Repeat { item, min, max } => {
                let done = u64::from(frame.done);
                // Empty rounds make up any minimum.
                let min = if model.cost(item) == Cost::ZERO {
                    0
                } else {
                    min
                };
                if done >= min {
                    into.push(frame.below);
                }
                let rest = match max {
                    None if done >= min => stack,
                    Some(max) if done + 1 == max => frame.below,
                    _ => {
                        let owed = model.cost(item).times(min.saturating_sub(done + 1));
                        self.intern(next, owed + self.cost(frame.below))
                    }
                };
                into.push(self.push(item, rest));
            }
            other => into.extend(
                other
                    .parts()
                    .iter()
                    .rev()
                    .map(|&item| self.push(item, frame.below)),
            ),
        }
    }

    /// Appends the cheapest string that completes `stack`.
    pub(crate) fn write_shortest(
        &self,
        mut stack: Stack,
        text: &mut String,
        budget: &mut Budget,
    ) -> Result<(), OutOfSteps> {
        let model = self.model;
        while stack != Stack::EMPTY {
            let Frame { node, done, below } = self.records[stack.index()].frame;
            match model.node(node) {
                Node::Sequence(items) => {
                    for &item in &items[done as usize..] {
                        model.write_shortest(item, 1, text, budget)?;
                    }
                }
                Node::Repeat { item, min, .. } => {
                    model.write_shortest(*item, min.saturating_sub(done.into()), text, budget)?;
                }
                _ => model.write_shortest(node, 1, text, budget)?,
            }
            stack = below;
        }
        Ok(())
    }
}
