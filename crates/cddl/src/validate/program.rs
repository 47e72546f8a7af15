//! The compiled model: a graph of types and groups, with no names or generics left.

use std::ops::Index;

use normative_abnf::{Source, Span};
use normative_cbor::Major;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::compile::Pending;
use super::controls::Constraint;
use super::literals::Literals;
use super::map::Plan;
use super::numbers::Numbers;
use super::shape::Shape;
use super::skim::Plain;

/// The upper bound of an occurrence that has none.
pub(crate) const UNBOUNDED: u64 = u64::MAX;

/// The number of a [`Node`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(pub(super) u32);

impl Id {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A type or a group.
pub(crate) enum Node {
    /// A use of a name, or a rule. Only explanations look at these: a [`Shape`] skips them.
    Alias(Id),
    Any,
    Choice(Vec<Id>),
    /// Inclusive bounds, within what major types 0 and 1 hold.
    Integer {
        min: i128,
        max: i128,
    },
    /// Inclusive bounds, one of which only a bignum reaches.
    WideInteger(Box<(BigInt, BigInt)>),
    Float(f64),
    FloatRange {
        min: f64,
        max: f64,
        inclusive: bool,
    },
    String {
        major: Major,
        content: Box<[u8]>,
    },
    /// Any string, array or map whose length is within inclusive bounds.
    Sized {
        major: Major,
        min: u64,
        max: u64,
    },
    /// `#7`: simple values, and floats by the numbers 25 to 27.
    Simple(Numbers),
    Tag {
        numbers: Numbers,
        content: Id,
    },
    Array(Id),
    Map {
        group: Id,
        plan: Box<Plan>,
    },
    /// Alternatives, each a sequence.
    Group(Vec<Vec<Entry>>),
    Control {
        target: Id,
        constraint: Box<Constraint>,
    },
    /// Not yet folded. A finished program has none.
    Pending(Pending),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) min: u64,
    pub(crate) max: u64,
    pub(crate) key: Option<Id>,
    pub(crate) cut: bool,
    /// A type or a group.
    pub(crate) value: Id,
    pub(crate) origin: Origin,
}

/// Where something is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(super) statement: u32,
    pub(super) span: Span,
}

/// One `=`, `/=` or `//=` of the model.
pub(crate) struct Statement {
    pub(crate) rule: String,
    pub(crate) source: Source,
    pub(crate) prelude: bool,
}

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) nodes: Vec<Node>,
    pub(super) origins: Vec<Origin>,
    pub(super) statements: Vec<Statement>,
    pub(super) shapes: Vec<Shape>,
    pub(super) plain: Vec<Option<Plain>>,
    pub(super) literals: FxHashMap<Id, Literals>,
    /// The names that `.feature` gives, whether denied or not.
    pub(super) features: Vec<String>,
}

impl Index<Id> for Program {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Program {
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.nodes.len() as u32).map(Id)
    }

    #[inline]
    pub(crate) fn shape(&self, id: Id) -> &Shape {
        &self.shapes[id.index()]
    }

    /// What `id` stands for, past all aliases.
    #[inline]
    pub(crate) fn real(&self, id: Id) -> &Node {
        &self[self.shape(id).real]
    }

    /// The alternatives of a group; `None` for a type.
    #[inline]
    pub(crate) fn group(&self, id: Id) -> Option<&[Vec<Entry>]> {
        match self.real(id) {
            Node::Group(alternatives) => Some(alternatives),
            _ => None,
        }
    }

    pub(crate) fn origin(&self, id: Id) -> Origin {
        self.origins[id.index()]
    }

    pub(crate) fn statement(&self, origin: Origin) -> &Statement {
        &self.statements[origin.statement as usize]
    }

    /// The model's text at `origin`.
    pub(crate) fn text(&self, origin: Origin) -> &str {
        &self.statement(origin).source.text()[origin.span.range()]
    }
}

impl Node {
    /// The integers from `min` to `max`.
    pub(super) fn integers(min: BigInt, max: BigInt) -> Self {
        let narrow = |bound| {
            i128::try_from(bound)
                .ok()
                .filter(|n| (-1 << 64..1 << 64).contains(n))
        };
        match (narrow(&min), narrow(&max)) {
            _ if min > max => Self::Integer { min: 1, max: 0 },
            (Some(min), Some(max)) => Self::Integer { min, max },
            _ => Self::WideInteger(Box::new((min, max))),
        }
    }

    /// The types that are tried on the very item that this one is tried on.
    pub(crate) fn same_item(&self) -> Vec<Id> {
        match self {
            Self::Alias(inner) => vec![*inner],
            Self::Choice(alternatives) => alternatives.clone(),
            Self::Control { target, constraint } => std::iter::once(*target)
                .chain(constraint.same_item())
                .collect(),
            _ => Vec::new(),
        }
    }
}
