//! A small set of strings that between them take every alternative and every bound.
//!
//! Each sample is routed to one open goal through that goal's shortest context, and takes every
//! other open goal that it passes and can afford. Samples made redundant by later ones are dropped.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

use super::graph::{Graph, NEVER, Node, NodeId, ROOT};
use super::walk::{Decision, Strategy, Walk};
use super::{GenerateError, Generator};

/// A covering set; see [`Generator::cover`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cover {
    /// The strings, without repeats.
    pub samples: Vec<String>,
    /// How many alternatives, repetition bounds and range ends the strings take.
    pub covered: usize,
    /// Those that no string within [`Options::max_length`](super::Options::max_length) takes.
    pub skipped: Vec<Skipped>,
}

/// An alternative or a bound that only an overlong string takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// The rule that contains it.
    pub rule: String,
    /// The length of the shortest string that takes it, saturated near `u64::MAX`.
    pub length: u64,
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a part of `{}` needs at least {} characters",
            self.rule, self.length
        )
    }
}

pub(super) fn cover(generator: &Generator) -> Result<Cover, GenerateError> {
    let (graph, options) = (&generator.graph, &generator.options);
    let mut goals = Goals::new(graph);
    let (mut found, mut skipped, mut steps) = (Vec::new(), Vec::new(), 0);
    for goal in 0..goals.all.len() {
        let Goal { node, length, .. } = goals.all[goal];
        if length > options.max_length {
            skipped.push(Skipped {
                rule: graph.rule_name(node).to_owned(),
                length,
            });
            goals.close(goal);
        }
    }
    for goal in 0..goals.all.len() {
        if !goals.all[goal].open {
            continue;
        }
        let route = goals.route(goal);
        let spare = generator.spare(goals.all[goal].length);
        let (sample, effort) = Walk::new(graph, &mut goals, spare).run(&route);
        steps += effort + sample.len() as u64;
        found.push((sample, goals.drain_taken()));
        if steps > options.max_steps {
            return Err(GenerateError::TooManySteps {
                limit: options.max_steps,
            });
        }
    }
    let mut samples = without_redundant(found, goals.all.len());
    if samples.is_empty() {
        samples.push(generator.shortest());
    }
    Ok(Cover {
        samples,
        covered: goals.all.len() - skipped.len(),
        skipped,
    })
}

fn without_redundant(found: Vec<(String, Vec<usize>)>, goals: usize) -> Vec<String> {
    let mut takers = vec![0usize; goals];
    found
        .iter()
        .flat_map(|(_, taken)| taken)
        .for_each(|&goal| takers[goal] += 1);
    let mut kept = indexmap::IndexSet::new();
    for (sample, taken) in found {
        if taken.iter().all(|&goal| takers[goal] > 1) {
            taken.iter().for_each(|&goal| takers[goal] -= 1);
        } else {
            kept.insert(sample);
        }
    }
    kept.into_iter().collect()
}

#[derive(Clone, Copy)]
struct Goal {
    node: NodeId,
    decision: Decision,
    /// The length of the shortest whole string that takes it.
    length: u64,
    open: bool,
}

/// A node's place in the tree of shortest contexts.
#[derive(Clone, Default)]
struct Place {
    /// The node above, and the decision there that leads here.
    parent: Option<(NodeId, Decision)>,
    goals: std::ops::Range<usize>,
    /// Its open goals, and its children in the tree that have any at or below them.
    open: usize,
    /// The branches before this one hold nothing more to take.
    cursor: usize,
    /// The progress made when it was last entered in search of goals. Without more, that is futile.
    entered: Option<usize>,
}

struct Goals<'a> {
    graph: &'a Graph,
    all: Vec<Goal>,
    places: Vec<Place>,
    /// What the current sample takes, whether or not it was open.
    taken: Vec<usize>,
    progress: usize,
}

impl<'a> Goals<'a> {
    fn new(graph: &'a Graph) -> Self {
        let places = vec![Place::default(); graph.nodes.len()];
        let mut goals = Self {
            graph,
            all: Vec::new(),
            places,
            taken: Vec::new(),
            progress: 0,
        };
        let mut reached = vec![false; graph.nodes.len()];
        let mut order = Vec::new();
        let mut queue = BinaryHeap::from([Reverse((graph.shortest[ROOT], ROOT, None))]);
        while let Some(Reverse((length, node, parent))) = queue.pop() {
            if std::mem::replace(&mut reached[node], true) {
                continue;
            }
            order.push(node);
            goals.add(node, parent, length);
            for (position, &child) in graph.nodes[node].children().iter().enumerate() {
                let decision = match graph.nodes[node] {
                    Node::Repeat { min, .. } => min.max(1),
                    _ => position as Decision,
                };
                let length = length.saturating_add(cost(graph, node, decision));
                queue.push(Reverse((length, child, Some((node, decision)))));
            }
        }
        for &node in order.iter().rev() {
            if let Place {
                parent: Some((parent, _)),
                open: 1..,
                ..
            } = goals.places[node]
            {
                goals.places[parent].open += 1;
            }
        }
        goals
    }

    fn add(&mut self, node: NodeId, parent: Option<(NodeId, Decision)>, length: u64) {
        let decisions: Vec<Decision> = match self.graph.nodes[node] {
            Node::Choice(ref branches) if branches.len() > 1 => {
                (0..branches.len() as Decision).collect()
            }
            Node::Range(low, high) if low < high => vec![0, 1],
            Node::Repeat { min, max, .. } if max != Some(min) => {
                vec![min, max.unwrap_or(min.saturating_add(1))]
            }
            _ => Vec::new(),
        };
        let first = self.all.len();
        self.all.extend(decisions.into_iter().map(|decision| {
            let length = length
                .saturating_add(cost(self.graph, node, decision))
                .min(NEVER - 1);
            Goal {
                node,
                decision,
                length,
                open: true,
            }
        }));
        let goals = first..self.all.len();
        self.places[node] = Place {
            parent,
            open: goals.len(),
            goals,
            ..Place::default()
        };
    }

    /// The decisions that lead from the root to `goal`, all of which count as taken.
    fn route(&mut self, goal: usize) -> Vec<Decision> {
        let mut route = Vec::new();
        let mut step = Some((self.all[goal].node, self.all[goal].decision));
        while let Some((node, decision)) = step {
            self.take(node, decision);
            route.push(decision);
            step = self.places[node].parent;
        }
        route.reverse();
        route
    }

    fn take(&mut self, node: NodeId, decision: Decision) {
        let goals = self.places[node].goals.clone();
        if let Ok(position) =
            self.all[goals.clone()].binary_search_by_key(&decision, |goal| goal.decision)
        {
            self.taken.push(goals.start + position);
            self.close(goals.start + position);
        }
    }

    fn close(&mut self, goal: usize) {
        if !std::mem::take(&mut self.all[goal].open) {
            return;
        }
        self.progress += 1;
        let mut above = Some(self.all[goal].node);
        while let Some(node) = above {
            let place = &mut self.places[node];
            place.open -= 1;
            above = place
                .parent
                .filter(|_| place.open == 0)
                .map(|(parent, _)| parent);
        }
    }

    fn drain_taken(&mut self) -> Vec<usize> {
        self.taken.sort_unstable();
        self.taken.dedup();
        std::mem::take(&mut self.taken)
    }

    fn first_open(&self, node: NodeId, affordable: Decision) -> Option<Decision> {
        let goals = self.all[self.places[node].goals.clone()].iter();
        goals
            .rev()
            .find(|goal| goal.open && goal.decision <= affordable)
            .map(|goal| goal.decision)
    }

    fn worth_entering(&mut self, node: NodeId) -> bool {
        let place = &mut self.places[node];
        place.open > 0 && place.entered.replace(self.progress) != Some(self.progress)
    }
}

/// What `decision` adds to the shortest string of `node`.
fn cost(graph: &Graph, node: NodeId, decision: Decision) -> u64 {
    match &graph.nodes[node] {
        Node::Choice(branches) => {
            graph.shortest[branches[decision as usize]] - graph.shortest[node]
        }
        Node::Repeat { min, item, .. } => (decision - min).saturating_mul(graph.shortest[*item]),
        _ => 0,
    }
}

impl Strategy for Goals<'_> {
    fn branch(&mut self, node: NodeId, branches: &[NodeId], spare: u64) -> usize {
        if branches.len() == 1 {
            return 0;
        }
        let first_goal = self.places[node].goals.start;
        let mut chosen = 0;
        for (position, &branch) in branches.iter().enumerate().skip(self.places[node].cursor) {
            if cost(self.graph, node, position as Decision) > spare {
                break;
            }
            if self.all[first_goal + position].open || self.worth_entering(branch) {
                chosen = position;
                break;
            }
            if self.places[branch].open == 0 && self.places[node].cursor == position {
                self.places[node].cursor += 1;
            }
        }
        self.take(node, chosen as Decision);
        chosen
    }

    fn count(&mut self, node: NodeId, min: u64, affordable: u64) -> (u64, bool) {
        match self.first_open(node, affordable) {
            Some(count) => {
                self.take(node, count);
                (count, false)
            }
            None => (min, true),
        }
    }

    fn again(&mut self, item: NodeId) -> bool {
        self.worth_entering(item)
    }

    fn character(&mut self, node: NodeId, low: char, high: char) -> char {
        let legible = [low, 'a', '0', '!', 'é']
            .into_iter()
            .find(|c| (low..=high).contains(c) && !c.is_control());
        let end = match self.first_open(node, 1) {
            Some(end) => end,
            None if legible.is_some_and(|c| c != low) => return legible.unwrap_or(low),
            None => 0,
        };
        self.take(node, end);
        if end == 0 { low } else { high }
    }
}
