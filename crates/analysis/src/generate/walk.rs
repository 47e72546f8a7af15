//! One derivation. A strategy makes the choices; the walk keeps them within length and effort.
//!
//! The shortest completion is always paid for in advance. A longer choice spends the *spare*
//! length, and each node visited spends fuel. Without fuel every choice is the shortest one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node, NodeId, ROOT};

/// Makes the choices of a derivation. No choice may add more than `spare` to the shortest length.
pub(super) trait Strategy {
    /// The position of the branch to take.
    fn branch(&mut self, node: NodeId, branches: &[NodeId], spare: u64) -> usize;

    /// How often to repeat, and whether [`Strategy::again`] may add to that.
    fn count(&mut self, node: NodeId, min: u64, affordable: u64) -> (u64, bool);

    fn again(&mut self, _item: NodeId) -> bool {
        false
    }

    fn character(&mut self, node: NodeId, low: char, high: char) -> char;

    /// Writes a literal that matches in either case.
    fn spell(&mut self, text: &str, out: &mut String) {
        out.push_str(text);
    }

    /// How much of `spare` the next of `remaining` items may use.
    fn share(&mut self, spare: u64, _remaining: u64) -> u64 {
        spare
    }
}

/// A decision made in advance: a branch's or item's position, a count, or a character.
pub(super) type Decision = u64;

/// Decisions from the root down, already paid for. A repetition follows it in its first iteration.
pub(super) type Route<'a> = &'a [Decision];

enum Task<'a> {
    /// `reserve` is the part of the spare length that is held back for what follows.
    Visit {
        node: NodeId,
        reserve: u64,
        route: Route<'a>,
    },
    Items {
        items: &'a [NodeId],
        reserve: u64,
        routed: Option<(usize, Route<'a>)>,
    },
    Iterations {
        item: NodeId,
        left: u64,
        optional: u64,
        reserve: u64,
        route: Route<'a>,
    },
    Remember {
        node: NodeId,
        start: usize,
    },
}

pub(super) struct Walk<'a, S> {
    graph: &'a Graph,
    strategy: &'a mut S,
    spare: u64,
    fuel: u64,
    tasks: Vec<Task<'a>>,
    /// Where each node's shortest string is in `out`, so that finishing takes linear time.
    written: FxHashMap<NodeId, Range<usize>>,
    out: String,
}

impl<'a, S: Strategy> Walk<'a, S> {
    pub(super) fn new(graph: &'a Graph, strategy: &'a mut S, spare: u64) -> Self {
        let fuel = spare
            .saturating_add(graph.shortest[ROOT])
            .saturating_mul(30)
            .saturating_add(2000);
        Self {
            graph,
            strategy,
            spare,
            fuel,
            tasks: Vec::new(),
            written: FxHashMap::default(),
            out: String::new(),
        }
    }

    pub(super) fn without_fuel(self) -> Self {
        Self { fuel: 0, ..self }
    }

    /// Gives the string and the number of steps it took.
    pub(super) fn run(mut self, route: Route<'a>) -> (String, u64) {
        let mut steps = 0;
        self.tasks.push(Task::Visit {
            node: ROOT,
            reserve: 0,
            route,
        });
        while let Some(task) = self.tasks.pop() {
            steps += 1;
            match task {
                Task::Visit {
                    node,
                    reserve,
                    route,
                } => self.visit(node, reserve, route),
                Task::Items {
                    items,
                    reserve,
                    routed,
                } => self.next_item(items, reserve, routed),
                Task::Iterations {
                    item,
                    left,
                    optional,
                    reserve,
                    route,
                } => {
                    self.next_iteration(item, left, optional, reserve, route);
                }
                Task::Remember { node, start } => {
                    self.written.insert(node, start..self.out.len());
                }
            }
        }
        (self.out, steps)
    }

    fn visit(&mut self, node: NodeId, reserve: u64, route: Route<'a>) {
        if let Some((&decision, rest)) = route.split_first() {
            self.follow(node, decision, reserve, rest);
        } else if self.fuel == 0 {
            self.finish(node);
        } else {
            self.fuel -= 1;
            self.choose(node, reserve);
        }
    }

    fn follow(&mut self, node: NodeId, decision: Decision, reserve: u64, route: Route<'a>) {
        match &self.graph.nodes[node] {
            Node::Text { text, .. } => self.out.push_str(text),
            Node::Range(low, high) => self.out.push(if decision == 0 { *low } else { *high }),
            Node::Sequence(items) => {
                self.tasks.push(Task::Items {
                    items,
                    reserve,
                    routed: Some((decision as usize, route)),
                });
            }
            Node::Choice(branches) => {
                self.tasks.push(Task::Visit {
                    node: branches[decision as usize],
                    reserve,
                    route,
                });
            }
            &Node::Repeat { item, .. } => {
                self.tasks.push(Task::Iterations {
                    item,
                    left: decision,
                    optional: 0,
                    reserve,
                    route,
                });
            }
        }
    }

    fn finish(&mut self, node: NodeId) {
        if self.graph.shortest[node] == 0 {
            return;
        }
        if let Some(range) = self.written.get(&node) {
            self.out.extend_from_within(range.clone());
            return;
        }
        self.tasks.push(Task::Remember {
            node,
            start: self.out.len(),
        });
        let shortest = match self.graph.nodes[node] {
            Node::Repeat { min, .. } => min,
            _ => 0,
        };
        self.follow(node, shortest, 0, &[]);
    }

    fn choose(&mut self, node: NodeId, reserve: u64) {
        let (graph, spare) = (self.graph, self.spare - reserve);
        match &graph.nodes[node] {
            Node::Text {
                text,
                any_case: true,
            } => self.strategy.spell(text, &mut self.out),
            Node::Range(low, high) => self.out.push(self.strategy.character(node, *low, *high)),
            Node::Text { .. } | Node::Sequence(_) => self.follow(node, 0, reserve, &[]),
            Node::Choice(branches) => {
                let branch = branches[self.strategy.branch(node, branches, spare)];
                self.spare -= graph.shortest[branch] - graph.shortest[node];
                self.tasks.push(Task::Visit {
                    node: branch,
                    reserve,
                    route: &[],
                });
            }
            &Node::Repeat { min, max, item } => {
                let (each, max) = (graph.shortest[item], max.unwrap_or(u64::MAX));
                let affordable = spare
                    .checked_div(each)
                    .map_or(max, |extra| max.min(min.saturating_add(extra)));
                let (left, open) = self.strategy.count(node, min, affordable);
                self.spare -= (left - min) * each;
                let optional = if open { max - left } else { 0 };
                self.tasks.push(Task::Iterations {
                    item,
                    left,
                    optional,
                    reserve,
                    route: &[],
                });
            }
        }
    }

    fn next_item(&mut self, items: &'a [NodeId], reserve: u64, routed: Option<(usize, Route<'a>)>) {
        let Some((&node, rest)) = items.split_first() else {
            return;
        };
        let (route, routed) = match routed {
            Some((0, route)) => (route, None),
            _ => (
                &[][..],
                routed.map(|(position, route)| (position - 1, route)),
            ),
        };
        self.tasks.push(Task::Items {
            items: rest,
            reserve,
            routed,
        });
        self.visit_share(node, items.len() as u64, reserve, route);
    }

    fn next_iteration(
        &mut self,
        item: NodeId,
        left: u64,
        optional: u64,
        reserve: u64,
        route: Route<'a>,
    ) {
        let each = self.graph.shortest[item];
        if self.fuel == 0 && each == 0 && route.is_empty() {
            return;
        }
        let (left, optional) = if left > 0 {
            (left - 1, optional)
        } else if optional > 0
            && self.fuel > 0
            && each <= self.spare - reserve
            && self.strategy.again(item)
        {
            self.spare -= each;
            (0, optional - 1)
        } else {
            return;
        };
        self.tasks.push(Task::Iterations {
            item,
            left,
            optional,
            reserve,
            route: &[],
        });
        self.visit_share(item, left + 1, reserve, route);
    }

    fn visit_share(&mut self, node: NodeId, remaining: u64, reserve: u64, route: Route<'a>) {
        let share = self.strategy.share(self.spare - reserve, remaining);
        self.tasks.push(Task::Visit {
            node,
            reserve: self.spare - share,
            route,
        });
    }
}
