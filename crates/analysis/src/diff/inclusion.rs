//! Decides whether one expression's strings are all strings of a rule, given assumptions.
//!
//! Rules are first read as symbols, which is quick and keeps recursion finite, but can make a
//! string look rejected that is not. The engine judges each candidate; after a false one, the
//! symbols in it are spelled out and the search starts again.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::product::{Candidate, Product, Symbols};
use super::structure;
use super::versions::Versions;
use crate::automata::{
    Budget, Cost, Form, Model, Node, NodeId, OutOfSteps, State, Subsets, Unfolding,
};

/// The most guesses that one search makes.
const MAX_GUESSES: usize = 64;

/// For a rule, the rules that are assumed to include it, each with the number of that claim.
pub(super) type Assumptions<'a> = &'a dyn Fn(NodeId) -> Vec<(NodeId, usize)>;

/// Are all strings of `parts`, which belong to the first of `rules`, strings of the second?
pub(super) struct Question<'a> {
    pub(super) parts: &'a [NodeId],
    pub(super) rules: (NodeId, NodeId),
    pub(super) assumptions: Assumptions<'a>,
    /// Only strings that cost less are in question.
    pub(super) ceiling: Cost,
}

pub(super) enum Answer {
    /// Yes, if these claims hold.
    Yes(BTreeSet<usize>),
    /// No: the engine has confirmed this string.
    No(String),
    Unknown(Progress),
}

/// How far a search got that ended without an answer.
#[derive(Default)]
pub(super) struct Progress {
    /// The answer is yes for strings shorter than this, if the claims in `relies_on` hold.
    pub(super) length: u64,
    pub(super) relies_on: BTreeSet<usize>,
    /// Pairs of recursive rules that met. An assumption about them might have helped.
    pub(super) guesses: Vec<(NodeId, NodeId)>,
}

/// Tries up to three ways to unfold the rules, each of which can end where the others do not.
pub(super) fn decide(versions: &Versions, question: &Question, budget: &mut Budget) -> Answer {
    let mut unfoldings = vec![Unfolding::FULL];
    if versions.is_recursive_below(question.rules.1) {
        if versions.model.has_left_recursion() {
            // An edit can make the two grammars' loops differ far more than their text.
            unfoldings.push(Unfolding {
                form: Form::Written,
                ..Unfolding::FULL
            });
        }
        // The automaton can get lost in recursion that the proof does not need.
        unfoldings.push(Unfolding {
            max_height: 0,
            ..Unfolding::FULL
        });
    }
    let mut progress = None;
    for (index, &unfolding) in unfoldings.iter().enumerate() {
        let mut attempt = Attempt {
            model: &versions.model,
            assumptions: question.assumptions,
            unfolding,
            used: Vec::new(),
            spelled_out: FxHashSet::default(),
            guesses: IndexSet::default(),
            checked: Cost::ZERO,
        };
        let share = budget.left() / (unfoldings.len() - index) as u64;
        if let Ok(Some(answer)) =
            budget.lend(share, |budget| attempt.run(versions, question, budget))
        {
            return answer;
        }
        progress.get_or_insert_with(|| Progress {
            length: attempt.checked.length(),
            relies_on: attempt.used.into_iter().collect(),
            guesses: attempt.guesses.into_iter().collect(),
        });
    }
    Answer::Unknown(progress.unwrap_or_default())
}

struct Attempt<'a> {
    model: &'a Model,
    assumptions: Assumptions<'a>,
    unfolding: Unfolding,
    used: Vec<usize>,
    /// Rules that are not read as symbols. For a recursive rule this holds in one state only,
    /// so that the rule is a symbol again further in.
    spelled_out: FxHashSet<(NodeId, Option<State>)>,
    guesses: IndexSet<(NodeId, NodeId), FxBuildHasher>,
    checked: Cost,
}

impl<'a> Attempt<'a> {
    fn run(
        &mut self,
        versions: &Versions,
        question: &Question,
        budget: &mut Budget,
    ) -> Result<Option<Answer>, OutOfSteps> {
        let parts = self.uncovered(question, budget)?;
        let structural = self.used.len();
        let (mut subsets, mut start) = self.automaton(question);
        let mut product = Product::new(self.model, self.unfolding.form, &parts, start);
        // A false candidate that cannot be explained shows that the automaton misses strings.
        let mut is_exact = true;
        loop {
            let candidate = product.next(&mut subsets, self, question.ceiling, budget);
            if is_exact {
                self.checked = product.frontier;
            }
            let Some(candidate) = candidate? else {
                return Ok(is_exact.then(|| Answer::Yes(self.used.drain(..).collect())));
            };
            if versions.separates(question.rules, &candidate.text, budget)? {
                return Ok(Some(Answer::No(candidate.text)));
            }
            let max_height = self.unfolding.max_height;
            is_exact = !candidate.symbols.is_empty() || max_height < u32::MAX;
            if !is_exact {
                continue;
            } else if candidate.symbols.is_empty() {
                self.unfolding.max_height = max_height.saturating_add(1 + max_height / 4);
                (subsets, start) = self.automaton(question);
            }
            self.spell_out(&candidate);
            self.used.truncate(structural);
            product = Product::new(self.model, self.unfolding.form, &parts, start);
        }
    }

    /// A fresh automaton and its first state. What was noted of earlier states is forgotten.
    fn automaton(&mut self, question: &Question) -> (Subsets<'a>, State) {
        self.spelled_out.retain(|(_, state)| state.is_none());
        let mut subsets = Subsets::new(self.model, self.unfolding);
        let start = subsets.start(&[question.rules.1]);
        (subsets, start)
    }

    /// Stops reading the symbols of a false candidate as symbols.
    fn spell_out(&mut self, candidate: &Candidate) {
        let keys = candidate
            .symbols
            .iter()
            .map(|&(rule, state)| self.key(rule, state));
        let (plain, recursive): (Vec<_>, Vec<_>) = keys.partition(|key| key.1.is_none());
        self.spelled_out
            .extend(if plain.is_empty() { recursive } else { plain });
    }

    fn key(&self, rule: NodeId, state: State) -> (NodeId, Option<State>) {
        (rule, self.model.is_recursive(rule).then_some(state))
    }

    /// The alternatives in question that the other rule does not plainly have too.
    fn uncovered(
        &mut self,
        question: &Question,
        budget: &mut Budget,
    ) -> Result<Vec<NodeId>, OutOfSteps> {
        let (model, (inner, outer)) = (self.model, question.rules);
        let mut uncovered = Vec::new();
        for part in question.parts {
            let alternatives = match model.node(*part) {
                Node::Choice(items) => items,
                _ => std::slice::from_ref(part),
            };
            for &alternative in alternatives {
                match structure::covers(
                    model,
                    self.assumptions,
                    model.body(outer),
                    alternative,
                    budget,
                )? {
                    Some(used) => self.used.extend(used),
                    None => uncovered.push(alternative),
                }
            }
        }
        // Where the automaton reads left recursion as a loop, only a loop can be matched with it.
        let body = model.body_in(self.unfolding.form, inner);
        let needs_loop = !uncovered.is_empty()
            && question.parts == [model.body(inner)]
            && body != model.body(inner);
        Ok(if needs_loop { vec![body] } else { uncovered })
    }
}

impl Symbols for Attempt<'_> {
    fn read(
        &mut self,
        rule: NodeId,
        from: State,
        subsets: &mut Subsets,
        budget: &mut Budget,
    ) -> Result<State, OutOfSteps> {
        let mut target = State::DEAD;
        if !self.spelled_out.contains(&self.key(rule, from)) {
            target = subsets.after_rule(from, rule, budget)?;
            for (stand_in, claim) in (self.assumptions)(rule) {
                let reached = subsets.after_rule(from, stand_in, budget)?;
                if reached != State::DEAD {
                    self.used.push(claim);
                    target = subsets.union(target, reached);
                }
            }
        }
        if target == State::DEAD
            && self.model.is_recursive(rule)
            && self.guesses.len() < MAX_GUESSES
        {
            let offered = subsets.recursive_rules(from, budget)?;
            budget.spend(offered.len())?;
            let could_include =
                |&other: &NodeId| other != rule && self.model.cost(other) <= self.model.cost(rule);
            self.guesses.extend(
                offered
                    .into_iter()
                    .filter(could_include)
                    .map(|other| (rule, other)),
            );
        }
        Ok(target)
    }
}
