//! The subset construction over stacks, done only as far as a search asks for it.
//!
//! The automaton reads characters and also whole rules. It may reject a string of the language
//! (deep recursion is cut off), but never accepts one outside it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chars::{CharSet, nicest_between, ugliness};
use super::{Budget, Model, Node, NodeId, OutOfSteps, Stack, Stacks, Unfolding};

/// A set of stacks: every place that the input so far can lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct State(u32);

impl State {
    /// The empty set: nothing that follows can be accepted.
    pub(crate) const DEAD: Self = Self(0);
}

/// The ways out of a state.
struct Exits<'m> {
    accepts: bool,
    /// Sorted, so that the stacks after one rule or character set lie together.
    steps: Vec<(NodeId, Stack)>,
    sets: Vec<(NodeId, &'m CharSet)>,
    /// The first character of each range in which all characters lead to the same state.
    cuts: Vec<u32>,
    targets: Vec<Option<State>>,
}

impl Exits<'_> {
    fn after(&self, label: NodeId) -> impl Iterator<Item = Stack> {
        let first = self.steps.partition_point(|step| step.0 < label);
        self.steps[first..]
            .iter()
            .take_while(move |step| step.0 == label)
            .map(|step| step.1)
    }
}

pub(crate) struct Subsets<'m> {
    pub(crate) stacks: Stacks<'m>,
    states: IndexMap<Box<[Stack]>, Option<Box<Exits<'m>>>, FxBuildHasher>,
    after_rule: FxHashMap<(State, NodeId), State>,
}

impl<'m> Subsets<'m> {
    pub(crate) fn new(model: &'m Model, unfolding: Unfolding) -> Self {
        let mut subsets = Self {
            stacks: Stacks::new(model, unfolding),
            states: IndexMap::default(),
            after_rule: FxHashMap::default(),
        };
        subsets.intern(Vec::new());
        subsets
    }

    /// The state that accepts the strings of any of `nodes`.
    pub(crate) fn start(&mut self, nodes: &[NodeId]) -> State {
        let stacks = nodes
            .iter()
            .map(|&node| self.stacks.push(node, Stack::EMPTY))
            .collect();
        self.intern(stacks)
    }

    pub(crate) fn accepts(
        &mut self,
        state: State,
        budget: &mut Budget,
    ) -> Result<bool, OutOfSteps> {
        Ok(self.exits(state, budget)?.accepts)
    }

    /// The state after a string of `rule`, by the derivations that match it with `rule` itself.
    pub(crate) fn after_rule(
        &mut self,
        state: State,
        rule: NodeId,
        budget: &mut Budget,
    ) -> Result<State, OutOfSteps> {
        if let Some(&known) = self.after_rule.get(&(state, rule)) {
            return Ok(known);
        }
        let stacks = self.exits(state, budget)?.after(rule).collect();
        let target = self.intern(stacks);
        self.after_rule.insert((state, rule), target);
        Ok(target)
    }

    /// The recursive rules that can be read next.
    pub(crate) fn recursive_rules(
        &mut self,
        state: State,
        budget: &mut Budget,
    ) -> Result<Vec<NodeId>, OutOfSteps> {
        let model = self.stacks.model;
        let labels = self.exits(state, budget)?.steps.iter().map(|step| step.0);
        let mut rules: Vec<_> = labels
            .filter(|&label| {
                matches!(model.node(label), Node::Rule(_)) && model.is_recursive(label)
            })
            .collect();
        rules.dedup();
        Ok(rules)
    }

    /// Each state that a character of `set` leads to, with the most readable such character.
    pub(crate) fn after_chars(
        &mut self,
        state: State,
        set: &CharSet,
        budget: &mut Budget,
    ) -> Result<Vec<(State, char)>, OutOfSteps> {
        let mut found = Vec::new();
        for &(mut low, high) in set.ranges() {
            while low <= high {
                budget.spend(1)?;
                let (target, end) = self.after_char(state, low, budget)?;
                found.extend(nicest_between(low, end.min(high)).map(|nicest| (target, nicest)));
                low = end.saturating_add(1);
            }
        }
        found.sort_unstable_by_key(|&(target, nicest)| (target, ugliness(nicest), nicest));
        found.dedup_by_key(|&mut (target, _)| target);
        Ok(found)
    }

    /// The state after `value`, and the last value that is known to lead there too.
    fn after_char(
        &mut self,
        state: State,
        value: u32,
        budget: &mut Budget,
    ) -> Result<(State, u32), OutOfSteps> {
        let exits = self.exits(state, budget)?;
        let range = exits.cuts.partition_point(|&cut| cut <= value);
        let end = exits.cuts.get(range).map_or(u32::MAX, |cut| cut - 1);
        if let Some(known) = exits.targets[range] {
            return Ok((known, end));
        }
        let sets = exits.sets.iter().filter(|(_, set)| set.contains(value));
        let stacks: Vec<_> = sets.flat_map(|&(label, _)| exits.after(label)).collect();
        budget.spend(1 + (exits.sets.len() + stacks.len()) / 4)?;
        let target = self.intern(stacks);
        self.exits(state, budget)?.targets[range] = Some(target);
        Ok((target, end))
    }

    pub(crate) fn union(&mut self, one: State, other: State) -> State {
        match (one, other) {
            (State::DEAD, only) | (only, State::DEAD) => only,
            _ => self.intern([self.members(one), self.members(other)].concat()),
        }
    }

    /// Whether `large` has every stack of `small`, and so accepts whatever that does.
    pub(crate) fn includes(&self, large: State, small: State) -> bool {
        let (large, small) = (self.members(large), self.members(small));
        small.len() <= large.len() && small.iter().all(|stack| large.binary_search(stack).is_ok())
    }

    fn members(&self, state: State) -> &[Stack] {
        self.states
            .get_index(state.0 as usize)
            .map_or(&[], |(stacks, _)| stacks)
    }

    fn intern(&mut self, mut stacks: Vec<Stack>) -> State {
        stacks.sort_unstable();
        stacks.dedup();
        let entry = self.states.entry(stacks.into());
        let state = State(entry.index() as u32);
        entry.or_default();
        state
    }

    fn exits(&mut self, state: State, budget: &mut Budget) -> Result<&mut Exits<'m>, OutOfSteps> {
        let index = state.0 as usize;
        let exits = match self.states[index].take() {
            Some(known) => known,
            None => Box::new(self.explore(state, budget)?),
        };
        Ok(self.states[index].insert(exits))
    }

    fn explore(&mut self, state: State, budget: &mut Budget) -> Result<Exits<'m>, OutOfSteps> {
        let model = self.stacks.model;
        let members = self.members(state).to_vec();
        let mut moves = self.stacks.moves(&members, true, budget)?;
        moves.steps.sort_unstable();
        let labels = moves
            .steps
            .chunk_by(|one, other| one.0 == other.0)
            .map(|steps| steps[0].0);
        let sets: Vec<_> = labels
            .filter_map(|label| match model.node(label) {
                Node::Chars(set) => Some((label, set)),
                _ => None,
            })
            .collect();
        let ranges = sets.iter().flat_map(|(_, set)| set.ranges());
        let mut cuts: Vec<_> = ranges.flat_map(|&(low, high)| [low, high + 1]).collect();
        budget.spend(8 + cuts.len() / 4)?;
        cuts.sort_unstable();
        cuts.dedup();
        let targets = vec![None; cuts.len() + 1];
        Ok(Exits {
            accepts: moves.accepts,
            steps: moves.steps,
            sets,
            cuts,
            targets,
        })
    }
}
