//! Lays the rules out as states and edges.
//!
//! A state has either empty edges only, in order of preference, or one edge of another kind.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::compile::alphabet::Alphabet;
use crate::compile::{CharSet, Op, Plan, Want, Wanted};
use crate::matcher::Optimization;
use crate::{Limit, LimitError, RuleId};

/// States allowed for counted repetitions, for each unit of the repetition limit.
const STATES_PER_REPETITION: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    Empty,
    /// A terminal of the set with this number.
    Char(u32),
    Call(u32),
    /// The token's number, and the procedure of its rule, which is never called.
    Token(u8, u32),
    Prose,
}

/// A rule, or the item of a repetition.
#[derive(Clone, Copy)]
pub(super) struct Procedure {
    pub(super) entry: u32,
    pub(super) exit: u32,
    /// The rule that it is, or is part of.
    pub(super) rule: RuleId,
    pub(super) role: Role,
    pub(super) is_nullable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Rule,
    Part,
    /// An iteration beyond the minimum, which a derivation never leaves empty.
    ExtraIteration,
}

/// Procedure 0 only calls the start rule.
pub(super) struct Layout {
    pub(super) procedures: Vec<Procedure>,
    /// From, label, to.
    pub(super) edges: Vec<(u32, Label, u32)>,
    /// By state: its procedure, and what its edge wants.
    pub(super) owners: Vec<u32>,
    pub(super) wants: Vec<Option<Want>>,
    pub(super) sets: Vec<CharSet>,
    pub(super) alphabet: Alphabet,
    pub(super) has_prose: bool,
    /// A bit for each token that may match the empty string.
    pub(super) nullable_tokens: u64,
    /// Counts too large to spell out are laid out in a way that is right for shorter input.
    pub(super) exact_below: u64,
}

impl Layout {
    pub(super) fn new(plan: &Plan) -> Result<Self, LimitError> {
        let mut builder = Builder {
            plan,
            procedures: Vec::new(),
            edges: Vec::new(),
            owners: Vec::new(),
            wants: Vec::new(),
            sets: IndexSet::default(),
            exact_below: u64::MAX,
            classes: single_characters(plan),
            of_rule: vec![None; plan.rules.len()],
            waiting: Vec::new(),
            copies_left: plan
                .settings
                .limits
                .repetition
                .saturating_mul(STATES_PER_REPETITION)
                .min(1 << 28),
        };
        let top = Op::Call(plan.start);
        builder.procedure(plan.start, Role::Part, &top);
        while let Some((number, body)) = builder.waiting.pop() {
            let Procedure { entry, exit, .. } = builder.procedures[number as usize];
            builder.lay(body, entry, exit)?;
        }
        let Builder {
            procedures,
            edges,
            owners,
            wants,
            sets,
            exact_below,
            ..
        } = builder;
        let sets: Vec<CharSet> = sets.into_iter().collect();
        let alphabet = Alphabet::new(&sets, plan.settings.octets);
        let has_prose = edges.iter().any(|&(_, label, _)| label == Label::Prose);
        let is_nullable = |token: &RuleId| u64::from(plan.rule(*token).lengths.can_be_zero());
        let nullable_tokens = plan
            .tokens
            .iter()
            .rev()
            .fold(0, |bits, token| bits << 1 | is_nullable(token));
        Ok(Self {
            procedures,
            edges,
            owners,
            wants,
            sets,
            alphabet,
            has_prose,
            nullable_tokens,
            exact_below,
        })
    }
}

/// The rules that are no more than a set of characters, so that one edge can stand for a call.
fn single_characters(plan: &Plan) -> Vec<Option<CharSet>> {
    fn set_of(op: &Op, rules: &[Option<CharSet>]) -> Option<CharSet> {
        match op {
            Op::Char(set, _) => Some(set.clone()),
            Op::Call(id) => rules[id.index()].clone(),
            Op::Alt(items) => items.iter().try_fold(CharSet::default(), |mut all, item| {
                all.add(&set_of(item, rules)?);
                Some(all)
            }),
            _ => None,
        }
    }
    let mut rules = vec![None; plan.rules.len()];
    for &id in plan
        .order
        .iter()
        .filter(|_| plan.settings.uses(Optimization::Classes))
    {
        let rule = plan.rule(id);
        if !rule.makes_node && rule.token.is_none() {
            rules[id.index()] = set_of(&rule.body, &rules);
        }
    }
    rules
}

struct Builder<'p> {
    plan: &'p Plan,
    procedures: Vec<Procedure>,
    edges: Vec<(u32, Label, u32)>,
    owners: Vec<u32>,
    wants: Vec<Option<Want>>,
    sets: IndexSet<CharSet, FxBuildHasher>,
    exact_below: u64,
    classes: Vec<Option<CharSet>>,
    of_rule: Vec<Option<u32>>,
    /// Procedures whose bodies are still to be laid.
    waiting: Vec<(u32, &'p Op)>,
    copies_left: u64,
}

impl<'p> Builder<'p> {
    fn procedure(&mut self, rule: RuleId, role: Role, body: &'p Op) -> u32 {
        let number = self.procedures.len() as u32;
        let (entry, exit) = (self.state(number), self.state(number));
        self.procedures.push(Procedure {
            entry,
            exit,
            rule,
            role,
            is_nullable: self.plan.is_nullable(body),
        });
        self.waiting.push((number, body));
        number
    }

    fn extra_iteration_of(&mut self, part: u32) -> u32 {
        let number = self.procedures.len() as u32;
        let (entry, exit) = (self.state(number), self.state(number));
        let role = Role::ExtraIteration;
        self.procedures.push(Procedure {
            entry,
            exit,
            role,
            ..self.procedures[part as usize]
        });
        self.edges.push((entry, Label::Call(part), exit));
        number
    }

    fn state(&mut self, owner: u32) -> u32 {
        self.owners.push(owner);
        self.wants.push(None);
        self.owners.len() as u32 - 1
    }

    /// A new state in the procedure of `state`.
    fn beside(&mut self, state: u32) -> u32 {
        self.state(self.owners[state as usize])
    }

    /// A new state that `from` prefers after those it already leads to.
    fn branch(&mut self, from: u32) -> u32 {
        let state = self.beside(from);
        self.edges.push((from, Label::Empty, state));
        state
    }

    fn rule_of(&self, state: u32) -> RuleId {
        self.procedures[self.owners[state as usize] as usize].rule
    }

    fn char(&mut self, set: CharSet) -> Label {
        Label::Char(self.sets.insert_full(set).0 as u32)
    }

    /// Connects `from`, which has no edge yet, to `to`.
    fn lay(&mut self, op: &'p Op, from: u32, to: u32) -> Result<(), LimitError> {
        let (label, want) = match op {
            Op::Char(set, want) => (self.char(set.clone()), *want),
            Op::Prose(want) => (Label::Prose, *want),
            Op::Call(id) => (
                self.call(*id),
                Want {
                    rule: self.rule_of(from),
                    what: Wanted::Rule(*id),
                },
            ),
            Op::Seq(items) => return self.sequence(items, from, to),
            Op::Repeat { min, max, item } => return self.repeat(*min, *max, item, from, to),
            Op::Alt(items) => {
                return items.iter().try_for_each(|item| {
                    let start = self.branch(from);
                    self.lay(item, start, to)
                });
            }
        };
        self.wants[from as usize] = Some(want);
        self.edges.push((from, label, to));
        Ok(())
    }

    fn call(&mut self, id: RuleId) -> Label {
        if let Some(set) = self.classes[id.index()].clone() {
            return self.char(set);
        }
        let rule = self.plan.rule(id);
        let procedure =
            self.of_rule[id.index()].unwrap_or_else(|| self.procedure(id, Role::Rule, &rule.body));
        self.of_rule[id.index()] = Some(procedure);
        rule.token.map_or(Label::Call(procedure), |token| {
            Label::Token(token, procedure)
        })
    }

    fn sequence(&mut self, items: &'p [Op], mut from: u32, to: u32) -> Result<(), LimitError> {
        let Some((last, leading)) = items.split_last() else {
            self.edges.push((from, Label::Empty, to));
            return Ok(());
        };
        for item in leading {
            let next = self.beside(from);
            self.lay(item, from, next)?;
            from = next;
        }
        self.lay(last, from, to)
    }

    fn repeat(
        &mut self,
        min: u64,
        max: Option<u64>,
        item: &'p Op,
        mut from: u32,
        to: u32,
    ) -> Result<(), LimitError> {
        let limits = &self.plan.settings.limits;
        let is_nullable = self.plan.is_nullable(item);
        let is_out_of_reach = min > limits.repetition;
        let too_many = |count: &u64| *count > limits.repetition;
        self.exact_below = [Some(min), max]
            .into_iter()
            .flatten()
            .filter(too_many)
            .fold(self.exact_below, u64::min);
        let (min, max) = if is_out_of_reach {
            (0, None)
        } else {
            (min, max.filter(|max| !too_many(max)))
        };
        let copies = max.unwrap_or(min + 1);
        self.copies_left = (self.copies_left.checked_sub(copies - 1))
            .filter(|_| !(is_out_of_reach && is_nullable))
            .ok_or_else(|| limits.passed(Limit::Repetition, 0))?;

        // A compound item is laid once, and called, so that nested counts do not multiply.
        let is_shared = copies > 1 && !item.children().is_empty();
        let rule = self.rule_of(from);
        let part = is_shared.then(|| self.procedure(rule, Role::Part, item));
        let extra = match part {
            _ if !is_nullable || copies == min => part,
            Some(part) => Some(self.extra_iteration_of(part)),
            None => Some(self.procedure(rule, Role::ExtraIteration, item)),
        };

        for _ in 0..min {
            let next = self.beside(from);
            self.iteration(part, item, from, next)?;
            from = next;
        }
        for _ in min..copies {
            let start = self.branch(from);
            let next = if max.is_some() {
                self.beside(from)
            } else {
                from
            };
            self.iteration(extra, item, start, next)?;
            if max.is_some() {
                self.edges.push((from, Label::Empty, to));
            }
            from = next;
        }
        if !is_out_of_reach {
            self.edges.push((from, Label::Empty, to));
        }
        Ok(())
    }

    fn iteration(
        &mut self,
        procedure: Option<u32>,
        item: &'p Op,
        from: u32,
        to: u32,
    ) -> Result<(), LimitError> {
        let Some(procedure) = procedure else {
            return self.lay(item, from, to);
        };
        self.edges.push((from, Label::Call(procedure), to));
        Ok(())
    }
}
