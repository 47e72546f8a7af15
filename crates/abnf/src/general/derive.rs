//! Walks the grammar along an accepted input, always taking the first way that can succeed.
//!
//! The backward scan says which those are. Its contexts describe what comes *before* the end of
//! a procedure's match, so each open call keeps the set of them that agree with its own callers.
//! A state can succeed exactly if the backward scan has it, here, in one of those contexts.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::automaton::{Machine, StateId};
use super::build::{Label, Procedure, Role};
use super::contexts::{Item, ROOT};
use super::network::Network;
use super::scan::Attempt;
use crate::compile::alphabet::Class;
use crate::compile::{Plan, graph};
use crate::ordered::State;
use crate::{Limit, LimitError, RuleId};

/// What the search for one move is charged for each place that it visits and remembers.
const STEPS_PER_PLACE: usize = 16;
/// What is charged for the memory of each.
const STEPS_PER_MOVE: usize = 48;
const STEPS_PER_FRAME: usize = 48;

/// An open call, as a number for all open calls up to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    parent: u32,
    procedure: u32,
    return_to: u32,
    contexts: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: u32,
    frame: u32,
}

/// A place, and the number of its frames that have not consumed anything yet.
type Lead = (Place, u32);

/// All that a move depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Outlook {
    place: Place,
    backward_state: StateId,
    previous: Class,
    empty_tokens: u64,
}

#[derive(Clone, Copy)]
enum Action {
    Open(RuleId),
    Close,
    /// A token that matches nothing here, but may make nodes.
    EmptyToken(u8),
}

/// The way from one place over the next terminal or token.
#[derive(Clone)]
struct Move {
    actions: Range<u32>,
    /// `None` at the end of the derivation.
    over: Option<Label>,
    to: Place,
}

pub(super) struct Walk<'a> {
    plan: &'a Plan,
    forward: &'a Network,
    backward: Machine<'a>,
    frames: IndexSet<Frame, FxBuildHasher>,
    context_sets: IndexSet<Box<[u32]>, FxBuildHasher>,
    moves: FxHashMap<Outlook, Move>,
    actions: Vec<Action>,
    /// By procedure: whether it can derive just itself, so that derivations have no first.
    is_cyclic: Vec<bool>,
    /// For the current position: each caller that the backward scan returns to, and from which context.
    returns: Vec<(Item, u32)>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(plan: &'a Plan, forward: &'a Network, backward: Machine<'a>) -> Self {
        let trailing = backward.network.leading_states(backward.layout);
        let sole_calls = forward.leading_calls(backward.layout, |edge| trailing[edge.to as usize]);
        Self {
            plan,
            forward,
            backward,
            frames: [Frame {
                parent: 0,
                procedure: 0,
                return_to: 0,
                contexts: 0,
            }]
            .into_iter()
            .collect(),
            context_sets: [[ROOT].into()].into_iter().collect(),
            moves: FxHashMap::default(),
            actions: Vec::new(),
            is_cyclic: graph::cycle_successors(&sole_calls)
                .iter()
                .map(Option::is_some)
                .collect(),
            returns: Vec::new(),
        }
    }

    pub(super) fn run(
        mut self,
        input: &[u8],
        backward_states: &[StateId],
        mut attempts: &[Attempt],
        tree: &mut State<'_>,
    ) -> Result<(), LimitError> {
        let (plan, alphabet) = (self.plan, &self.backward.layout.alphabet);
        let mut place = Place {
            state: self.forward.entries[0],
            frame: 0,
        };
        let (mut offset, mut open) = (0, 0);
        loop {
            attempts = &attempts[attempts
                .iter()
                .take_while(|attempt| (attempt.start as usize) < offset)
                .count()..];
            let here = attempts
                .iter()
                .take_while(|attempt| attempt.start as usize == offset);
            let outlook = Outlook {
                place,
                backward_state: backward_states[offset],
                previous: alphabet.last(&input[..offset]).0,
                empty_tokens: here.fold(0, |bits, attempt| {
                    bits | u64::from(attempt.end == attempt.start) << attempt.token
                }),
            };
            self.backward.offset = offset;
            let next = self
                .moves
                .get(&outlook)
                .cloned()
                .map_or_else(|| self.find_move(outlook), Ok)?;
            self.backward.charge(next.actions.len())?;
            for action in &self.actions[next.actions.start as usize..next.actions.end as usize] {
                match *action {
                    Action::Open(rule) => open = tree.open(rule, offset, open),
                    Action::Close => open = tree.close(open, offset, plan.settings.keep_empty),
                    Action::EmptyToken(token) => {
                        tree.run(plan.tokens[usize::from(token)], offset)?;
                    }
                }
            }
            if tree.nodes.len() > tree.nodes_left {
                return Err(plan.settings.limits.passed(Limit::Nodes, offset));
            }
            place = next.to;
            offset = match next.over {
                None => return Ok(()),
                Some(Label::Token(token, _)) => tree
                    .run(plan.tokens[usize::from(token)], offset)?
                    .unwrap_or(offset),
                Some(_) => offset + alphabet.first(&input[offset..]).1,
            };
        }
    }

    #[cold]
    fn find_move(&mut self, outlook: Outlook) -> Result<Move, LimitError> {
        self.backward.close(
            outlook.backward_state,
            outlook.previous,
            outlook.empty_tokens,
        )?;
        let automaton = &mut *self.backward.automaton;
        automaton.closure.items.sort_unstable();
        self.returns.clear();
        for item in automaton
            .closure
            .items
            .iter()
            .filter(|item| self.backward.network.is_exit[item.state as usize])
        {
            self.returns.extend(
                automaton
                    .contexts
                    .callers(item.context)
                    .iter()
                    .map(|&caller| (caller, item.context)),
            );
        }
        self.returns.sort_unstable();
        // A cycle is cut at once, unless that leaves no way at all.
        let (mut laps, frames_before) = (1, self.frames.len());
        loop {
            if let Some(found) = self.search(outlook, laps)? {
                self.moves.insert(outlook, found.clone());
                let frames = self.frames.len() - frames_before;
                self.backward.automaton.weight += STEPS_PER_MOVE + STEPS_PER_FRAME * frames;
                return Ok(found);
            }
            laps += 1;
        }
    }

    /// Goes depth first through the edges that consume nothing, up to the first that does.
    fn search(&mut self, outlook: Outlook, laps: usize) -> Result<Option<Move>, LimitError> {
        let first_action = self.actions.len();
        let mut seen = FxHashSet::default();
        let mut waiting: Vec<(Lead, usize)> = vec![((outlook.place, 0), first_action)];
        while let Some((lead @ (place, unfed), actions)) = waiting.pop() {
            self.actions.truncate(actions);
            let frame = self.frames[place.frame as usize];
            self.backward
                .charge(STEPS_PER_PLACE + self.context_sets[frame.contexts as usize].len())?;
            if !self.can_succeed(place.state, frame) || !seen.insert(lead) {
                continue;
            }
            let finish = |over, to, actions: &[Action]| Move {
                actions: first_action as u32..actions.len() as u32,
                over,
                to,
            };
            if self.forward.is_exit[place.state as usize] {
                if place.frame == 0 {
                    return Ok(Some(finish(None, place, &self.actions)));
                }
                waiting.extend(
                    self.leave(frame, unfed)
                        .map(|lead| (lead, self.actions.len())),
                );
            }
            for edge in self.forward.edges(place.state).iter().rev() {
                let after = Place {
                    state: edge.to,
                    ..place
                };
                let next = match edge.label {
                    Label::Empty => Some((after, unfed)),
                    Label::Call(procedure) => self.enter(procedure, lead, edge.to, laps)?,
                    Label::Token(token, _) if outlook.empty_tokens & 1 << token != 0 => {
                        self.actions.extend(
                            self.plan
                                .settings
                                .keep_empty
                                .then_some(Action::EmptyToken(token)),
                        );
                        Some((after, unfed))
                    }
                    label => return Ok(Some(finish(Some(label), after, &self.actions))),
                };
                waiting.extend(next.map(|lead| (lead, self.actions.len())));
            }
        }
        self.actions.truncate(first_action);
        Ok(None)
    }

    fn can_succeed(&self, state: u32, frame: Frame) -> bool {
        let items = &self.backward.automaton.closure.items;
        (self.context_sets[frame.contexts as usize].iter())
            .any(|&context| items.binary_search(&Item { state, context }).is_ok())
    }

    fn node_rule(&self, procedure: u32) -> Option<RuleId> {
        let Procedure { rule, role, .. } = self.backward.layout.procedures[procedure as usize];
        (role == Role::Rule && self.plan.rule(rule).makes_node).then_some(rule)
    }

    fn enter(
        &mut self,
        procedure: u32,
        (place, unfed): Lead,
        return_to: u32,
        laps: usize,
    ) -> Result<Option<Lead>, LimitError> {
        let mut contexts = Vec::new();
        for &context in &self.context_sets[self.frames[place.frame as usize].contexts as usize] {
            let caller = Item {
                state: place.state,
                context,
            };
            let from_here =
                &self.returns[self.returns.partition_point(|(other, _)| *other < caller)..];
            contexts.extend(
                from_here
                    .iter()
                    .take_while(|(other, _)| *other == caller)
                    .map(|&(_, callee)| callee),
            );
        }
        self.backward.charge(2 * contexts.len())?;
        contexts.sort_unstable();
        contexts.dedup();
        let contexts = self.context_sets.insert_full(contexts.into()).0 as u32;
        if self.is_cyclic[procedure as usize] {
            self.backward.charge(unfed as usize)?;
            let frame = |number: u32| self.frames[number as usize];
            let callers =
                std::iter::successors(Some(frame(place.frame)), |inner| Some(frame(inner.parent)));
            let same = callers
                .take(unfed as usize)
                .filter(|outer| (outer.procedure, outer.contexts) == (procedure, contexts));
            if same.count() >= laps {
                return Ok(None);
            }
        }
        self.actions
            .extend(self.node_rule(procedure).map(Action::Open));
        let frame = self
            .frames
            .insert_full(Frame {
                parent: place.frame,
                procedure,
                return_to,
                contexts,
            })
            .0 as u32;
        Ok(Some((
            Place {
                state: self.forward.entries[procedure as usize],
                frame,
            },
            unfed + 1,
        )))
    }

    fn leave(&mut self, frame: Frame, unfed: u32) -> Option<Lead> {
        if unfed > 0
            && self.backward.layout.procedures[frame.procedure as usize].role
                == Role::ExtraIteration
        {
            return None;
        }
        self.actions
            .extend(self.node_rule(frame.procedure).map(|_| Action::Close));
        Some((
            Place {
                state: frame.return_to,
                frame: frame.parent,
            },
            unfed.saturating_sub(1),
        ))
    }
}
