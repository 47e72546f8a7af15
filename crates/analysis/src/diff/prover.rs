//! Settles, for one direction, the claims that a rule's strings are all strings of its partner.
//!
//! Each claim is proved with every claim that still stands as an assumption, itself included.
//! That is sound by induction on derivations, because a rule is always unfolded once before an
//! assumption is used. When a claim falls, the proofs that used it are done again.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::inclusion::{Answer, Progress, Question, decide};
use super::report::{Obstacle, Verdict};
use super::versions::Versions;
use crate::automata::{Budget, Contexts, Cost, Judgement, NodeId, OutOfSteps, Sampler};

/// The steps that each claim gets at first, and by how much that grows in each round.
const FIRST_ALLOWANCE: u64 = 100_000;
const GROWTH: u64 = 6;

/// The steps spent on looking for a witness shorter than one that is known.
const STEPS_TO_SHORTEN: u64 = 30_000;

/// The most claims that are added as guesses.
const MAX_GUESSES: usize = 48;

/// The most random strings that are tried on an undecided claim, and the steps for each.
const MAX_TRIALS: usize = 1_000;
const STEPS_PER_TRIAL: u64 = 20_000;

/// How many random witnesses are collected, of which the shortest is kept.
const ENOUGH_WITNESSES: usize = 4;

enum Status {
    Assumed,
    Proved,
    Refuted(String),
    Open(Progress),
    /// One of the rules reaches an undefined name.
    Undefined,
}

struct Claim {
    rules: (NodeId, NodeId),
    status: Status,
    /// Whether it is only a means to other proofs.
    is_guess: bool,
    /// The claims whose proofs have used this one.
    dependants: BTreeSet<usize>,
}

pub(super) struct Prover<'v> {
    pub(super) versions: &'v Versions<'v>,
    pub(super) contexts: &'v Contexts<'v>,
    /// Rules come before their users.
    claims: Vec<Claim>,
    claims_about: Vec<Vec<usize>>,
    start: (NodeId, NodeId),
    to_prove: BTreeSet<usize>,
    /// The witnesses found by search, each with what it became as a witness for the start rule.
    seeds: IndexMap<(NodeId, String), Option<String>>,
}

impl<'v> Prover<'v> {
    pub(super) fn new(
        versions: &'v Versions<'v>,
        contexts: &'v Contexts<'v>,
        pairs: impl Iterator<Item = (NodeId, NodeId)>,
        start: (NodeId, NodeId),
    ) -> Self {
        let model = &versions.model;
        let mut partners = vec![Vec::new(); model.rule_count()];
        for (inner, outer) in pairs.chain([start]).filter(|(inner, outer)| inner != outer) {
            if !partners[inner.index()].contains(&outer) {
                partners[inner.index()].push(outer);
            }
        }
        let mut claims = Vec::new();
        let mut claims_about = vec![Vec::new(); model.rule_count()];
        for inner in model.uses().bottom_up().into_iter().map(NodeId::new) {
            for &outer in &partners[inner.index()] {
                let is_undefined =
                    versions.reaches_undefined(inner) || versions.reaches_undefined(outer);
                let status = if is_undefined {
                    Status::Undefined
                } else {
                    Status::Assumed
                };
                claims_about[inner.index()].push(claims.len());
                claims.push(Claim {
                    rules: (inner, outer),
                    status,
                    is_guess: false,
                    dependants: BTreeSet::new(),
                });
            }
        }
        let to_prove = (0..claims.len()).collect();
        Self {
            versions,
            contexts,
            claims,
            claims_about,
            start,
            to_prove,
            seeds: IndexMap::new(),
        }
    }

    /// Works on the claims in rounds of growing effort, the last of them for the start rule alone.
    pub(super) fn settle(&mut self, budget: &mut Budget) {
        budget.lend(budget.left() / 4 * 3, |budget| {
            self.prove_pending(FIRST_ALLOWANCE, budget);
            budget.lend(budget.left() / 3, |budget| self.try_all_at_random(budget));
            self.prove_pending(FIRST_ALLOWANCE, budget);
            self.escalate(budget);
        });
        let start = self
            .open()
            .filter(|&claim| self.claims[claim].rules == self.start)
            .collect();
        self.retry(start, budget.left(), budget);
        self.shorten(budget);
    }

    pub(super) fn verdict(&self, rules: (NodeId, NodeId)) -> Verdict {
        let Some(claim) = self.claim(rules) else {
            return Verdict::None;
        };
        match &self.claims[claim].status {
            Status::Proved => Verdict::None,
            Status::Refuted(witness) => Verdict::Some(witness.clone()),
            Status::Undefined => Verdict::Unknown(Obstacle::UndefinedRule),
            Status::Assumed => Verdict::Unknown(Obstacle::StepLimit { searched_below: 0 }),
            Status::Open(Progress {
                length, relies_on, ..
            }) => {
                let is_founded = self.all_proved(relies_on.iter().filter(|&&other| other != claim));
                Verdict::Unknown(Obstacle::StepLimit {
                    searched_below: if is_founded { *length } else { 0 },
                })
            }
        }
    }

    pub(super) fn all_proved<'c>(&self, claims: impl IntoIterator<Item = &'c usize>) -> bool {
        claims
            .into_iter()
            .all(|&claim| matches!(self.claims[claim].status, Status::Proved))
    }

    /// A witness of the difference between `rule` and its partner.
    pub(super) fn witness(&self, rule: NodeId) -> Option<&str> {
        match &self.claims[self.goals(rule).next()?].status {
            Status::Refuted(witness) => Some(witness),
            _ => None,
        }
    }

    /// Asks about `parts` with the claims that still stand as assumptions.
    pub(super) fn ask(
        &self,
        parts: &[NodeId],
        rules: (NodeId, NodeId),
        ceiling: Cost,
        budget: &mut Budget,
    ) -> Answer {
        let assumptions = |rule: NodeId| {
            let claims = self.claims_about[rule.index()]
                .iter()
                .map(|&claim| (&self.claims[claim], claim));
            let standing = claims
                .filter(|(claim, _)| matches!(claim.status, Status::Assumed | Status::Proved));
            standing
                .map(|(claim, number)| (claim.rules.1, number))
                .collect()
        };
        decide(
            self.versions,
            &Question {
                parts,
                rules,
                assumptions: &assumptions,
                ceiling,
            },
            budget,
        )
    }

    /// Records a confirmed witness and tries it in the rules that use its rule.
    /// Returns what it becomes in the start rule, if it shows there.
    pub(super) fn sow(
        &mut self,
        rules: (NodeId, NodeId),
        witness: &str,
        budget: &mut Budget,
    ) -> Option<String> {
        if let Some(claim) = self.claim(rules) {
            self.refute(claim, witness);
        }
        let seed = (rules.0, witness.to_owned());
        if !self.seeds.contains_key(&seed) {
            let example = self.spread(&seed, budget);
            self.seeds.insert(seed.clone(), example);
        }
        self.seeds[&seed].clone()
    }

    fn claim(&self, rules: (NodeId, NodeId)) -> Option<usize> {
        self.claims_about[rules.0.index()]
            .iter()
            .copied()
            .find(|&claim| self.claims[claim].rules == rules)
    }

    /// The claims about `rule` that are reported.
    fn goals(&self, rule: NodeId) -> impl Iterator<Item = usize> {
        self.claims_about[rule.index()]
            .iter()
            .copied()
            .filter(|&claim| !self.claims[claim].is_guess)
    }

    /// Adds the claims that the undecided searches asked for. Returns whether there were any.
    fn add_guesses(&mut self) -> bool {
        let before = self.claims.len();
        let guesses: Vec<_> = self
            .claims
            .iter()
            .flat_map(|claim| match &claim.status {
                Status::Open(progress) => progress.guesses.clone(),
                _ => Vec::new(),
            })
            .collect();
        let mut room = MAX_GUESSES - self.claims.iter().filter(|claim| claim.is_guess).count();
        for rules in guesses {
            if room > 0 && self.claim(rules).is_none() {
                room -= 1;
                self.to_prove.insert(self.claims.len());
                self.claims_about[rules.0.index()].push(self.claims.len());
                self.claims.push(Claim {
                    rules,
                    status: Status::Assumed,
                    is_guess: true,
                    dependants: BTreeSet::new(),
                });
            }
        }
        self.claims.len() > before
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.claims.len()).filter(|&claim| matches!(self.claims[claim].status, Status::Open(_)))
    }

    /// Tries the undecided claims again with new guesses or, failing those, with more steps.
    fn escalate(&mut self, budget: &mut Budget) {
        let mut allowance = FIRST_ALLOWANCE;
        while budget.left() > 0 && self.open().any(|claim| !self.claims[claim].is_guess) {
            let share = budget.left() / self.open().count() as u64;
            if !self.add_guesses() {
                if share <= allowance {
                    return;
                }
                allowance = allowance.saturating_mul(GROWTH);
            }
            allowance = allowance.min(share);
            self.retry(self.open().collect(), allowance, budget);
        }
    }

    fn retry(&mut self, claims: Vec<usize>, allowance: u64, budget: &mut Budget) {
        for &claim in &claims {
            self.claims[claim].status = Status::Assumed;
        }
        self.to_prove.extend(claims);
        self.prove_pending(allowance, budget);
    }

    /// Leaves no claim merely assumed.
    fn prove_pending(&mut self, allowance: u64, budget: &mut Budget) {
        while let Some(claim) = self.to_prove.pop_first() {
            let Claim {
                rules,
                status: Status::Assumed,
                ..
            } = self.claims[claim]
            else {
                continue;
            };
            let body = [self.versions.model.body(rules.0)];
            match budget.lend(allowance, |budget| {
                self.ask(&body, rules, Cost::INFINITE, budget)
            }) {
                Answer::Yes(used) => {
                    self.claims[claim].status = Status::Proved;
                    for other in used {
                        self.claims[other].dependants.insert(claim);
                    }
                }
                Answer::No(witness) if self.claims[claim].is_guess => self.refute(claim, &witness),
                Answer::No(witness) => drop(self.sow(rules, &witness, budget)),
                Answer::Unknown(progress) => self.withdraw(claim, Status::Open(progress)),
            }
        }
    }

    fn withdraw(&mut self, claim: usize, status: Status) {
        self.claims[claim].status = status;
        for dependant in std::mem::take(&mut self.claims[claim].dependants) {
            if matches!(self.claims[dependant].status, Status::Proved) {
                self.claims[dependant].status = Status::Assumed;
                self.to_prove.insert(dependant);
            }
        }
    }

    fn refute(&mut self, claim: usize, witness: &str) {
        match &self.claims[claim].status {
            Status::Refuted(known) if Cost::of_text(known) <= Cost::of_text(witness) => {}
            _ => self.withdraw(claim, Status::Refuted(witness.to_owned())),
        }
    }

    fn spread(
        &mut self,
        (rule, witness): &(NodeId, String),
        budget: &mut Budget,
    ) -> Option<String> {
        let mut example = None;
        let (contexts, start) = (self.contexts, self.start);
        // A witness that does not get far only leaves more for the search to do.
        let _ = contexts.spread((*rule, witness), budget, |rule, text, budget| {
            let refuted = self.test(rule, text, budget)?;
            if example.is_none()
                && refuted
                    .iter()
                    .any(|&claim| self.claims[claim].rules == start)
            {
                example = Some(text.to_owned());
            }
            let shows = !refuted.is_empty() || self.goals(rule).next().is_none();
            Ok(if shows {
                Judgement::Shows
            } else {
                Judgement::Hidden
            })
        });
        example
    }

    fn try_all_at_random(&mut self, budget: &mut Budget) {
        let open: Vec<_> = self.open().collect();
        for (index, &claim) in open.iter().enumerate() {
            let share = budget.left() / (open.len() - index) as u64;
            budget.lend(share, |budget| self.try_at_random(claim, budget));
        }
    }

    /// Tries random strings of a rule, most of them built round a witness of a rule that it uses.
    /// This finds what the shortest contexts hide, and what lies too deep for the search.
    fn try_at_random(&mut self, claim: usize, budget: &mut Budget) {
        let rules = self.claims[claim].rules;
        if budget
            .spend(self.versions.model.rule_count() + self.seeds.len())
            .is_err()
        {
            return;
        }
        let mut sampler = Sampler::new(self.contexts, rules.0, claim as u64);
        let seeds: Vec<_> = self
            .seeds
            .keys()
            .filter(|seed| sampler.reaches(seed.0))
            .cloned()
            .collect();
        let mut found = Vec::new();
        for trial in 0..MAX_TRIALS {
            if budget.left() == 0
                || found.len() == ENOUGH_WITNESSES
                || !matches!(self.claims[claim].status, Status::Open(_))
            {
                break;
            }
            let seed = seeds
                .get(trial % (seeds.len() + 1))
                .map(|(rule, text)| (*rule, text.as_str()));
            let witness = budget.lend(STEPS_PER_TRIAL, |budget| {
                let text = sampler.sample(seed, budget).ok()?;
                self.versions
                    .separates(rules, &text, budget)
                    .ok()?
                    .then_some(text)
            });
            found.extend(witness);
        }
        if let Some(witness) = found.into_iter().min_by_key(String::len) {
            let witness = self.versions.shrink(rules, witness, budget);
            self.sow(rules, &witness, budget);
        }
    }

    /// Refutes the claims about `rule` that `text` is a witness against, and returns them.
    fn test(
        &mut self,
        rule: NodeId,
        text: &str,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, OutOfSteps> {
        let mut refuted = Vec::new();
        for claim in self.goals(rule).collect::<Vec<_>>() {
            if self
                .versions
                .separates(self.claims[claim].rules, text, budget)?
            {
                self.refute(claim, text);
                refuted.push(claim);
            }
        }
        Ok(refuted)
    }

    /// Replaces witnesses that came from other rules by shorter ones, where that is quick.
    fn shorten(&mut self, budget: &mut Budget) {
        let start = self.claim(self.start);
        for claim in start
            .into_iter()
            .chain((0..self.claims.len()).filter(|&claim| Some(claim) != start))
        {
            let Claim {
                rules,
                status: Status::Refuted(known),
                is_guess: false,
                ..
            } = &self.claims[claim]
            else {
                continue;
            };
            let (body, ceiling) = ([self.versions.model.body(rules.0)], Cost::of_text(known));
            let allowance = if Some(claim) == start {
                STEPS_TO_SHORTEN * 20
            } else {
                STEPS_TO_SHORTEN
            };
            if let Answer::No(witness) =
                budget.lend(allowance, |budget| self.ask(&body, *rules, ceiling, budget))
            {
                self.refute(claim, &witness);
            }
        }
    }
}
