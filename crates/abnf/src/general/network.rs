//! A layout read in one direction, with what can come next in each state.

use super::build::{Label, Layout};
use crate::compile::alphabet::{ClassSet, END};
use crate::compile::{Plan, graph};
use crate::matcher::Optimization;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) label: Label,
    pub(super) to: u32,
}

pub(super) struct Network {
    /// The edges of state `s` are `edges[first_edge[s]..first_edge[s + 1]]`.
    edges: Vec<Edge>,
    first_edge: Vec<u32>,
    /// By procedure.
    pub(super) entries: Vec<u32>,
    /// By state: whether its procedure ends there.
    pub(super) is_exit: Vec<bool>,
    /// By state: the classes that can come next, in its procedure or after it.
    pub(super) lookahead: Vec<ClassSet>,
    /// By procedure: not below that of any procedure that calls it before consuming anything.
    pub(super) ranks: Vec<usize>,
}

impl Network {
    pub(super) fn new(plan: &Plan, layout: &Layout, reversed: bool) -> Self {
        let directed = |from, to| if reversed { (to, from) } else { (from, to) };
        let mut sorted: Vec<(u32, Edge)> = (layout.edges.iter())
            .map(|&(from, label, to)| (directed(from, to), label))
            .map(|((from, to), label)| (from, Edge { label, to }))
            .collect();
        sorted.sort_by_key(|&(from, _)| from);
        let states = layout.owners.len();
        let mut first_edge = vec![0; states + 1];
        sorted
            .iter()
            .for_each(|&(from, _)| first_edge[from as usize + 1] += 1);
        (0..states).for_each(|state| first_edge[state + 1] += first_edge[state]);

        let (entries, exits): (Vec<u32>, Vec<u32>) = layout
            .procedures
            .iter()
            .map(|procedure| directed(procedure.entry, procedure.exit))
            .unzip();
        let mut is_exit = vec![false; states];
        exits.iter().for_each(|&exit| is_exit[exit as usize] = true);
        let edges = sorted.into_iter().map(|(_, edge)| edge).collect();
        let mut network = Self {
            edges,
            first_edge,
            entries,
            is_exit,
            lookahead: Vec::new(),
            ranks: Vec::new(),
        };
        network.ranks = graph::components(&network.leading_calls(layout, |_| true));
        network.lookahead = if plan.settings.uses(Optimization::Lookahead) {
            network.lookahead(layout, &exits)
        } else {
            vec![ClassSet::ALL; states]
        };
        network
    }

    #[inline]
    pub(super) fn edges(&self, state: u32) -> &[Edge] {
        &self.edges
            [self.first_edge[state as usize] as usize..self.first_edge[state as usize + 1] as usize]
    }

    /// The states that can be reached from the entry of their procedure without consuming.
    pub(super) fn leading_states(&self, layout: &Layout) -> Vec<bool> {
        let mut leading = vec![false; layout.owners.len()];
        let mut waiting = self.entries.clone();
        while let Some(state) = waiting.pop() {
            if !std::mem::replace(&mut leading[state as usize], true) {
                let passable = self
                    .edges(state)
                    .iter()
                    .filter(|edge| can_be_empty(layout, edge.label));
                waiting.extend(passable.map(|edge| edge.to));
            }
        }
        leading
    }

    /// For each procedure, those it can call before consuming, on the edges that `counts` picks.
    pub(super) fn leading_calls(
        &self,
        layout: &Layout,
        counts: impl Fn(&Edge) -> bool,
    ) -> Vec<Vec<usize>> {
        let mut calls = vec![Vec::new(); self.entries.len()];
        for (state, _) in (0..)
            .zip(self.leading_states(layout))
            .filter(|(_, leads)| *leads)
        {
            for edge in self.edges(state).iter().filter(|edge| counts(edge)) {
                if let Label::Call(callee) = edge.label {
                    calls[layout.owners[state as usize] as usize].push(callee as usize);
                }
            }
        }
        calls
    }

    fn lookahead(&self, layout: &Layout, exits: &[u32]) -> Vec<ClassSet> {
        let classes: Vec<ClassSet> = layout
            .sets
            .iter()
            .map(|set| layout.alphabet.classes_in(set))
            .collect();
        let mut sets = vec![ClassSet::default(); layout.owners.len()];
        // Pairs of states: what can come next in the first can also come next in the second.
        let (mut within, mut into_calls, mut after_calls) = (Vec::new(), Vec::new(), Vec::new());
        for (state, set) in (0..).zip(&mut sets) {
            for &Edge { label, to } in self.edges(state) {
                match label {
                    Label::Char(number) => *set = set.union(classes[number as usize]),
                    // Prose matches nothing, but an error wants to know that it was reached.
                    Label::Prose => *set = ClassSet::ALL,
                    Label::Call(callee) | Label::Token(_, callee) => {
                        into_calls.push((self.entries[callee as usize], state));
                        after_calls.push((to, exits[callee as usize]));
                    }
                    Label::Empty => {}
                }
                if can_be_empty(layout, label) {
                    within.push((to, state));
                }
            }
        }
        into_calls.extend(&within);
        spread(&mut sets, into_calls);
        sets[exits[0] as usize].insert(END);
        after_calls.extend(within);
        spread(&mut sets, after_calls);
        sets
    }
}

pub(super) fn can_be_empty(layout: &Layout, label: Label) -> bool {
    match label {
        Label::Empty => true,
        Label::Call(callee) | Label::Token(_, callee) => {
            layout.procedures[callee as usize].is_nullable
        }
        Label::Char(_) | Label::Prose => false,
    }
}

/// Adds the set of the first state of each pair to that of the second, until nothing changes.
fn spread(sets: &mut [ClassSet], mut pairs: Vec<(u32, u32)>) {
    pairs.sort_unstable();
    let mut changed: Vec<u32> = (0..sets.len() as u32)
        .filter(|&state| sets[state as usize] != ClassSet::default())
        .collect();
    while let Some(state) = changed.pop() {
        let first = pairs.partition_point(|&(from, _)| from < state);
        for &(_, to) in pairs[first..]
            .iter()
            .take_while(|&&(from, _)| from == state)
        {
            let grown = sets[to as usize].union(sets[state as usize]);
            if std::mem::replace(&mut sets[to as usize], grown) != grown {
                changed.push(to);
            }
        }
    }
}
