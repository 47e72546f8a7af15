//! Rules lowered to a small shared form, in which equal expressions are one node.

use indexmap::IndexSet;
use normative_abnf::Rule;
use normative_abnf::syntax::{Expr, ExprKind};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chars::CharSet;
use super::{Cost, Graph};

/// A node of a [`Model`]. The rules come first, so a rule's node is also its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Rule(NodeId),
    Chars(CharSet),
    Sequence(Box<[NodeId]>),
    /// Sorted, since order has no bearing on the language.
    Choice(Box<[NodeId]>),
    Repeat {
        item: NodeId,
        min: u64,
        max: Option<u64>,
    },
}

impl Node {
    /// The nodes directly inside this one. A rule's body is not among them.
    pub(crate) fn parts(&self) -> &[NodeId] {
        match self {
            Self::Rule(_) | Self::Chars(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat { item, .. } => std::slice::from_ref(item),
        }
    }
}

/// Two ways to write the rules, with the same languages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Written,
    /// Left recursion is turned into loops, where that is possible.
    Looped,
}

/// The rule that each lower-case name of one grammar stands for.
pub(crate) type Names = FxHashMap<String, NodeId>;

/// A set of rules. Prose and undefined names match nothing.
pub(crate) struct Model {
    pub(super) nodes: IndexSet<Node, FxBuildHasher>,
    pub(super) costs: Vec<Cost>,
    /// For a choice, the alternative that its shortest string takes.
    pub(super) cheapest: FxHashMap<NodeId, NodeId>,
    bodies: Vec<NodeId>,
    pub(super) looped: Vec<NodeId>,
    /// For each [`Form`], whether a body can come back to its rule without reading anything.
    pub(super) left_recursive: [Vec<bool>; 2],
    recursive: Vec<bool>,
    uses: Graph,
    forgives: bool,
}

impl Model {
    /// Lowers `rules`, each with the names of its own grammar. Rule `n` becomes node `n`.
    pub(crate) fn new(rules: &[(&Rule, &Names)]) -> Self {
        Self::build(rules, false)
    }

    /// As [`Self::new`], but prose, undefined names and empty ranges match the empty string.
    pub(crate) fn forgiving(rules: &[(&Rule, &Names)]) -> Self {
        Self::build(rules, true)
    }

    fn build(rules: &[(&Rule, &Names)], forgives: bool) -> Self {
        let mut model = Self {
            nodes: (0..rules.len())
                .map(|index| Node::Rule(NodeId::new(index)))
                .collect(),
            costs: vec![Cost::INFINITE; rules.len()],
            cheapest: FxHashMap::default(),
            bodies: Vec::new(),
            looped: Vec::new(),
            left_recursive: Default::default(),
            recursive: Vec::new(),
            uses: Graph::from_iter([]),
            forgives,
        };
        for (rule, names) in rules {
            let body = model.lower_choice(rule.alternatives(), names);
            model.bodies.push(body);
        }
        model.uses = model
            .bodies
            .iter()
            .map(|&body| model.rules_in(body))
            .collect();
        model.recursive = model.uses.cycle_of().iter().map(Option::is_some).collect();
        model.solve_costs();
        model.looped = model.bodies.clone();
        model.loop_left_recursion();
        model
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub(crate) fn rule_count(&self) -> usize {
        self.bodies.len()
    }

    /// The body of `rule` as it was written.
    pub(crate) fn body(&self, rule: NodeId) -> NodeId {
        self.bodies[rule.index()]
    }

    pub(crate) fn body_in(&self, form: Form, rule: NodeId) -> NodeId {
        match form {
            Form::Written => self.body(rule),
            Form::Looped => self.looped[rule.index()],
        }
    }

    /// Whether the two forms differ.
    pub(crate) fn has_left_recursion(&self) -> bool {
        self.left_recursive[Form::Written as usize].contains(&true)
    }

    pub(crate) fn is_recursive(&self, rule: NodeId) -> bool {
        self.recursive[rule.index()]
    }

    /// Which rules each rule mentions.
    pub(crate) fn uses(&self) -> &Graph {
        &self.uses
    }

    /// The numbers of the rules that `node` mentions.
    pub(crate) fn rules_in(&self, node: NodeId) -> Vec<usize> {
        let mut rules = Vec::new();
        let mut pending = vec![node];
        while let Some(id) = pending.pop() {
            match self.node(id) {
                Node::Rule(rule) => rules.push(rule.index()),
                other => pending.extend(other.parts()),
            }
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    pub(crate) fn lower(&mut self, expr: &Expr, names: &Names) -> NodeId {
        match &expr.kind {
            ExprKind::Alternation(items) => self.lower_choice(items, names),
            ExprKind::Concatenation(items) => {
                let items = items.iter().map(|item| self.lower(item, names)).collect();
                self.sequence(items)
            }
            ExprKind::Repetition { min, max, item } => {
                let item = self.lower(item, names);
                self.repeat(item, *min, *max)
            }
            ExprKind::Optional(item) => {
                let item = self.lower(item, names);
                self.repeat(item, 0, Some(1))
            }
            ExprKind::Group(item) => self.lower(item, names),
            ExprKind::Rule(name) => match names.get(&name.to_ascii_lowercase()) {
                Some(&rule) => rule,
                None => self.gap(),
            },
            ExprKind::Text {
                text,
                case_sensitive,
            } => {
                let items = text
                    .chars()
                    .map(|letter| self.letter(letter, *case_sensitive))
                    .collect();
                self.sequence(items)
            }
            ExprKind::Values(values) => {
                let items = values
                    .iter()
                    .map(|&value| self.chars([(value, value)]))
                    .collect();
                self.sequence(items)
            }
            ExprKind::Range(low, high) => self.chars([(*low, *high)]),
            ExprKind::Prose(_) => self.gap(),
        }
    }

    fn lower_choice<'e>(
        &mut self,
        items: impl IntoIterator<Item = &'e Expr>,
        names: &Names,
    ) -> NodeId {
        let items = items
            .into_iter()
            .map(|item| self.lower(item, names))
            .collect();
        self.choice(items)
    }

    fn letter(&mut self, letter: char, case_sensitive: bool) -> NodeId {
        let cases = if case_sensitive {
            [letter; 2]
        } else {
            [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()]
        };
        self.chars(cases.map(|case| (case.into(), case.into())))
    }

    fn chars(&mut self, ranges: impl IntoIterator<Item = (u32, u32)>) -> NodeId {
        let set = CharSet::new(ranges);
        if set.ranges().is_empty() {
            self.gap()
        } else {
            self.intern(Node::Chars(set))
        }
    }

    fn gap(&mut self) -> NodeId {
        if self.forgives {
            self.sequence(Vec::new())
        } else {
            self.choice(Vec::new())
        }
    }

    pub(crate) fn sequence(&mut self, items: Vec<NodeId>) -> NodeId {
        match items[..] {
            [only] => only,
            _ => self.intern(Node::Sequence(items.into())),
        }
    }

    pub(crate) fn choice(&mut self, mut items: Vec<NodeId>) -> NodeId {
        let mut ranges = Vec::new();
        items.retain(|&item| match self.node(item) {
            Node::Chars(set) => {
                ranges.extend(set.ranges());
                false
            }
            _ => true,
        });
        if !ranges.is_empty() {
            items.push(self.chars(ranges));
        }
        items.sort_unstable();
        items.dedup();
        match items[..] {
            [only] => only,
            _ => self.intern(Node::Choice(items.into())),
        }
    }

    /// A choice of two that copies neither, however large their character sets are.
    pub(crate) fn either(&mut self, one: NodeId, other: NodeId) -> NodeId {
        self.intern(Node::Choice([one.min(other), one.max(other)].into()))
    }

    pub(crate) fn repeat(&mut self, item: NodeId, min: u64, max: Option<u64>) -> NodeId {
        match max {
            Some(max) if max < min => self.gap(),
            Some(0) => self.sequence(Vec::new()),
            Some(1) if min == 1 => item,
            _ => self.intern(Node::Repeat { item, min, max }),
        }
    }

    fn intern(&mut self, node: Node) -> NodeId {
        let (index, is_new) = self.nodes.insert_full(node);
        let id = NodeId::new(index);
        if is_new {
            self.costs.push(Cost::INFINITE);
            self.price(id);
        }
        id
    }
}
