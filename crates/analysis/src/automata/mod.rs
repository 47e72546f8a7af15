//! Grammars as automata: what the diff and the linter reason with.
//!
//! A [`Model`] holds the rules of one or two grammars. A place in a derivation is a
//! [`Stack`] of things still to match, and [`Subsets`] determinises stacks on demand.
//! Recursion makes these automata infinite, so all work is paid for from a [`Budget`].

mod chars;
mod contexts;
mod graph;
mod left_recursion;
mod model;
mod sampler;
mod shortest;
mod stacks;
mod subsets;

use normative_abnf::Matcher;

pub(crate) use contexts::{Contexts, Judgement};
pub(crate) use graph::Graph;
pub(crate) use model::{Form, Model, Names, Node, NodeId};
pub(crate) use sampler::Sampler;
pub(crate) use shortest::Cost;
pub(crate) use stacks::{Stack, Stacks, Unfolding};
pub(crate) use subsets::{State, Subsets};

/// An allowance of steps. Counting steps, not time, makes results repeatable.
#[derive(Debug)]
pub(crate) struct Budget {
    left: u64,
}

/// The budget ran out.
#[derive(Debug)]
pub(crate) struct OutOfSteps;

impl Budget {
    pub(crate) fn new(steps: u64) -> Self {
        Self { left: steps }
    }

    pub(crate) fn left(&self) -> u64 {
        self.left
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(OutOfSteps)
    }

    /// Pays for building a matcher from a grammar of that many rules.
    pub(crate) fn spend_on_compiling(&mut self, rules: usize) -> Result<(), OutOfSteps> {
        self.spend(10 * rules)
    }

    /// The engine's verdict on `text`, paid for, unless the text passes one of its limits.
    pub(crate) fn spend_on_match(
        &mut self,
        matcher: Option<&Matcher>,
        text: &str,
    ) -> Result<Option<bool>, OutOfSteps> {
        /// The engine's steps that the flat price covers. Four more cost one of ours.
        const ORDINARY: u64 = 100_000;
        self.spend(100 + 50 * text.len())?;
        let Some(matcher) = matcher else {
            return Ok(None);
        };
        let (verdict, steps) = matcher.session().is_match_counted(text);
        self.left = (self.left).saturating_sub(steps.saturating_sub(ORDINARY) / 4);
        Ok(verdict.ok())
    }

    /// Runs `job` on at most `steps` of this budget.
    pub(crate) fn lend<T>(&mut self, steps: u64, job: impl FnOnce(&mut Self) -> T) -> T {
        let lent = steps.min(self.left);
        let mut part = Self::new(lent);
        let result = job(&mut part);
        self.left -= lent - part.left;
        result
    }
}
