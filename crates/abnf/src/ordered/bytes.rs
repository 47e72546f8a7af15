//! The bytes that a match can start with.

use super::shape::Shape;
use crate::RuleId;
use crate::compile::{CharSet, Op, Plan};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ByteSet([u64; 4]);

impl ByteSet {
    /// The bytes that members start with; for text, any lead byte stands for all beyond ASCII.
    fn leading(set: &CharSet, octets: bool) -> Self {
        let mut bytes = Self::default();
        for &(low, high) in set.ranges() {
            let (low, high) = if octets || high < 0x80 {
                (low, high)
            } else {
                (low.min(0x80), 0xFF)
            };
            bytes = bytes.union(Self::range(low, high));
        }
        bytes
    }

    fn range(low: u32, high: u32) -> Self {
        let below = |bound: u32, word: usize| {
            u64::MAX.unbounded_shr((64 * (word as u32 + 1)).saturating_sub(bound))
        };
        Self(std::array::from_fn(|word| {
            below(high + 1, word) & !below(low, word)
        }))
    }

    pub(super) fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] & 1 << (byte & 63) != 0
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub(super) fn is_disjoint(self, other: Self) -> bool {
        self.0
            .iter()
            .zip(other.0)
            .all(|(ours, theirs)| ours & theirs == 0)
    }

    pub(super) fn iter(self) -> impl Iterator<Item = usize> {
        (0..4).flat_map(move |word| {
            let rests =
                std::iter::successors(Some(self.0[word]), |bits| Some(bits & bits.wrapping_sub(1)));
            rests
                .take_while(|&bits| bits != 0)
                .map(move |bits| word * 64 + bits.trailing_zeros() as usize)
        })
    }
}

/// How a match can start. It may allow more than is possible, never less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Start {
    pub(super) bytes: ByteSet,
    pub(super) can_be_empty: bool,
}

impl Start {
    /// Whether both may match at some one place.
    pub(super) fn overlaps(self, other: Self) -> bool {
        self.can_be_empty || other.can_be_empty || !self.bytes.is_disjoint(other.bytes)
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.union(other.bytes),
            can_be_empty: self.can_be_empty || other.can_be_empty,
        }
    }

    fn consuming(bytes: ByteSet) -> Self {
        Self {
            bytes,
            can_be_empty: false,
        }
    }
}

pub(super) struct Starts {
    rules: Vec<Start>,
    octets: bool,
}

impl Starts {
    pub(super) fn new(plan: &Plan) -> Self {
        let octets = plan.settings.octets;
        let rules = plan.solve(|body, rules: &[Start]| {
            let mut bytes = ByteSet::default();
            plan.for_each_leading(body, &mut |op| match op {
                Op::Char(set, _) => bytes = bytes.union(ByteSet::leading(set, octets)),
                Op::Call(id) => bytes = bytes.union(rules[id.index()].bytes),
                _ => {}
            });
            Start {
                bytes,
                can_be_empty: plan.is_nullable(body),
            }
        });
        Self { rules, octets }
    }

    pub(super) fn of_rule(&self, rule: RuleId) -> Start {
        self.rules[rule.index()]
    }

    pub(super) fn of(&self, shape: &Shape) -> Start {
        let empty = Start {
            can_be_empty: true,
            ..Start::default()
        };
        let class = |set| Start::consuming(ByteSet::leading(set, self.octets));
        match shape {
            Shape::Class(set) => class(set),
            Shape::Literal {
                bytes,
                ignore_case: true,
            } => class(&CharSet::folded(bytes[0])),
            Shape::Literal {
                bytes,
                ignore_case: false,
            } => Start::consuming(ByteSet::range(bytes[0].into(), bytes[0].into())),
            Shape::Call(id) => self.rules[id.index()],
            Shape::Seq(items) => {
                let mut bytes = ByteSet::default();
                let can_be_empty = items.iter().map(|item| self.of(item)).all(|item| {
                    bytes = bytes.union(item.bytes);
                    item.can_be_empty
                });
                Start {
                    bytes,
                    can_be_empty,
                }
            }
            Shape::Alt(items) => items
                .iter()
                .map(|item| self.of(item))
                .fold(Start::default(), Start::or),
            Shape::Repeat { min: 0, item, .. } => self.of(item).or(empty),
            Shape::Runs(set, other) => class(set).or(self.of(other)).or(empty),
            Shape::Repeat { item, .. } | Shape::Around(_, item) => self.of(item),
        }
    }
}
