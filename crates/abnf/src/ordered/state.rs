//! What the parsers share while they match one input.

use super::Program;
use super::chain::{MISS, Outcome};
use super::memo::Memo;
use super::trace::Trace;
use crate::compile::Plan;
use crate::matcher::Optimization;
use crate::tree::RawNode;
use crate::{Candidate, Limit, LimitError, RuleId, Span};

/// Stack that one rule may use between two checks: its brackets nest only so deep.
const STACK_RED_ZONE: usize = if cfg!(debug_assertions) {
    512 * 1024
} else {
    128 * 1024
};
const STACK_SEGMENT: usize = 8 * 1024 * 1024;

/// Allocations that outlive one input.
#[derive(Default)]
pub(crate) struct Scratch {
    memo: Memo,
}

impl Scratch {
    /// Gives back what an unusually large input left behind.
    pub(crate) fn trim(&mut self) {
        if self.memo.is_large() {
            *self = Self::default();
        }
    }
}

pub(crate) struct State<'a> {
    pub(crate) nodes: Vec<RawNode>,
    pub(crate) trace: Trace,
    pub(super) memo: &'a mut Memo,
    /// The open rules whose start a predicate may ask for.
    pub(super) anchors: Vec<(RuleId, usize)>,
    /// Steps that may still be spent on input that is then given back.
    pub(crate) steps_left: i64,
    /// The most that `nodes` may hold, beside what is in the memo's archive.
    pub(crate) nodes_left: usize,
    plan: &'a Plan,
    program: &'a Program,
    input: &'a [u8],
    depth_left: usize,
    /// The lowest stack address that is known to leave a red zone.
    stack_floor: usize,
    passed: Option<LimitError>,
}

impl<'a> State<'a> {
    pub(crate) fn new(
        plan: &'a Plan,
        program: &'a Program,
        input: &'a [u8],
        scratch: &'a mut Scratch,
    ) -> Self {
        scratch.memo.reset(
            program.memo_slots,
            !plan.settings.uses(Optimization::Forget),
        );
        Self {
            nodes: Vec::new(),
            trace: Trace::default(),
            memo: &mut scratch.memo,
            anchors: Vec::new(),
            steps_left: plan.settings.limits.steps_for(input.len()),
            nodes_left: plan.settings.limits.max_nodes(),
            plan,
            program,
            input,
            depth_left: plan.settings.limits.depth,
            stack_floor: stack_floor(),
            passed: None,
        }
    }

    /// Drops all nodes, to begin a tree.
    pub(crate) fn begin_tree(&mut self) {
        self.nodes = root_place(self.plan);
    }

    /// Where the PEG match of `rule` at `start` ends. Its nodes are appended.
    pub(crate) fn run(&mut self, rule: RuleId, start: usize) -> Result<Option<usize>, LimitError> {
        let input = self.input;
        let end = self
            .call(rule, &input[start..])
            .ok()
            .map(|(rest, ())| self.offset(rest));
        self.passed.map_or(Ok(end), Err)
    }

    /// As [`State::run`], but the match may not be used: it leaves no nodes, and counts as effort.
    pub(crate) fn probe(
        &mut self,
        rule: RuleId,
        start: usize,
    ) -> Result<Option<usize>, LimitError> {
        let nodes = self.nodes.len();
        let end = self.run(rule, start)?;
        self.nodes.truncate(nodes);
        self.steps_left -= end.map_or(0, |end| end - start) as i64;
        Ok(end)
    }

    /// The finished tree, whose root is a match of the start rule up to `end`.
    pub(crate) fn into_nodes(self, end: usize) -> Result<Vec<RawNode>, LimitError> {
        let limits = &self.plan.settings.limits;
        let mut nodes = (self.memo.expand(self.nodes, limits.max_nodes()))
            .ok_or_else(|| limits.passed(Limit::Nodes, 0))?;
        let root = RawNode {
            rule: self.plan.start.0,
            start: 0,
            end: end as u32,
            size: nodes.len().max(1) as u32,
        };
        match nodes.first_mut() {
            Some(place) => *place = root,
            None => nodes.push(root),
        }
        Ok(nodes)
    }

    #[inline(always)]
    pub(super) fn offset(&self, rest: &[u8]) -> usize {
        self.input.len() - rest.len()
    }

    /// Begins a node inside the open node `outer`, and gives its index.
    #[inline(always)]
    pub(crate) fn open(&mut self, rule: RuleId, start: usize, outer: usize) -> usize {
        // Until the node closes, its size holds the index of the next one out.
        let (index, start, size) = (self.nodes.len(), start as u32, outer as u32);
        self.nodes.push(RawNode {
            rule: rule.0,
            start,
            end: start,
            size,
        });
        index
    }

    /// Ends the node at `index`, and gives the index of the one around it.
    #[inline(always)]
    pub(crate) fn close(&mut self, index: usize, end: usize, keep_empty: bool) -> usize {
        let size = (self.nodes.len() - index) as u32;
        let node = &mut self.nodes[index];
        let outer = std::mem::replace(&mut node.size, size);
        node.end = end as u32;
        if node.start == node.end && !keep_empty {
            self.nodes.truncate(index);
        }
        outer as usize
    }

    /// Fails a parser that began at `input` and got as far as `rest`.
    #[inline(always)]
    pub(super) fn back_out(&mut self, input: &[u8], rest: &[u8], nodes: usize) -> Outcome<'static> {
        self.nodes.truncate(nodes);
        self.steps_left -= (input.len() - rest.len()) as i64;
        if self.steps_left < 0 {
            self.give_up(Limit::Effort, rest)
        } else {
            MISS
        }
    }

    #[inline(always)]
    pub(super) fn call<'i>(&mut self, rule: RuleId, input: &'i [u8]) -> Outcome<'i> {
        self.steps_left -= 1;
        self.memo.calls += 1;
        if self.depth_left == 0 || self.steps_left < 0 || stack_address() < self.stack_floor {
            return self.call_at_a_bound(rule, input);
        }
        self.enter(rule, input)
    }

    #[inline(always)]
    fn enter<'i>(&mut self, rule: RuleId, input: &'i [u8]) -> Outcome<'i> {
        let program = self.program;
        let Some(body) = &program.rules[rule.index()] else {
            return MISS;
        };
        self.depth_left -= 1;
        let outcome = body.parse(input, self);
        self.depth_left += 1;
        outcome
    }

    #[cold]
    fn call_at_a_bound<'i>(&mut self, rule: RuleId, input: &'i [u8]) -> Outcome<'i> {
        if self.depth_left == 0 {
            return self.give_up(Limit::Depth, input);
        }
        if self.steps_left < 0 {
            return self.give_up(Limit::Effort, input);
        }
        let outer_floor = self.stack_floor;
        let outcome = stacker::grow(STACK_SEGMENT, || {
            self.stack_floor = stack_floor();
            self.enter(rule, input)
        });
        self.stack_floor = outer_floor;
        outcome
    }

    #[cold]
    pub(super) fn give_up(&mut self, limit: Limit, rest: &[u8]) -> Outcome<'static> {
        self.passed = Some(self.plan.settings.limits.passed(limit, self.offset(rest)));
        Err(nom::Err::Failure(()))
    }

    pub(super) fn predicates_accept(&self, rule: RuleId, input: &[u8], rest: &[u8]) -> bool {
        let span = Span::new(self.offset(input), self.offset(rest));
        self.plan.rule(rule).predicates.iter().all(|guard| {
            let context = guard.within.map_or(0, |within| {
                let nearest = self.anchors.iter().rfind(|(anchor, _)| *anchor == within);
                nearest.map_or(span.start, |&(_, start)| start)
            });
            (guard.test)(&Candidate {
                input: self.input,
                context,
                span,
            })
        })
    }
}

/// The nodes that a tree begins with: a place for the root, unless the start rule makes its own.
pub(super) fn root_place(plan: &Plan) -> Vec<RawNode> {
    let place = RawNode {
        rule: plan.start.0,
        start: 0,
        end: 0,
        size: 1,
    };
    Vec::from_iter((!plan.rule(plan.start).makes_node).then_some(place))
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}

/// Asking for the room that is left on every call would cost more than the call.
fn stack_floor() -> usize {
    let room = stacker::remaining_stack().unwrap_or(2 * STACK_RED_ZONE);
    stack_address()
        .saturating_sub(room)
        .saturating_add(STACK_RED_ZONE)
}
