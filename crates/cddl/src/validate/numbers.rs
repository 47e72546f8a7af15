//! Numbers across their kinds, and sets of unsigned integers.

use std::cmp::Ordering;

use normative_cbor::{Item, View, Writer};
use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, ToPrimitive};

use super::machine::Machine;
use super::program::Id;
use crate::syntax::Value;

/// A number of any kind. Comparison is by exact value.
#[derive(Debug, Clone)]
pub(crate) enum Number {
    Small(i128),
    Big(BigInt),
    Float(f64),
}

impl Number {
    pub(crate) fn of_item(item: Item<'_>) -> Option<Self> {
        match item.view() {
            View::Float(value) => Some(Self::Float(value)),
            View::Tag(..) => bignum(item).map(Self::Big),
            _ => item.as_integer().map(Self::Small),
        }
    }

    pub(super) fn of_value(value: &Value) -> Option<Self> {
        match value {
            Value::Integer(value) => Some(
                value
                    .to_i128()
                    .map_or_else(|| Self::Big(value.clone()), Self::Small),
            ),
            Value::Float(value) => Some(Self::Float(*value)),
            Value::Text(_) | Value::Bytes(_) => None,
        }
    }

    /// The greatest integer not above the number; `None` for NaN and the infinities.
    pub(crate) fn floor(&self) -> Option<BigInt> {
        match self {
            Self::Small(value) => Some((*value).into()),
            Self::Big(value) => Some(value.clone()),
            Self::Float(value) => BigInt::from_f64(value.floor()),
        }
    }

    /// The nearest float.
    pub(crate) fn rounded(&self) -> f64 {
        match self {
            Self::Small(value) => *value as f64,
            Self::Big(value) => value.to_f64().unwrap_or(f64::NAN),
            Self::Float(value) => *value,
        }
    }

    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => Some(left.cmp(right)),
            (Self::Float(left), Self::Float(right)) => left.partial_cmp(right),
            (Self::Float(left), _) if left.is_infinite() => left.partial_cmp(&0.0),
            (Self::Float(left), Self::Small(right)) if right.unsigned_abs() < 1 << 53 => {
                left.partial_cmp(&(*right as f64))
            }
            (Self::Float(left), _) => {
                let fraction = left.partial_cmp(&left.floor())?;
                Some(self.floor()?.cmp(&other.floor()?).then(fraction))
            }
            (_, Self::Float(_)) => other.compare(self).map(Ordering::reverse),
            _ => Some(self.floor()?.cmp(&other.floor()?)),
        }
    }
}

/// The value of tag 2 or 3.
pub(super) fn bignum(item: Item<'_>) -> Option<BigInt> {
    let View::Tag(tag @ (2 | 3), content) = item.view() else {
        return None;
    };
    let magnitude = BigInt::from_bytes_be(Sign::Plus, &content.as_bytes()?);
    Some(if tag == 2 { magnitude } else { -magnitude - 1 })
}

/// A literal as CBOR.
pub(crate) fn encode(value: &Value) -> Vec<u8> {
    let mut writer = Writer::new();
    match value {
        Value::Integer(value) => {
            let (sign, magnitude) = value.to_bytes_be();
            writer.big_integer(sign == Sign::Minus, &magnitude);
        }
        Value::Float(value) => writer.float(*value),
        Value::Text(text) => writer.text(text),
        Value::Bytes(bytes) => writer.bytes(bytes),
    }
    writer.into_bytes()
}

/// The unsigned integers that a type holds: sizes, bit numbers, tag numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Numbers {
    /// Sorted, disjoint and inclusive.
    ranges: Vec<(u64, u64)>,
    /// Where the ranges may hold too much, the type that decides.
    pub(super) judge: Option<Id>,
}

impl Numbers {
    pub(super) fn all() -> Self {
        Self::between(0, u64::MAX.into())
    }

    /// Whichever numbers `ty` turns out to match.
    pub(super) fn judged_by(ty: Id) -> Self {
        Self {
            judge: Some(ty),
            ..Self::all()
        }
    }

    pub(super) fn between(min: i128, max: i128) -> Self {
        let (min, max) = (min.max(0), max.min(u64::MAX.into()));
        let ranges = if min <= max {
            vec![(min as u64, max as u64)]
        } else {
            Vec::new()
        };
        Self {
            ranges,
            judge: None,
        }
    }

    pub(super) fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        let mut union = Self::default();
        for set in sets {
            union.ranges.extend(set.ranges);
            union.judge = union.judge.or(set.judge);
        }
        union.ranges.sort_unstable();
        union.ranges.dedup_by(|next, kept| {
            let touching = next.0 <= kept.1.saturating_add(1);
            if touching {
                kept.1 = kept.1.max(next.1);
            }
            touching
        });
        union
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        let overlaps = |&(min, max): &(u64, u64)| {
            let first = other.ranges.partition_point(|range| range.1 < min);
            let touched = other.ranges[first..]
                .iter()
                .take_while(move |range| range.0 <= max);
            touched.map(move |range| (range.0.max(min), range.1.min(max)))
        };
        Self {
            ranges: self.ranges.iter().flat_map(overlaps).collect(),
            judge: self.judge.or(other.judge),
        }
    }

    pub(crate) fn ranges(&self) -> &[(u64, u64)] {
        &self.ranges
    }

    /// The bounds, if the set is exactly one range.
    pub(super) fn as_range(&self) -> Option<(u64, u64)> {
        match (&self.ranges[..], self.judge) {
            (&[range], None) => Some(range),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn may_contain(&self, number: u64) -> bool {
        let index = self.ranges.partition_point(|range| range.1 < number);
        self.ranges
            .get(index)
            .is_some_and(|range| range.0 <= number)
    }

    #[inline]
    pub(super) fn contains(&self, number: u64, machine: &mut Machine<'_>) -> bool {
        self.may_contain(number)
            && self
                .judge
                .is_none_or(|ty| machine.matches_value(ty, &Value::Integer(number.into())))
    }
}
