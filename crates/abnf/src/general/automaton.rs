//! Item sets as the states of an automaton whose transitions are worked out on demand.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::build::Layout;
use super::closure::{Closure, Situation};
use super::contexts::{Contexts, Item, ROOT};
use super::network::Network;
use super::pairs::Pairs;
use crate::compile::Plan;
use crate::compile::alphabet::Class;
use crate::matcher::Optimization;
use crate::{Limit, LimitError, Limits};

/// A state, as the offset of its row in the table.
pub(super) type StateId = u32;

/// The state with no items.
pub(super) const DEAD: StateId = 0;
/// Table entries from here up are not just the next state; the other bits number a [`Branch`].
pub(super) const BRANCH: u32 = 1 << 31;
const UNKNOWN: u32 = u32::MAX;

/// Memory is charged as effort, so that one limit bounds both: a step for every two bytes.
const STEPS_PER_ITEM: usize = size_of::<Item>() / 2;

/// The weight from which an automaton is not worth keeping.
const LARGE: usize = 8 << 20;

/// A transition that accepts, leads nowhere, or involves tokens.
#[derive(Clone, Default)]
pub(super) struct Branch {
    pub(super) next: StateId,
    pub(super) accepts: bool,
    /// The tokens wanted here, and the state after each.
    pub(super) tokens: Box<[(u8, StateId)]>,
    /// The bits of the wanted tokens that might match the empty string, but are not known to.
    undecided: u64,
    /// The branches that replace this one when just these of the undecided tokens do.
    refinements: Vec<(u64, u32)>,
}

pub(super) struct Automaton {
    pub(super) table: Vec<u32>,
    pub(super) pairs: Pairs,
    pub(super) branches: Vec<Branch>,
    pub(super) contexts: Contexts,
    pub(super) closure: Closure,
    kernels: IndexSet<Box<[Item]>, FxBuildHasher>,
    unions: FxHashMap<(StateId, StateId), StateId>,
    width: usize,
    /// The steps charged for memory.
    pub(super) weight: usize,
}

impl Automaton {
    fn new(layout: &Layout, network: &Network) -> Self {
        let mut automaton = Self {
            table: Vec::new(),
            pairs: Pairs::default(),
            branches: vec![
                Branch::default(),
                Branch {
                    accepts: true,
                    ..Branch::default()
                },
            ],
            contexts: Contexts::new(),
            closure: Closure::default(),
            kernels: IndexSet::default(),
            unions: FxHashMap::default(),
            width: layout.alphabet.samples.len(),
            weight: 0,
        };
        automaton.state_of(&mut Vec::new());
        automaton.state_of(&mut vec![Item {
            state: network.entries[0],
            context: ROOT,
        }]);
        automaton
    }

    pub(super) fn start(&self) -> StateId {
        self.width as StateId
    }

    pub(super) fn is_large(&self) -> bool {
        self.weight > LARGE
    }

    pub(super) fn kernel(&self, state: StateId) -> &[Item] {
        &self.kernels[state as usize / self.width]
    }

    fn state_of(&mut self, items: &mut Vec<Item>) -> StateId {
        items.sort_unstable();
        items.dedup();
        let index = self.kernels.get_index_of(&items[..]).unwrap_or_else(|| {
            self.weight += STEPS_PER_ITEM * (items.len() + self.width / 2 + 8);
            self.table.resize(self.table.len() + self.width, UNKNOWN);
            self.kernels.insert_full(items[..].into()).0
        });
        (index * self.width) as StateId
    }
}

/// An automaton at work on one input.
pub(super) struct Machine<'a> {
    pub(super) automaton: &'a mut Automaton,
    pub(super) layout: &'a Layout,
    pub(super) network: &'a Network,
    pub(super) max_depth: usize,
    /// Where the machine is, for the report of a passed limit.
    pub(super) offset: usize,
    limits: &'a Limits,
    steps_left: i64,
    charged_weight: usize,
    /// The weight from which a scan should forget the states that it has left behind.
    pub(super) crowded: usize,
}

impl<'a> Machine<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        layout: &'a Layout,
        network: &'a Network,
        automaton: &'a mut Option<Box<Automaton>>,
        steps: i64,
    ) -> Self {
        let automaton = automaton.get_or_insert_with(|| Box::new(Automaton::new(layout, network)));
        let limits = &plan.settings.limits;
        Self {
            charged_weight: automaton.weight,
            crowded: if plan.settings.uses(Optimization::KeepStates) {
                2 * LARGE
            } else {
                0
            },
            automaton,
            layout,
            network,
            max_depth: limits.depth,
            offset: 0,
            limits,
            steps_left: steps,
        }
    }

    pub(super) fn steps_left(&self) -> i64 {
        self.steps_left
    }

    pub(super) fn charge(&mut self, steps: usize) -> Result<(), LimitError> {
        let weight = self.automaton.weight;
        self.steps_left -=
            (steps + weight - std::mem::replace(&mut self.charged_weight, weight)) as i64;
        let is_full = self.automaton.table.len() >= BRANCH as usize / 2
            || weight as u64 / 2 > self.limits.effort;
        if self.steps_left < 0 || is_full {
            Err(self.limits.passed(Limit::Effort, self.offset))
        } else {
            Ok(())
        }
    }

    /// The table entry for `state` and `class`: the next state, or [`BRANCH`] and a number.
    #[inline]
    pub(super) fn step(
        &mut self,
        state: StateId,
        class: Class,
        mut is_empty_here: impl FnMut(u8) -> Result<bool, LimitError>,
    ) -> Result<u32, LimitError> {
        let cell = (state + class) as usize;
        if self.automaton.table[cell] == UNKNOWN {
            self.automaton.table[cell] = self.work_out(state, class, 0)?;
        }
        let mut entry = self.automaton.table[cell];
        let mut empty_tokens = 0;
        while entry >= BRANCH {
            let number = (entry - BRANCH) as usize;
            let (mut undecided, mut found) = (self.automaton.branches[number].undecided, 0);
            while undecided != 0 {
                let token = undecided.trailing_zeros() as u8;
                undecided &= undecided - 1;
                found |= u64::from(is_empty_here(token)?) << token;
            }
            if found == 0 {
                break;
            }
            empty_tokens |= found;
            let known = self.automaton.branches[number]
                .refinements
                .iter()
                .find(|(tokens, _)| *tokens == found);
            entry = match known {
                Some(&(_, refined)) => refined,
                None => {
                    let refined = self.work_out(state, class, empty_tokens)?;
                    self.automaton.branches[number]
                        .refinements
                        .push((found, refined));
                    refined
                }
            };
        }
        Ok(entry)
    }

    /// Leaves the step's results in the automaton's closure.
    pub(super) fn close(
        &mut self,
        state: StateId,
        class: Class,
        empty_tokens: u64,
    ) -> Result<(), LimitError> {
        let Automaton {
            kernels,
            closure,
            contexts,
            width,
            weight,
            ..
        } = &mut *self.automaton;
        let situation = Situation {
            layout: self.layout,
            network: self.network,
            class,
            empty_tokens,
        };
        closure.compute(&kernels[state as usize / *width], situation, contexts);
        *weight += STEPS_PER_ITEM * closure.stored;
        if closure.depth > self.max_depth {
            return Err(self.limits.passed(Limit::Depth, self.offset));
        }
        let steps = closure.steps;
        self.charge(steps)
    }

    #[cold]
    fn work_out(
        &mut self,
        state: StateId,
        class: Class,
        empty_tokens: u64,
    ) -> Result<u32, LimitError> {
        self.close(state, class, empty_tokens)?;
        let automaton = &mut *self.automaton;
        let mut items = std::mem::take(&mut automaton.closure.scanned);
        let (next, accepts) = (automaton.state_of(&mut items), automaton.closure.accepts);
        let mut wanted = std::mem::take(&mut automaton.closure.after_tokens);
        wanted.sort_unstable_by_key(|&(token, _)| token);
        let after = |group: &[(u8, Item)]| {
            items.clear();
            items.extend(group.iter().map(|&(_, item)| item));
            (group[0].0, automaton.state_of(&mut items))
        };
        let tokens: Box<[_]> = wanted.chunk_by(|a, b| a.0 == b.0).map(after).collect();
        (automaton.closure.scanned, automaton.closure.after_tokens) = (items, wanted);
        if tokens.is_empty() {
            return Ok(if next == DEAD {
                BRANCH + u32::from(accepts)
            } else {
                next
            });
        }
        let wanted = tokens.iter().fold(0, |bits, (token, _)| bits | 1 << token);
        let undecided = wanted & self.layout.nullable_tokens & !empty_tokens;
        automaton.weight += size_of::<Branch>();
        automaton.branches.push(Branch {
            next,
            accepts,
            tokens,
            undecided,
            refinements: Vec::new(),
        });
        Ok(BRANCH + automaton.branches.len() as u32 - 1)
    }

    /// Starts a new automaton that has only the `live` states, and gives them their new numbers.
    /// Irregularly nested input seldom meets a state twice, and would fill memory with them.
    pub(super) fn forget_all_but(&mut self, live: &mut [StateId]) -> Result<(), LimitError> {
        let old = std::mem::replace(self.automaton, Automaton::new(self.layout, self.network));
        let mut kernels: Vec<Vec<Item>> = live
            .iter()
            .map(|&state| old.kernel(state).to_vec())
            .collect();
        self.automaton.weight +=
            STEPS_PER_ITEM * self.automaton.contexts.import(&old.contexts, &mut kernels);
        self.automaton.closure = old.closure;
        for (state, kernel) in live.iter_mut().zip(&mut kernels) {
            *state = self.automaton.state_of(kernel);
        }
        if self.crowded > 0 {
            self.crowded = self.crowded.max(2 * self.automaton.weight);
        }
        self.charged_weight = 0;
        self.charge(0)
    }

    /// The state with the items of both.
    pub(super) fn union(&mut self, a: StateId, b: StateId) -> Result<StateId, LimitError> {
        if a == DEAD || a == b {
            return Ok(b);
        }
        if let Some(&known) = self.automaton.unions.get(&(a, b)) {
            return Ok(known);
        }
        let mut items = [self.automaton.kernel(a), self.automaton.kernel(b)].concat();
        let union = self.automaton.state_of(&mut items);
        self.automaton.unions.insert((a, b), union);
        self.automaton.weight += 2 * STEPS_PER_ITEM;
        self.charge(items.len()).map(|()| union)
    }
}
