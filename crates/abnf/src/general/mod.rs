//! The general pass: the verdict and the first derivation, for any grammar.
//!
//! It is Earley's algorithm, with one change that lets it run as an automaton. Where Earley's
//! items name the position at which a rule began, ours name the set of callers waiting for it,
//! and equal sets are shared. Item sets then recur, so each becomes a state with a row of
//! transitions, worked out when first needed. Familiar input costs one table lookup a byte.
//!
//! For a tree, the same machine runs the reversed grammar from the end of the input. That tells,
//! at each position, which ways on can still succeed, and one walk takes the first of them.

mod automaton;
mod build;
mod closure;
mod contexts;
mod derive;
mod network;
mod pairs;
mod scan;
mod wants;

use std::sync::OnceLock;

pub(crate) use scan::{Extent, Scan};

use crate::compile::{Plan, Want};
use crate::mismatch::Failure;
use crate::ordered::State;
use crate::{Limit, LimitError, RuleId};
use automaton::{Automaton, Machine};
use build::Layout;
use network::Network;
use scan::{Attempt, Tokens};

/// The grammar as transition networks, one for each direction.
pub(crate) struct Networks {
    layout: Layout,
    forward: Network,
    backward: OnceLock<Network>,
}

impl Networks {
    pub(crate) fn new(plan: &Plan) -> Result<Self, LimitError> {
        let layout = Layout::new(plan)?;
        let forward = Network::new(plan, &layout, false);
        Ok(Self {
            layout,
            forward,
            backward: OnceLock::new(),
        })
    }

    pub(crate) fn has_prose(&self) -> bool {
        self.layout.has_prose
    }
}

/// What has been learnt about a grammar, and the tokens tried on the latest input.
#[derive(Default)]
pub(crate) struct Scratch {
    forward: Option<Box<Automaton>>,
    backward: Option<Box<Automaton>>,
    attempts: Vec<Attempt>,
    /// What the scans have spent.
    pub(crate) steps: u64,
}

impl Scratch {
    /// Gives back what an unusually large input left behind.
    pub(crate) fn trim(&mut self) {
        self.forward.take_if(|automaton| automaton.is_large());
        self.backward.take_if(|automaton| automaton.is_large());
        self.attempts.clear();
        self.attempts.shrink_to(4096);
    }

    /// `tokens` is needed if the grammar has token rules.
    pub(crate) fn scan(
        &mut self,
        plan: &Plan,
        networks: &Networks,
        input: &[u8],
        extent: Extent,
        steps: i64,
        tokens: Option<&mut State<'_>>,
    ) -> Result<Scan, LimitError> {
        if input.len() as u64 >= networks.layout.exact_below {
            return Err(plan.settings.limits.passed(Limit::Repetition, 0));
        }
        self.trim();
        let mut machine = Machine::new(
            plan,
            &networks.layout,
            &networks.forward,
            &mut self.forward,
            steps,
        );
        let allowed = machine.steps_left();
        let scan = scan::forward(
            &mut machine,
            input,
            extent,
            Tokens {
                plan,
                state: tokens,
                attempts: &mut self.attempts,
            },
        );
        self.steps += allowed.abs_diff(machine.steps_left());
        scan
    }

    /// Appends to `state` the first derivation of `input`, which the latest scan accepted.
    pub(crate) fn derive(
        &mut self,
        plan: &Plan,
        networks: &Networks,
        input: &[u8],
        state: &mut State<'_>,
    ) -> Result<(), LimitError> {
        let backward = networks
            .backward
            .get_or_init(|| Network::new(plan, &networks.layout, true));
        let mut machine = Machine::new(
            plan,
            &networks.layout,
            backward,
            &mut self.backward,
            plan.settings.limits.steps_for(input.len()),
        );
        // Backwards, a long left-recursive list is deep, though its input is flat.
        machine.max_depth = usize::MAX;
        let states = scan::backward(&mut machine, input, &self.attempts)?;
        derive::Walk::new(plan, &networks.forward, machine).run(
            input,
            &states,
            &self.attempts,
            state,
        )
    }

    /// What the latest scan wanted where it stopped.
    pub(crate) fn failure(&self, plan: &Plan, networks: &Networks, scan: &Scan) -> Failure {
        let wants = (self.forward.as_deref()).map(|automaton| {
            wants::of_state(
                plan,
                &networks.layout,
                &networks.forward,
                automaton,
                scan.last_state,
            )
        });
        Failure {
            offset: scan.last_offset,
            wants: wants.unwrap_or_default(),
            prose: None,
        }
    }

    /// The last few token rules that the latest scan tried, and where.
    pub(crate) fn recent_tokens(&self, plan: &Plan) -> Vec<(RuleId, usize)> {
        const RECENT: usize = 8;
        let recent = self.attempts.iter().rev().take(RECENT);
        recent
            .map(|attempt| {
                (
                    plan.tokens[usize::from(attempt.token)],
                    attempt.start as usize,
                )
            })
            .collect()
    }

    /// The last prose that was met while steps were worked out.
    pub(crate) fn prose_met(&self, networks: &Networks) -> Option<Want> {
        networks.layout.wants[self.forward.as_ref()?.closure.prose_met? as usize]
    }
}
