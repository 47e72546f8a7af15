//! Runs an automaton over the input, in either direction.
//!
//! A token is matched by the ordered pass, and the automaton jumps over it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::automaton::{Automaton, BRANCH, DEAD, Machine, StateId};
use crate::LimitError;
use crate::compile::Plan;
use crate::compile::alphabet::END;
use crate::matcher::Optimization;
use crate::ordered::State;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Whole,
    LongestPrefix,
}

pub(crate) struct Scan {
    /// Where the match ends, if there is one.
    pub(crate) end: Option<usize>,
    /// The furthest position that any derivation reached, and the state there.
    pub(super) last_offset: usize,
    pub(super) last_state: StateId,
}

/// A token tried at some position.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub(super) token: u8,
    pub(super) start: u32,
    /// [`FAILED`] if it did not match.
    pub(super) end: u32,
}

const FAILED: u32 = u32::MAX;

/// So many known transitions in a row suggest enough more to pay for a table of pairs.
const STRETCH: usize = 2048;

pub(super) struct Tokens<'a, 's> {
    pub(super) plan: &'a Plan,
    pub(super) state: Option<&'a mut State<'s>>,
    /// In order of position.
    pub(super) attempts: &'a mut Vec<Attempt>,
}

impl Tokens<'_, '_> {
    fn end(&mut self, token: u8, start: usize) -> Result<Option<usize>, LimitError> {
        let mut here = self
            .attempts
            .iter()
            .rev()
            .take_while(|attempt| attempt.start as usize == start);
        if let Some(known) = here.find(|attempt| attempt.token == token) {
            return Ok((known.end != FAILED).then_some(known.end as usize));
        }
        let Some(state) = &mut self.state else {
            return Ok(None);
        };
        let end = state.probe(self.plan.tokens[usize::from(token)], start)?;
        self.attempts.push(Attempt {
            token,
            start: start as u32,
            end: end.map_or(FAILED, |end| end as u32),
        });
        Ok(end)
    }
}

/// States that wait at the far ends of tokens, by their distance from where the scan began.
#[derive(Default)]
struct Frontier(BinaryHeap<Reverse<(u32, StateId)>>);

impl Frontier {
    fn push(&mut self, distance: usize, state: StateId) {
        self.0.push(Reverse((distance as u32, state)));
    }

    fn nearest(&self) -> Option<usize> {
        self.0
            .peek()
            .map(|Reverse((distance, _))| *distance as usize)
    }

    /// Keeps only the waiting states and `state`, whose new number it gives.
    fn forget_all_but(
        &mut self,
        machine: &mut Machine<'_>,
        state: StateId,
    ) -> Result<StateId, LimitError> {
        let (distances, mut live): (Vec<u32>, Vec<StateId>) =
            self.0.drain().map(|Reverse(waiting)| waiting).unzip();
        live.push(state);
        machine.forget_all_but(&mut live)?;
        self.0
            .extend(distances.into_iter().zip(live.iter().copied()).map(Reverse));
        Ok(live[live.len() - 1])
    }

    /// `state` together with those that wait at `distance`.
    fn join(
        &mut self,
        machine: &mut Machine<'_>,
        distance: usize,
        mut state: StateId,
    ) -> Result<StateId, LimitError> {
        while self.nearest() == Some(distance)
            && let Some(Reverse((_, waiting))) = self.0.pop()
        {
            state = machine.union(state, waiting)?;
        }
        Ok(state)
    }
}

pub(super) fn forward(
    machine: &mut Machine<'_>,
    input: &[u8],
    extent: Extent,
    mut tokens: Tokens<'_, '_>,
) -> Result<Scan, LimitError> {
    let (mut state, mut offset, mut end) = (machine.automaton.start(), 0, None);
    let mut frontier = Frontier::default();
    let uses_singles = tokens.plan.settings.uses(Optimization::SinglesFirst);
    let stretch = if uses_singles { STRETCH } else { 0 };
    loop {
        if extent == Extent::Whole {
            let stop = frontier.nearest().unwrap_or(input.len());
            let near = stop.min(offset + stretch);
            offset += follow_known(machine, &mut state, &input[offset..near]);
            if offset == near && near < stop {
                let Automaton { table, pairs, .. } = &mut *machine.automaton;
                let alphabet = &machine.layout.alphabet;
                offset += pairs.follow(table, alphabet, &mut state, &input[offset..stop]);
            }
        }
        machine.offset = offset;
        state = frontier.join(machine, offset, state)?;
        if machine.automaton.weight > machine.crowded {
            state = frontier.forget_all_but(machine, state)?;
        }
        let mut is_empty_here = |token| Ok(tokens.end(token, offset)? == Some(offset));
        if offset == input.len() || extent == Extent::LongestPrefix {
            let branch = machine.step(state, END, &mut is_empty_here)? - BRANCH;
            end = machine.automaton.branches[branch as usize]
                .accepts
                .then_some(offset)
                .or(end);
        }
        let scan = Scan {
            end,
            last_offset: offset,
            last_state: state,
        };
        if offset == input.len() {
            return Ok(scan);
        }
        let (class, width) = machine.layout.alphabet.first(&input[offset..]);
        state = machine.step(state, class, is_empty_here)?;
        if state >= BRANCH {
            let branch = &machine.automaton.branches[(state - BRANCH) as usize];
            for &(token, after) in &branch.tokens {
                if let Some(token_end) = tokens
                    .end(token, offset)?
                    .filter(|&token_end| token_end > offset)
                {
                    frontier.push(token_end, after);
                }
            }
            state = branch.next;
        }
        offset = match frontier.nearest() {
            _ if state != DEAD => offset + width,
            Some(token_end) => token_end,
            None => return Ok(scan),
        };
    }
}

/// Takes transitions for as long as they are known and plain, and says how many.
#[inline]
fn follow_known(machine: &Machine<'_>, state: &mut StateId, input: &[u8]) -> usize {
    let (table, columns) = (
        &machine.automaton.table[..],
        &machine.layout.alphabet.columns,
    );
    let mut current = *state as usize;
    let stop = input.iter().position(|&byte| {
        // Slicing first keeps the addition off the path from one state to the next.
        let next = table[columns[usize::from(byte)] as usize..][current];
        if next < BRANCH {
            current = next as usize;
        }
        next >= BRANCH
    });
    *state = current as StateId;
    stop.unwrap_or(input.len())
}

/// The state of the reversed grammar at each position of an accepted input.
pub(super) fn backward(
    machine: &mut Machine<'_>,
    input: &[u8],
    attempts: &[Attempt],
) -> Result<Vec<StateId>, LimitError> {
    let mut matches: Vec<Attempt> = attempts
        .iter()
        .copied()
        .filter(|attempt| attempt.end as usize <= input.len())
        .collect();
    matches.sort_by_key(|attempt| attempt.end);
    let mut states = vec![DEAD; input.len() + 1];
    let (mut state, mut offset) = (machine.automaton.start(), input.len());
    let mut frontier = Frontier::default();
    let mut unread = &matches[..];
    loop {
        machine.offset = offset;
        state = frontier.join(machine, input.len() - offset, state)?;
        states[offset] = state;
        if offset == 0 {
            return Ok(states);
        }
        let ending_before = |list: &[Attempt], bound: usize| {
            list.iter()
                .rposition(|attempt| (attempt.end as usize) < bound)
                .map_or(0, |last| last + 1)
        };
        unread = &unread[..ending_before(unread, offset + 1)];
        let here = &unread[ending_before(unread, offset)..];
        let starts = |token| {
            here.iter()
                .filter(move |attempt| attempt.token == token)
                .map(|attempt| attempt.start as usize)
        };

        let (class, width) = machine.layout.alphabet.last(&input[..offset]);
        state = machine.step(state, class, |token| {
            Ok(starts(token).any(|start| start == offset))
        })?;
        if state >= BRANCH {
            let branch = &machine.automaton.branches[(state - BRANCH) as usize];
            for &(token, before) in &branch.tokens {
                starts(token)
                    .filter(|&start| start < offset)
                    .for_each(|start| frontier.push(input.len() - start, before));
            }
            state = branch.next;
        }
        offset = match frontier.nearest() {
            _ if state != DEAD => offset - width,
            Some(distance) => input.len() - distance,
            None => return Ok(states),
        };
    }
}
