//! Searches the strings of one language, shortest first, for one that an automaton rejects.
//!
//! The search is A* over pairs of a place in the language and a state of the automaton. A rule
//! is read in one of three ways: as a single symbol, if the automaton has a rule to match it
//! with; in line, if that keeps the stack bounded; or as a call, whose results all callers in
//! the same state share. So only the automaton can make the search infinite.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automata::{
    Budget, Cost, Form, Model, Node, NodeId, OutOfSteps, Stack, Stacks, State, Subsets, Unfolding,
};

/// How many states of a place are kept to prune larger ones with.
const MAX_SUBSUMERS: usize = 6;

/// What queueing an item costs, in steps. It stands for memory as much as for time.
const STEPS_PER_ITEM: usize = 4;

/// What a stack can read next, and what then remains. `None` stands for its end.
type Steps = Rc<[(Option<NodeId>, Stack)]>;

/// Says which rules may be read as symbols.
pub(super) trait Symbols {
    /// A state that any string of `rule` leads to, or to a larger one. `DEAD` if there is none.
    fn read(
        &mut self,
        rule: NodeId,
        from: State,
        subsets: &mut Subsets,
        budget: &mut Budget,
    ) -> Result<State, OutOfSteps>;
}

/// A string that the automaton rejects, at least if `symbols` are read as symbols.
pub(super) struct Candidate {
    pub(super) text: String,
    /// The rules read as symbols, each with the state it was read in.
    pub(super) symbols: Vec<(NodeId, State)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    call: u32,
    stack: Stack,
    state: State,
}

#[derive(Clone, Copy)]
struct Item {
    place: Place,
    /// The cost of what was read since the call began.
    spent: Cost,
    origin: Origin,
}

/// How an item came from earlier ones.
#[derive(Clone, Copy)]
enum Origin {
    Start,
    Silent(u32),
    Char(u32, char),
    Symbol(u32, NodeId),
    Return { caller: u32, exit: u32 },
}

/// A recursive rule, entered in one state.
struct Call {
    /// The least cost of what comes before and after it.
    outside: Cost,
    /// The calling items, each with its stack after the rule. The first is the cheapest.
    callers: Vec<(u32, Stack)>,
    exits: Vec<u32>,
}

pub(super) struct Product<'m> {
    model: &'m Model,
    form: Form,
    stacks: Stacks<'m>,
    steps: FxHashMap<Stack, Steps>,
    items: Vec<Item>,
    /// Ordered by the cost of the whole string; of equals, the one nearest its end comes first.
    queue: BinaryHeap<Reverse<(Cost, Cost, u32)>>,
    done: FxHashSet<Place>,
    subsumers: FxHashMap<(u32, Stack), Vec<State>>,
    calls: Vec<Call>,
    call_numbers: FxHashMap<(NodeId, State), u32>,
    /// No cheaper candidate remains.
    pub(super) frontier: Cost,
}

impl<'m> Product<'m> {
    /// A search through the strings of any of `nodes`.
    pub(super) fn new(model: &'m Model, form: Form, nodes: &[NodeId], state: State) -> Self {
        let mut product = Self {
            model,
            form,
            stacks: Stacks::new(model, Unfolding::FULL),
            steps: FxHashMap::default(),
            items: Vec::new(),
            queue: BinaryHeap::new(),
            done: FxHashSet::default(),
            subsumers: FxHashMap::default(),
            calls: vec![Call {
                outside: Cost::ZERO,
                callers: Vec::new(),
                exits: Vec::new(),
            }],
            call_numbers: FxHashMap::default(),
            frontier: Cost::ZERO,
        };
        for &node in nodes {
            let stack = product.stacks.push(node, Stack::EMPTY);
            product.enqueue(
                Place {
                    call: 0,
                    stack,
                    state,
                },
                Cost::ZERO,
                Origin::Start,
            );
        }
        product
    }

    /// The next candidate that costs less than `ceiling`.
    pub(super) fn next(
        &mut self,
        subsets: &mut Subsets,
        symbols: &mut impl Symbols,
        ceiling: Cost,
        budget: &mut Budget,
    ) -> Result<Option<Candidate>, OutOfSteps> {
        while let Some(Reverse((cost, _, index))) =
            self.queue.pop().filter(|entry| entry.0.0 < ceiling)
        {
            self.frontier = cost;
            let place = self.items[index as usize].place;
            if !self.is_news(place, subsets) {
                continue;
            }
            let is_end = place.call == 0 && place.stack == Stack::EMPTY;
            if place.state == State::DEAD || (is_end && !subsets.accepts(place.state, budget)?) {
                return self.candidate(index, budget).map(Some);
            }
            let known = self.items.len();
            self.advance(index, subsets, symbols, budget)?;
            budget.spend(1 + STEPS_PER_ITEM * (self.items.len() - known))?;
        }
        Ok(None)
    }

    /// Whether `place` can lead to a rejection that no cheaper place leads to.
    fn is_news(&mut self, place: Place, subsets: &Subsets) -> bool {
        if !self.done.insert(place) {
            return false;
        }
        let subsumers = self.subsumers.entry((place.call, place.stack)).or_default();
        if subsumers
            .iter()
            .any(|&smaller| subsets.includes(place.state, smaller))
        {
            return false;
        }
        if subsumers.len() < MAX_SUBSUMERS {
            subsumers.push(place.state);
        }
        true
    }

    fn advance(
        &mut self,
        index: u32,
        subsets: &mut Subsets,
        symbols: &mut impl Symbols,
        budget: &mut Budget,
    ) -> Result<(), OutOfSteps> {
        let Item { place, spent, .. } = self.items[index as usize];
        if place.stack == Stack::EMPTY {
            return self.leave(index, budget);
        }
        for &(label, stack) in self.steps(place.stack, budget)?.iter() {
            budget.spend(1)?;
            let place = Place { stack, ..place };
            match label.map(|label| self.model.node(label)) {
                Some(Node::Chars(set)) => {
                    for (state, read) in subsets.after_chars(place.state, set, budget)? {
                        self.enqueue(
                            Place { state, ..place },
                            spent + Cost::of_char(read),
                            Origin::Char(index, read),
                        );
                    }
                }
                Some(&Node::Rule(rule)) => {
                    match symbols.read(rule, place.state, subsets, budget)? {
                        State::DEAD => self.enter(rule, index, stack, budget)?,
                        state => {
                            let spent = spent + self.model.cost(rule);
                            self.enqueue(
                                Place { state, ..place },
                                spent,
                                Origin::Symbol(index, rule),
                            );
                        }
                    }
                }
                _ => self.enqueue(place, spent, Origin::Silent(index)),
            }
        }
        Ok(())
    }

    fn steps(&mut self, stack: Stack, budget: &mut Budget) -> Result<Steps, OutOfSteps> {
        if let Some(known) = self.steps.get(&stack) {
            return Ok(known.clone());
        }
        let moves = self.stacks.moves(&[stack], false, budget)?;
        let steps = moves
            .steps
            .into_iter()
            .map(|(label, rest)| (Some(label), rest));
        let steps: Rc<[_]> = steps
            .chain(moves.accepts.then_some((None, Stack::EMPTY)))
            .collect();
        self.steps.insert(stack, steps.clone());
        Ok(steps)
    }

    fn enter(
        &mut self,
        rule: NodeId,
        caller: u32,
        rest: Stack,
        budget: &mut Budget,
    ) -> Result<(), OutOfSteps> {
        let Item { place, spent, .. } = self.items[caller as usize];
        let body = self.model.body_in(self.form, rule);
        if rest == Stack::EMPTY || !self.model.is_recursive(rule) {
            let stack = self.stacks.push(body, rest);
            self.enqueue(Place { stack, ..place }, spent, Origin::Silent(caller));
            return Ok(());
        }
        let fresh = self.calls.len() as u32;
        let call = *self
            .call_numbers
            .entry((rule, place.state))
            .or_insert(fresh);
        if call == fresh {
            let outside = self.calls[place.call as usize].outside + spent + self.stacks.cost(rest);
            self.calls.push(Call {
                outside,
                callers: Vec::new(),
                exits: Vec::new(),
            });
            let stack = self.stacks.push(body, Stack::EMPTY);
            self.enqueue(
                Place {
                    call,
                    stack,
                    state: place.state,
                },
                Cost::ZERO,
                Origin::Start,
            );
        }
        let call = &mut self.calls[call as usize];
        call.callers.push((caller, rest));
        call.exits
            .clone()
            .into_iter()
            .try_for_each(|exit| self.resume((caller, rest), exit, budget))
    }

    fn leave(&mut self, exit: u32, budget: &mut Budget) -> Result<(), OutOfSteps> {
        let call = &mut self.calls[self.items[exit as usize].place.call as usize];
        call.exits.push(exit);
        call.callers
            .clone()
            .into_iter()
            .try_for_each(|caller| self.resume(caller, exit, budget))
    }

    fn resume(
        &mut self,
        (caller, stack): (u32, Stack),
        exit: u32,
        budget: &mut Budget,
    ) -> Result<(), OutOfSteps> {
        let (outer, inner) = (self.items[caller as usize], self.items[exit as usize]);
        let place = Place {
            call: outer.place.call,
            stack,
            state: inner.place.state,
        };
        self.enqueue(
            place,
            outer.spent + inner.spent,
            Origin::Return { caller, exit },
        );
        budget.spend(1)
    }

    fn enqueue(&mut self, place: Place, spent: Cost, origin: Origin) {
        let remaining = self.stacks.cost(place.stack);
        let cost = self.calls[place.call as usize].outside + spent + remaining;
        if cost.is_finite() && !self.done.contains(&place) {
            self.queue
                .push(Reverse((cost, remaining, self.items.len() as u32)));
            self.items.push(Item {
                place,
                spent,
                origin,
            });
        }
    }

    /// The string that leads to an item, completed in the cheapest way.
    fn candidate(&self, index: u32, budget: &mut Budget) -> Result<Candidate, OutOfSteps> {
        let mut levels = vec![(index, self.items[index as usize].place.stack)];
        let mut inner = index;
        while let Some(&outer) = self.calls[self.items[inner as usize].place.call as usize]
            .callers
            .first()
        {
            levels.push(outer);
            inner = outer.0;
        }
        let mut read = Vec::new();
        let mut pending: Vec<_> = levels.iter().rev().map(|level| level.0).collect();
        while let Some(index) = pending.pop() {
            budget.spend(1)?;
            match self.items[index as usize].origin {
                Origin::Start => {}
                Origin::Silent(before) => pending.push(before),
                Origin::Return { caller, exit } => pending.extend([caller, exit]),
                origin @ (Origin::Char(before, _) | Origin::Symbol(before, _)) => {
                    read.push(origin);
                    pending.push(before);
                }
            }
        }
        let mut candidate = Candidate {
            text: String::new(),
            symbols: Vec::new(),
        };
        for origin in read.into_iter().rev() {
            if let Origin::Char(_, character) = origin {
                candidate.text.push(character);
            } else if let Origin::Symbol(before, rule) = origin {
                self.model
                    .write_shortest(rule, 1, &mut candidate.text, budget)?;
                candidate
                    .symbols
                    .push((rule, self.items[before as usize].place.state));
            }
        }
        for (_, stack) in levels {
            self.stacks
                .write_shortest(stack, &mut candidate.text, budget)?;
        }
        Ok(candidate)
    }
}
