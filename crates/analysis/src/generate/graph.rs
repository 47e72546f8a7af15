//! The rules that a start rule reaches, as a flat graph that knows each node's shortest string.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use normative_abnf::syntax::{Expr, ExprKind};
use normative_abnf::{Grammar, Rule};
use rustc_hash::FxHashMap;

/// An index into [`Graph::nodes`].
pub(super) type NodeId = usize;

/// The start rule is lowered first.
pub(super) const ROOT: NodeId = 0;

/// The shortest length of a node that matches nothing. Real lengths stop one below it.
pub(super) const NEVER: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub(super) enum Node {
    Text {
        text: String,
        any_case: bool,
    },
    Range(char, char),
    Sequence(Vec<NodeId>),
    /// Once the graph is built: only the branches that match something, shortest first.
    Choice(Vec<NodeId>),
    Repeat {
        min: u64,
        max: Option<u64>,
        item: NodeId,
    },
}

impl Node {
    const NOTHING: Self = Self::Choice(Vec::new());

    pub(super) fn children(&self) -> &[NodeId] {
        match self {
            Self::Text { .. } | Self::Range(..) => &[],
            Self::Sequence(children) | Self::Choice(children) => children,
            Self::Repeat { item, .. } => std::slice::from_ref(item),
        }
    }
}

/// A reference to a rule is an edge to that rule's one `Choice`, so the graph may have cycles.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    /// The length of each node's shortest string.
    pub(super) shortest: Vec<u64>,
    /// Whether each node is white space, going by its shortest strings.
    pub(super) is_blank: Vec<bool>,
    /// Each node's rule, as an index into `rule_names`.
    owners: Vec<usize>,
    rule_names: Vec<String>,
    /// The greatest terminal value.
    pub(super) ceiling: char,
}

/// Why a rule has no strings to give.
pub(super) enum Barren<'g> {
    /// It reaches an undefined rule.
    Undefined,
    /// It needs this prose, or this terminal or repetition that matches nothing.
    DeadEnd(&'g Expr),
    EndlessRecursion,
}

impl Graph {
    pub(super) fn new<'g>(
        grammar: &'g Grammar,
        start: &'g Rule,
        ceiling: char,
    ) -> Result<Self, Barren<'g>> {
        let graph = Self {
            nodes: Vec::new(),
            shortest: Vec::new(),
            is_blank: Vec::new(),
            owners: Vec::new(),
            rule_names: Vec::new(),
            ceiling,
        };
        let mut lowering = Lowering {
            grammar,
            graph,
            rules: FxHashMap::default(),
            pending: Vec::new(),
            origins: Vec::new(),
        };
        lowering.rule(start);
        while let Some(id) = lowering.pending.pop() {
            let node = lowering.lower(lowering.origins[id], lowering.graph.owners[id]);
            lowering.graph.nodes[id] = node.ok_or(Barren::Undefined)?;
        }
        let mut graph = lowering.graph;
        let settled = graph.measure();
        if graph.shortest[ROOT] == NEVER {
            return Err(match graph.dead_end().map(|id| lowering.origins[id]) {
                Some(Work::Expr(expr)) => Barren::DeadEnd(expr),
                _ => Barren::EndlessRecursion,
            });
        }
        graph.prune(&settled);
        graph.find_blanks();
        Ok(graph)
    }

    /// The nearest childless node among those that leave the root without a string.
    fn dead_end(&self) -> Option<NodeId> {
        let (mut found, mut next) = (IndexSet::from([ROOT]), 0);
        while let Some(&id) = found.get_index(next) {
            let children = self.nodes[id].children();
            if children.is_empty() {
                return Some(id);
            }
            found.extend(children.iter().filter(|&&it| self.shortest[it] == NEVER));
            next += 1;
        }
        None
    }

    pub(super) fn rule_name(&self, node: NodeId) -> &str {
        &self.rule_names[self.owners[node]]
    }

    /// Knuth's generalisation of Dijkstra's algorithm: nodes are settled shortest first. Gives
    /// them in that order.
    fn measure(&mut self) -> Vec<NodeId> {
        let mut parents = vec![Vec::new(); self.nodes.len()];
        let mut unsettled: Vec<usize> = self
            .nodes
            .iter()
            .map(|node| node.children().len())
            .collect();
        let mut queue = BinaryHeap::new();
        for (id, node) in self.nodes.iter().enumerate() {
            node.children()
                .iter()
                .for_each(|&child| parents[child].push(id));
            match node {
                Node::Text { text, .. } => queue.push(Reverse((text.chars().count() as u64, id))),
                Node::Range(..) => queue.push(Reverse((1, id))),
                Node::Repeat { min: 0, .. } => queue.push(Reverse((0, id))),
                _ => {}
            }
        }
        self.shortest = vec![NEVER; self.nodes.len()];
        let mut settled = Vec::new();
        while let Some(Reverse((length, id))) = queue.pop() {
            if self.shortest[id] != NEVER {
                continue;
            }
            self.shortest[id] = length;
            settled.push(id);
            for &parent in &parents[id] {
                unsettled[parent] -= 1;
                let total = match &self.nodes[parent] {
                    Node::Sequence(_) if unsettled[parent] > 0 => continue,
                    Node::Sequence(items) => items
                        .iter()
                        .fold(0, |sum: u64, &item| sum.saturating_add(self.shortest[item])),
                    Node::Repeat { min, .. } => length.saturating_mul(*min),
                    _ => length,
                };
                queue.push(Reverse((total.min(NEVER - 1), parent)));
            }
        }
        settled
    }

    fn find_blanks(&mut self) {
        /// How many nodes may lie between a repetition and its blanks.
        const ROUNDS: usize = 10;
        self.is_blank = vec![false; self.nodes.len()];
        for id in (0..ROUNDS).flat_map(|_| (0..self.nodes.len()).rev()) {
            let is_blank = |child: &NodeId| self.is_blank[*child];
            self.is_blank[id] = match &self.nodes[id] {
                Node::Text { text, .. } => text.trim_ascii().is_empty(),
                Node::Range(_, high) => *high <= ' ',
                Node::Choice(branches) => {
                    let is_shortest =
                        |branch: &&NodeId| self.shortest[**branch] == self.shortest[id];
                    branches.iter().take_while(is_shortest).all(is_blank)
                }
                node => node.children().iter().all(is_blank),
            };
        }
    }

    /// Drops what matches nothing, and orders branches as they were settled. A first branch was
    /// settled before its choice, so always taking it never goes round a cycle.
    fn prune(&mut self, settled: &[NodeId]) {
        let mut rank = vec![0; self.nodes.len()];
        for (position, &id) in settled.iter().enumerate() {
            rank[id] = position;
        }
        for node in &mut self.nodes {
            match node {
                Node::Choice(branches) => {
                    branches.retain(|&branch| self.shortest[branch] != NEVER);
                    branches.sort_by_key(|&branch| rank[branch]);
                    branches.dedup();
                }
                Node::Repeat { min: 0, max, item }
                    if self.shortest[*item] == NEVER || *max == Some(0) =>
                {
                    *node = Node::Sequence(Vec::new());
                }
                _ => {}
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Work<'g> {
    Rule(&'g Rule),
    Expr(&'g Expr),
}

/// Works from a list, so that neither nesting nor long chains of rules use the call stack.
struct Lowering<'g> {
    grammar: &'g Grammar,
    graph: Graph,
    rules: FxHashMap<usize, NodeId>,
    /// What each node stands for.
    origins: Vec<Work<'g>>,
    pending: Vec<NodeId>,
}

impl<'g> Lowering<'g> {
    fn reserve(&mut self, work: Work<'g>, owner: usize) -> NodeId {
        let id = self.graph.nodes.len();
        self.graph.nodes.push(Node::NOTHING);
        self.graph.owners.push(owner);
        self.origins.push(work);
        self.pending.push(id);
        id
    }

    fn rule(&mut self, rule: &'g Rule) -> NodeId {
        if let Some(&id) = self.rules.get(&rule.id().index()) {
            return id;
        }
        let id = self.reserve(Work::Rule(rule), self.graph.rule_names.len());
        self.graph.rule_names.push(rule.name().to_owned());
        self.rules.insert(rule.id().index(), id);
        id
    }

    fn expr(&mut self, expr: &'g Expr, owner: usize) -> Option<NodeId> {
        match &expr.kind {
            ExprKind::Rule(name) => Some(self.rule(self.grammar.rule(name)?)),
            _ => Some(self.reserve(Work::Expr(expr), owner)),
        }
    }

    fn all(
        &mut self,
        exprs: impl IntoIterator<Item = &'g Expr>,
        owner: usize,
    ) -> Option<Vec<NodeId>> {
        exprs
            .into_iter()
            .map(|expr| self.expr(expr, owner))
            .collect()
    }

    fn lower(&mut self, work: Work<'g>, owner: usize) -> Option<Node> {
        let expr = match work {
            Work::Rule(rule) if !rule.is_defined() => return None,
            Work::Rule(rule) => return self.all(rule.alternatives(), owner).map(Node::Choice),
            Work::Expr(expr) => expr,
        };
        Some(match &expr.kind {
            ExprKind::Alternation(branches) => Node::Choice(self.all(branches, owner)?),
            ExprKind::Concatenation(items) => Node::Sequence(self.all(items, owner)?),
            ExprKind::Group(inner) => Node::Sequence(vec![self.expr(inner, owner)?]),
            ExprKind::Optional(item) => Node::Repeat {
                min: 0,
                max: Some(1),
                item: self.expr(item, owner)?,
            },
            ExprKind::Repetition { min, max, item } if max.is_none_or(|max| max >= *min) => {
                Node::Repeat {
                    min: *min,
                    max: *max,
                    item: self.expr(item, owner)?,
                }
            }
            ExprKind::Text {
                text,
                case_sensitive,
            } => Node::Text {
                text: text.clone(),
                any_case: !case_sensitive,
            },
            ExprKind::Values(values) => values
                .iter()
                .map(|&value| char::from_u32(value).filter(|&c| c <= self.graph.ceiling))
                .collect::<Option<String>>()
                .map_or(Node::NOTHING, |text| Node::Text {
                    text,
                    any_case: false,
                }),
            ExprKind::Range(low, high) => range(*low, (*high).min(self.graph.ceiling.into())),
            _ => Node::NOTHING,
        })
    }
}

/// Moves the ends of a range off the surrogates, which are not characters.
fn range(low: u32, high: u32) -> Node {
    let (first, last) = (
        char::from_u32(low).unwrap_or('\u{E000}'),
        char::from_u32(high).unwrap_or('\u{D7FF}'),
    );
    if low <= high && first <= last {
        Node::Range(first, last)
    } else {
        Node::NOTHING
    }
}
