//! `.size` (RFC 8610, Section 3.8.1).

use normative_cbor::{Item, View};

use super::Objection;
use crate::error::counted;
use crate::validate::machine::Machine;
use crate::validate::numbers::{Numbers, bignum};
use crate::validate::shape::{BYTES, Kinds, TEXT, UNSIGNED};

/// How many of the sizes in a range are tried, where only trying tells which are allowed.
const SIZES_TRIED: usize = 256;

pub(crate) struct Size(pub(crate) Numbers);

impl Size {
    pub(super) fn accepts(&self, machine: &mut Machine<'_>, item: Item<'_>) -> bool {
        if let View::Bytes(string) | View::Text(string) = item.view() {
            return self.0.contains(string.len() as u64, machine);
        }
        // An integer fits every size from the least that holds it.
        bytes_needed(item).is_some_and(|needed| {
            let large_enough = |&(min, max): &(u64, u64)| (min.max(needed)..=max).take(SIZES_TRIED);
            self.0
                .ranges()
                .iter()
                .flat_map(large_enough)
                .any(|size| self.0.contains(size, machine))
        })
    }

    pub(super) fn numbers(&self) -> Option<Numbers> {
        let (_, largest) = self.0.ranges().last().filter(|_| self.0.judge.is_none())?;
        Some(Numbers::between(0, (1 << (8 * largest.min(&8))) - 1))
    }

    /// Some of `kinds`, and bounds on their heads that say all that this control does.
    pub(in crate::validate) fn bounds(&self, kinds: Kinds) -> Option<(Kinds, u64, u64)> {
        let (kinds, (low, high)) = match kinds & (BYTES | TEXT) {
            0 => (kinds & UNSIGNED, self.numbers()?.as_range()?),
            strings => (strings, self.0.as_range()?),
        };
        Some((kinds, low, high))
    }
}

fn bytes_needed(item: Item<'_>) -> Option<u64> {
    let bits = match item.view() {
        View::Unsigned(value) => u64::from(u64::BITS - value.leading_zeros()),
        View::Tag(2, _) => bignum(item)?.bits(),
        _ => return None,
    };
    Some(bits.div_ceil(8))
}

pub(super) fn objection(item: Item<'_>) -> Objection<'static> {
    Objection::note(match (item.view(), bytes_needed(item)) {
        (View::Bytes(string), _) => format!("it is {} long", counted(string.len(), "byte")),
        (View::Text(string), _) => format!("it is {} long in UTF-8", counted(string.len(), "byte")),
        (_, Some(needed)) => format!("it needs {}", counted(needed as usize, "byte")),
        (_, None) => "only strings and unsigned integers have a size".into(),
    })
}
