//! What the head of an item alone says about a type. Most items are judged by this.

use normative_cbor::{Head, Major, Width};

use super::controls::Constraint;
use super::numbers::Numbers;
use super::program::{Id, Node, Program};

/// A set of kinds of item, one bit each: major types 0 to 6, then the parts of major type 7.
pub(crate) type Kinds = u16;

pub(crate) const UNSIGNED: Kinds = kind_of_major(Major::Unsigned);
pub(super) const NEGATIVE: Kinds = kind_of_major(Major::Negative);
pub(crate) const BYTES: Kinds = kind_of_major(Major::Bytes);
pub(crate) const TEXT: Kinds = kind_of_major(Major::Text);
pub(super) const TAG: Kinds = kind_of_major(Major::Tag);
const OTHER_SIMPLE: Kinds = 1 << 7;
/// `true`, `null` and `undefined` follow.
const FALSE: Kinds = 1 << 8;
/// The two wider floats follow.
const HALF: Kinds = 1 << 12;
pub(crate) const FLOAT: Kinds = HALF * 0b111;
/// In JSON, integers and bignums also count as floats.
pub(super) const NUMBER: Kinds = UNSIGNED | NEGATIVE | TAG | FLOAT;
pub(super) const CONTAINERS: Kinds = kind_of_major(Major::Array) | kind_of_major(Major::Map) | TAG;
pub(crate) const ALL: Kinds = (1 << 15) - 1;

pub(crate) const fn kind_of_major(major: Major) -> Kinds {
    1 << major as u8
}

/// The kind of an item, by its first byte.
#[inline(always)]
pub(super) fn kind_of_byte(initial: u8) -> Kinds {
    const KINDS: [Kinds; 256] = {
        let (mut kinds, mut initial) = ([0; 256], 0);
        while initial < 256 {
            kinds[initial] = match initial {
                0xf4..=0xf7 => FALSE << (initial - 0xf4),
                0xf9..=0xfb => HALF << (initial - 0xf9),
                _ => 1 << (initial >> 5),
            };
            initial += 1;
        }
        kinds
    };
    KINDS[usize::from(initial)]
}

#[inline(always)]
pub(super) fn kind_of(head: Head) -> Kinds {
    match (head.major, head.width) {
        (Major::Simple, Width::Immediate) => kind_of_byte(0xe0 | head.argument as u8),
        (Major::Simple, Width::Two) => HALF,
        (Major::Simple, Width::Four) => HALF << 1,
        (Major::Simple, Width::Eight) => HALF << 2,
        (major, _) => kind_of_major(major),
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    /// The node itself or, for an alias, what it comes to.
    pub(crate) real: Id,
    /// No other kind of item matches.
    pub(crate) maybe: Kinds,
    /// Every item of these kinds matches, and uses no feature.
    pub(super) sure: Kinds,
    /// An item of these kinds matches exactly if its value or length is from `low` to `high`.
    pub(super) bounded: Kinds,
    pub(super) low: u64,
    pub(super) high: u64,
    pub(super) is_group: bool,
}

impl Shape {
    pub(super) fn nothing(real: Id) -> Self {
        Self {
            real,
            maybe: 0,
            sure: 0,
            bounded: 0,
            low: 0,
            high: 0,
            is_group: false,
        }
    }

    /// The shape of `id`, given those of [`Node::same_item`].
    pub(super) fn of(program: &Program, id: Id) -> Self {
        let shape = Self::nothing(id);
        let only = |maybe| Self { maybe, ..shape };
        match &program[id] {
            Node::Alias(inner) => *program.shape(*inner),
            Node::Any => Self {
                sure: ALL,
                ..only(ALL)
            },
            Node::Choice(alternatives) => alternatives.iter().fold(shape, |so_far, &next| {
                so_far.or(program.shape(next), !program.features.is_empty())
            }),
            &Node::Integer { min, max } => shape.integers(min, max),
            Node::WideInteger(_) => only(UNSIGNED | NEGATIVE | TAG),
            Node::Float(_) | Node::FloatRange { .. } => only(NUMBER),
            Node::String { major, .. } => only(kind_of_major(*major)),
            &Node::Sized { major, min, max } => {
                only(kind_of_major(major)).within(kind_of_major(major), min, max)
            }
            Node::Simple(numbers) => shape.simple(numbers),
            Node::Tag { .. } => only(TAG),
            Node::Array(_) => only(kind_of_major(Major::Array)),
            Node::Map { .. } => only(kind_of_major(Major::Map)),
            Node::Control { target, constraint } => {
                let target = program.shape(*target);
                let shape = only(target.maybe & constraint.kinds(program));
                match &**constraint {
                    Constraint::Size(size) => size
                        .bounds(target.sure)
                        .map_or(shape, |(kinds, low, high)| shape.within(kinds, low, high)),
                    _ => shape,
                }
            }
            Node::Group(_) => Self {
                is_group: true,
                ..shape
            },
            Node::Pending(_) => only(ALL),
        }
    }

    /// Whether an instance may hold other items, or the node is a group.
    pub(crate) fn can_nest(&self) -> bool {
        // Floats allow for JSON's bignums, which are tags; plain strings are judged by their heads.
        let containers = if self.maybe & FLOAT == 0 {
            CONTAINERS
        } else {
            CONTAINERS & !TAG
        };
        self.is_group || self.maybe & (containers | BYTES) & !(self.sure | self.bounded) != 0
    }

    /// Those of `numbers` that the bounds, if there are any, allow.
    pub(crate) fn narrow(&self, numbers: &Numbers) -> Numbers {
        match self.bounded & UNSIGNED {
            0 => numbers.clone(),
            _ => numbers.intersection(&Numbers::between(self.low.into(), self.high.into())),
        }
    }

    fn within(self, kinds: Kinds, low: u64, high: u64) -> Self {
        match (low, high) {
            (0, u64::MAX) => Self {
                sure: self.sure | kinds,
                ..self
            },
            _ => Self {
                bounded: kinds,
                low,
                high,
                ..self
            },
        }
    }

    fn or(self, next: &Self, has_features: bool) -> Self {
        // An earlier alternative wins, and may have a feature to report.
        let taken = if has_features { self.maybe } else { 0 };
        Self {
            maybe: self.maybe | next.maybe,
            sure: self.sure | next.sure & !taken,
            ..self
        }
    }

    fn integers(mut self, min: i128, max: i128) -> Self {
        if min < 0 {
            self.maybe |= NEGATIVE;
        }
        if min == -1 << 64 && max >= -1 {
            self.sure |= NEGATIVE;
        }
        if max < 0 || min > max {
            return self;
        }
        self.maybe |= UNSIGNED;
        self.within(UNSIGNED, min.max(0) as u64, max as u64)
    }

    fn simple(mut self, numbers: &Numbers) -> Self {
        for offset in (0..4).filter(|offset| numbers.may_contain(20 + offset)) {
            self.sure |= FALSE << offset;
        }
        for width in (0..3).filter(|width| numbers.may_contain(25 + width)) {
            self.sure |= (HALF << (width + 1)) - HALF;
            self.maybe = NUMBER;
        }
        self.maybe |= self.sure | OTHER_SIMPLE;
        if numbers.judge.is_some() {
            self.sure = 0;
        }
        self
    }
}
