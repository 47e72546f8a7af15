//! Finds the shapes that one automaton allows and another does not.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{ACCEPT, Automaton, Edge, Label, Origin, START, State, Symbol};
use super::samples::plainest;

/// The most pairs of states to visit before giving up.
const MAX_PAIRS: usize = 200_000;

/// One move along a path through an automaton.
#[derive(Debug, Clone, Copy)]
pub(super) enum Step<'a> {
    Skip(&'a str),
    Symbol(Symbol),
}

/// A shortest shape that leaves the understood ones at `origin`.
pub(super) struct Departure<'a> {
    pub(super) origin: Option<Origin>,
    pub(super) steps: Vec<Step<'a>>,
}

/// Whether it is proved that `understood` has every shape of `allowed`.
pub(super) fn is_within(allowed: &Automaton, understood: &Automaton) -> bool {
    departures(allowed, understood).is_some_and(|found| found.is_empty())
}

/// One departure for each origin, or `None` if the search is too large.
pub(super) fn departures<'a>(
    allowed: &'a Automaton,
    understood: &Automaton,
) -> Option<Vec<Departure<'a>>> {
    let mut search = Search {
        subsets: Subsets::new(understood),
        visits: Vec::new(),
        queue: VecDeque::new(),
    };
    let start = Place {
        state: START,
        subset: 0,
        origin: None,
    };
    search.queue.push_back((start, None));
    let (mut seen, mut blamed, mut found) =
        (FxHashSet::default(), FxHashSet::default(), Vec::new());
    while let Some((place, came_by)) = search.queue.pop_front() {
        if !seen.insert(place) {
            continue;
        }
        if seen.len() > MAX_PAIRS {
            return None;
        }
        search.visits.push(came_by);
        let is_understood = search.subsets.sets[place.subset].contains(&ACCEPT);
        if place.state == ACCEPT && !is_understood && blamed.insert(place.origin) {
            found.push(Departure {
                origin: place.origin,
                steps: search.path(),
            });
        }
        // Skips go to the front of the queue and symbols to the back. Either way, the grammar's
        // earlier alternatives are to come out first.
        let edges = allowed.edges[place.state].iter();
        let is_skip = |edge: &&Edge| matches!(edge.label, Label::Skip(_));
        for edge in edges
            .clone()
            .rev()
            .filter(is_skip)
            .chain(edges.filter(|edge| !is_skip(edge)))
        {
            search.follow(place, edge);
        }
    }
    Some(found)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: State,
    /// The states of the understood automaton, as an index into [`Subsets::sets`].
    subset: usize,
    /// The origin of the last symbol that was read before the subset became empty.
    origin: Option<Origin>,
}

/// The visit that a place was reached from, and how.
type CameBy<'a> = Option<(usize, Step<'a>)>;

struct Search<'a, 'u> {
    subsets: Subsets<'u>,
    visits: Vec<CameBy<'a>>,
    queue: VecDeque<(Place, CameBy<'a>)>,
}

impl<'a> Search<'a, '_> {
    fn follow(&mut self, place: Place, edge: &'a Edge) {
        let visit = self.visits.len() - 1;
        let symbols = match &edge.label {
            Label::Skip(text) => {
                let next = Place {
                    state: edge.to,
                    ..place
                };
                return self
                    .queue
                    .push_front((next, Some((visit, Step::Skip(text)))));
            }
            Label::Node(slot) => vec![Symbol::Node(*slot)],
            Label::Chars(ranges) => self.subsets.representatives(ranges),
        };
        let has_left = self.subsets.sets[place.subset].is_empty();
        let origin = if has_left { place.origin } else { edge.origin };
        for symbol in symbols {
            let next = Place {
                state: edge.to,
                subset: self.subsets.step(place.subset, symbol),
                origin,
            };
            self.queue
                .push_back((next, Some((visit, Step::Symbol(symbol)))));
        }
    }

    /// The steps that lead to the latest visit.
    fn path(&self) -> Vec<Step<'a>> {
        let last = self.visits.last().copied().flatten();
        let back = std::iter::successors(last, |&(visit, _)| self.visits[visit]);
        let mut steps: Vec<_> = back.map(|(_, step)| step).collect();
        steps.reverse();
        steps
    }
}

/// An automaton made deterministic as it is explored.
struct Subsets<'u> {
    automaton: &'u Automaton,
    sets: IndexSet<Vec<State>>,
    moves: FxHashMap<(usize, Symbol), usize>,
    /// The code points at which the automaton's behaviour may change, sorted.
    boundaries: Vec<u32>,
}

impl<'u> Subsets<'u> {
    fn new(automaton: &'u Automaton) -> Self {
        let mut boundaries = Vec::new();
        for edge in automaton.edges.iter().flatten() {
            if let Label::Chars(ranges) = &edge.label {
                boundaries.extend(
                    ranges
                        .iter()
                        .flat_map(|&(low, high)| [low, high.saturating_add(1)]),
                );
            }
        }
        boundaries.sort_unstable();
        boundaries.dedup();
        let sets = IndexSet::from([automaton.start()]);
        Self {
            automaton,
            sets,
            moves: FxHashMap::default(),
            boundaries,
        }
    }

    fn step(&mut self, subset: usize, symbol: Symbol) -> usize {
        *self.moves.entry((subset, symbol)).or_insert_with(|| {
            let next = self.automaton.step(&self.sets[subset], symbol);
            self.sets.insert_full(next).0
        })
    }

    /// One character from each part of `ranges` that the automaton treats alike, plainest first.
    fn representatives(&self, ranges: &[(u32, u32)]) -> Vec<Symbol> {
        let mut characters = Vec::new();
        for &(mut low, high) in ranges {
            for &boundary in &self.boundaries {
                if low < boundary && boundary <= high {
                    characters.extend(plainest(low, boundary - 1));
                    low = boundary;
                }
            }
            characters.extend(plainest(low, high));
        }
        characters.sort_unstable();
        characters
            .into_iter()
            .map(|(_, character)| Symbol::Char(character))
            .collect()
    }
}
